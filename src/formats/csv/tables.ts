import { InputError } from "../../base/errors.js";
import type { Table } from "../../base/settings.js";
import { formatPercent, formatValue } from "../../base/units.js";
import { extent, maxAbs } from "../../base/vectors.js";
import type { Warn } from "../text.js";
import { readColumns, type TableColumns } from "./columns.js";
import { splitRows, tableText } from "./rows.js";
import type { Column, FoundColumn, Sheet, WantedColumn } from "./sheet.js";

/** The most by which a measured conductivity is changed to even out a dip. */
const MOST_SMOOTHING = 0.25;

const MOST_LINES = 50_000;
/** A smaller range, in kelvin, is the drift of one temperature. */
const SEVERAL_TEMPERATURES = 5;

interface Sample {
  x: number;
  y: number;
  line: number;
  temperature?: number;
}

export function warnOfBareColumns(path: string, columns: Column[], warn: Warn): void {
  if (columns.some((column) => column.assumedSi))
    warn(`${path}: a column has no unit in its heading and is taken as SI.`);
}

function sorted(path: string, samples: Sample[]): Sample[] {
  if (new Set(samples.map(({ x }) => x)).size < 2)
    throw new InputError(`${path}: at least two different points are needed.`);
  return samples.sort((a, b) => a.x - b.x || a.y - b.y);
}

const asTable = (samples: Sample[]): Table => ({ x: samples.map(({ x }) => x), y: samples.map(({ y }) => y) });

const FIELD = { field: /^((electric[ _])?field([ _]?strength)?|E)(?![a-z])/i };
const RESPONSE = {
  conductivity: /^(conductivity|sigma|σ|kappa|κ)(?![a-z])/i,
  currentDensity: /^(current[ _]?density|J)(?![a-z])/i,
};
const [VOLTAGE, CURRENT] = [{ voltage: /^(voltage|U|V)(?![a-z])/i }, { current: /^(current|I)(?![a-z])/i }];
const TEMPERATURE = { temperature: /^temp(erature)?(?![a-z])/i };

/** The plate that current was measured on against voltage, in SI. */
export interface Specimen {
  thickness?: number;
  area?: number;
}

function temperatureIn(headings: string[]): number | undefined {
  // A hyphen right after a name, as in "J-40C", is no minus sign.
  const [, minus, number, unit] =
    /((?<![\p{L}\d)\]])[-–]|−)?(\d+(?:[.,]\d+)?) ?(°C|ºC|degC|C|K)\b/u.exec(headings.join(" ")) ?? [];
  if (number === undefined) return undefined;
  return (minus ? -1 : 1) * Number(number.replace(",", ".")) + (unit === "K" ? 0 : 273.15);
}

/**
 * A column of fields, one of σ or J and, with a specimen, one of temperatures if the file gives them: in a column, or
 * in the headings of several series.
 */
function measuredColumns(path: string, bytes: Uint8Array, warn: Warn, specimen?: Specimen): TableColumns {
  let levels: (number | undefined)[] = [];
  const choose = (sheet: Sheet): FoundColumn[] => {
    const has = (wanted: WantedColumn): boolean => sheet.candidates(wanted).length > 0;
    const cause = sheet.find(!has(FIELD) && has(VOLTAGE) ? { ...VOLTAGE, ...FIELD } : FIELD, 0);
    const effect = !has(RESPONSE) && has(CURRENT) ? CURRENT : RESPONSE;
    const series = sheet.candidates(effect);
    levels = specimen && series.length > 1 ? series.map(({ index }) => temperatureIn(sheet.headings[index])) : [];
    if (levels.length > 0 && !levels.includes(undefined)) return [cause, ...series];
    levels = [];
    return [cause, sheet.find(effect, 1), ...(specimen && has(TEMPERATURE) ? [sheet.find(TEMPERATURE, 2)] : [])];
  };
  const read = readColumns(path, splitRows(path, tableText(path, bytes, warn), MOST_LINES), choose, warn);
  const { thickness, area } = specimen ?? {};
  const [first, second] = read.columns;
  const needs = [first.dimension === "voltage", second.dimension === "current"];
  const flags = ["--thickness", "--area"];
  const lacking = flags.filter((_, k) => needs[k] && ![thickness, area][k]);
  if (lacking.length > 0)
    throw new InputError(
      `${path}: its ${needs[0] ? "voltages" : "currents"} need the specimen's size. ${specimen ? "Add" : "Fit a law with `fieldgrade fit`, adding"} ${lacking.join(" and ")}, such as --thickness "1 mm" --area "20 cm²".`,
    );
  for (const flag of flags.filter((_, k) => !needs[k] && [thickness, area][k]))
    warn(`${path}: ${flag} is not used, since the file needs none.`);
  const columns = read.columns.map((column): Column => {
    const [dimension, size] =
      column.dimension === "voltage"
        ? (["field", thickness] as const)
        : (["currentDensity", column.dimension === "current" && area] as const);
    return size ? { ...column, dimension, values: column.values.map((value) => value / size) } : column;
  });
  if (levels.length === 0) return { ...read, columns };
  const temperatures = levels.flatMap((level) => read.lines.map(() => level as number));
  return {
    lines: levels.flatMap(() => read.lines),
    columns: [
      { ...columns[0], values: levels.flatMap(() => columns[0].values) },
      { ...columns[1], values: columns.slice(1).flatMap(({ values }) => values) },
      { dimension: "temperature", values: temperatures, assumedSi: false },
    ],
  };
}

