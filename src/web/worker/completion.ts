/** What may be typed at a place in a study, and what a key means. Both come from the study's JSON Schema. */

import { type Document, isMap, isNode, isScalar, isSeq, parseDocument } from "yaml";
import { studyJsonSchema } from "../../design/study/schema/definition.js";
import { isMap as isTree } from "../../design/study/schema/groups.js";
import { valueAt } from "../../design/study/source.js";
import type { Path } from "../../formats/yaml.js";
import { scalarText } from "../../formats/yaml-edit.js";
import { holdsParts, type TextSpan } from "./mentions.js";

/** Those of the device, which a mesh has though the text does not. */
export type PartNames = Record<"curves" | "regions", string[]>;

export interface Completions {
  /** Where the word begins that they replace. */
  from: number;
  options: { label: string; apply: string; detail?: string; info?: string }[];
}

export interface Meaning {
  span: TextSpan;
  text: string;
}

interface Schema {
  description?: string;
  title?: string;
  default?: unknown;
  type?: string | string[];
  enum?: string[];
  anyOf?: Schema[];
  items?: Schema;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | false;
}

/** Stands for the word that is being typed, so that an unfinished line is still YAML. */
const HERE = "wordAtTheCursor";

let studySchema: Schema | undefined;

const formsOf = (schema: Schema): Schema[] => schema.anyOf?.flatMap(formsOf) ?? [schema];

/** Of the forms that a map may have, those that agree best with the keys and the type that it has. */
function formsFitting(schemas: Schema[], written: unknown): Schema[] {
  const forms = schemas.flatMap(formsOf);
  if (!isTree(written)) return forms;
  const misfitOf = ({ properties, additionalProperties }: Schema): number => {
    if (!properties) return additionalProperties ? 0 : Infinity;
    const clashes = Object.entries(written).filter(([key, value]) => {
      const choices = Object.hasOwn(properties, key) ? properties[key].enum : [];
      return key !== HERE && value !== HERE && choices && !choices.includes(value as string);
    });
    return clashes.length;
  };
  const least = Math.min(...forms.map(misfitOf));
  return forms.filter((form) => misfitOf(form) === least);
}

/** What the schema says of the value at a path. */
function schemasAt(tree: unknown, path: Path): Schema[] {
  studySchema ??= studyJsonSchema() as Schema;
  return path.reduce(
    (schemas, key, depth) =>
      formsFitting(schemas, valueAt(tree, path.slice(0, depth))).flatMap(
        ({ items, properties, additionalProperties }) => {
          const named = properties && Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
          return (typeof key === "number" ? items : named) || [];
        },
      ),
    [studySchema],
  );
}

/** The path of the word at an offset, and whether that is a key. */
function wordAt(
  node: unknown,
  offset: number,
  path: Path = [],
): { path: Path; span: TextSpan; isKey?: boolean } | undefined {
  const holds = (own: unknown): boolean =>
    isNode(own) && !!own.range && own.range[0] <= offset && offset <= own.range[1];
  if (isScalar(node)) return holds(node) ? { path, span: node.range?.slice(0, 2) as TextSpan } : undefined;
  if (isSeq(node)) return node.items.map((item, i) => wordAt(item, offset, [...path, i])).find(Boolean);
  for (const { key, value } of isMap(node) ? node.items : []) {
    const own = [...path, String(isScalar(key) ? key.value : "")];
    const found = wordAt(key, offset, own);
    const within = found ? { ...found, isKey: true } : wordAt(value, offset, own);
    if (within) return within;
  }
  return undefined;
}

function treeOf(document: Document): unknown {
  try {
    return document.toJS({ maxAliasCount: 200 });
  } catch {
    return undefined;
  }
}

function describe(schemas: Schema[]): string {
  const texts = schemas.map(({ description = "", default: fallback }) =>
    fallback === undefined || typeof fallback === "object" ? description : `${description} Default: ${fallback}.`,
  );
  return [...new Set(texts)].slice(0, 3).join("\n");
}

/** The dotted paths of the numbers that a variable can name. */
function numberPaths(tree: unknown, path: Path): string[] {
  const value = valueAt(tree, path);
  if (["curves", "regions", "meshedAt", "refinement", "tolerance", "copies"].includes(String(path[1]))) return [];
  if (isTree(value) && !("along" in value))
    return Object.keys(value).flatMap((key) => numberPaths(tree, [...path, key]));
  return isTree(value) || /^[-+.\d]/.test(String(value)) ? [path.join(".")] : [];
}

