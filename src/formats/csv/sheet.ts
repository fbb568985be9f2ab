import { DIMENSION_NAMES, unknownUnit } from "../../base/amount.js";
import type { Unit } from "../../base/compound-units.js";
import { InputError } from "../../base/errors.js";
import type { Dimension } from "../../base/settings.js";
import { findUnit, toSi } from "../../base/units.js";
import { channelOf, unitCandidates, unitIn } from "./headings.js";
import { decimalMarkOf, isOverrange, numberUnder, overrange, splitCell } from "./numbers.js";
import { type RowWarning, suspectRows } from "./outliers.js";
import { isData, type Row } from "./rows.js";
import { abbreviated, meaningsOf } from "./spellings.js";

/** A column to find: by its unit or, failing that, by its name. The first dimension that the file has is taken. */
export type WantedColumn = Partial<Record<Dimension, RegExp>>;

export interface Column {
  dimension: Dimension;
  values: number[];
  /** The file named no unit, so the numbers were taken as SI. */
  assumedSi: boolean;
}

export interface FoundColumn {
  index: number;
  dimension: Dimension;
  symbol: string;
}

export class Sheet {
  readonly warnings: RowWarning[] = [];
  private readonly data: Row[];
  /** From the lowest row up. */
  private readonly header: Row[];
  /** The header by column. */
  private readonly labels: string[][];
  private readonly headerLine: number;

