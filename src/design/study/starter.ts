import { stringify } from "yaml";
import { formatNumber, formatValue } from "../../base/units.js";
import { boundsOf, type Mesh, nodesOfGroup, spanOf } from "../../device/geometry/mesh.js";

/** What `init` writes beside a study, for editors. */
export const SCHEMA_FILE = "study.schema.json";

const heading = (schema: string): string => `# yaml-language-server: $schema=${schema}
# A bare number is SI. Check this study with \`fieldgrade check\`, then run \`fieldgrade optimize\`.
version: 1`;

const GRADING_MATERIAL = `
    # σ(E) = a1 · (1 + a4^((E − a2)/a2)) / (1 + a4^((E − a3)/a2)). \`fieldgrade fit\` finds a1–a4 from measurements.
    conductivity: { law: fgm, a1: 1e-10 S/m, a2: 0.7 kV/mm, a3: 2.4 kV/mm, a4: 1864 }
    relativePermittivity: 10`;

const TIME = `# The run starts from the DC steady state. Its steps are chosen so that each quantity is right to 0.5%.
time: { end: 200 µs }`;

/** A commented study of the built-in joint. `schema` is where editors find the JSON Schema. */
export function templateStarter(schema: string): string {
  return `${heading(schema)}

# Half a joint; copies: 2 makes its losses those of the whole. For another cable, also set
# conductorRadius, cableRadius, jointRadius, connectorEnd, deflectorEnd and cableEnd.
geometry: { template: cable-joint, thickness: 3 mm, length: 250 mm, nose: 8 mm, cone: 120 mm, copies: 2, refinement: 0.7 }

materials:
  xlpe: { conductivity: 1e-15 S/m, relativePermittivity: 2.3 }
  sir: { conductivity: 5e-13 S/m, relativePermittivity: 2.9 }
  fgm:${GRADING_MATERIAL}

# A voltage is the sum of its parts: dc, lightning, chopped, switching, sine, pulses, reversal, recorded.
electrodes:
  hv: { dc: 320 kV, lightning: { crest: 100 kV } }
  ground: { dc: 0 V }

${TIME}

quantities:
  peakField: { type: maxTangentialField, curve: xlpe_fgm, window: 2 mm }
  losses: { type: jouleEnergy }
  dcPower: { type: joulePower, at: 0 s }

# Each variable starts at the value that its path names.
variables:
  a2: { path: materials.fgm.conductivity.a2, min: 0.4 kV/mm, max: 2 kV/mm, scale: log }
  a4: { path: materials.fgm.conductivity.a4, min: 100, max: 10000, scale: log }
  thickness: { path: geometry.thickness, min: 1.5 mm, max: 6 mm }

minimize: { peakField: 1 }
constraints:
  losses: { max: 150 mJ }
  dcPower: { max: 10 W }
`;
}

/** One of the example studies, under the heading of all new ones. */
export function exampleStarter(schema: string, example: string): string {
  return `${heading(schema)}\n\n${example.replace(/^version: .*\r?\n/m, "")}`;
}

/** A name as YAML, which stays that text whatever it holds. */
export const quoted = (name: string): string =>
  stringify(name, {
    lineWidth: 0,
    defaultStringType: /^[\p{L}_][\p{L}\w]*$/u.test(name) ? "PLAIN" : "QUOTE_DOUBLE",
  }).trim();

/** What people call the high-voltage electrode, and the earthed one. */
export const ELECTRODE_NAMES = [/^hv|high|conductor|inner|top|anode/i, /ground|earth|gnd|screen|bottom|cathode/i];

