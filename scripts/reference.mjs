/** The sections and the plain values among a schema's alternatives. */
const alternativesOf = (schema) => (schema.anyOf ? schema.anyOf.flatMap(alternativesOf) : [schema]);
const cell = (text) => text.replaceAll("|", "\\|");
const isProfile = ({ properties }) => properties !== undefined && "along" in properties;

function kindOf(schema) {
  const kinds = alternativesOf(schema).map((one) => {
    if (one.enum) return one.enum.map((name) => `\`${name}\``).join(", ");
    if (isProfile(one)) return "a profile";
    return (
      one.title ?? { object: "a map", array: "a list", integer: "a whole number", boolean: "true or false" }[one.type]
    );
  });
  return [...new Set(kinds)].join(" or ");
}

/** The page docs/study-keys.md, from the study's JSON Schema. Each distinct section stands once. */
export function referencePage(root) {
  const lines = [
    "# Study keys",
    "",
    "Every key of a study. [Studies](studies.md) explains how they work together.",
    "This page is written by `npm run reference` from the definition that validates studies.",
  ];
  const seen = new Set();
  const visit = (schema, path) => {
    for (const { properties, required, additionalProperties, description } of alternativesOf(schema)) {
      if (additionalProperties) visit(additionalProperties, `${path}.NAME`);
      const keys = Object.keys(properties ?? {});
      const [tag] = properties?.[keys[0]].enum?.length === 1 ? properties[keys[0]].enum : [];
      const signature = isProfile({ properties }) ? "profile" : `${tag} ${keys}`;
      if (!properties || seen.has(signature)) continue;
      seen.add(signature);
      const heading =
        signature === "profile"
          ? "A profile"
          : path
            ? `\`${path.slice(1)}\`${tag ? ` with \`${keys[0]}: ${tag}\`` : ""}`
            : "Top level";
      lines.push("", `## ${heading}`, "", description);
      const listed = keys.slice(tag ? 1 : 0);
      if (listed.length > 0) lines.push("", "| Key | Value | Default | Meaning |", "|---|---|---|---|");
      for (const key of listed) {
        const fallback = required.includes(key)
          ? "required"
          : typeof properties[key].default === "object"
            ? ""
            : String(properties[key].default ?? "");
        lines.push(`| \`${key}\` | ${kindOf(properties[key])} | ${fallback} | ${cell(properties[key].description)} |`);
      }
      for (const key of listed) visit(properties[key], `${path}.${key}`);
    }
  };
  visit(root, "");
  return `${lines.join("\n")}\n`;
}
