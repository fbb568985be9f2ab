import { InputError } from "../../base/errors.js";
import type { Table } from "../../base/settings.js";
import { formatPercent, formatValue } from "../../base/units.js";
import { extent, maxAbs } from "../../base/vectors.js";
import type { Warn } from "../text.js";
import { measuredColumns } from "./measured-columns.js";
import type { Specimen, ToldColumns } from "./measured-kinds.js";

/** The most by which a measured conductivity is changed to even out a dip. */
const MOST_SMOOTHING = 0.25;

/** A smaller range, in kelvin, is the drift of one temperature. */
const SEVERAL_TEMPERATURES = 5;

interface Sample {
  x: number;
  y: number;
  line: number;
  temperature?: number;
}

function sorted(path: string, samples: Sample[]): Sample[] {
  if (new Set(samples.map(({ x }) => x)).size < 2)
    throw new InputError(`${path}: at least two different points are needed.`);
  return samples.sort((a, b) => a.x - b.x || a.y - b.y);
}

const asTable = (samples: Sample[]): Table => ({ x: samples.map(({ x }) => x), y: samples.map(({ y }) => y) });

function conductivitySamples(
  path: string,
  bytes: Uint8Array,
  warn: Warn,
  told: ToldColumns,
  specimen?: Specimen,
): Sample[] {
  const { columns, lines } = measuredColumns(path, bytes, warn, told, specimen);
  const [field, response, temperature] = columns;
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
  told: ToldColumns = [],
): Table & { temperatures?: number[] } {
  const samples = conductivitySamples(path, bytes, warn, told, specimen);
  const temperatures = samples.map(({ temperature = 0 }) => temperature);
  const [lowest, highest] = extent(temperatures);
  return { ...asTable(samples), temperatures: highest - lowest >= SEVERAL_TEMPERATURES ? temperatures : undefined };
}

/** σ(E) to interpolate: repeated fields are averaged, and the current must rise with the field. */
export function readConductivityTable(path: string, bytes: Uint8Array, warn: Warn, told: ToldColumns = []): Table {
  const groups = new Map<number, Sample[]>();
  for (const sample of conductivitySamples(path, bytes, warn, told))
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
