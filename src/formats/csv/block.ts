import type { Row } from "./cells.js";
import { isLabel, isValue, opensRemark } from "./cells.js";
import { dimensionIn, isUnit } from "./headings.js";
import { roughNumber } from "./numbers.js";
import { statesUnits } from "./preamble.js";

/** Where a file's numbers are, among its titles and settings. */
export interface NumberBlock {
  /** The index of its first row. All rows from there on belong to it. */
  first: number;
  /** The columns that nearly always hold a value. */
  columns: number[];
  /** The rows of headings and units, from the lowest up. */
  header: Row[];
  /** Whether its rows begin with names that differ, as settings and summaries do. */
  isLabelled: boolean;
}

/** Rows in a row with values in the same columns. */
interface Run {
  from: number;
  to: number;
  columns: number[];
  isLabelled: boolean;
}

/** How far above the numbers a header is looked for. */
const REACH = 30;
const USUAL_NAME = /^(time|t|x-axis|seconds?|voltage|U|V|field|E|conductivity|sigma|σ|current|I|J)$/i;

const valueColumnsOf = ({ cells }: Row): number[] => [...cells.keys()].filter((index) => isValue(cells[index]));

/** The words before a row's first value. Samples have none, or all the same. */
export function leadOf({ cells }: Row): string {
  const first = cells.findIndex((cell) => isValue(cell));
  return cells
    .slice(0, Math.max(0, first))
    .filter((cell) => isLabel(cell))
    .join();
}

function runsOf(rows: Row[]): Run[] {
  const runs: Run[] = [];
  rows.forEach((row, i) => {
    const [columns, last] = [valueColumnsOf(row), runs.at(-1)];
    if (columns.length === 0) return;
    const [label, isOpen] = [leadOf(row), last?.to === i && String(last.columns) === String(columns)];
    const before = isOpen ? leadOf(rows[i - 1]) : "";
    if (!last || !isOpen || (label === "") !== (before === ""))
      runs.push({ from: i, to: i + 1, columns, isLabelled: label !== "" });
    else {
      last.isLabelled = label !== before || (last.isLabelled && last.to - last.from > 1);
      last.to++;
    }
  });
  return runs;
}

/** Settings come in runs too, but each has its own name, and most have one value. */
const weightOf = ({ from, to, columns, isLabelled }: Run): number =>
  (to - from - 0.9) * (columns.length > 1 ? 1 : isLabelled ? 0.04 : 0.6) * (isLabelled ? 0.2 : 1);

/** The most rows in a row that can only be samples. */
export const sampleCountOf = (rows: Row[]): number =>
  runsOf(rows).reduce((most, { from, to, isLabelled }) => Math.max(most, isLabelled ? 0 : to - from), 0);

