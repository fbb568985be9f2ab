import { DIMENSION_NAMES, unknownUnit } from "../../base/amount.js";
import type { Unit } from "../../base/compound-units.js";
import { InputError } from "../../base/errors.js";
import type { Dimension } from "../../base/settings.js";
import { findUnit, toSi } from "../../base/units.js";
import { times } from "../../base/vectors.js";
import type { Warn } from "../text.js";
import { type NumberBlock, numberBlockOf } from "./block.js";
import type { Row } from "./cells.js";
import { isValue } from "./cells.js";
import { isClock } from "./clock.js";
import { channelOf, dimensionIn, isScaled, isUnit, probeIn, unitCandidates, unitIn } from "./headings.js";
import { roughNumber, splitCell } from "./numbers.js";
import { previewOf } from "./preview.js";
import type { TableText } from "./rows.js";
import { abbreviated, meaningsOf } from "./spellings.js";

/** A column to find: by its unit or, failing that, by its name. The first dimension that the file has is taken. */
export type WantedColumn = Partial<Record<Dimension, RegExp>>;

export interface FoundColumn {
  index: number;
  dimension: Dimension;
  /** Empty if the file names no unit. */
  symbol: string;
  /** The user gave the unit. */
  isTold?: boolean;
}

const COUNTER = /^(#|n|nr\.?|no\.?|index|idx|sequence|(sample|point|row|scan)s?( ?(no\.?|number|index|#))?)$/i;

/** A table whose block of numbers has been found, and what its headings say about each column. */
export class Sheet {
  readonly block: NumberBlock;
  /** The rows of the block, as far as the file has been split. */
  readonly data: Row[];
  /** The headings of each column, from the lowest up. */
  readonly headings: string[][];
  /** The columns that hold numbers. Dates and clock times are none. */
  readonly numeric: number[];
  /** Those with a number in nearly every row. */
  readonly filled: number[];
  /** The columns of dates or clock times. */
  readonly clocks: number[];
  private readonly headerLine: number;
  private readonly warned = new Set<string>();

  /** `advise` says what the user can set, if the columns are refused. */
  constructor(
    readonly path: string,
    readonly source: TableText,
    private readonly report: Warn,
    private readonly advise: (sheet: Sheet) => string,
  ) {
    this.block = numberBlockOf(source.rows);
    const { first, header } = this.block;
    this.data = source.rows.slice(first);
    this.headerLine = (header[0] ?? this.data[0]).line;
    const indices = times(Math.max(...this.data.map(({ cells }) => cells.length)), Number);
    this.headings = indices.map((index) =>
      header.map(({ cells }) => (cells[index] ?? "").replace(header.length > 1 ? /^[#%]\s*/ : /^[#%]\s*(?=.)/, "")),
    );
    const firsts = indices.map((index) => this.data.find(({ cells }) => isValue(cells[index]))?.cells[index]);
    this.clocks = indices.filter((index) => isClock(firsts[index] ?? ""));
    this.numeric = indices.filter((index) => firsts[index] !== undefined && !isClock(firsts[index]));
    this.filled = this.block.columns.filter((index) => this.numeric.includes(index));
  }

  /** The first numbers of a column, read without regard to units or separators. */
  sampleOf(index: number): number[] {
    return this.data.map(({ cells }) => roughNumber(cells[index])).filter(Number.isFinite);
  }

  /** Whether a column only numbers the rows, by its heading or, unless that is wanted, by its numbers. */
  counts(index: number, needsHeading: boolean = false): boolean {
    const isNamed = COUNTER.test(this.headings[index].find(Boolean) ?? "");
    if (isNamed || needsHeading) return isNamed;
    const isUnnamed = this.headings[index].every((heading) => /^x?$/i.test(heading));
    return (
      isUnnamed && this.sampleOf(index).every((number, i, all) => Number.isInteger(number) && number === all[0] + i)
    );
  }

  /** What may be a column's unit, the likeliest first. */
  symbolsOf(index: number): string[] {
    const headings = this.headings[index];
    const isWholeUnit = (heading: string, row: number): boolean =>
      isUnit(heading) &&
      // A logger says whether it kept the least value of each period.
      !(heading === "Min" && this.clocks.length > 0) &&
      (abbreviated(heading) !== heading ||
        (row === 0 && headings.length > 1) ||
        (this.filled.every((own) => this.headings[own][row] === "" || isUnit(this.headings[own][row])) &&
          this.filled.some((own) => this.headings[own][row].length > 1)));
    return [
      ...headings.flatMap((heading) => (this.isProbe(heading) ? [] : unitCandidates(heading))),
      ...headings.filter(isWholeUnit),
      splitCell(this.data[0].cells[index] ?? "")?.symbol ?? "",
      ...headings.filter((heading) => this.isProbe(heading)).map((heading) => probeIn(heading)?.symbol ?? ""),
    ].filter((symbol) => symbol !== "");
  }

  /** The columns that have a unit of this dimension. */
  withUnit(dimension: Dimension): FoundColumn[] {
    return this.numeric.flatMap((index) => {
      const symbol = this.symbolsOf(index).find((own) => meaningsOf(own, dimension).length > 0);
      return symbol === undefined ? [] : [{ index, dimension, symbol }];
    });
  }

  /** The columns that hold what is wanted by their unit or, failing that, by their name. `taken` are spoken for. */
  candidates(wanted: WantedColumn, taken: number[] = []): FoundColumn[] {
    const dimensions = Object.keys(wanted) as Dimension[];
    const isName = (heading: string): boolean =>
      Object.values(wanted).some((name) => name?.exec(heading)?.[0] === heading);
    const named = (dimension: Dimension): FoundColumn[] =>
      this.numeric
        .filter((index) => this.headings[index].some((heading) => wanted[dimension]?.exec(heading)?.[0] === heading))
        .map((index) => {
          // What stands under a name is its unit, even if it is none that we know.
          const [lowest, upper] = this.headings[index];
          const under = upper === undefined || isName(lowest) ? "" : lowest.replace(/^[([](.*)[)\]]$/, "$1");
          return { index, dimension, symbol: under || (splitCell(this.data[0].cells[index] ?? "")?.symbol ?? "") };
        });
    return (
      [...dimensions.map((dimension) => this.withUnit(dimension)), ...dimensions.map(named)]
        .map((found) => found.filter(({ index }) => !taken.includes(index)))
        .find((found) => found.length > 0) ?? []
    );
  }

  /** The one that is meant among some candidates. `choice` says how to name another. */
  single(found: FoundColumn[], wanted: WantedColumn, choice: string): FoundColumn {
    if (found.length === 1) return found[0];
    const dimensions = Object.keys(wanted) as Dimension[];
    if (found.length === 0)
      throw this.refusal(`no column is known to hold ${dimensions.map((own) => DIMENSION_NAMES[own]).join(" or ")}`);
    const isNamed = (heading: string): boolean =>
      (heading.length === 1 || !isUnit(heading)) && Object.values(wanted).some((name) => name?.test(heading));
    const named = found.filter(({ index }) => this.headings[index].some(isNamed));
    const numbers = found.slice(0, 12).map(({ index }) => index + 1);
    const which = `columns ${numbers.join(" and ")}${found.length > 12 ? " and more" : ""} each hold ${DIMENSION_NAMES[found[0].dimension]}`;
    if (named.length !== 1) throw this.refusal(`${which}. Choose one with ${choice}`);
    // A unit higher up may belong to a title.
    const isRival = ({ index, dimension }: FoundColumn): boolean =>
      index !== named[0].index &&
      (unitIn(this.headings[index][0], dimension) !== undefined || this.isProbe(this.headings[index][0]));
    if (found.some(isRival))
      this.warn(`${which}. Column ${named[0].index + 1} is taken, for its name; name another with ${choice}`);
    return named[0];
  }

  /** The columns that the user may mean by a heading or a number. */
  called(name: string): number[] {
    if (/^\d+$/.test(name)) return Number(name) >= 1 && Number(name) <= this.headings.length ? [Number(name) - 1] : [];
    const spellings = [
      (own: string) => own.replace(/\s+/g, " "),
      (own: string) => own.toLowerCase().replace(/\s/g, ""),
      channelOf,
    ];
    const matches = spellings.map((spelled) =>
      [...this.numeric, ...this.clocks].filter((index) =>
        this.headings[index].some((heading) => heading !== "" && spelled(heading) === spelled(name)),
      ),
    );
    return matches.find((indices) => indices.length > 0) ?? [];
  }

  /** The column that the user means. Among several of one heading, it is the one with a unit of this dimension. */
  indexOf(name: string, dimension: Dimension): number {
    const all = this.called(name);
    const fitting = this.withUnit(dimension).filter(({ index }) => all.includes(index));
    if (all.length > 1 && fitting.length === 1) return fitting[0].index;
    if (all.length > 1) throw this.refusal(`several columns have the heading "${name}"`);
    if (all.length === 0)
      throw this.refusal(
        /^\d+$/.test(name) ? `there is no column ${name}` : `no column of numbers has the heading "${name}"`,
      );
    if (![...this.numeric, ...(dimension === "time" ? this.clocks : [])].includes(all[0]))
      throw this.refusal(`column ${all[0] + 1} holds no numbers`);
    return all[0];
  }

  /** A column in the unit that the user gives, or else in its own. `stated` is a unit from outside the header. */
  column(index: number, dimension: Dimension, unit?: string, stated?: string): FoundColumn {
    const symbols = [...this.symbolsOf(index), ...(stated ? [stated] : [])];
    const own = symbols.find((symbol) => meaningsOf(symbol, dimension).length > 0);
    const other = own ?? symbols.find(isUnit);
    if (unit === undefined) {
      const [lowest = "", upper] = this.headings[index];
      const isAmongUnits =
        upper && /^(?!value$|ampl|ch)./i.test(lowest) && this.filled.some((own) => isUnit(this.headings[own][0]));
      if (own === undefined && (other || isScaled(lowest) || isAmongUnits || /[([]|[ _/][kmµuM]V/.test(lowest)))
        throw this.refusal(
          `column ${index + 1} is ${other ? `in ${other}` : `headed "${lowest}"`}, which is not the unit of ${DIMENSION_NAMES[dimension]}`,
        );
      return { index, dimension, symbol: own ?? "" };
    }
    const told = findUnit(abbreviated(unit), dimension) as Unit;
    const agrees = meaningsOf(other ?? "", dimension, true).some(
      (symbol) => toSi(1, findUnit(symbol, dimension) as Unit) === toSi(1, told),
    );
    if (splitCell(this.data[0].cells[index] ?? "")?.symbol)
      this.warn(`the cells of column ${index + 1} keep their own units, and ${unit} is for those without one`);
    else if (other && !agrees && !this.headings[index].some((heading) => this.isProbe(heading)))
      this.warn(`column ${index + 1} is read in ${unit}, as told, though the file says ${other}`);
    return { index, dimension, symbol: abbreviated(unit), isTold: true };
  }

  /** The unit of a column, in whatever letter case, as long as only one can be meant. `line` is that of a cell's own. */
  unitOf({ symbol, dimension, isTold }: Omit<FoundColumn, "index">, line?: number): Unit {
    const { header } = this.block;
    const isCaseLost =
      !isTold &&
      !/\p{Ll}/u.test(symbol) &&
      header.length > 0 &&
      header.every(({ cells }) => !/\p{Ll}/u.test(cells.join("")));
    const meanings = meaningsOf(symbol, dimension, isCaseLost);
    if (meanings.length !== 1) {
      const fault = findUnit(symbol, dimension)
        ? `"${symbol}" in a header of capitals could be ${meanings.join(" or ")}`
        : unknownUnit(symbol, dimension);
      throw line === undefined ? this.refusal(fault) : this.error(line, fault);
    }
    if (meanings[0] !== abbreviated(symbol)) this.warn(`"${symbol}" is taken as ${meanings[0]}`, line);
    return findUnit(meanings[0], dimension) as Unit;
  }

  /**
   * Whether a heading names a circuit's node or part, as V(out) does. V(kV) gives a unit, and so does V(kv) among
   * headings with units. Beside another node, neither does.
   */
  isProbe(heading: string = ""): boolean {
    const probe = probeIn(heading);
    if (!probe?.mayBeUnit) return probe !== undefined;
    const others = this.numeric.map((index) => this.headings[index][0]).filter((own) => own !== heading);
    if (others.some((own) => !probeIn(own) && dimensionIn(own))) return false;
    const hasTime = others.some((own) => /^time$/i.test(own));
    return (
      hasTime &&
      (probe.mayBeUnit === "in another case" || others.some((own) => probeIn(own) && !probeIn(own)?.mayBeUnit))
    );
  }

  /** Says each thing once. */
  warn(message: string, line: number = this.headerLine): void {
    if (!this.warned.has(message)) this.report(`${this.path}:${line}: ${message}.`);
    this.warned.add(message);
  }

  error(line: number, message: string): InputError {
    return new InputError(`${this.path}:${line}: ${message}.`);
  }

  /** An error that the user can mend by saying what the columns hold. */
  refusal(message: string, line: number = this.headerLine): InputError {
    const preview = previewOf([...this.block.header.toReversed(), ...this.data.slice(0, 3)]);
    return this.error(line, `${message}. The table begins:\n${preview}\n${this.advise(this)}`);
  }
}
