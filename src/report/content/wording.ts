import { type Estimated, formatDigits, formatEstimated, formatSupported } from "../../base/digits.js";
import type { Dimension, Point } from "../../base/settings.js";
import { type DisplayUnit, displayUnit, formatNumber, formatValue } from "../../base/units.js";
import { extent, largestAt, maxAbs } from "../../base/vectors.js";
import type { History } from "../../formats/run/fields.js";
import type { BatchStatus, Governing, RunInfo, Solved, VariableInfo } from "../../formats/run/results.js";
import { type Block, type ChartAxis, say, shortened } from "../document.js";

/** The dimension of a quantity, with or without its case. */
export function dimensionOf({ quantities }: RunInfo, name: string): Dimension {
  return quantities[name.split("@")[0]];
}

/** What to call a quantity, with or without its case. */
export function labelOf({ labels }: RunInfo, name: string): string {
  const [quantity, loadCase] = name.split("@");
  if (!labels || !Object.hasOwn(labels.quantities, quantity)) return name;
  return loadCase === undefined ? labels.quantities[quantity] : `${labels.quantities[quantity]} (${loadCase})`;
}

/** What to call a variable, or all the control values of a profile. */
export function variableLabelOf({ labels }: RunInfo, name: string): string {
  return labels && Object.hasOwn(labels.variables, name) ? labels.variables[name] : name;
}

/** A design's quantities, and their errors if it has any. */
export type Stated = Pick<Solved, "quantities" | "errors">;

export const estimatedOf = ({ quantities, errors }: Stated, name: string): Estimated => ({
  value: quantities[name],
  error: errors?.[name],
});

/** With its error, or a dash if the design has no such quantity. */
export function showQuantity(info: RunInfo, name: string, measured: Stated): string {
  const estimated = estimatedOf(measured, name);
  return estimated.value === undefined ? "–" : formatEstimated(estimated, dimensionOf(info, name));
}

/** Another value of a quantity, such as that on a finer mesh, to the digits that the quantity's error supports. */
export function showRounded(info: RunInfo, name: string, value: number | undefined, error: number | undefined): string {
  return value === undefined ? "–" : formatSupported({ value, error }, dimensionOf(info, name));
}

/** A difference between two values of a quantity. Of temperatures it is in kelvin. */
export function showDifference(info: RunInfo, name: string, difference: number, error: number, digits: number): string {
  const dimension = dimensionOf(info, name);
  if (dimension === "temperature") return `${formatDigits(Number(difference.toFixed(3)), error, digits)} K`;
  const { symbol, from } = displayUnit(dimension, difference);
  return `${formatDigits(from(difference), from(error), digits)} ${symbol}`.trim();
}

const errorOfChange = (before: Estimated, after: Estimated): number => (before.error ?? 0) + (after.error ?? 0);

/** Whether the errors of two values could account for all that lies between them. */
export const isWithinErrors = (before: Estimated, after: Estimated): boolean =>
  Math.abs(after.value - before.value) < errorOfChange(before, after);

/** As a percentage or, of a temperature or from a value that may be 0, in the quantity's unit. */
export function showChange(
  info: RunInfo,
  name: string,
  before: Estimated,
  after: Estimated,
  digits: number = 3,
): string {
  if (isWithinErrors(before, after)) return "within the errors";
  const [change, size] = [after.value - before.value, Math.abs(before.value)];
  const sign = change > 0 ? "+" : "";
  if (dimensionOf(info, name) === "temperature" || size <= (before.error ?? 0))
    return sign + showDifference(info, name, change, errorOfChange(before, after), digits);
  const error = ((after.error ?? 0) + ((before.error ?? 0) * Math.abs(after.value)) / size) / size;
  return `${sign}${formatDigits((100 * change) / size, 100 * error, digits)}%`;
}

/** The study's own quantities, without their single cases. */
export function ownQuantities({ quantities, internal }: RunInfo): string[] {
  return Object.keys(quantities).filter((name) => !internal.includes(name));
}