/** Channels may be headed by their numbers, and series by their temperatures. */
function mayHead(row: Row, columns: number[]): boolean {
  const { cells } = row;
  const isNumbered = columns.some((index) => /^[#% ]*(time|t|x-axis|seconds?) ?($|[([/])/i.test(cells[index] ?? ""));
  const isName = (cell: string = ""): boolean =>
    !isValue(cell) || (isNumbered && /^\d\d?$/.test(cell)) || /\d ?(°C|ºC|degC|C|K)$/.test(cell);
  if (/^[#% ]*temp/i.test(cells[0]) && isValue(cells[1])) return false;
  // A title has one cell, but so may a row of units.
  const givesUnit = (index: number): boolean =>
    isUnit(cells[index]?.replace(/^[#%] ?|[()[\]]/g, "")) || (index > 0 && dimensionIn(cells[index]) !== undefined);
  return (
    !statesUnits(row) &&
    columns.every((index) => isName(cells[index])) &&
    cells.some((cell) => isLabel(cell)) &&
    (cells.filter(Boolean).length >= Math.min(2, columns.length) || columns.some(givesUnit))
  );
}

const surelyHeads = (row: Row | undefined, columns: number[]): boolean =>
  row !== undefined &&
  mayHead(row, columns) &&
  columns.some((index) => {
    const heading = row.cells[index]?.replace(/^[#%]\s*/, "") ?? "";
    return USUAL_NAME.test(heading) || dimensionIn(heading) !== undefined;
  });

const isHeaded = (rows: Row[], first: number, columns: number[]): boolean =>
  [1, 2].some((up) => surelyHeads(rows[first - up], columns) && mayHead(rows[first - 1], columns));

/** What the headings of the two rows above one measure, by their units. */
const dimensionsOver = (rows: Row[], first: number, columns: number[]): string[] =>
  columns.flatMap(
    (index) => dimensionIn(rows[first - 1]?.cells[index]) ?? dimensionIn(rows[first - 2]?.cells[index]) ?? [],
  );

/** The first row of the samples that end in a run: with those that are damaged, or have a note or a setting beside them. */
function startOf(rows: Row[], { from, columns, isLabelled }: Run): number {
  const valuesIn = ({ cells }: Row): number => columns.filter((index) => isValue(cells[index])).length;
  const isPlain = (i: number): boolean => isLabelled || ["", leadOf(rows[from])].includes(leadOf(rows[i]));
  const reached: number[] = [];
  let above = from - 1;
  for (; above >= 0 && !mayHead(rows[above], columns); above--) {
    const { cells } = rows[above];
    const isDamaged = !cells.some((cell) => isLabel(cell)) && cells.some((cell) => /[#\p{L}０-９]/u.test(cell));
    if (valuesIn(rows[above]) > 0 || isDamaged) reached.push(above);
    else if (!opensRemark(cells[0])) break;
  }
  const isUnderHeader = isHeaded(rows, above + 1, columns);
  // A table of settings may share the columns of the samples, with its names in one that they leave empty.
  const isUnderUnits =
    isUnderHeader &&
    dimensionsOver(rows, above + 1, columns).length >= Math.min(2, columns.length) &&
    !/^units?\W*$/i.test(rows[above].cells[0]);
  const stepAt = (i: number, index: number = columns[0]): number =>
    roughNumber(rows[i + 1]?.cells[index]) - roughNumber(rows[i].cells[index]);
  const isEven = (i: number, index: number): boolean => Math.abs(stepAt(i, index) / stepAt(from, index) - 1) < 0.5;
  const runsOn = (i: number): boolean =>
    columns.length > 1 &&
    (isUnderHeader
      ? stepAt(i) * stepAt(from) > 0 || columns.some((index) => isEven(i, index))
      : // Settings beside the samples take two columns or more.
        (columns[0] > 2 && isValue(rows[i].cells[columns[0]])) || isEven(i, columns[0]));
  const isWhole = (i: number): boolean =>
    valuesIn(rows[i]) >= Math.min(2, columns.length) ||
    (above >= 0 && mayHead(rows[above], columns) && rows[i].cells.length > columns[columns.length - 1]);
  const isSample = (i: number): boolean => isUnderUnits || ((isUnderHeader || isWhole(i)) && (isPlain(i) || runsOn(i)));
  const stop = reached.findIndex((i) => !isSample(i));
  return (stop < 0 ? reached.at(-1) : reached[stop - 1]) ?? from;
}

function headerOf(rows: Row[], first: number, columns: number[]): Row[] {
  const near = rows.slice(Math.max(0, first - REACH), first).reverse();
  const namesChannels = (row: Row): boolean =>
    columns[0] > 0 &&
    /(name|^channels?|^ch)\W*$/i.test(row.cells[0]) &&
    columns.every((index) => isLabel(row.cells[index]));
  const lowest = near.findIndex(
    (row, up) => mayHead(row, columns) && (up < 2 || surelyHeads(row, columns) || namesChannels(row)),
  );
  if (lowest < 0) return [];
  const upper = near[lowest + 1];
  const fillsGap = (index: number): boolean =>
    !near[lowest].cells[index] && dimensionIn(upper.cells[index]) !== undefined;
  return upper && (mayHead(upper, columns) || (columns.some(fillsGap) && /^\d\d?$/.test(upper.cells[1] ?? "")))
    ? [near[lowest], upper]
    : [near[lowest]];
}

/** Finds the numbers first, as the longest run of like rows, and then the headings above them. Some row must hold a value. */
export function numberBlockOf(rows: Row[]): NumberBlock {
  const runs = runsOf(rows);
  const main = runs.reduce((best, run) => (weightOf(run) > weightOf(best) ? run : best));
  const start = startOf(rows, main);
  const [isMainHeaded, measured] = [isHeaded(rows, start, main.columns), dimensionsOver(rows, start, main.columns)];
  // A remark or a second header may have cut the table, whose first part must not be lost.
  const isFirstPart = (run: Run): boolean => {
    const [top, isLong] = [startOf(rows, run), run.to - run.from > 1];
    const above = rows[top - 1];
    if (above && mayHead(above, main.columns) && String(above.cells) === String(rows[start - 1].cells)) return true;
    if (!isHeaded(rows, top, run.columns))
      return isLong && !isMainHeaded && !run.isLabelled && String(run.columns) === String(main.columns);
    if (measured.length > 0 && String(dimensionsOver(rows, top, main.columns)) === String(measured))
      return isLong || run.isLabelled === main.isLabelled;
    if (!isMainHeaded) return isLong && (!run.isLabelled || main.isLabelled);
    return isLong && !run.isLabelled && weightOf(run) > weightOf(main) / 4;
  };
  const sharesColumns = ({ columns }: Run): boolean =>
    columns.filter((index) => main.columns.includes(index)).length >= Math.min(2, main.columns.length);
  const earlier = runs.filter((run) => run.to <= start && sharesColumns(run));
  const seed = earlier.slice(0, REACH).find(isFirstPart) ?? main;
  const first = startOf(rows, seed);
  const filled = rows.slice(first).filter((row) => valueColumnsOf(row).length >= Math.min(2, main.columns.length));
  const columns = main.columns.filter(
    (index) => filled.filter(({ cells }) => isValue(cells[index])).length > 0.6 * filled.length,
  );
  const block = { first, columns: columns.length > 0 ? columns : main.columns, isLabelled: main.isLabelled };
  return { ...block, header: headerOf(rows, first, block.columns) };
}
