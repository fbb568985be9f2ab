/** Limits on the design alone, such as a least gap or the order of a list. They need no solve, so every trial keeps them. */

import { SolveError } from "../../base/errors.js";
import { maxAbs } from "../../base/vectors.js";
import { Hessian } from "../../numerics/optimize/hessian.js";
import { project, unitBox } from "../../numerics/optimize/objective.js";
import { quadraticStep } from "../../numerics/optimize/quadratic-step.js";
import { type Constraint, MARGIN } from "../../numerics/optimize/sample.js";
import { needsNoSolve } from "../formulas/formula.js";
import { constraintOf, limitScaleOf } from "../formulation/constraints.js";
import type { Session } from "../session/session.js";
import { type Goal, keyOf, type Limit, startOf } from "../study/study.js";

const MOST_CORRECTIONS = 30;
const PRICE = 1e4;

export class Rules {
  readonly limits: Limit[];
  private scales: number[] | undefined;

  constructor(
    private readonly session: Session,
    goal: Goal,
  ) {
    this.limits = goal.limits.filter(({ quantity }) => needsNoSolve(session.study, quantity));
  }

  brokenAt(x: Float64Array): Limit[] {
    const constraints = this.at(x);
    return this.limits.filter((_, k) => constraints[k].exact > 0);
  }

  /** The point itself if it keeps them all, and otherwise the nearest that does. Undefined if none is found. */
  nearest(x: Float64Array): Float64Array | undefined {
    const box = unitBox(x.length);
    try {
      for (let count = 0, near = x; count < MOST_CORRECTIONS; count++) {
        const constraints = this.at(near);
        if (constraints.every(({ exact }) => exact <= 0)) return near;
        const { move } = quadraticStep({
          hessian: new Hessian(1, []),
          pieces: [{ value: 0, gradient: new Float64Array(x.length) }],
          limits: constraints.flatMap(({ parts = [] }) =>
            parts.map((part) => ({ ...part, value: part.value + MARGIN / 2 })),
          ),
          price: PRICE,
          box: { lower: near.map((share) => -share), upper: near.map((share) => 1 - share) },
        });
        if (!(maxAbs(move) > 1e-12)) break;
        near = project(
          near.map((share, j) => share + move[j]),
          box,
        );
      }
    } catch (error) {
      // A formula may have no value on the way.
      if (!(error instanceof SolveError)) throw error;
    }
    return undefined;
  }

  private at(x: Float64Array): Constraint[] {
    const { session, limits } = this;
    if (limits.length === 0) return [];
    const { study, space } = session;
    const readingsAt = (point: Float64Array) => {
      const readings = session.unsolvedAt(point);
      return limits.map(({ quantity, cases }) => readings[keyOf(quantity, cases[0])]);
    };
    this.scales ??= readingsAt(space.sharesOf(startOf(study.variables))).map((reading, k) =>
      limitScaleOf(limits[k], [reading]),
    );
    return readingsAt(x).map((reading, k) => constraintOf(study, limits[k], reading, (this.scales as number[])[k]));
  }
}
