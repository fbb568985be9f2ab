import { Document, isMap, isScalar, isSeq, LineCounter, type ParsedNode, parseAllDocuments } from "yaml";
import { InputError } from "../base/errors.js";

export type Path = (string | number)[];

export interface Finding {
  path: Path;
  message: string;
}

export interface Remark {
  line: number;
  message: string;
}

export interface Parsed {
  document: Document;
  lines: LineCounter;
  errors: Remark[];
  warnings: Remark[];
  /** The marker before a second document. */
  split?: Remark;
}

const isBlank = (node: unknown): boolean => !node || (isScalar(node) && node.value === null && !node.source);

/** 1 and "1" differ in YAML, but would overwrite each other here. Merge keys are symbols, and may repeat. */
const isSameKey = (a: ParsedNode, b: ParsedNode): boolean =>
  isScalar(a) && isScalar(b) && typeof a.value !== "symbol" && String(a.value) === String(b.value);

/** The first document that is not empty. */
export function parseYaml(text: string): Parsed {
  const lines = new LineCounter();
  const all = parseAllDocuments(text, {
    prettyErrors: false,
    merge: true,
    logLevel: "silent",
    // A !!set or an !!omap would pass for an empty map.
    resolveKnownTags: false,
    uniqueKeys: isSameKey,
    lineCounter: lines,
  });
  const remark = ({ pos, message }: { pos: number[]; message: string }): Remark => ({
    line: lines.linePos(pos[0]).line,
    message,
  });
  const [first, second] = all.filter(({ contents }) => !isBlank(contents));
  const marker =
    second &&
    [...text.matchAll(/^(---|\.\.\.)(?=\s|$)/gm)].find(({ index }) => index > (first.contents?.range[0] ?? 0));
  const ends = marker?.[0] === "..." ? '"...", like "---",' : '"---"';
  return {
    document: first ?? new Document(),
    lines,
    errors: all.flatMap(({ errors }) => errors.map(remark)),
    warnings: all.flatMap(({ warnings }) => warnings.map(remark)),
    split:
      second &&
      remark({
        pos: [marker?.index ?? second.range[0]],
        message: `${ends} ends a YAML document, so all that follows would be dropped. Remove it, or put # before it`,
      }),
  };
}

/** What is valid YAML, but may not be read as it was meant. */
export function yamlWarnings(node: unknown, text: string, path: Path): Finding[] {
  if (isSeq(node)) {
    const written =
      node.flow && node.range && node.items.every(isScalar) ? text.slice(node.range[0], node.range[1]) : "";
    if (/\d,\d/.test(written) && /,\s/.test(written) && !/["']/.test(written)) {
      const message = `is read as ${node.items.length} values, because every comma splits inside [ ]. Use decimal points, and a space after each comma`;
      return [{ path, message }];
    }
    return node.items.flatMap((item, i) => yamlWarnings(item, text, [...path, i]));
  }
  if (!isMap(node)) return [];
  return node.items.flatMap(({ key, value }) => {
    if (!isScalar(key) || typeof key.value === "symbol") return yamlWarnings(value, text, path);
    const at = [...path, String(key.value)];
    const warnings = yamlWarnings(value, text, at);
    if (typeof key.value !== "string" && key.source !== String(key.value))
      warnings.push({ path: at, message: `the name ${key.source} is read as ${key.value}. Put it in quotes` });
    if (isBlank(value))
      warnings.push({
        path: at,
        message: "has no value, so it sets nothing. Give it one, indent what belongs to it, or remove it",
      });
    return warnings;
  });
}

const [MOST_LETTERS, MOST_KEYS, DEEPEST] = [2e6, 10_000, 100];

/** Reading takes time with the square of the keys, so a study far larger than any real one is refused unread. */
export function checkStudySize(path: string, text: string): void {
  const refuse = (fault: string): never => {
    throw new InputError(
      `${path}: ${fault}. Is this the study? Put long tables into CSV files, and detailed shapes into a Gmsh file.`,
    );
  };
  if (text.length > MOST_LETTERS) refuse("it is over 2 MB, which is the limit");
  const keys = text.replace(/^\s*#.*$/gm, "").match(/:\s|":/g)?.length ?? 0;
  if (keys > MOST_KEYS) refuse(`it has about ${keys} keys, and the limit is ${MOST_KEYS}`);
  if (new RegExp(`(?:[[{]\\s*){${DEEPEST}}`).test(text)) refuse("its brackets are nested too deeply");
}
