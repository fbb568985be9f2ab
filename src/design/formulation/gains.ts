import { Hessian } from "../../numerics/optimize/hessian.js";
import { quadraticStep } from "../../numerics/optimize/quadratic-step.js";
import { highestOf, type Sample, sampleRows } from "../../numerics/optimize/sample.js";

/** Just enough curvature to keep the variables that do not matter in their places. */
const STIFFNESS = 0.01;
const PRICE = 1e4;

/** By how much each constraint is relaxed, and by how much each variable's bound is moved, downwards if negative. */
export interface Relaxation {
  constraints?: number[];
  bounds?: number[];
}

/**
 * How far the objective falls if limits are relaxed or bounds are moved, with every peak and limit taken as linear.
 * The multipliers alone would promise too much, since they do not see the next peak take over.
 */
export function linearFalls(sample: Sample): (relaxation: Relaxation) => number {
  const { x, constraints: own } = sample;
  const rows = sampleRows(sample);
  const pieces = rows.filter(({ limit }) => limit === undefined);
  const lowest = ({ constraints = [], bounds = [] }: Relaxation, reach: number): number => {
    const limits = rows.flatMap(({ limit, value, gradient }) =>
      limit === undefined
        ? []
        : [{ value: value - Math.max(0, own[limit].exact) - (constraints[limit] ?? 0), gradient }],
    );
    const box = {
      lower: x.map((share, j) => Math.max(-reach, Math.min(0, bounds[j] ?? 0) - share)),
      upper: x.map((share, j) => Math.min(reach, Math.max(0, bounds[j] ?? 0) + 1 - share)),
    };
    const { move } = quadraticStep({ hessian: new Hessian(STIFFNESS, []), pieces, limits, price: PRICE, box });
    return highestOf(pieces, move);
  };
  return (relaxation) => {
    // The others follow a bound no further than that moves itself, since slopes say little of more.
    const reach = relaxation.bounds ? Math.max(...Object.values(relaxation.bounds).map(Math.abs)) : 1;
    return Math.max(0, lowest({}, reach) - lowest(relaxation, reach));
  };
}
