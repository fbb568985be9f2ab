import { SolveError } from "../../base/errors.js";
import { violationOf } from "../../numerics/optimize/sample.js";
import { type DesignSample, Formulation, type ToleranceCorner } from "../formulation/formulation.js";
import type { DiscreteStudy } from "../session/discrete-study.js";
import type { Readings } from "../session/readings.js";
import type { ScenarioOptions, Session } from "../session/session.js";
import type { Goal } from "../study/study.js";
import type { EvaluationLog } from "./evaluation-log.js";
import { type SearchPlan, SHARPNESSES } from "./plan.js";
import { Rules } from "./rules.js";

/** The share of the way back to the start that is tried first, when a design has no solution on a better mesh. */
const FIRST_RETREAT = 0.01;

/** One version of a search's problem: a mesh and steps, and the objective and limits as the optimizer sees them. */
export interface Subproblem {
  discrete: DiscreteStudy;
  formulation: Formulation;
}

/** A solved design. It knows what it was solved under, so a search keeps no current mesh of its own. */
export type Trial = DesignSample & Subproblem;

/** Solves a search's designs through its log, and remembers the best. */
export class Trials {
  /** Of those under the latest formulation. */
  best: Trial | undefined;
  /** The trials since then. */
  sinceBest = 0;
  readonly goal: Goal;
  readonly rules: Rules;

  /** `sharpness` is the exponent of the p-norms from now on. */
  constructor(
    readonly session: Session,
    readonly plan: SearchPlan,
    readonly log: EvaluationLog<Readings[]>,
    public sharpness: number,
  ) {
    this.goal = plan.goal ?? session.study;
    this.rules = new Rules(session, this.goal);
  }

  async at(x: Float64Array, under: Subproblem): Promise<Trial> {
    return this.of(x, await this.readingsAt(x, under.discrete, under.formulation.corners), under);
  }

  /** A trial from readings that are known. */
  of(x: Float64Array, readings: Readings[], { discrete, formulation }: Subproblem): Trial {
    const { best } = this;
    const trial = { ...formulation.sampleOf(x, readings, this.sharpness), discrete, formulation };
    if (best?.formulation !== formulation || (violationOf(trial) - violationOf(best) || trial.score - best.score) < 0)
      [this.best, this.sinceBest] = [trial, 0];
    else this.sinceBest++;
    return trial;
  }

  /** What to solve of each scenario. SQP alone can use a gradient for each peak. */
  wanted(corners: ToleranceCorner[]): ScenarioOptions {
    const { session, goal, plan, sharpness } = this;
    const peaksAbove = plan.optimizer === "sqp" ? Formulation.peaksOf(session.study, goal, plan.watched) : undefined;
    return { corners, sharpness, peaksAbove, keysOf: Formulation.keysOf(goal, corners, plan.watched) };
  }

  readingsAt(x: Float64Array, discrete: DiscreteStudy, corners: ToleranceCorner[]): Promise<Readings[]> {
    const { session, sharpness } = this;
    return this.log.answer({ x: [...x], sharpness, corners, ...discrete.stamp }, session.scheduler, () =>
      session.scenariosAt(discrete, x, { ...this.wanted(corners), warm: true }),
    );
  }

  /** The nearest point to `x` that keeps the rules. If there is none, a search that has not met them yet may go there. */
  withinRules(x: Float64Array, from?: Trial): Float64Array {
    const near = this.rules.nearest(x);
    if (near || !from || this.rules.brokenAt(from.x).length > 0) return near ?? x;
    throw new SolveError(
      `No design near this one keeps the limits on ${this.rules.limits.map(({ name }) => name).join(" and ")}.`,
    );
  }

  /** A design as drawn, with gradients by all inputs. */
  async nominal(design: number[], discrete: DiscreteStudy, gradientsOf: string[]): Promise<Readings> {
    const { scheduler, space } = this.session;
    const request = { values: space.asMade(design, []).values, sharpness: SHARPNESSES[0], gradientsOf, warm: "[]" };
    const question = { design, gradientsOf, ...discrete.stamp };
    return (await this.log.answer(question, scheduler, () => scheduler.evaluate(discrete, [request])))[0];
  }

  /** What `solve` gives for a design or, if that has no solution, for the nearest on the way back to `start` that has. */
  async retreating<T>(
    { x, discrete }: Pick<Trial, "x" | "discrete">,
    start: number[],
    solve: (x: Float64Array, discrete: DiscreteStudy) => Promise<T>,
  ): Promise<T> {
    const { space } = this.session;
    const home = space.sharesOf(start);
    for (let back = 0; ; back = Math.min(1, 3 * back || FIRST_RETREAT)) {
      const near = back > 0 ? x.map((share, j) => share + back * (home[j] - share)) : x;
      try {
        return await solve(near, back > 0 ? discrete.meshedFor(space.valuesAt(near)) : discrete);
      } catch (error) {
        if (!(error instanceof SolveError) || back === 1) throw error;
        this.log.recordFailure(error.message, space.namedAt(near));
      }
    }
  }
}
