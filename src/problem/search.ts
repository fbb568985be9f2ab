import { InputError } from "../base/errors.js";
import { fromShare, spanAt, toShare } from "../base/ranges.js";
import { formatValue } from "../base/units.js";
import { clamp, mapValues } from "../base/vectors.js";
import { fminConjugateGradient, fminNelderMead } from "../optimize/comparison.js";
import { minimizeConstrained, violationOf } from "../optimize/constrained.js";
import { lbfgsb } from "../optimize/lbfgsb.js";
import type { Minimizer } from "../optimize/objective.js";
import type { OptimizerName, Optimum } from "../run-format/results.js";
import { type EvaluationLog, Stop } from "../store/evaluation-log.js";
import type { Goal, Study } from "../study/study.js";
import { designOf, startOf } from "../study/study.js";
import { allKeys, checkRepeatable, type Evaluator, quantitiesOf, type Readings } from "./evaluator.js";
import { type Corner, type DesignSample, Formulation } from "./formulation.js";
import { limitsOf } from "./limits.js";
import { Scatter } from "./scatter.js";
import type { Note } from "./time-steps.js";

const MINIMIZERS: Record<OptimizerName, Minimizer> = {
  lbfgsb,
  cg: fminConjugateGradient,
  "nelder-mead": fminNelderMead,
};

/** The exponents of the p-norms that stand in for maxima, from the first round to the last. */
export const SHARPNESSES = [100, 1000];
/** How often a search may go on from its optimum with further corners or better time steps. */
const MOST_ROUNDS = 6;

/** One optimization. It is plain data, so that a worker can be given it. */
export interface SearchPlan {
  optimizer: OptimizerName;
  /** Against the worst of the governing tolerance corners. The evaluator must then know all the scatter's inputs. */
  robust?: boolean;
  goal?: Goal;
  start?: number[];
  multipliers?: number[];
}

export function checkOptimizable({ variables, terms, source }: Study): void {
  const faults = variables
    .filter(({ start, min, max }) => start < min - 1e-9 * Math.abs(min) || start > max + 1e-9 * Math.abs(max))
    .map(({ group, start, dimension }) => ({
      path: ["variables", group],
      message: `starts at ${formatValue(start, dimension)}, outside its bounds. Change the start or the bounds`,
    }));
  if (variables.length === 0)
    faults.push({ path: ["variables"], message: "there is nothing to optimize. Add a variable" });
  if (terms.length === 0)
    faults.push({ path: ["minimize"], message: "there is no objective. Add one, such as minimize: { peakField: 1 }" });
  if (faults.length > 0) throw new InputError(source.describe(faults).join("\n"));
}

class Search {
  private readonly goal: Goal;
  private readonly scatter: Scatter;
  private formulation: Formulation;
  private best: DesignSample | undefined;
  private bestEvaluator: Evaluator;

  constructor(
    private readonly study: Study,
    private evaluator: Evaluator,
    private readonly plan: SearchPlan,
    private readonly log: EvaluationLog<Readings[]>,
    private readonly note?: Note,
  ) {
    this.goal = plan.goal ?? study;
    this.bestEvaluator = evaluator;
    this.scatter = new Scatter(study);
    this.formulation = new Formulation(study, this.goal, []);
  }

