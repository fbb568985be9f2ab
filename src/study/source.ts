import { type Document, isAlias, isScalar, isSeq, isMap as isYamlMap, LineCounter, parseDocument } from "yaml";
import { InputError, messageOf } from "../base/errors.js";
import { isMap, isReserved } from "./schema/groups.js";
import type { Finding, Path } from "./schema/place.js";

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
  if (value === null) Reflect.deleteProperty(node, path[path.length - 1]);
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

const PARSING = { prettyErrors: false, merge: true, logLevel: "silent" } as const;
const TAB_WIDTHS = [4, 2, 8];

/** Editors indent with tabs, word processors curl quotes, and JSON gets // comments. YAML takes none of them. */
function tidied(text: string, tabWidth: number): string {
  return text
    .replace(/^[ \t]+/gm, (indent) => indent.replaceAll("\t", " ".repeat(tabWidth)))
    .replace(/^ *\/\/.*$/gm, "")
    .replace(/(?<=^ *|[:,[{] *)[“„]([^“”"\n]*)[”“](?= *(?:[:,\]}#]|$))/gm, '"$1"');
}

/** A study file with its overrides applied, which knows the line of each key. */
export class Source {
  readonly tree: Tree;
  private readonly document: Document;
  private readonly lines = new LineCounter();
  private readonly overridden: Path[] = [];

  constructor(
    readonly path: string,
    text: string,
    overrides: string[],
  ) {
    const tabWidth = TAB_WIDTHS.find(
      (width) => !text.includes("\t") || parseDocument(tidied(text, width), PARSING).errors.length === 0,
    );
    this.document = parseDocument(tidied(text, tabWidth ?? TAB_WIDTHS[0]), { ...PARSING, lineCounter: this.lines });
    const faults = this.document.errors
      .slice(0, 5)
      .map(({ pos, message }) => `${path}:${this.lines.linePos(pos[0]).line}: ${message}.`);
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
    for (const override of overrides) this.apply(override);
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
        text: `${this.path}${where}: ${path.join(".") || "study"}: ${message}${/[.?]$/.test(message) ? "" : "."}`,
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
    const value = parseDocument(override.slice(equals + 1), { logLevel: "silent" });
    try {
      if (value.errors.length > 0 || value.contents === null) throw new Error();
      setAt(this.tree, path, plainTree(value));
    } catch {
      throw new InputError(
        `--set ${override}: the value cannot be read. Write it as in a study, or as null to remove the key.`,
      );
    }
    this.overridden.push(path);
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
