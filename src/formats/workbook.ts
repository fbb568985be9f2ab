import { unzipSync } from "fflate/browser";
import { Parser } from "saxen";
import { utf8Text } from "../base/bytes.js";
import { InputError } from "../base/errors.js";

const MOST_UNPACKED = 400e6;
const MOST_COLUMNS = 256;

interface Visitor {
  open?(tag: string, attributes: () => Record<string, string>): void;
  /** With the text directly inside the element. */
  close?(tag: string, text: string): void;
}

function walk(bytes: Uint8Array | undefined, { open, close }: Visitor): void {
  const parser = new Parser();
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  let text = "";
  parser.on("openTag", (name, attributes) => {
    text = "";
    open?.(local(name), attributes);
  });
  parser.on("text", (more, decode) => {
    text += decode(more);
  });
  parser.on("closeTag", (name) => close?.(local(name), text));
  if (bytes) parser.parse(utf8Text(bytes));
}

function sharedTexts(bytes: Uint8Array | undefined): string[] {
  const texts: string[] = [];
  walk(bytes, {
    open: (tag) => tag === "si" && texts.push(""),
    close: (tag, text) => {
      if (tag === "t") texts[texts.length - 1] += text;
    },
  });
  return texts;
}

/** A sheet's rows, with tabs between the cells. A formula gives the value that was saved with it. */
function linesOf(bytes: Uint8Array | undefined, shared: string[]): string[] {
  const lines: string[] = [];
  let [cells, column, isShared]: [string[], number, boolean] = [[], -1, false];
  walk(bytes, {
    open: (tag, attributes) => {
      if (tag === "row") {
        [cells, column] = [[], -1];
        lines.length = Math.max(lines.length, Math.min(2 ** 20, Number(attributes().r) - 1 || 0));
      } else if (tag === "c") {
        const { r: address, t: type } = attributes();
        column = address
          ? [...address.replace(/\d/g, "")].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) - 1
          : column + 1;
        isShared = type === "s";
      }
    },
    close: (tag, text) => {
      if (tag === "row") lines.push(cells.join("\t"));
      else if ((tag === "v" || tag === "t") && column < MOST_COLUMNS)
        cells[column] =
          (cells[column] ?? "") + (isShared ? (shared[Number(text)] ?? "") : text).replace(/[\s"]+/g, " ");
    },
  });
  return lines;
}

/** The first sheet of an .xlsx file that holds a table of numbers, as text whose lines are its rows. */
export function workbookText(path: string, bytes: Uint8Array, warn: (message: string) => void): string {
  const sheets: { name: string; text: string }[] = [];
  try {
    let unpacked = 0;
    const parts = unzipSync(bytes, {
      filter: ({ name, originalSize }) => {
        unpacked += originalSize;
        if (unpacked > MOST_UNPACKED)
          throw new InputError(`${path}: this workbook unpacks to over 400 MB. Save the table as CSV.`);
        return /^xl\/.*\.(xml|rels)$/.test(name);
      },
    });
    const targets = new Map<string, string>();
    walk(parts["xl/_rels/workbook.xml.rels"], {
      open: (tag, attributes) => tag === "Relationship" && targets.set(attributes().Id, attributes().Target),
    });
    const shared = sharedTexts(parts["xl/sharedStrings.xml"]);
    walk(parts["xl/workbook.xml"], {
      open: (tag, attributes) => {
        if (tag !== "sheet") return;
        const target = targets.get(Object.entries(attributes()).find(([key]) => key.endsWith(":id"))?.[1] ?? "") ?? "";
        sheets.push({
          name: attributes().name,
          text: linesOf(parts[target.startsWith("/") ? target.slice(1) : `xl/${target}`], shared).join("\n"),
        });
      },
    });
  } catch (error) {
    if (error instanceof InputError) throw error;
    sheets.length = 0;
  }
  if (sheets.length === 0)
    throw new InputError(`${path}: this is a damaged workbook, or another kind of archive. Save it as .xlsx or CSV.`);
  const tables = sheets.filter(({ text }) => /\d\t+[-+]?\d.*\n.*\d\t+[-+]?\d/.test(text));
  if (tables.length > 1)
    warn(`${path}: the sheet "${tables[0].name}" is read, and "${tables[1].name}" is not. Put the one to use first.`);
  return (tables[0] ?? sheets[0]).text;
}