export function showPoint(point: Point): string {
  return `(${point.map((value) => formatNumber(1e3 * value)).join(", ")}) mm`;
}

export function showInstant(time: number, startsAt: number = 0): string {
  return time === startsAt ? "DC" : formatValue(time, "time", 3);
}

/** An instant of one run, whose start need not be a DC state. */
export function showStage(time: number, history: History | undefined): string {
  return history?.start ? formatValue(time, "time", 3) : showInstant(time, history?.times[0]);
}

export function showGoverning({ case: loadCase, corner }: Governing): string {
  const sides = Object.entries(corner ?? {}).map(([name, side]) => `${name} ${side > 0 ? "high" : "low"}`);
  return [...(loadCase === undefined ? [] : [loadCase]), ...sides].join(", ");
}

/** The variables by their name in the study. A profile has several. */
export function groupsOf(variables: VariableInfo[]): VariableInfo[][] {
  return [...new Set(variables.map(({ group }) => group))].map((group) =>
    variables.filter((variable) => variable.group === group),
  );
}

/** One value, or the range of a profile's. */
export function showGroup(group: VariableInfo[], pick: (variable: VariableInfo) => number): string {
  return [...new Set(extent(group.map(pick)).map((value) => formatValue(value, group[0].dimension)))].join(" … ");
}

type Scaled = ChartAxis & DisplayUnit & { all(values: ArrayLike<number>): number[] };

/** A power is a square, so where the voltage passes zero, rounding leaves less than this share of it. */
const ZERO_BY_ROUNDING = 1e-20;

/** An axis in the unit that suits the values. It is logarithmic if `mayBeLog` and they span more than two decades. */
export function axisFor(
  name: string,
  dimension: Dimension,
  values: ArrayLike<number>,
  mayBeLog: boolean = false,
): Scaled {
  const [low, high] = extent(values);
  const log = mayBeLog && low > ZERO_BY_ROUNDING * high && high / low > 100;
  const unit = displayUnit(dimension, log ? Math.sqrt(low * high) : maxAbs(Array.from(values).filter(Number.isFinite)));
  const label = shortened(name, 30);
  return {
    ...unit,
    log,
    label: unit.symbol ? `${label} (${unit.symbol})` : label,
    all: (numbers) => Array.from(numbers, unit.from),
  };
}

/** A single impulse needs a logarithmic axis, or its front would fall on one line. Any other voltage would be distorted by it. */
export function timeAxis({ times, voltages }: Pick<History, "times" | "voltages">): Scaled {
  const end = times[times.length - 1];
  const swings = Object.values(voltages).map((values) => values.map((value) => Math.abs(value - values[0])));
  const isImpulse = (swing: number[]): boolean => {
    const crest = largestAt(swing);
    return (
      times[crest] < 0.1 * end &&
      swing[swing.length - 1] < 0.99 * swing[crest] &&
      swing.every((size, n) => n === 0 || (n <= crest ? size >= swing[n - 1] : size <= swing[n - 1]))
    );
  };
  const changing = swings.filter((swing) => maxAbs(swing) > 0);
  return {
    ...axisFor("time", "time", times),
    log: times.length > 3 && times[0] === 0 && changing.length > 0 && changing.every(isImpulse),
  };
}

export function warningBlocks(warnings: string[]): Block[] {
  return warnings.map((warning) => say(warning, "warning"));
}

export function guideLine(label: string, x: number[], y: number[]) {
  return { label, x, y, style: "dashed" as const, colour: -1 };
}

export const withCase = (label: string, loadCase: string): string => (loadCase ? `${label}, ${loadCase}` : label);

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** How a batch of jobs has ended. */
export function verdict(status: BatchStatus, text: string): Block {
  if (status === "done") return say(text, "good");
  const fate =
    status === "interrupted"
      ? "Interrupted; --resume runs what is missing."
      : "Incomplete, for the reason below; if that lies outside the study, --resume tries again.";
  return say(`${fate} ${text}`, "bad");
}
