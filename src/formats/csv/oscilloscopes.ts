import type { Dimension } from "../../base/settings.js";
import { formatValue } from "../../base/units.js";
import { splitCell } from "./numbers.js";
import type { Row } from "./rows.js";
import { meaningsOf } from "./spellings.js";

/** A record as a plain table: one row of headings with units, and then numbers. */
export interface Tidied {
  rows: Row[];
  /** If the first column only counts the samples. */
  axis?: { start: number; step: number };
  assumptions: string[];
}

const KEYS = {
  timeUnit: /^(horizontal units?|x ?units?)\W*$/i,
  unit: /^(vertical units?|y ?units?)\W*$/i,
  source: /^(source|channel)\W*$/i,
  step: /^xinc\W*$/i,
  start: /^xorg\W*$/i,
};
const SIGNS = /^(record length|sample interval|segments|x-axis|sequence|seconds?|lecroy.*)\W*$/i;
const NUMBER = String.raw`([-+]?[\d.]+(?:e[-+]?\d+)?)`;
/** Where Tektronix puts the settings beside the samples, each channel takes so many columns. */
const BLOCK = 6;

const isNumber = (cell: string | undefined): boolean => splitCell(cell ?? "")?.symbol === "";
const numberIn = (cell: string | undefined): number => Number(cell?.replace(",", ".") || Number.NaN);

/** Some instruments save the samples alone, with their start and increment above. This numbers their lines. */
export function withSampleNumbers(text: string): string {
  const head = text.slice(0, 4000);
  const first = /^ *[-+]?\.?\d.*$/m.exec(head);
  if (
    !first ||
    !(/\btInc *=/i.test(head)
      ? !/^(time|x)\b/im.test(head)
      : /^XInc\b/im.test(head) && first[0].split(",").filter(isNumber).length === 1)
  )
    return text;
  const lines = text.slice(first.index).split("\n");
  const above = text.slice(0, first.index).replace(/^(?=.*\btInc *=)/im, "Sequence,");
  return `${above}${lines.map((line, k) => line.trim() && `${k},${line}`).join("\n")}`.replace(
    /^Data:?,*$/im,
    "Sequence,CH1",
  );
}

function axisOf(above: Row[], setting: (key: keyof typeof KEYS) => string[]): Tidied["axis"] {
  const written = above.map(({ cells }) => cells.join()).join("\n");
  const under = (name: RegExp): string | undefined =>
    above.flatMap(({ cells }, i) => above[i + 1]?.cells[cells.findIndex((cell) => name.test(cell))] ?? [])[0];
  const [start, step] = [[/^start$/i, "t0", "start"] as const, [/^increment$/i, "tInc", "step"] as const].map(
    ([heading, name, key]) =>
      numberIn(new RegExp(`\\b${name} *= *${NUMBER}`, "i").exec(written)?.[1] ?? under(heading) ?? setting(key)[0]),
  );
  return Number.isFinite(start) && step > 0 ? { start, step } : undefined;
}