  async run(): Promise<Optimum> {
    const { study, plan } = this;
    let x = this.sharesOf(plan.start ?? startOf(study.variables));
    const [reference] = await this.solveNominal(startOf(study.variables), []);
    const first = this.evaluator;
    let corners: Corner[] = [];
    let outcome: { status: Optimum["status"]; sample: DesignSample; multipliers: number[] } | undefined;
    try {
      for (let round = 0; !outcome || outcome.status === "converged"; round++) {
        const [known, before] = [JSON.stringify(corners), this.evaluator];
        if (outcome) this.evaluator = before.suitedTo(this.scatter.asMade(this.valuesAt(x), []).values, this.note);
        if (plan.robust) corners = await this.withGoverningCorners(corners, this.valuesAt(x));
        if (outcome && JSON.stringify(corners) === known && this.evaluator === before) break;
        if (outcome && round === MOST_ROUNDS) {
          outcome.status = "stalled";
          break;
        }
        const formulation = new Formulation(study, this.goal, corners);
        formulation.normalizeBy(reference);
        outcome = await this.minimize(formulation, x);
        x = outcome.sample.x;
      }
    } catch (error) {
      if (!(error instanceof Stop && this.best)) throw error;
      outcome = { status: error.status, sample: this.best, multipliers: [] };
    }
    const converged = outcome.status === "converged";
    this.evaluator = this.bestEvaluator;
    const sample = this.solvedAgain(converged ? outcome.sample : (this.best as DesignSample));
    const multipliers = converged ? outcome.multipliers : [];
    const { values } = this.scatter.asMade(this.valuesAt(sample.x), []);
    return {
      status: outcome.status,
      evaluations: this.log.work.forwardSolves,
      iterations: this.log.iterations - 1,
      objective: sample.score,
      design: designOf(study.variables, this.valuesAt(sample.x)),
      quantities: quantitiesOf(study, sample.readings[0]),
      ...limitsOf(study, this.goal, this.formulation, sample, multipliers),
      multipliers,
      grids: this.evaluator === first ? undefined : this.evaluator.grids,
      warnings:
        outcome.status === "interrupted" ? [] : this.evaluator.doubtsAbout(values, sample.readings[0], !converged),
    };
  }

  /** The sample from a cold start, as the report's tables and charts solve it. */
  private solvedAgain({ x, readings }: DesignSample): DesignSample {
    const { study, evaluator, formulation } = this;
    const again = [[], ...formulation.corners.map(({ shares }) => shares)].map((shares, scenario) => {
      const cold = evaluator.evaluate(this.scatter.asMade(this.valuesAt(x), shares).values);
      checkRepeatable(study, evaluator, readings[scenario], cold);
      return mapValues(readings[scenario], (reading, key) => ({ ...reading, value: cold[key].value }));
    });
    return formulation.sampleOf(x, again, SHARPNESSES[0]);
  }

  /** Chosen steps are part of a question, since its answer depends on them. */
  private get steps(): number[] | undefined {
    const models = Object.values(this.evaluator.models);
    return models.some(({ problem }) => problem.time.tolerance) ? models.map(({ times }) => times.length) : undefined;
  }

  private minimize(formulation: Formulation, start: Float64Array) {
    const { study, plan, log } = this;
    const size = start.length;
    const references = [...this.goal.terms, ...formulation.limits];
    const hasMaximum =
      references.some(({ quantity }) => study.quantities[quantity].maximum) ||
      this.goal.terms.some(({ cases }) => cases.length > 1 || plan.robust);
    const evaluate = async (x: Float64Array, sharpness: number): Promise<DesignSample> => {
      const readings = await log.answer(
        { x: [...x], sharpness, corners: formulation.corners, steps: this.steps },
        this.evaluator,
        () =>
          [[], ...formulation.corners.map(({ shares }) => shares)].map((shares, scenario) =>
            this.solveScenario(x, shares, sharpness, formulation.keysOf(scenario)),
          ),
      );
      const sample = formulation.sampleOf(x, readings, sharpness);
      const rank = (one: DesignSample, other: DesignSample): number =>
        violationOf(one) - violationOf(other) || one.score - other.score;
      if (!this.best || formulation !== this.formulation || rank(sample, this.best) < 0) this.best = sample;
      this.formulation = formulation;
      this.bestEvaluator = this.evaluator;
      return sample;
    };
    return minimizeConstrained(
      evaluate,
      start,
      { lower: new Float64Array(size), upper: new Float64Array(size).fill(1) },
      {
        minimizer: MINIMIZERS[plan.optimizer],
        tolerance: study.data.optimizer.tolerance,
        sharpnesses: hasMaximum ? SHARPNESSES : SHARPNESSES.slice(-1),
        multipliers: plan.multipliers?.length === formulation.constrained.length ? plan.multipliers : undefined,
        onFailure: (reason, x) => log.recordFailure(reason, designOf(study.variables, this.valuesAt(x))),
        onIteration: ({ sample, projectedGradient, step, done }) => {
          const design = designOf(study.variables, this.valuesAt(sample.x));
          const quantities = quantitiesOf(study, sample.readings[0]);
          log.recordIteration(
            { design, quantities, objective: sample.score, violation: violationOf(sample), projectedGradient, step },
            done,
          );
        },
      },
    );
  }

