import { type Document, isAlias, isScalar, isSeq, isMap as isYamlMap, type LineCounter, visit } from "yaml";
import { InputError, messageOf } from "../../base/errors.js";
import { type Finding, type Path, parseYaml, yamlWarnings } from "../../formats/yaml.js";
import { isMap, isReserved } from "./schema/groups.js";
import { suggest } from "./schema/place.js";

type Tree = Record<string, unknown>;

export function valueAt(tree: unknown, path: Path): unknown {
  return path.reduce((node, key) => (node as Tree | undefined)?.[key], tree);
}

/** Sets a key, making the maps above it as needed. Null removes it. */
export function setAt(tree: unknown, path: Path, value: unknown): void {
  let node = tree as Tree;
  for (const key of path.slice(0, -1)) {
    if (typeof node[key] !== "object" || node[key] === null) node[key] = {};
    node = node[key] as Tree;
  }
  if (value === null && Array.isArray(node)) node.splice(Number(path[path.length - 1]), 1);
  else if (value === null) Reflect.deleteProperty(node, path[path.length - 1]);
  else node[path[path.length - 1]] = value;
}

/** Splits a dotted path, but keeps together a name in the study that has dots of its own. */
function splitPath(tree: unknown, dotted: string): string[] {
  const parts = dotted.split(".");
  const known = parts.findLastIndex((_, end) => isMap(tree) && Object.hasOwn(tree, parts.slice(0, end + 1).join(".")));
  const key = parts.slice(0, Math.max(known, 0) + 1).join(".");
  return key === dotted ? [key] : [key, ...splitPath(valueAt(tree, [key]), dotted.slice(key.length + 1))];
}

/** Aliases become copies, so that changing one place leaves the others. */
function plainTree(document: Document): unknown {
  return JSON.parse(
    JSON.stringify(document.toJS({ maxAliasCount: 200 }) ?? null, (_, value) =>
      typeof value === "number" && !Number.isFinite(value) ? String(value) : value,
    ),
  );
}

const sentence = (text: string): string => (/[.?]$/.test(text) ? text : `${text}.`);

const TAB_WIDTHS = [4, 2, 8];

