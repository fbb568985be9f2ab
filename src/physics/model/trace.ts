import { extent, mapValues, maxAbs } from "../../base/vectors.js";
import { spanOf } from "../../device/geometry/mesh.js";
import { levelAt } from "../../device/waveforms/cycle.js";
import { voltageOf } from "../../device/waveforms/electrode.js";
import type { Device } from "../electric/device.js";
import type { Reading } from "../quantities/quantity.js";
import type { Model, SolveOptions } from "./model.js";

/** A potential or a field that passes near zero is judged against this share of its natural size instead of itself. */
const NEAR_ZERO = 1e-3;
/** And any other quantity that has died away, against this share of what it was: one that has a sign, and one that has none. */
const DIED_AWAY = { signed: 1e-9, positive: 1e-12 };
const LEAST_KELVIN = 2;
/** A quantity that is below this share of its own largest level nearly cancels. */
const CANCELS = 0.02;
/** The error in the potentials that an estimate can bear, as a share of the tolerance that it is held against. */
const ROUGH = { stages: 1e-5, periodicStart: 2e-3 };
/** With this, a maximum's level is known down to 85% of it. */
const TRACING_SHARPNESS = 100;

/** A solved design, without its fields. */
export interface Trace {
  readings: Record<string, Reading>;
  /** Each quantity's level at each step. */
  levels: Record<string, number[]>;
  start: Float64Array;
}

export interface TraceOptions {
  start?: Float64Array;
  onStep?(step: number, steps: number): void;
}

/** How far a quantity may be off, and the size against which that is judged, both in its unit. */
export interface Estimate {
  error: number;
  size: number;
}

export const relativeOf = ({ error, size }: Estimate): number => error / size || 0;

/** The tolerances of a solve that only has to show errors of `share`. A rate of change magnifies their noise. */
export function roughTolerances(
  { problem: { solver, quantities }, times }: Model,
  share: number,
): Pick<SolveOptions, "tolerance" | "startTolerance"> {
  const hasRate = Object.values(quantities).some(({ kind, values }) => kind.isRate && values.at !== times[0]);
  if (hasRate) return { tolerance: solver.tolerance };
  return { tolerance: Math.max(solver.tolerance, ROUGH.stages * share), startTolerance: ROUGH.periodicStart * share };
}

/** Solves only as exactly as measuring an error of `share` needs. */
export function trace(
  model: Model,
  values: ArrayLike<number>,
  share: number,
  { start, onStep }: TraceOptions = {},
): Trace {
  const levels = mapValues(model.problem.quantities, (): number[] => []);
  let step = 0;
  const { readings, trajectory, release } = model.solve(values, {
    start,
    memory: model.leastMemory,
    sharpness: TRACING_SHARPNESS,
    ...roughTolerances(model, share),
    visit: ({ isStep }, _, observed) => {
      if (!isStep) return;
      for (const name in levels) levels[name].push(observed[name].level());
      onStep?.(step++, model.times.length - 1);
    },
  });
  release();
  return { readings, levels, start: trajectory.at(0) };
}

/** The size below which a quantity counts as zero: a small share of what the largest voltage would make of it. */
export function nearZero({ problem, times }: Model, name: string): number {
  const { electrodes, shape } = problem.device;
  const { positive, dimension } = problem.quantities[name].kind;
  if (dimension !== "voltage" && (positive || dimension !== "field")) return 0;
  const voltage = maxAbs(electrodes.flatMap((electrode) => times.map((time) => voltageOf(electrode, time))));
  return (NEAR_ZERO * voltage) / (dimension === "field" ? spanOf(shape.mesh.coordinates) : 1);
}

/** The temperature from which a rise is counted: the lowest that a boundary begins with, or else the prescribed one. */
function coolestOf({ heat = {}, boundaries, temperature }: Device, time: number): number {
  const given = Object.values(heat).flatMap((key) => {
    const level = boundaries[key].temperature ?? boundaries[key].ambient;
    return level === undefined ? [] : [levelAt(level, time)];
  });
  return given.length > 0 ? Math.min(...given) : temperature.uniform;
}

/** Whether a quantity with a sign is far below what it has been, or below what counts as zero. It is then not worth much work. */
export function nearlyCancels(
  model: Model,
  { readings, levels }: Pick<Trace, "readings" | "levels">,
  name: string,
): boolean {
  const { positive, dimension } = model.problem.quantities[name].kind;
  const least = Math.max(CANCELS * maxAbs(levels[name]), nearZero(model, name));
  return !positive && dimension !== "temperature" && Math.abs(readings[name].value) < least;
}

/** The size against which each quantity's error is judged. */
export function sizesOf(
  model: Model,
  { readings, levels }: Pick<Trace, "readings" | "levels">,
): Record<string, number> {
  return mapValues(readings, ({ value }, name) => {
    const { dimension, positive } = model.problem.quantities[name].kind;
    if (dimension === "temperature")
      return Math.max(LEAST_KELVIN, Math.abs(value - coolestOf(model.problem.device, model.times[0])));
    const least = DIED_AWAY[positive ? "positive" : "signed"] * maxAbs(extent(levels[name]));
    return Math.max(Math.abs(value), least, nearZero(model, name));
  });
}