  /** The readings of a design as made, with gradients by the variables' shares. */
  private solveScenario(x: Float64Array, shares: number[], sharpness: number, gradientsOf: string[]): Readings {
    const design = this.valuesAt(x);
    const { values, stretch } = this.scatter.asMade(design, shares);
    const readings = this.evaluator.evaluate(values, { sharpness, gradientsOf, warm: String(shares) });
    return mapValues(readings, ({ value, smooth, gradient }) => ({
      value,
      smooth,
      gradient:
        gradient && this.study.variables.map((variable, j) => gradient[j] * stretch[j] * spanAt(variable, design[j])),
    }));
  }

  private solveNominal(design: number[], gradientsOf: string[]): Promise<Readings[]> {
    const { evaluator } = this;
    return this.log.answer({ design, gradientsOf, steps: this.steps }, evaluator, () => [
      evaluator.evaluate(this.scatter.asMade(design, []).values, { sharpness: SHARPNESSES[0], gradientsOf, warm: "" }),
    ]);
  }

  /** Adds, for the objective and each limit, the corner that the gradient at this design shows to be worst. */
  private async withGoverningCorners(known: Corner[], design: number[]): Promise<Corner[]> {
    const [readings] = await this.solveNominal(design, allKeys(this.study));
    const nominal = new Formulation(this.study, this.goal, []);
    const corners = structuredClone(known);
    const senses = [
      ...this.goal.terms.map((term) => ({ ...term, sign: Math.sign(term.weight) })),
      ...this.goal.limits.map((limit) => ({ ...limit, sign: limit.bound === "max" ? 1 : -1 })),
    ];
    for (const sense of senses) {
      const { key } = nominal.worstOf(sense, sense.sign, [readings]);
      const effects = this.scatter
        .effects(design, readings[key].gradient as number[])
        .map((effect) => sense.sign * effect);
      const worst = effects.reduce((sum, effect) => sum + Math.abs(effect), 0);
      // A corner that is nearly as bad will do, which keeps their number small.
      const reaches = ({ shares }: Corner): boolean =>
        shares.reduce((sum, share, t) => sum + share * effects[t], 0) >= 0.99 * worst;
      const covering = corners.filter(reaches);
      if (covering.length === 0)
        corners.push({ shares: effects.map((effect) => (effect < 0 ? -1 : 1)), quantities: [sense.quantity] });
      else if (!covering.some(({ quantities }) => quantities.includes(sense.quantity)))
        covering[0].quantities.push(sense.quantity);
    }
    return corners;
  }

  private sharesOf(values: number[]): Float64Array {
    return Float64Array.from(this.study.variables, (variable, j) => clamp(toShare(variable, values[j]), 0, 1));
  }

  private valuesAt(x: Float64Array): number[] {
    return this.study.variables.map((variable, j) => fromShare(variable, x[j]));
  }
}

export function searchOptimum(
  study: Study,
  evaluator: Evaluator,
  plan: SearchPlan,
  log: EvaluationLog<Readings[]>,
  note?: Note,
): Promise<Optimum> {
  return new Search(study, evaluator, plan, log, note).run();
}
