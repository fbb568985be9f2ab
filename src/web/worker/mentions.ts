/** Where a study's text names its curves and regions. */

import { isMap, isNode, isScalar, isSeq, type Node } from "yaml";
import type { Source } from "../../design/study/source.js";
import type { Path } from "../../formats/yaml.js";
import { offsetsFrom } from "../../formats/yaml-edit.js";

/** Offsets in the text. */
export type TextSpan = [from: number, to: number];

export interface Mention {
  name: string;
  /** Of the key that is the name, or that has it for its value. */
  path: Path;
  word: TextSpan;
  /** The word and, if it is a key, its value. */
  entry: TextSpan;
  /** Of a name within a longer text, such as a variable's path: that text with another name. */
  renamed?(name: string): string;
}

/** Maps whose keys are curves or regions, with * for any name above them. */
const MAPS_OF_PARTS =
  /^(geometry\.(curves|regions)|materials|(cases\.\*\.)?(electrodes|temperature\.regions|heat\.boundaries))$/;
const NAMING_KEYS = ["curve", "region", "electrode", "open", "move", "stretch"];
const DOTTED = /^(materials\.|(?:cases\..+\.)?heat\.boundaries\.)([^.]+)(\..*)$/;
const COPY = /^()(.+)(\[\d+\])$/;

export const holdsParts = (path: Path): boolean =>
  MAPS_OF_PARTS.test(path.map((key, i) => (i === 1 && path[0] === "cases" ? "*" : key)).join("."));

export function mentionsIn({ document, tidy, text }: Source): Mention[] {
  const inText = tidy === text ? (offset: number): number => offset : offsetsFrom(tidy, text);
  const spanOf = (first: Node, last: Node = first): TextSpan => [
    inText(first.range?.[0] ?? 0),
    inText(tidy.slice(0, last.range?.[1]).trimEnd().length),
  ];
  const found: Mention[] = [];
  const note = (node: unknown, path: Path, isDotted: boolean, value: unknown = node): void => {
    if (!isScalar(node) || node.value === null) return;
    const written = String(node.value);
    const [whole, before, name = written, after] = (isDotted ? DOTTED : COPY).exec(written) ?? [];
    const renamed = whole ? (other: string): string => before + other + after : undefined;
    if (whole || !isDotted)
      found.push({ name, path, word: spanOf(node), entry: spanOf(node, isNode(value) ? value : node), renamed });
  };
  const walk = (node: unknown, path: Path): void => {
    if (isSeq(node)) for (const item of node.items) walk(item, path);
    else if (isMap(node))
      for (const { key, value } of node.items) {
        const own = [...path, String(isScalar(key) ? key.value : "")];
        if (holdsParts(path)) note(key, own, false, value);
        else if (String(path) === "tolerances") note(key, own, true);
        walk(value, own);
      }
    else if (path[0] === "variables" && path[2] === "path") note(node, path, true);
    else if (path[1] !== "dimensions" && NAMING_KEYS.includes(String(path.at(-1)))) note(node, path, false);
  };
  walk(document.contents, []);
  return found;
}