/** The layouts of Tektronix, Keysight, Rigol, Siglent and LeCroy. Undefined for any other table. */
export function tidied(all: Row[]): Tidied | undefined {
  const head = all.slice(0, 100);
  const isKnown = ({ cells }: Row): boolean =>
    [SIGNS, KEYS.timeUnit, KEYS.unit].some((key) => key.test(cells[0])) ||
    /^time,ampl$|start,increment/i.test(cells.join());
  if (!head.some(isKnown)) return undefined;
  const isBeside =
    head.some(({ cells }) => cells[0] === "" && cells[1] === "" && isNumber(cells[3]) && isNumber(cells[4])) ||
    (SIGNS.test(head[0].cells[0]) && head.slice(0, 2).every(({ cells }) => isNumber(cells[3]) && isNumber(cells[4])));
  const hasBlocks = isBeside && SIGNS.test(head[0].cells[BLOCK] ?? "");
  const isSetting = (index: number): boolean => isBeside && (hasBlocks ? index % BLOCK : index) < 3;
  const rows = all
    .map(({ line, cells }) => ({ line, cells: cells.map((cell, index) => (isSetting(index) ? "" : cell)) }))
    .filter(({ cells }) => cells.some(Boolean));
  const time = isBeside ? 3 : 0;
  const first = rows.findIndex(({ cells }) => isNumber(cells[time]));
  if (first < 0) return undefined;
  const setting = (key: keyof typeof KEYS): string[] => {
    const { cells } = head.find((row) => KEYS[key].test(row.cells[0])) ?? { cells: [] };
    const values = hasBlocks
      ? cells.filter((_, index) => index % BLOCK === 1)
      : cells.slice(1, isBeside ? 3 : undefined);
    return values
      .flatMap((cell) => cell.split(/ (?=CH\d:)/i))
      .map((cell) => cell.replace(/^C\w*\d:/i, "").trim())
      .filter((cell) => cell !== "" && !KEYS[key].test(cell));
  };
  const above = rows.slice(0, first);
  const headings = above
    .slice(-2)
    .filter(({ cells }) => /^(time.*|t|x|x-axis|source|sequence|seconds?|s|)$/i.test(cells[time] ?? ""))
    .map(({ cells }) => cells);
  const isCounted = headings.some(
    (cells) => /^sequence$/i.test(cells[time]) || cells.some((cell) => /^increment$/i.test(cell)),
  );
  const axis = isCounted ? axisOf(above, setting) : undefined;
  if (isCounted && !axis) return undefined;

  const assumptions: string[] = [];
  const samples = rows.slice(first);
  const channels = [
    ...(samples.find(({ cells }) => cells.slice(time + 1).some(isNumber)) ?? samples[0]).cells.keys(),
  ].filter(
    (index) =>
      index > time && (!hasBlocks || index % BLOCK === 4) && samples.some(({ cells }) => isNumber(cells[index])),
  );
  const unitAt = (index: number, dimensions: Dimension[]): string | undefined =>
    headings
      .flatMap((cells) => [/[([](.*)[)\]]/.exec(cells[index] ?? "")?.[1] ?? cells[index]?.replace(/^CH\d/i, "") ?? ""])
      .find((cell) => cell && dimensions.some((own) => meaningsOf(cell, own).length > 0));
  const orAssumed = (unit: string | undefined, usual: string, assumption: string): string => {
    if (unit === undefined && !assumptions.includes(assumption)) assumptions.push(assumption);
    return unit ?? usual;
  };
  const cells = new Array<string>(Math.max(time, ...channels) + 1).fill("");
  cells[time] =
    `Time (${axis ? "s" : orAssumed(unitAt(time, ["time"]) ?? setting("timeUnit")[0], "s", "the times have no unit, and are taken as seconds")})`;
  channels.forEach((index, k) => {
    const written = headings
      .map((own) => own[index]?.replace(/ *[([].*|(?<=\d)[VA]$/, ""))
      .find((cell) => cell && !/^(volts?|value|V)$/i.test(cell));
    const unit = unitAt(index, ["voltage", "current"]) ?? setting("unit")[k];
    cells[index] =
      `${written ?? setting("source")[k] ?? `CH${k + 1}`} (${orAssumed(unit, "V", "the samples have no unit, and are taken as volts")})`;
  });
  if (axis)
    assumptions.push(
      `the times are counted from its start of ${formatValue(axis.start, "time")}, in increments of ${formatValue(axis.step, "time")}`,
    );
  const isFilled = (row: Row): boolean => channels.some((index) => row.cells[index]);
  const filled = samples.slice(samples.findIndex(isFilled), samples.findLastIndex(isFilled) + 1);
  if (filled.length < samples.length) assumptions.push("rows without a sample at its ends are left out");
  return { axis, assumptions, rows: [{ line: above.at(-1)?.line ?? 0, cells }, ...filled] };
}
