import { InputError } from "../../base/errors.js";
import type { Table } from "../../base/settings.js";
import { formatPercent, formatValue } from "../../base/units.js";
import { maxAbs } from "../../base/vectors.js";
import { type Column, readColumns } from "./columns.js";

export type Warn = (message: string) => void;

/** The most by which a measured conductivity is changed to even out a dip. */
const MOST_SMOOTHING = 0.25;

interface Sample {
  x: number;
  y: number;
  line: number;
}

function warnOfBareColumns(path: string, columns: Column[], warn: Warn): void {
  if (columns.some((column) => column.assumedSi))
    warn(`${path}: a column has no unit in its heading and is taken as SI.`);
}

function sorted(path: string, samples: Sample[]): Sample[] {
  if (new Set(samples.map(({ x }) => x)).size < 2)
    throw new InputError(`${path}: at least two different points are needed.`);
  return samples.sort((a, b) => a.x - b.x || a.y - b.y);
}

const asTable = (samples: Sample[]): Table => ({ x: samples.map(({ x }) => x), y: samples.map(({ y }) => y) });

function conductivitySamples(path: string, warn: Warn): Sample[] {
  const { columns, lines } = readColumns(
    path,
    [
      { field: /^((electric[ _])?field([ _]?strength)?|E)(?![a-z])/i },
      {
        conductivity: /^(conductivity|sigma|σ|kappa|κ)(?![a-z])/i,
        currentDensity: /^(current[ _]?density|J)(?![a-z])/i,
      },
    ],
    warn,
  );
  const [field, response] = columns;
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

/** Every measured point of σ(E), from σ or from J. */
export function readConductivityPoints(path: string, warn: Warn): Table {
  return asTable(conductivitySamples(path, warn));
}

/** σ(E) to interpolate: repeated fields are averaged, and the current must rise with the field. */
export function readConductivityTable(path: string, warn: Warn): Table {
  const groups = new Map<number, Sample[]>();
  for (const sample of conductivitySamples(path, warn)) groups.set(sample.x, [...(groups.get(sample.x) ?? []), sample]);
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

export function readVoltageTable(path: string, warn: Warn): Table {
  const { columns, lines } = readColumns(
    path,
    [{ time: /^(time|t)(?![a-z])/i }, { voltage: /^(voltage|U|V)(?![a-z])/i }],
    warn,
  );
  warnOfBareColumns(path, columns, warn);
  const times = columns[0].values;
  const back = times.findIndex((time, i) => time < times[i - 1]);
  if (back >= 0 && times.some((time, i) => time > times[i - 1]))
    warn(
      `${path}:${lines[back]}: the time runs backwards, and the rows are sorted by it. If a second record starts here, remove one.`,
    );
  const samples = sorted(
    path,
    lines.map((line, i) => ({ x: columns[0].values[i], y: columns[1].values[i], line })),
  );
  const clash = samples.find(({ x, y }, i) => i > 0 && x === samples[i - 1].x && y !== samples[i - 1].y);
  if (clash) {
    throw new InputError(
      `${path}:${clash.line}: two voltages have the time ${formatValue(clash.x, "time")}. Save the times with more digits, or give the jump a duration.`,
    );
  }
  return asTable(samples.filter(({ x }, i) => i === 0 || x !== samples[i - 1].x));
}