  constructor(
    private readonly path: string,
    private readonly rows: Row[],
    private readonly delimiter: string,
  ) {
    // A title may hold two numbers, but two such rows together are data.
    const firstPair = rows.findIndex((row, i) => isData(row) && rows[i + 1] && isData(rows[i + 1]));
    const firstData = firstPair >= 0 ? firstPair : rows.findIndex(isData);
    // A damaged first row of numbers must not pass for a header.
    let first = firstData;
    while (
      first > 0 &&
      rows[first - 1].cells.some((cell) => splitCell(cell)?.symbol === "") &&
      this.hasHeaderAbove(rows, first - 1)
    )
      first--;
    this.data = rows.slice(first);
    const above = rows.slice(Math.max(0, first - 2), first).reverse();
    const header = above.filter(({ cells }) => cells.filter((cell) => cell !== "").length >= 2);
    this.headerLine = (header[0] ?? this.data[0]).line;
    this.labels = rows[firstData].cells.map((_, index) =>
      header.map(({ cells }) => (cells[index] ?? "").replace(/^[#%]\s*/, "")),
    );
    this.header = header;
  }

  /** The headings of each column, from the lowest up. */
  get headings(): string[][] {
    return this.labels;
  }

  get width(): number {
    return Math.max(...this.header.map(({ cells }) => cells.length), 0) || Infinity;
  }

  /** The columns that hold what is wanted by their unit or, failing that, by their name. */
  candidates(wanted: WantedColumn): FoundColumn[] {
    const dimensions = Object.keys(wanted) as Dimension[];
    const symbolsOf = (index: number): string[] =>
      [
        ...this.labels[index].flatMap(unitCandidates),
        ...(this.labels[index].length > 1 && !wantedName(wanted, this.labels[index][0]) ? [this.labels[index][0]] : []),
        splitCell(this.data[0].cells[index] ?? "")?.symbol ?? "",
      ].filter((symbol) => symbol !== "");
    const indices = this.labels.map((_, index) => index);
    for (const dimension of dimensions) {
      const found = indices.flatMap((index) => {
        const [symbol] = symbolsOf(index).filter((candidate) => meaningsOf(candidate, dimension).length > 0);
        return symbol === undefined ? [] : [{ index, dimension, symbol }];
      });
      if (found.length > 0) return found;
    }
    for (const dimension of dimensions) {
      const named = indices.filter((index) =>
        this.labels[index].some((label) => wanted[dimension]?.exec(label)?.[0] === label),
      );
      if (named.length > 0) return named.map((index) => ({ index, dimension, symbol: symbolsOf(index)[0] ?? "" }));
    }
    return [];
  }

  /** `position` is where the column would be without a header, and `channel` is its heading, if that is given. */
  find(wanted: WantedColumn, position: number, channel?: string): FoundColumn {
    const dimensions = Object.keys(wanted) as Dimension[];
    const found = this.candidates(wanted);
    if (channel !== undefined) return this.named(channel, found, dimensions[0]);
    if (found.length > 0) return this.single(found, wanted);
    if (this.header.length === 0 && this.labels.length === 2 && dimensions.length === 1) {
      return { index: position, dimension: dimensions[0], symbol: "" };
    }
    const seen =
      this.header.length > 0
        ? `The headings are ${this.header[0].cells.map((cell) => `"${cell}"`).join(", ")}`
        : "There is no header";
    throw this.error(
      this.headerLine,
      `no column holds ${dimensions.map((dimension) => DIMENSION_NAMES[dimension]).join(" or ")}. ${seen}. Give each column a name and a unit, such as "E (kV/mm)", "sigma (S/m)" or "t (µs)"`,
    );
  }

  /** The unit of a column, in whatever letter case, as long as only one can be meant. */
  unitOf({ symbol, dimension }: Omit<FoundColumn, "index">, line: number = this.headerLine): Unit {
    const isCaseLost = this.header.length > 0 && this.header.every(({ cells }) => !/\p{Ll}/u.test(cells.join("")));
    const meanings = meaningsOf(symbol, dimension, isCaseLost);
    if (meanings.length > 1 && findUnit(symbol, dimension))
      throw this.error(
        line,
        `"${symbol}" in a header of capitals could be ${meanings.join(" or ")}. Write the header in its proper letter case`,
      );
    if (meanings.length !== 1) throw this.error(line, unknownUnit(symbol, dimension));
    const message = `"${symbol}" is taken as ${meanings[0]}`;
    if (meanings[0] !== abbreviated(symbol) && !this.warnings.some((warning) => warning.message === message))
      this.warnings.push({ line, message });
    return findUnit(meanings[0], dimension) as Unit;
  }

  /** `more` are rows that follow those that the sheet was made of. */
  read(columns: FoundColumn[], more: Row[] = []): { columns: Column[]; lines: number[] } {
    const { width } = this;
    const data = [...this.data, ...more];
    const hasNumber = ({ cells }: Row): boolean => columns.some(({ index }) => splitCell(cells[index] ?? ""));
    // "#N/A" and "####" are a spreadsheet's errors, not remarks.
    const isRemark = (row: Row): boolean =>
      /^#(?![A-Z/0]+[!?]?$|#)/.test(row.cells[0]) || this.header.some(({ cells }) => cells.join() === row.cells.join());
    const rows = data.slice(0, data.findLastIndex(hasNumber) + 1).filter((row) => !isRemark(row));
    const indices = columns.map(({ index }) => index);
    this.warnings.push(...suspectRows([...this.rows, ...more], rows, this.header, indices, this.delimiter));
    const cells = rows.flatMap(({ line, cells: texts }) => {
      if (texts.slice(width).some((cell) => cell !== "")) {
        throw this.error(
          line,
          "there are more cells than headings. If the numbers have decimal commas, save the file with semicolons",
        );
      }
      return columns.map(({ index }) => {
        const cell = splitCell(texts[index] ?? "");
        if (cell) return { ...cell, line };
        if (/^[-+]?(inf(inity)?|∞|ov\w*( ?\w+)?|o\.?l\.?)$/i.test(texts[index] ?? ""))
          throw this.error(line, overrange(texts[index]));
        throw this.error(
          line,
          `${texts[index] ? `"${texts[index]}" is not a number` : `column ${index + 1} is empty`}. Mend the cell or remove the row`,
        );
      });
    });
    const mark = decimalMarkOf(
      cells.map(({ digits }) => digits),
      this.delimiter,
    );
    if (typeof mark !== "string")
      throw this.error(cells[mark.index].line, `"${cells[mark.index].digits}" ${mark.fault}`);
    const read = columns.map(({ dimension, symbol }, k): Column => {
      const unit = this.unitOf({ symbol, dimension });
      const values = rows.map((_, i) => {
        const cell = cells[i * columns.length + k];
        const number = numberUnder(mark, cell.digits);
        if (isOverrange(number)) throw this.error(cell.line, overrange(cell.digits));
        const value = toSi(number, cell.symbol ? this.unitOf({ symbol: cell.symbol, dimension }, cell.line) : unit);
        if (!Number.isFinite(value))
          throw this.error(cell.line, `"${cell.digits}" is too large. Mend the cell or remove the row`);
        return value;
      });
      return { dimension, values, assumedSi: symbol === "" };
    });
    const second = data.find(
      (row) => row.line < (rows.at(-1)?.line ?? 0) && isRemark(row) && hasOtherUnits(row, columns),
    );
    if (second) throw this.error(second.line, "a second table with other units starts here. Keep one table in a file");
    return { columns: read, lines: rows.map(({ line }) => line) };
  }

  private hasHeaderAbove(rows: Row[], index: number): boolean {
    return rows
      .slice(0, index)
      .some(({ cells }) => cells.filter((cell) => cell !== "" && !splitCell(cell)).length >= 2);
  }

  private single(found: FoundColumn[], wanted: WantedColumn): FoundColumn {
    const named = found.filter(({ index }) => this.labels[index].some((label) => wantedName(wanted, label)));
    if (found.length === 1) return found[0];
    const which = `columns ${found.map(({ index }) => index + 1).join(" and ")} each hold ${DIMENSION_NAMES[found[0].dimension]}`;
    if (named.length === 1) {
      const message = `${which}. Column ${named[0].index + 1} is taken, for its name; ${wanted.voltage && !wanted.field ? "name another with the key column" : "remove it to use another"}`;
      // A unit higher up may belong to a title.
      const isRival = ({ index, dimension }: FoundColumn): boolean =>
        index !== named[0].index && unitIn(this.labels[index][0], dimension) !== undefined;
      if (found.some(isRival)) this.warnings.push({ line: this.headerLine, message });
      return named[0];
    }
    const names = found.map(({ index }) => this.nameOf(index)).join(" or ");
    throw this.error(
      this.headerLine,
      `${which}. ${wanted.voltage && !wanted.field ? `Choose one with the key column: ${names}` : "Keep only the one to use"}`,
    );
  }

  private named(channel: string, found: FoundColumn[], dimension: Dimension): FoundColumn {
    const indices = [...this.labels.keys()].filter((index) =>
      this.labels[index].some((label) => channelOf(label) === channelOf(channel)),
    );
    const own = found.filter(({ index }) => indices.includes(index));
    if (own.length === 1) return own[0];
    if (indices.length === 1 && found.length === 0 && this.labels[indices[0]].flatMap(unitCandidates).length === 0)
      return { index: indices[0], dimension, symbol: "" };
    const names = (found.length > 0 ? found.map(({ index }) => index) : [...this.labels.keys()].slice(1)).map((index) =>
      this.nameOf(index),
    );
    throw this.error(
      this.headerLine,
      `${own.length > 1 ? "several columns have" : `no column of ${DIMENSION_NAMES[dimension]} has`} the heading "${channel}". Set column to one of: ${names.join(", ")}`,
    );
  }

  private nameOf(index: number): string {
    return (this.labels[index].at(-1) ?? "").replace(/ *[([].*/, "");
  }

  private error(line: number, message: string): InputError {
    return new InputError(`${this.path}:${line}: ${message}.`);
  }
}

/** True for a row that heads every column with a unit, but not with the one that it has. */
function hasOtherUnits({ cells }: Row, columns: FoundColumn[]): boolean {
  const dimensions = (Object.keys(DIMENSION_NAMES) as Dimension[]).filter((dimension) => dimension !== "number");
  const size = (unit: Unit | undefined): number | undefined => unit && toSi(1, unit);
  return (
    columns.every(({ index }) => dimensions.some((dimension) => unitIn(cells[index] ?? "", dimension))) &&
    columns.some(
      ({ index, dimension, symbol }) =>
        size(unitIn(cells[index], dimension)) !== size(findUnit(meaningsOf(symbol, dimension)[0] ?? "", dimension)),
    )
  );
}

function wantedName(wanted: WantedColumn, label: string): boolean {
  return Object.values(wanted).some((pattern) => pattern?.test(label));
}