function conductivitySamples(path: string, bytes: Uint8Array, warn: Warn, specimen?: Specimen): Sample[] {
  const { columns, lines } = measuredColumns(path, bytes, warn, specimen);
  const [field, response, temperature] = columns;
  if (temperature?.assumedSi && extent(temperature.values)[0] < 200)
    throw new InputError(`${path}: the temperatures have no unit. Put it in the heading, such as "T (°C)".`);
  if (field.assumedSi && maxAbs(field.values) < 1e4) {
    throw new InputError(
      `${path}: the fields have no unit and are too small for V/m. Put the unit in the heading, such as "E (kV/mm)".`,
    );
  }
  warnOfBareColumns(path, columns, warn);
  const isCurrent = response.dimension === "currentDensity";
  const samples = lines.map((line, i) => ({
    x: Math.abs(field.values[i]),
    y: isCurrent ? response.values[i] / field.values[i] : response.values[i],
    line,
    temperature: temperature?.values[i],
  }));
  const negative = field.values.findIndex((value) => value < 0);
  if (negative >= 0 && field.values.some((value) => value > 0))
    warn(
      `${path}:${lines[negative]}: fields of both signs are taken by their size. Keep one polarity if the two differ.`,
    );
  const offset = samples.findIndex(({ x }, i) => isCurrent && x === 0 && response.values[i] !== 0);
  if (offset >= 0)
    warn(
      `${path}:${lines[offset]}: a current without a field is left out. If it is an offset, subtract it from all rows.`,
    );
  const usable = samples.filter(({ x }) => x > 0 || !isCurrent);
  const bad = usable.find(({ y }) => !(y > 0 && y < Infinity));
  if (bad)
    throw new InputError(
      `${path}:${bad.line}: the conductivity is not positive. Remove points below the instrument's noise.`,
    );
  return sorted(path, usable);
}

/** Every measured point of σ(E), with its temperature if there are several. */
export function readConductivityPoints(
  path: string,
  bytes: Uint8Array,
  warn: Warn,
  specimen: Specimen = {},
): Table & { temperatures?: number[] } {
  const samples = conductivitySamples(path, bytes, warn, specimen);
  const temperatures = samples.map(({ temperature = 0 }) => temperature);
  const [lowest, highest] = extent(temperatures);
  return { ...asTable(samples), temperatures: highest - lowest >= SEVERAL_TEMPERATURES ? temperatures : undefined };
}

/** σ(E) to interpolate: repeated fields are averaged, and the current must rise with the field. */
export function readConductivityTable(path: string, bytes: Uint8Array, warn: Warn): Table {
  const groups = new Map<number, Sample[]>();
  for (const sample of conductivitySamples(path, bytes, warn))
    groups.get(sample.x)?.push(sample) ?? groups.set(sample.x, [sample]);
  const differing = [...groups.values()].find((group) => group.some(({ y }) => y !== group[0].y));
  if (differing) {
    const lines = differing.map(({ line }) => line).sort((a, b) => a - b);
    warn(
      `${path}:${lines[1]}: the field ${formatValue(differing[0].x, "field")} is also in line ${lines[0]}. Repeated fields get the geometric mean of their conductivities; keep one series if the conditions differ.`,
    );
  }
  const means = [...groups.values()].map((group) => ({
    ...group[0],
    y: group.length === 1 ? group[0].y : Math.exp(group.reduce((sum, { y }) => sum + Math.log(y), 0) / group.length),
  }));
  // The interpolant's slope is at most 1.5 times the secant where σ dips, and J rises while E · d ln σ/dE > −1.
  const falling = means.find(
    ({ x, y }, i) => i > 0 && (1.5 * x * Math.log(y / means[i - 1].y)) / (x - means[i - 1].x) <= -1,
  );
  if (!falling) return asTable(means);
  const y = nearestRising(means.map((sample) => Math.log(sample.y))).map(Math.exp);
  const change = maxAbs(y.map((value, i) => value / means[i].y - 1));
  const fault = `${path}:${falling.line}: the conductivity drops so fast at ${formatValue(falling.x, "field")} that the current would fall with the field.`;
  if (change > MOST_SMOOTHING) throw new InputError(`${fault} Remove the point, or fit a law with \`fieldgrade fit\`.`);
  warn(`${fault} Such dips are taken for noise and evened out, by at most ${formatPercent(change)}.`);
  return { x: asTable(means).x, y };
}

/** The sequence that never falls and is nearest in least squares: neighbours that fall share their mean. */
function nearestRising(values: number[]): number[] {
  const pools: { mean: number; count: number }[] = [];
  for (const value of values) {
    let pool = { mean: value, count: 1 };
    for (let last = pools.at(-1); last && last.mean > pool.mean; last = pools.at(-1)) {
      pools.pop();
      pool = {
        mean: (last.mean * last.count + pool.mean * pool.count) / (last.count + pool.count),
        count: last.count + pool.count,
      };
    }
    pools.push(pool);
  }
  return pools.flatMap(({ mean, count }) => new Array(count).fill(mean));
}
