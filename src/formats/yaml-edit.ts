/** Changes what a YAML text says while its comments, its order and its layout stay. */

import { type Document, isMap, isNode, isScalar, isSeq, type Node, type Pair, stringify, type YAMLMap } from "yaml";

/** A text as it is read. `tidy` has the same lines, and differs from it in their indentation alone. */
export type YamlReader = (text: string) => { document: Document; tidy: string; tree: unknown };

type Tree = Record<string, unknown>;
type Edit = { from: number; to: number; text: string };

/** An edit of an anchor changes its aliases too, which the next pass puts back. */
const MOST_PASSES = 6;
const WIDTH = 100;

const isTree = (value: unknown): value is Tree => typeof value === "object" && value !== null && !Array.isArray(value);

function areEqual(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b;
  const keys = new Set([...Object.keys(a), ...Object.keys(b)]);
  return (
    Array.isArray(a) === Array.isArray(b) && [...keys].every((key) => areEqual((a as Tree)[key], (b as Tree)[key]))
  );
}

export function scalarText(value: unknown): string {
  const isPlain = typeof value !== "string" || (!/[,[\]{}\n]/.test(value) && stringify(value).trim() === value);
  return isPlain ? String(value) : JSON.stringify(value);
}

/** In brackets. What is too long for a line goes on after `newLine`. */
function flowText(value: unknown, newLine: string): string {
  if (typeof value !== "object" || value === null) return scalarText(value);
  const items = Array.isArray(value)
    ? value.map((item) => flowText(item, `${newLine} `))
    : Object.entries(value).map(([key, item]) => pairText(key, item, `${newLine}  `));
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + item.length < WIDTH) lines[last] += `, ${item}`;
    else lines.push(item);
  }
  const inner = lines.join(`,${newLine}`);
  return Array.isArray(value) ? `[${inner}]` : `{ ${inner} }`;
}

const pairText = (key: string, value: unknown, newLine: string): string =>
  `${scalarText(key)}: ${flowText(value, newLine)}`;

class Pass {
  readonly edits: Edit[] = [];
  private readonly lineEnd: string;

  constructor(private readonly text: string) {
    this.lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
  }

  visit(node: Node, now: unknown, wanted: unknown, pair?: Pair<Node, Node>): void {
    if (areEqual(now, wanted)) return;
    if (isSeq(node) && Array.isArray(wanted) && node.items.length === wanted.length)
      node.items.forEach((item, i) => {
        this.visit(item as Node, (now as unknown[])[i], wanted[i]);
      });
    else if (!(isMap(node) && isTree(wanted) && this.visitMap(node as YAMLMap<Node, Node>, now as Tree, wanted))) {
      const isBlock = (isMap(node) || isSeq(node)) && !node.flow;
      const from = pair && (isBlock || offsetOf(node) === this.endOf(node)) ? this.endOf(pair.key) : undefined;
      const text = flowText(wanted, this.newLineAt(offsetOf(node), 4));
      this.edits.push({ from: from ?? offsetOf(node), to: this.endOf(node), text: from ? `: ${text}` : text });
    }
  }

  /** False if the map has to be written anew. */
  private visitMap({ items, flow }: YAMLMap<Node, Node>, now: Tree, wanted: Tree): boolean {
    const keyOf = ({ key }: Pair<Node, Node>): string => (isScalar(key) ? String(key.value) : "");
    const pairs = new Map(items.map((pair) => [keyOf(pair), pair]));
    const dropped = Object.keys(now).filter((key) => !Object.hasOwn(wanted, key));
    const isEditable = items.every(({ value }) => isNode(value)) && dropped.every((key) => pairs.has(key) && !flow);
    if (items.length === dropped.length || !isEditable) return false;
    const [first, last] = [offsetOf(items[0].key), this.endOf(items[items.length - 1].value as Node)];
    const newLine = this.newLineAt(first, 0);
    for (const key of dropped) {
      const pair = pairs.get(key) as Pair<Node, Node>;
      const to = this.endOfLine(this.endOf(pair.value as Node)) + this.lineEnd.length;
      this.edits.push({ from: this.text.lastIndexOf("\n", offsetOf(pair.key)) + 1, to, text: "" });
    }
    Object.entries(wanted).forEach(([key, value], k) => {
      const pair = pairs.get(key);
      const text = pairText(key, value, this.newLineAt(first, 4));
      if (pair) this.visit(pair.value as Node, now[key], value, pair);
      else if (areEqual(now[key], value)) return;
      else if (flow) this.edits.push({ from: last, to: last, text: `, ${text}` });
      // Removals come first, since the new key may belong after one of them.
      else if (dropped.length > 0) return;
      else if (k === 0) this.edits.push({ from: first, to: first, text: text + newLine });
      else this.edits.push({ from: this.endOfLine(last), to: this.endOfLine(last), text: newLine + text });
    });
    return true;
  }

  private endOf(node: Node): number {
    const last = (isMap(node) || isSeq(node)) && !node.flow ? node.items.at(-1) : undefined;
    if (last) return this.endOf(isNode(last) ? last : ((last as Pair<Node, Node>).value as Node));
    return Math.max(offsetOf(node), this.text.slice(0, node.range?.[1]).trimEnd().length);
  }

  private endOfLine(offset: number): number {
    return offset + (/[^\r\n]*/.exec(this.text.slice(offset, offset + 1e4)) as RegExpExecArray)[0].length;
  }

  /** A line break, indented like the line of an offset and by some more. */
  private newLineAt(offset: number, more: number): string {
    const line = this.text.slice(this.text.lastIndexOf("\n", offset - 1) + 1, offset);
    return this.lineEnd + " ".repeat((/^[ -]*/.exec(line) as RegExpExecArray)[0].length + more);
  }
}

const offsetOf = (node: Node): number => node.range?.[0] ?? 0;

/** Turns an offset in the tidied text into that in the text itself. */
export function offsetsFrom(tidy: string, text: string): (offset: number) => number {
  const [starts, tidyStarts] = [text, tidy].map((all) => {
    const own = [0];
    for (const line of all.split("\n")) own.push(own[own.length - 1] + line.length + 1);
    return own;
  });
  return (offset) => {
    const line = tidyStarts.findLastIndex((start) => start <= offset);
    return offset === tidyStarts[line] ? starts[line] : starts[line + 1] - (tidyStarts[line + 1] - offset);
  };
}

/** The lines that no edit has touched get their own indentation back. */
function withLinesOf(text: string, tidy: string, edits: Edit[]): string {
  const inText = offsetsFrom(tidy, text);
  return edits
    .map((edit, order) => ({ ...edit, order }))
    .sort((a, b) => b.from - a.from || b.order - a.order)
    .reduce((edited, { from, to, text: own }) => edited.slice(0, inText(from)) + own + edited.slice(inText(to)), text);
}

/** The text, changed as little as it takes to read as `wanted`. Undefined if its layout does not allow that. */
export function editedYaml(text: string, wanted: unknown, read: YamlReader): string | undefined {
  for (let count = 0, edited = text; count < MOST_PASSES; count++) {
    const { document, tidy, tree } = read(edited);
    if (areEqual(tree, wanted)) return edited;
    if (document.errors.length > 0) break;
    const pass = new Pass(tidy);
    pass.visit(document.contents as Node, tree, wanted);
    edited = withLinesOf(edited, tidy, pass.edits);
  }
  return undefined;
}