/** The study's own names that belong as keys of the map at a path or, unless `asKeys`, as its value. */
function namesFor(tree: unknown, path: Path, asKeys: boolean, { curves, regions }: PartNames): string[] {
  const keysOf = (key: string): string[] => Object.keys(valueAt(tree, [key]) ?? {});
  const last = path.findLast((key) => typeof key === "string");
  if (asKeys && holdsParts(path)) return path[0] === "geometry" ? [] : [...regions, ...curves];
  if (asKeys && path.length === 1 && (last === "minimize" || last === "constraints")) return keysOf("quantities");
  if (asKeys) return String(path) === "tolerances" ? keysOf("variables") : [];
  if (last === "curve" || last === "open") return curves;
  if (last === "region") return keysOf("materials");
  if (last === "electrode" || last === "cases") return keysOf(last === "cases" ? last : "electrodes");
  if (last === "move" || last === "stretch") return [...curves, ...regions];
  if (last === "path" && path[0] === "variables")
    return ["materials", "geometry", "heat"].flatMap((top) => numberPaths(tree, [top]));
  return path[1] === "curves" || path[1] === "regions"
    ? Object.keys(valueAt(tree, ["geometry", "dimensions"]) ?? {})
    : [];
}

export function completionsAt(text: string, offset: number, names: PartNames): Completions | undefined {
  const line = text.slice(text.lastIndexOf("\n", offset - 1) + 1, offset);
  if (/(^|\s)#/.test(line)) return undefined;
  const from = offset - (/(?:[\p{L}_][\p{L}\p{N}_.-]*)?$/u.exec(line) as RegExpExecArray)[0].length;
  const rest = text.slice(offset).replace(/^[\p{L}\p{N}_.-]*/u, "");
  const hasColon = /^ *:/.test(rest);
  const beginsEntry = !hasColon && /^\s*$/.test(line.slice(0, line.length - (offset - from))) && /^ *(\n|$)/.test(rest);
  const document = parseDocument(`${text.slice(0, from)}${HERE}${beginsEntry ? ":" : ""}${rest}`, {
    uniqueKeys: false,
  });
  const word = wordAt(document.contents, from + 1);
  if (!word) return undefined;
  const tree = treeOf(document);
  if (!word.isKey) {
    const choices = schemasAt(tree, word.path).flatMap((schema) =>
      formsOf(schema).flatMap((form) =>
        (form.enum ?? (form.type === "boolean" ? ["true", "false"] : [])).map((label) => ({
          label,
          apply: label,
          info: form.description,
        })),
      ),
    );
    const own = namesFor(tree, word.path, false, names).map((label) => ({ label, apply: scalarText(label) }));
    return { from, options: [...new Map([...choices, ...own].map((option) => [option.label, option])).values()] };
  }
  const parent = word.path.slice(0, -1);
  const written = valueAt(tree, parent);
  const forms = formsFitting(schemasAt(tree, parent), written);
  const keys = [
    ...forms.flatMap(({ properties = {} }) => Object.keys(properties)),
    ...namesFor(tree, parent, true, names),
  ];
  const options = [...new Set(keys)]
    .filter((key) => key !== "$schema" && !(isTree(written) && Object.hasOwn(written, key)))
    .map((label) => {
      const own = forms.flatMap(({ properties = {} }) => (Object.hasOwn(properties, label) ? properties[label] : []));
      const apply = `${scalarText(label)}${hasColon ? "" : ": "}`;
      return { label, apply, detail: own[0]?.title, info: describe(own) || undefined };
    });
  return { from, options };
}

export function meaningAt(text: string, offset: number): Meaning | undefined {
  const document = parseDocument(text, { uniqueKeys: false });
  const word = wordAt(document.contents, offset);
  const schemas = word ? schemasAt(treeOf(document), word.path) : [];
  // A value has a meaning of its own only if it chooses a kind, such as a law.
  const meaning = word?.isKey || schemas.every((schema) => schema.enum?.length === 1) ? describe(schemas) : "";
  return word && meaning ? { span: word.span, text: meaning } : undefined;
}
