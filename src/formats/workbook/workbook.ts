import { InputError } from "../../base/errors.js";
import type { Warn } from "../text.js";
import { Archive } from "./archive.js";
import { BUILT_IN_FORMATS, type DateSystem, writerFor } from "./number-formats.js";
import { attributeText, walk } from "./xml.js";

/** Stands in a cell for a formula whose value was not saved. */
export const UNSAVED = "#FORMULA!";

const MOST_ROWS = 2 ** 20;
const MOST_COLUMNS = 256;
const MOST_TEXTS = 4e6;
const MOST_FORMATS = 65_536;
const MOST_LETTERS = 200e6;
/** As in Excel. */
const LONGEST_FORMAT = 255;
/** The rows that show whether a sheet holds a table. */
const HEAD = 5000;
/** Some programs save 0 for every formula, and ask for all to be worked out on opening. This marks such a 0. */
const DOUBTFUL_ZERO = "\u0001";

interface SheetEntry {
  name: string;
  part: string;
  isHidden: boolean;
}

const isSet = (flag: string | undefined): boolean => flag === "1" || flag === "true";

/** From 0, for an address such as AB12. */
function columnOf(address: string): number {
  let column = 0;
  for (let i = 0; address.charCodeAt(i) > 64; i++) column = 26 * column + address.charCodeAt(i) - 64;
  return column - 1;
}

class Workbook {
  readonly sheets: SheetEntry[] = [];
  private readonly archive: Archive;
  private readonly texts: string[] = [];
  /** By a cell's style. */
  private readonly writers: ReturnType<typeof writerFor>[] = [];
  private system: DateSystem = 1900;
  private isStale = false;

  constructor(
    private readonly path: string,
    bytes: Uint8Array,
  ) {
    this.archive = new Archive(path, bytes);
    this.readContents();
    this.readTexts();
    this.readStyles();
  }

  /** A sheet's rows with tabs between the cells, or about its first `most`, and the first row that is hidden. */
  read({ name, part }: SheetEntry, most: number = Infinity): { text: string; hiddenRow?: number } {
    if (!this.archive.has(part)) throw new Error(`${name} is missing`);
    const lines: string[] = [];
    let [cells, column, letters]: [string[], number, number] = [[], -1, 0];
    let cell = { type: "n", style: 0, value: "", isFormula: false };
    let [isWorkedOut, isHidden] = [!this.isStale, false];
    let hiddenRow: number | undefined;
    walk(this.archive.piecesOf(part), {
      isDone: () => lines.length > most,
      open: (tag, attributes) => {
        if (tag === "row") {
          [cells, column, isHidden] = [[], -1, isSet(attributes().hidden)];
          lines.length = Math.max(lines.length, Math.min(MOST_ROWS, Number(attributes().r) | 0) - 1);
        } else if (tag === "c") {
          const { r: address, t: type = "n", s: style } = attributes();
          column = address ? columnOf(address) : column + 1;
          cell = { type, style: Number(style ?? 0), value: "", isFormula: false };
        } else if (tag === "f") cell.isFormula = true;
      },
      close: (tag, text) => {
        if (tag === "v" || tag === "t") cell.value += text;
        else if (tag === "c" && column >= 0 && column < MOST_COLUMNS) {
          const isDoubtful = cell.isFormula && !isWorkedOut && cell.value === "0";
          isWorkedOut ||= cell.isFormula && !isDoubtful && cell.value !== "";
          const own = (isDoubtful ? DOUBTFUL_ZERO : "") + this.textOf(cell);
          if (own !== "") cells[column] = own;
          letters += own.length;
        } else if (tag === "row") {
          lines.push(cells.join("\t"));
          letters += cells.length;
          if (isHidden && cells.some((own) => /^-?\d/.test(own))) hiddenRow ??= lines.length;
        }
        if (lines.length > MOST_ROWS || letters > MOST_LETTERS) throw this.tooLarge("more cells");
      },
    });
    const doubtful = new RegExp(`${DOUBTFUL_ZERO}([^\t\n]*)`, "g");
    return { text: lines.join("\n").replace(doubtful, isWorkedOut ? "$1" : UNSAVED), hiddenRow };
  }

