import type { Point } from "../../base/settings.js";
import { clamp, dot, quantile, sumOf, times } from "../../base/vectors.js";

/** Only sizes at which the two methods are within this factor of each other say where they meet. */
const NEAR = 2.5;
/** All turns of a process share its compiled code, by which their ratios can be off by this factor together. */
const PROCESS_BIAS = 1.08;

/** The direct method's time over the adjoint's at some number of variables, in each turn that measured it. */
export interface Ratios {
  variables: number;
  ratios: number[];
}

/** Where the line through some ratios passes 1. Errors are relative, so large ratios weigh less. */
function meetingOf(points: Point[]): number {
  const weights = points.map(([, ratio]) => 1 / Math.max(1, ratio) ** 2);
  const total = sumOf(weights);
  const weighted = (of: (point: number[]) => number): number => dot(weights, points.map(of));
  const [x, y] = [0, 1].map((axis) => weighted((point) => point[axis]) / total);
  const slope = weighted(([count, ratio]) => (count - x) * (ratio - y)) / weighted(([count]) => (count - x) ** 2);
  return slope > 0 ? Math.max(1, x + (1 - y) / slope) : y > 1 ? 1 : Infinity;
}

/** The sizes about the crossover: those near it, and at least the two on either side of it. */
export function decisiveAmong<T extends Ratios>(sizes: T[]): T[] {
  const typical = sizes.map(({ ratios }) => quantile(ratios, 0.5));
  const above = clamp(typical.findLastIndex((ratio) => ratio < 1) + 1, 1, sizes.length - 1);
  return sizes.filter((_, k) => k === above || k === above - 1 || Math.abs(Math.log(typical[k])) < Math.log(NEAR));
}

/**
 * The number of variables above which the adjoint is faster, and the whole numbers between which eight turns in ten put
 * it, allowing for the bias of a process. Undefined if the direct method is faster at every size.
 */
export function crossoverOf(sizes: Ratios[]): { crossover: number; range: Point } | undefined {
  if (!(quantile(sizes[sizes.length - 1].ratios, 0.5) >= 1)) return undefined;
  if (sizes.length === 1) return { crossover: 1, range: [1, 1] };
  const near = decisiveAmong(sizes);
  const most = sizes[sizes.length - 1].variables;
  const byTurn = (bias: number): number[] =>
    times(Math.min(...near.map(({ ratios }) => ratios.length)), (turn) =>
      Math.min(most, meetingOf(near.map(({ variables, ratios }) => [variables, bias * ratios[turn]]))),
    );
  return {
    crossover: quantile(byTurn(1), 0.5),
    range: [Math.floor(quantile(byTurn(PROCESS_BIAS), 0.1)), Math.ceil(quantile(byTurn(1 / PROCESS_BIAS), 0.9))],
  };
}
