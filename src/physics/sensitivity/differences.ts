import { SolveError } from "../../base/errors.js";
import { logSlope, mapValues, times } from "../../base/vectors.js";
import { innerProduct } from "../../numerics/kernels/routines.js";
import { addWork } from "../electric/jacobian.js";
import type { Gradients, Solution } from "../model/model.js";

/** Differences magnify the solver's error, so their solves are tighter than usual. */
const TIGHT = 1e-13;
/** As a share of each parameter's scale: about where truncation and the solver's error balance. */
const CENTRAL_STEP = 3e-5;
const TAYLOR_STEPS = times(7, (k) => 4e-3 / 4 ** k);
const LEAST_ORDER = 1.7;

/** The quantities a step away from a design. */
export type Nearby = (direction: number[], step: number, tolerance?: number) => Record<string, number>;

export function nearby(run: Solution, values: number[]): Nearby {
  const guide = run.trajectory.guide;
  return (direction, step, tolerance = TIGHT) => {
    const { readings, work, release } = run.model.solve(
      values.map((value, j) => value + step * direction[j]),
      { guide, tolerance },
    );
    release();
    addWork(run.work, work);
    return mapValues(readings, ({ smooth }) => smooth);
  };
}

export function alongOne(scales: number[], index: number): number[] {
  return scales.map((scale, j) => (j === index ? scale : 0));
}

/** Central differences for the chosen parameters. `scales` are changes of the parameters that count as large. */
export function centralDifferences(
  run: Solution,
  values: number[],
  scales: number[],
  chosen: number[] = times(values.length, (j) => j),
): Gradients {
  const at = nearby(run, values);
  const columns = chosen.map((j) => {
    const [above, below] = [CENTRAL_STEP, -CENTRAL_STEP].map((step) => at(alongOne(scales, j), step));
    return mapValues(above, (value, name) => (value - below[name]) / (2 * CENTRAL_STEP * scales[j]));
  });
  return mapValues(run.readings, (_, name) => columns.map((column) => column[name]));
}

export interface Remainders {
  steps: number[];
  remainders: number[];
  order?: number;
  passed: boolean;
}

/** A wrong gradient leaves a remainder that falls at first order in the end, however small its share at first. */
function judge(remainders: number[], noise: number): Remainders {
  const quiet = remainders.findIndex((remainder) => remainder <= noise);
  const aboveNoise = quiet < 0 ? remainders.length : quiet;
  const result = { steps: TAYLOR_STEPS, remainders };
  if (aboveNoise < 2) return { ...result, passed: remainders[remainders.length - 1] <= noise };
  // Where the second- and third-order terms cancel, one interval can dip, so the better of the last two counts.
  const orders = [aboveNoise - 1, aboveNoise - 2]
    .filter((k) => k > 0)
    .map((k) => logSlope(TAYLOR_STEPS.slice(k - 1, k + 1), remainders.slice(k - 1, k + 1)));
  const order = Math.max(...orders);
  return { ...result, order, passed: order >= LEAST_ORDER };
}

/**
 * Checks along each direction that |G(p + h·d) − G(p) − h·gradient·d| falls as h². Remainders within the solver's
 * noise prove nothing and raise no alarm. On a kink, the gradient must hold on one side.
 */
export function taylorTest(
  run: Solution | Nearby,
  values: number[],
  gradients: Gradients,
  directions: number[][],
): Record<string, Remainders>[] {
  const at = typeof run === "function" ? run : nearby(run, values);
  const centre = at(values, 0);
  const rougher = at(values, 1e-12, 100 * TIGHT);
  const noise = mapValues(centre, (value, name) => 1e-9 * Math.abs(value) + 30 * Math.abs(value - rougher[name]));
  return directions.map((direction) => {
    const towards = (sign: number): Record<string, Remainders> => {
      const moved = TAYLOR_STEPS.map((step) => at(direction, sign * step));
      return mapValues(gradients, (gradient, name) => {
        const slope = sign * innerProduct(gradient, direction);
        return judge(
          TAYLOR_STEPS.map((step, k) => Math.abs(moved[k][name] - centre[name] - step * slope)),
          noise[name],
        );
      });
    };
    let forwards: Record<string, Remainders>;
    try {
      forwards = towards(1);
    } catch (error) {
      if (error instanceof SolveError) return towards(-1);
      throw error;
    }
    if (Object.values(forwards).every(({ passed }) => passed)) return forwards;
    const backwards = towards(-1);
    return mapValues(forwards, (result, name) => (result.passed ? result : backwards[name]));
  });
}