/** Editors indent with tabs, word processors curl quotes, and JSON gets // comments. YAML takes none of them. */
function tidied(text: string, tabWidth: number): string {
  return text
    .replace(/^[ \t]+/gm, (indent) => indent.replaceAll("\t", " ".repeat(tabWidth)))
    .replace(/^ *\/\/.*$/gm, "")
    .replace(/(?<=^ *|[:,[{] *)[“„]([^“”"\n]*)[”“](?= *(?:[:,\]}#]|$))/gm, '"$1"');
}

const BACKSLASH_HINT =
  "between double quotes a backslash starts an escape, such as \\t for a tab. Write the path with / or between single quotes";

/** The first path such as "C:\new\table.csv", whose backslashes YAML refuses or turns into control characters. */
function escapedPathIn(document: Document, text: string): { offset: number; written: string } | undefined {
  let found: { offset: number; written: string } | undefined;
  visit(document, {
    Pair: (_, { key }) => (isScalar(key) && key.value === "title" ? visit.SKIP : undefined),
    Scalar(_, { type, range }) {
      if (type !== "QUOTE_DOUBLE" || !range) return undefined;
      const written = text.slice(range[0], range[1]).split(/\r?\n/)[0];
      const isPath = /^"([a-z]:|\.\.?)\\|\.[a-z]\w{1,4}"$/i.test(written);
      if (!isPath || !written.replace(/\\([\\/"]|u[\da-fA-F]{4})/g, "").includes("\\")) return undefined;
      found = { offset: range[0], written };
      return visit.BREAK;
    },
  });
  return found;
}

/** A study file with its overrides applied, which knows the line of each key. */
export class Source {
  readonly tree: Tree;
  /** Without the overrides. */
  readonly written: Tree;
  /** About how the text and the overrides were read. */
  readonly warnings: string[] = [];
  readonly document: Document;
  /** The text as YAML takes it. */
  readonly tidy: string;
  private readonly lines: LineCounter;
  private readonly overridden: Path[] = [];

  constructor(
    readonly path: string,
    readonly text: string,
    readonly overrides: string[],
  ) {
    const tabWidth = TAB_WIDTHS.find(
      (width) => !text.includes("\t") || parseYaml(tidied(text, width)).errors.length === 0,
    );
    const tidy = tidied(text, tabWidth ?? TAB_WIDTHS[0]);
    const { document, lines, errors, warnings, split } = parseYaml(tidy);
    [this.document, this.tidy] = [document, tidy];
    this.lines = lines;
    if (split) throw new InputError(`${path}:${split.line}: ${split.message}.`);
    const escaped = tidy.includes("\\") && escapedPathIn(document, tidy);
    if (escaped)
      throw new InputError(`${path}:${lines.linePos(escaped.offset).line}: ${escaped.written}: ${BACKSLASH_HINT}.`);
    const faults = errors.slice(0, 5).map(({ line, message }) => `${path}:${line}: ${message}.`);
    if (faults.length > 0)
      throw new InputError(
        `${faults.join("\n")}\nThis is not valid YAML. Check the indentation, brackets and quotes there.`,
      );
    let tree: unknown;
    try {
      tree = plainTree(this.document);
    } catch (error) {
      throw new InputError(
        `${path}: ${messageOf(error).split("\n")[0]}. Write the value out instead of using an alias.`,
      );
    }
    if (!isMap(tree))
      throw new InputError(`${path}: this is not a study. \`fieldgrade init\` writes one to start from.`);
    this.tree = tree;
    this.written = overrides.length > 0 ? structuredClone(tree) : tree;
    for (const { line, message } of warnings)
      this.warnings.push(`${path}:${line}: ${message}. It is ignored; remove it.`);
    for (const override of overrides) this.apply(override);
    const stands = (warning: Finding): boolean =>
      !this.overridden.some((keys) =>
        keys.every((key, i) => i >= warning.path.length || key === String(warning.path[i])),
      );
    this.warnings.push(...this.describe(yamlWarnings(document.contents, tidy, []).filter(stands)));
  }

  /** Findings in the order of their lines, each with its file, line and key. */
  describe(findings: Finding[]): string[] {
    const located = findings.map(({ path, message }) => {
      const line = this.lineOf(path);
      const where = this.overridden.some(
        (keys) => keys.every((key, i) => i >= path.length || key === String(path[i])) && path.length > 1,
      )
        ? " (--set)"
        : `:${line}`;
      return {
        line,
        text: sentence(`${this.path}${where}: ${path.join(".") || "study"}: ${message}`),
      };
    });
    return [...new Set(located.sort((a, b) => a.line - b.line).map(({ text }) => text))];
  }

  private apply(override: string): void {
    const equals = override.indexOf("=");
    if (equals < 1) throw new InputError(`--set ${override}: write it as dotted.path=value, such as time.steps=100.`);
    const path = splitPath(this.tree, override.slice(0, equals).trim().normalize("NFC"));
    const reserved = path.find((key) => key === "" || isReserved(key));
    if (reserved !== undefined) throw new InputError(`--set ${override}: "${reserved}" cannot be part of a path.`);
    const outside = path.find((key, i) => {
      const parent = valueAt(this.tree, path.slice(0, i));
      return Array.isArray(parent) && !(/^\d+$/.test(key) && Number(key) < parent.length);
    });
    if (outside !== undefined)
      throw new InputError(`--set ${override}: "${outside}" is not a position in that list. The first is 0.`);
    const value = this.readValue(override, override.slice(equals + 1).normalize("NFC"), path);
    const warn = (message: string): void => void this.warnings.push(sentence(`--set ${override}: ${message}`));
    // How many of the keys the study has already, or -1 for all.
    const depth = path.findIndex((key, i) => {
      const parent = valueAt(this.tree, path.slice(0, i));
      return typeof parent !== "object" || parent === null || !Object.hasOwn(parent, key);
    });
    const parent = depth < 0 ? undefined : valueAt(this.tree, path.slice(0, depth));
    if (value === null && depth >= 0) {
      warn(
        `there is no such key, so nothing is removed. ${suggest(path[depth], isMap(parent) ? Object.keys(parent) : [])}`,
      );
      return;
    }
    if (parent !== undefined && typeof parent !== "object")
      warn(`this drops ${path.slice(0, depth).join(".")}: ${parent}. Set that key as a whole to keep its value`);
    setAt(this.tree, path, value);
    this.overridden.push(path);
  }

  private readValue(override: string, text: string, path: Path): unknown {
    const { document, errors, warnings, split } = parseYaml(text);
    if (split) throw new InputError(`--set ${override}: ${split.message}.`);
    if (escapedPathIn(document, text)) throw new InputError(`--set ${override}: ${BACKSLASH_HINT}.`);
    const remarks = [
      ...warnings.map(({ message }) => `${message}. It is ignored; remove it`),
      ...yamlWarnings(document.contents, text, path).map((warning) => `${warning.path.join(".")}: ${warning.message}`),
    ];
    if (isScalar(document.contents) && document.contents.comment)
      remarks.push("# starts a comment, so the rest is dropped. Put the value in quotes to keep it");
    this.warnings.push(...remarks.map((warning) => `--set ${override}: ${warning}.`));
    try {
      if (errors.length > 0 || document.contents === null) throw new Error();
      return plainTree(document);
    } catch {
      throw new InputError(
        `--set ${override}: the value cannot be read. Write it as in a study, or as null to remove the key.`,
      );
    }
  }

  /** The line of a key or, if it is not written, of the nearest key above it. */
  private lineOf(path: Path): number {
    let node: unknown = this.document.contents;
    let offset = 0;
    for (const key of path) {
      if (isAlias(node)) node = node.resolve(this.document);
      const entry = isYamlMap(node)
        ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key))
        : undefined;
      const marked = isSeq(node) ? node.items[Number(key)] : entry?.key;
      if (!marked) break;
      offset = (marked as { range?: number[] }).range?.[0] ?? offset;
      node = entry ? entry.value : marked;
    }
    return this.lines.linePos(offset).line;
  }
}
