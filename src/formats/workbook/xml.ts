import { Parser } from "saxen";

/** A workbook's own elements nest about ten deep. */
const DEEPEST = 64;
/** The parser searches an unfinished tag or text anew with each piece. */
const LONGEST_TOKEN = 1e6;

export interface XmlVisitor {
  open?(tag: string, attributes: () => Record<string, string>): void;
  /** With the text directly inside the element. */
  close?(tag: string, text: string): void;
  isDone?(): boolean;
}

const ENTITIES: Record<string, string> = { amp: "&", quot: '"', apos: "'", lt: "<", gt: ">" };

/** The parser leaves attributes as they are written. */
export const attributeText = (written: string = ""): string =>
  written.replace(/&(\w+|#\d{1,5});/g, (all, name: string) =>
    name[0] === "#" ? String.fromCharCode(Number(name.slice(1))) : Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : all,
  );

/** Shows a visitor the elements of a document, without their namespaces. Damage throws. */
export function walk(pieces: Iterable<Uint8Array>, { open, close, isDone }: XmlVisitor): void {
  const [parser, decoder] = [new Parser(), new TextDecoder()];
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  let text = "";
  let depth = 0;
  let sinceTag: number | undefined;
  parser.on("openTag", (name, attributes) => {
    text = "";
    sinceTag = 0;
    if (++depth > DEEPEST) throw new Error("its elements nest too deeply");
    open?.(local(name), attributes);
  });
  parser.on("text", (more, decode) => {
    text += decode(more);
  });
  parser.on("closeTag", (name) => {
    depth--;
    close?.(local(name), text);
  });
  for (const piece of pieces) {
    sinceTag = (sinceTag ?? 0) + piece.length;
    parser.write(decoder.decode(piece, { stream: true }));
    if (sinceTag > LONGEST_TOKEN) throw new Error("an element is too long");
    if (isDone?.()) return;
  }
  if (sinceTag !== undefined) parser.end();
}