/** A commented study with a mesh's own group names. What is guessed is marked to be checked. A script has `constants`. */
export function meshStarter(
  schema: string,
  file: string,
  unit: string,
  mesh: Mesh,
  constants?: Record<string, number>,
): string {
  const [curves, regions] = [[...mesh.curves.keys()], [...mesh.regions.keys()]];
  const guess = (pattern: RegExp, names: string[]): string | undefined => names.find((name) => pattern.test(name));
  const groups = [...curves, ...regions];
  const named = ELECTRODE_NAMES.map((pattern) => guess(pattern, groups));
  const areApart = (a: string, b: string): boolean => {
    const nodes = new Set(nodesOfGroup(mesh, a));
    return !nodesOfGroup(mesh, b).some((node) => nodes.has(node));
  };
  const [highs, lows] = named.map((name, k) =>
    [...(name ? [name] : []), ...curves.filter((own) => own !== named[1 - k])].slice(0, 30),
  );
  const [high, low] = highs.flatMap((a) => lows.map((b) => [a, b])).find(([a, b]) => areApart(a, b)) ?? [highs[0]];
  const spare = curves.filter((name) => name !== high && name !== low);
  // A group that only gathers smaller ones needs no material.
  const covered = new Set<number>();
  const materials = regions
    .toSorted((a, b) => (mesh.regions.get(a)?.length ?? 0) - (mesh.regions.get(b)?.length ?? 0))
    .filter((name) => {
      const members = mesh.regions.get(name) as Int32Array;
      if (members.some((triangle) => covered.has(triangle))) return false;
      for (const triangle of members) covered.add(triangle);
      return curves.includes(name) || (name !== high && name !== low);
    });
  const grading = guess(/fgm|grad|stress/i, materials);
  const varied = grading ?? materials[0] ?? "";
  const curve = spare.find((name) => /interface|surface|fgm/i.test(name));
  const small = formatValue(spanOf(mesh.coordinates) / 200, "length", 1);
  const [xs, ys] = boundsOf(mesh.coordinates).map(([least]) => least >= -1e-9 * spanOf(mesh.coordinates));
  const symmetry = xs || ys ? `symmetry: axisymmetric, axis: ${xs ? "y" : "x"}` : "symmetry: planar, depth: 1 m";
  const material = (name: string): string =>
    `  ${quoted(name)}:${name === grading ? GRADING_MATERIAL : " { conductivity: 1e-15 S/m, relativePermittivity: 2.3 }"}`;
  const listed = Object.entries(constants ?? {});
  const script = `
  geo: ${quoted(file)}
  unit: ${unit}
  ${symmetry.replace(", ", "\n  ")}
  # CHECK: the script's constants. Give those that are lengths their unit, such as 10 ${unit}, and their bounds too.
  dimensions: { ${listed.map(([name, value]) => `${quoted(name)}: ${value}`).join(", ")} }`;
  const asVariables = listed.map(([name, value]) => {
    const [min, max] = [-0.2, 0.2].map((share) => formatNumber(value + share * (Math.abs(value) || 1), 3));
    return `\n  # ${quoted(name)}: { path: geometry.dimensions.${name}, min: ${min}, max: ${max} }`;
  });
  const path = (tail: string): string => quoted(`materials.${varied}.${tail}`);
  return `${heading(schema)}

# CHECK the symmetry. The mesh is ${formatValue(spanOf(mesh.coordinates), "length")} across.
geometry:${constants ? script : ` { mesh: ${quoted(file)}, unit: ${unit}, ${symmetry} }`}

# CHECK: these values are examples. A conducting region belongs under electrodes instead.
materials:
${materials.map(material).join("\n")}

# CHECK: these were guessed from their names. A conductor without a source is { floating: true }.
# The mesh's curves: ${curves.map(quoted).join(", ") || "none; add Physical Curves in Gmsh"}
electrodes:
  ${quoted(high ?? "hv")}: { dc: 100 kV, lightning: { crest: 100 kV } }
  ${quoted(low ?? "ground")}: { dc: 0 V }

${TIME}

quantities:
  peakField: ${curve ? `{ type: maxTangentialField, curve: ${quoted(curve)}, window: ${small} }` : `{ type: maxField, region: ${quoted(varied)}, radius: ${small} }`}
  losses: { type: jouleEnergy }

# Each variable starts at the value that its path names.
variables:
  ${grading ? `a2: { path: ${path("conductivity.a2")}, min: 0.2 kV/mm, max: 2 kV/mm, scale: log }` : `permittivity: { path: ${path("relativePermittivity")}, min: 2, max: 20 }`}${asVariables.join("")}

minimize: { peakField: 1 }
# constraints:
#   losses: { max: 100 mJ }
`;
}