  private textOf(cell: { type: string; style: number; value: string; isFormula: boolean }): string {
    const { type, style, value, isFormula } = cell;
    if (value === "") return isFormula && type !== "str" ? UNSAVED : "";
    if (type === "b") return isSet(value) ? "TRUE" : "FALSE";
    const text = type === "s" ? (this.texts[Number(value)] ?? "") : value;
    return ((type === "n" && this.writers[style]?.(text)) || text).replace(/[\s"]+/g, " ");
  }

  private readContents(): void {
    const targets = new Map<string, string>();
    walk(this.archive.piecesOf("xl/_rels/workbook.xml.rels"), {
      open: (tag, attributes) => tag === "Relationship" && targets.set(attributes().Id, attributes().Target),
    });
    walk(this.archive.piecesOf("xl/workbook.xml"), {
      open: (tag, attributes) => {
        if (tag === "workbookPr" && isSet(attributes().date1904)) this.system = 1904;
        if (tag === "calcPr") this.isStale = isSet(attributes().fullCalcOnLoad);
        if (tag !== "sheet") return;
        const target = targets.get(Object.entries(attributes()).find(([key]) => key.endsWith(":id"))?.[1] ?? "");
        if (!target) return;
        this.sheets.push({
          name: attributeText(attributes().name),
          part: target.startsWith("/") ? target.slice(1) : `xl/${target}`,
          isHidden: /hidden/i.test(attributes().state ?? ""),
        });
      },
    });
  }

  private readTexts(): void {
    const { texts } = this;
    walk(this.archive.piecesOf("xl/sharedStrings.xml"), {
      open: (tag) => {
        if (tag === "si" && texts.push("") > MOST_TEXTS) throw this.tooLarge("more texts");
      },
      close: (tag, text) => {
        if (tag === "t") texts[texts.length - 1] += text;
      },
    });
  }

  private readStyles(): void {
    const formats = new Map(BUILT_IN_FORMATS);
    // The same elements stand in other lists too, for named styles and for conditions.
    let list = "";
    walk(this.archive.piecesOf("xl/styles.xml"), {
      open: (tag, attributes) => {
        if (["numFmts", "cellXfs", "cellStyleXfs", "dxfs"].includes(tag)) list = tag;
        else if (tag === "numFmt" && list === "numFmts")
          formats.set(Number(attributes().numFmtId), attributeText(attributes().formatCode).slice(0, LONGEST_FORMAT));
        else if (tag === "xf" && list === "cellXfs")
          this.writers.push(writerFor(formats.get(Number(attributes().numFmtId)) ?? "", this.system));
        if (Math.max(formats.size, this.writers.length) > MOST_FORMATS) throw this.tooLarge("more formats");
      },
    });
  }

  private tooLarge(what: string): InputError {
    return new InputError(`${this.path}: this workbook has ${what} than can be read. Save the table as CSV.`);
  }
}

/** 2 if two rows in a row have numbers side by side, 1 if they have one each, and otherwise 0. */
function columnsIn(text: string): number {
  const isNumber = (cell: string): boolean => cell === UNSAVED || /^[-+]?[.,]?\d/.test(cell);
  const counts = text.split("\n").map((line) => (line === "" ? 0 : line.split("\t").filter(isNumber).length));
  return counts.reduce((most, count, i) => Math.max(most, Math.min(2, count, counts[i - 1] ?? 0)), 0);
}

function tableOf(path: string, workbook: Workbook, warn: Warn): string {
  const sheets = workbook.sheets.map((sheet) => ({ ...sheet, columns: columnsIn(workbook.read(sheet, HEAD).text) }));
  const rank = ({ columns, isHidden }: (typeof sheets)[number]): number => columns && columns + (isHidden ? 0 : 2);
  const [chosen, ...others] = sheets.toSorted((a, b) => rank(b) - rank(a));
  const rival = others.find(({ columns }) => columns > 0 && columns >= chosen.columns);
  if (chosen.isHidden) warn(`${path}: the hidden sheet "${chosen.name}" is read, since no other holds a table.`);
  if (rival)
    warn(
      `${path}: the sheet "${chosen.name}" is read, and "${rival.name}" is not. ${rival.isHidden ? "It is hidden" : "Put the one to use first"}.`,
    );
  const { text, hiddenRow } = workbook.read(chosen);
  if (hiddenRow) warn(`${path}:${hiddenRow}: hidden rows, such as this one, are read too. Delete those not to use.`);
  return text;
}

/** The first visible sheet of an .xlsx file that holds a table of numbers, as text whose lines are its rows. */
export function workbookText(path: string, bytes: Uint8Array, warn: Warn): string {
  try {
    const workbook = new Workbook(path, bytes);
    if (workbook.sheets.length > 0) return tableOf(path, workbook, warn);
  } catch (error) {
    if (error instanceof InputError) throw error;
  }
  throw new InputError(`${path}: this is a damaged workbook, or another kind of archive. Save it as .xlsx or CSV.`);
}
