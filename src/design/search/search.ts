import { SolveError } from "../../base/errors.js";
import { mapValues } from "../../base/vectors.js";
import { DISTORTION_WORN } from "../../device/geometry/distortion.js";
import type { OptimizerName, Optimum } from "../../formats/run/results.js";
import { fminConjugateGradient, fminNelderMead } from "../../numerics/optimize/comparison.js";
import { minimizeConstrained } from "../../numerics/optimize/constrained.js";
import { lbfgsb } from "../../numerics/optimize/lbfgsb.js";
import { unitBox } from "../../numerics/optimize/objective.js";
import { MARGIN, type Outcome, type Progress, violationOf } from "../../numerics/optimize/sample.js";
import { sqp } from "../../numerics/optimize/sqp.js";
import { Runaway } from "../../physics/coupling/runaway.js";
import { withGoverningCorners } from "../formulation/corners.js";
import { type Corner, type DesignSample, Formulation } from "../formulation/formulation.js";
import { standingOf } from "../formulation/limits.js";
import type { Assessment } from "../session/assessment.js";
import type { DiscreteStudy, Layout } from "../session/discrete-study.js";
import { FinerCheck } from "../session/finer-check.js";
import type { Note } from "../session/notes.js";
import { allKeys, checkRepeatable, quantitiesOf, type Readings } from "../session/readings.js";
import type { Designs } from "../session/session.js";
import { designOf, type Goal, type Reference, type Study, startOf } from "../study/study.js";
import { type EvaluationLog, Stop } from "./evaluation-log.js";
import { escapeRunaway } from "./runaway-escape.js";

const MINIMIZERS = { lbfgsb, cg: fminConjugateGradient, "nelder-mead": fminNelderMead };

/** The exponents of the p-norms that stand in for maxima, from the first round to the last. */
export const SHARPNESSES = [100, 1000];
/**
 * How SQP works at a sharpness. `gain` is the objective's relative gain that is not worth a step, over
 * `optimizer.tolerance`. With many variables, many peaks tie: a blunt p-norm comes first, and the sharp one is itself
 * some tenths of a percent from the maximum.
 */
const PACES = {
  few: { gain: 0.02, radius: undefined },
  smoothed: { gain: 1, radius: undefined },
  sharpened: { gain: 0.2, radius: 0.02 },
};
const MANY_VARIABLES = 16;
const SMOOTHEST = 50;
const FIRST_MOVE = 0.3;
/** How often a search may go on from its optimum under a revised problem. */
const MOST_ROUNDS = 12;
/** And how often it may adapt a mesh anew that could still follow its design. */
const MOST_READAPTATIONS = 4;
/** The share of the way back to the start that is tried first, when a design has no solution on a better mesh. */
const FIRST_RETREAT = 0.01;
const PAIRS_HANDED_ON = 20;

/** A solved design, as plain data. */
type Point = { x: number[]; readings: Readings[] };

/** Where a search ended, and what it had learnt. */
export interface SearchState {
  layout: Layout;
  corners: Corner[];
  /** The study's own design or, if that is in thermal runaway, the first that is not. */
  first: { design: number[]; layout: Layout };
  /** Its readings, by which the objective is scaled. */
  reference: Readings;
  /** By how much the finer mesh has tightened each constraint. */
  corrections: number[];
  point: Point;
  pairs: [Point, Point][];
  multipliers: number[];
}

/** One optimization. It is plain data, so that a worker can be given it. */
export interface SearchPlan {
  optimizer: OptimizerName;
  /** Against the worst of the governing tolerance corners. The evaluator must then know all the scatter's inputs. */
  robust?: boolean;
  /** Makes the limits hold on the finer mesh too. */
  finer?: boolean;
  /** A factor on the gain that is not worth a step. */
  slack?: number;
  goal?: Goal;
  /** Is differentiated as well, for a later search that goes on from this one. */
  watched?: Reference[];
  start?: number[];
  /** Goes on from another search's end. Its multipliers must be those of this plan's limits. */
  from?: SearchState;
}

export type SearchResult = Optimum & { state: SearchState };

/** `runaway` says why a design has no solution on a finer mesh. */
type Checked = Assessment & { runaway?: string };
const NOT_ASSESSED: Checked = { warnings: [] };

const pointOf = ({ x, readings }: DesignSample): Point => ({ x: [...x], readings });

function hasMaximum(study: Study, { terms, limits }: Goal, { optimizer, robust }: SearchPlan): boolean {
  const takesWorst = optimizer !== "sqp" && terms.some(({ cases }) => cases.length > 1 || robust);
  return takesWorst || [...terms, ...limits].some(({ quantity }) => study.quantities[quantity].maximum);
}

class Search {
  private readonly goal: Goal;
  private formulation!: Formulation;
  private first!: SearchState["first"];
  private sharpness: number;
  private readonly beginsSmoothed: boolean;
  private pairs: [Point, Point][];
  private multipliers: number[];
  /** The best design under the present problem, and what it was solved with. */
  private best: { sample: DesignSample; formulation: Formulation; discrete: DiscreteStudy } | undefined;
  private readonly finerCheck: FinerCheck;
  private readonly discretes = new WeakMap<DesignSample, DiscreteStudy>();
  /** The trust region at a pause. */
  private radius: number | undefined;
  private readaptations = 0;

  constructor(
    private readonly designs: Designs,
    private discrete: DiscreteStudy,
    private readonly plan: SearchPlan,
    private readonly log: EvaluationLog<Readings[]>,
    private readonly note?: Note,
    private readonly onCandidate?: (state: SearchState) => void,
  ) {
    this.goal = plan.goal ?? designs.study;
    this.finerCheck = new FinerCheck(designs, note);
    this.pairs = plan.from?.pairs ?? [];
    this.multipliers = plan.from?.multipliers ?? [];
    const { study } = designs;
    const isSqp = plan.optimizer === "sqp";
    this.beginsSmoothed = (!isSqp || study.variables.length > MANY_VARIABLES) && hasMaximum(study, this.goal, plan);
    this.sharpness = !this.beginsSmoothed || plan.from ? SHARPNESSES[1] : isSqp ? SMOOTHEST : SHARPNESSES[0];
  }

  async run(): Promise<SearchResult> {
    let outcome: Outcome<DesignSample>;
    try {
      let sample: DesignSample | undefined = await this.begin();
      let round = 0;
      do {
        outcome = await this.minimize(sample);
        this.discrete = this.discreteOf(outcome.sample);
        if (outcome.status === "converged") round++;
        // A worn or unsuited mesh may be why the search has ended, whatever its verdict.
        const renewed = this.readapted(outcome.sample) ?? this.renewed(outcome.sample);
        if (renewed !== this.discrete) {
          this.discrete = renewed;
          sample = await this.near(outcome.sample.x, (x) => this.evaluate(x));
        } else sample = outcome.status === "converged" ? await this.revised(outcome.sample) : undefined;
      } while (sample && round < MOST_ROUNDS);
      return await this.conclude(sample ? "stalled" : (outcome.status as Optimum["status"]), outcome);
    } catch (error) {
      if (!(error instanceof Stop && this.best)) throw error;
      return this.conclude(error.status);
    }
  }

  private async begin(): Promise<DesignSample> {
    const { designs, plan, goal } = this;
    const { study } = designs;
    const cleared = (design: number[]): Promise<number[]> =>
      escapeRunaway(designs, this.discrete, goal, design, this.log, this.note);
    const written = startOf(study.variables);
    const own = plan.from?.first.design ?? (await cleared(written));
    if (own !== written && !plan.from) {
      const { values } = designs.scatter.asMade(own, []);
      this.discrete = this.discrete.suitedTo(values, this.note).steppedFor(values, this.note);
    }
    this.first = plan.from?.first ?? { design: own, layout: this.discrete.layout };
    const x = plan.from
      ? Float64Array.from(plan.from.point.x)
      : designs.sharesOf(plan.start ? await cleared(plan.start) : own);
    // SQP's first sample can be the reference too.
    const isFirst = plan.optimizer === "sqp" && !plan.start && !plan.from;
    let reference = plan.from?.reference ?? (isFirst ? undefined : await this.solveNominal(own, []));
    if (!plan.from)
      this.discrete = plan.start
        ? this.discrete.suitedTo(designs.valuesAt(x), this.note)
        : this.discrete.meshedFor(designs.valuesAt(x));
    let corners = plan.from?.corners ?? [];
    if (plan.robust && !plan.from) {
      const readings = await this.solveNominal(designs.designAt(x), allKeys(study));
      corners = withGoverningCorners(study, goal, [], designs.designAt(x), readings);
      reference ??= readings;
    }
    const keys = Formulation.keysOf(goal, corners, plan.watched);
    const readings = plan.from?.point.readings ?? (await this.readingsAt(this.discrete, x, corners, keys));
    this.formulation = new Formulation(study, goal, corners, reference ?? readings[0]);
    return this.sampleOf(x, readings);
  }

  private async minimize(start: DesignSample): Promise<Outcome<DesignSample>> {
    const { designs, plan, formulation } = this;
    const { variables, data } = designs.study;
    const box = unitBox(variables.length);
    const shared = {
      multipliers: this.multipliers.length === formulation.constrained.length ? this.multipliers : undefined,
      onFailure: (reason: string, x: Float64Array) =>
        this.log.recordFailure(reason, designOf(variables, designs.designAt(x))),
      onIteration: (progress: Progress<DesignSample>) => this.record(progress),
    };
    const recalled = ({ x, readings }: Point): DesignSample =>
      formulation.sampleOf(Float64Array.from(x), readings, this.sharpness);
    const isWorn = (sample: DesignSample): boolean => this.renewed(sample) !== this.discreteOf(sample);
    const isSmoothed = this.sharpness < SHARPNESSES[1];
    const pace = PACES[isSmoothed ? "smoothed" : this.beginsSmoothed ? "sharpened" : "few"];
    const outcome =
      plan.optimizer === "sqp"
        ? await sqp(
            (x, from) => this.evaluate(x, this.discreteOf(from).meshedFor(designs.valuesAt(x), undefined, this.note)),
            start,
            box,
            {
              ...shared,
              leastGain: (plan.slack ?? 1) * pace.gain * data.optimizer.tolerance,
              margin: MARGIN,
              firstMove: FIRST_MOVE,
              radius: this.radius ?? pace.radius,
              pausesAt: isWorn,
              areAlike: (a, b) => this.discreteOf(a) === this.discreteOf(b),
              pairs: this.pairs.map(([from, to]) => [recalled(from), recalled(to)]),
            },
          )
        : await minimizeConstrained(
            async (x, sharpness) => {
              const isKnown = x === start.x && sharpness === this.sharpness;
              this.sharpness = sharpness;
              if (!this.discrete.follows(designs.valuesAt(x)))
                throw new SolveError("The step is too long for one mesh to follow.");
              return { ...(isKnown ? start : await this.evaluate(x)), pieces: undefined };
            },
            start.x,
            box,
            {
              ...shared,
              pausesAt: isWorn,
              minimizer: MINIMIZERS[plan.optimizer],
              tolerance: data.optimizer.tolerance,
              sharpnesses: SHARPNESSES.slice(isSmoothed ? 0 : 1),
            },
          );
    this.radius = outcome.status === "paused" ? outcome.radius : undefined;
    this.pairs = (outcome.pairs ?? []).map(([from, to]) => [pointOf(from), pointOf(to)]);
    this.multipliers = [...outcome.weights.slice(outcome.weights.length - formulation.constrained.length)];
    return outcome;
  }

  private discreteOf(sample: DesignSample): DiscreteStudy {
    return this.discretes.get(sample) ?? this.discrete;
  }

  /** A sample's evaluator or, if its mesh is worn, one with a new mesh. */
  private renewed(sample: DesignSample): DiscreteStudy {
    try {
      return this.discreteOf(sample).meshedFor(this.designs.valuesAt(sample.x), DISTORTION_WORN, this.note);
    } catch (error) {
      // The old mesh is still within its limit.
      if (error instanceof SolveError) return this.discreteOf(sample);
      throw error;
    }
  }

  /** An evaluator whose mesh is adapted to a sample, if its own still follows it and no longer meets the tolerance. */
  private readapted(sample: DesignSample): DiscreteStudy | undefined {
    const { discrete, note } = this;
    const values = this.designs.valuesAt(sample.x);
    if (this.readaptations === MOST_READAPTATIONS || !this.designs.study.adaptivity) return undefined;
    if (!discrete.follows(values, DISTORTION_WORN) || discrete.meshSuits(values, note)) return undefined;
    this.readaptations++;
    return discrete.suitedTo(values, note);
  }

  /** What `solve` gives for a design or, if that has no solution, for the nearest on the way back to the start that has. */
  private async near<T>(x: Float64Array, solve: (x: Float64Array, discrete: DiscreteStudy) => Promise<T>): Promise<T> {
    const { designs, discrete } = this;
    const start = designs.sharesOf(this.first.design);
    for (let back = 0; ; back = Math.min(1, 3 * back || FIRST_RETREAT)) {
      const near = back > 0 ? x.map((share, j) => share + back * (start[j] - share)) : x;
      try {
        if (back > 0) this.discrete = discrete.meshedFor(designs.valuesAt(near));
        return await solve(near, this.discrete);
      } catch (error) {
        if (!(error instanceof SolveError) || back === 1) throw error;
        this.log.recordFailure(error.message, designOf(designs.study.variables, designs.designAt(near)));
      }
    }
  }

  /** An optimum as a sample of a revised problem, if the one that was solved turns out not to be the real one. */
  private async revised(sample: DesignSample): Promise<DesignSample | undefined> {
    const { designs, plan, goal, formulation, discrete } = this;
    const { x } = sample;
    const sharpens = this.sharpness < SHARPNESSES[1];
    this.sharpness = SHARPNESSES[1];
    this.discrete = discrete.steppedFor(designs.valuesAt(x), this.note);
    let { corners } = formulation;
    if (plan.robust) {
      const readings = await this.solveNominal(designs.designAt(x), allKeys(designs.study));
      corners = withGoverningCorners(designs.study, goal, corners, designs.designAt(x), readings);
    }
    if (sharpens || this.discrete !== discrete || JSON.stringify(corners) !== JSON.stringify(formulation.corners)) {
      this.formulation = new Formulation(designs.study, goal, corners, formulation.reference);
      return this.evaluate(x);
    }
    this.onCandidate?.(this.stateAt(sample, formulation, discrete));
    const finer = plan.finer ? (await this.finerCheck.at(discrete, x, corners)).readings : undefined;
    if (!finer || formulation.excesses(finer).every((excess) => excess <= 0)) return undefined;
    this.note?.("A limit is passed on the finer mesh, so the search goes on with it corrected");
    this.formulation = formulation.correctedBy(sample.readings, finer);
    return this.sampleOf(x, sample.readings);
  }

  private async conclude(status: Optimum["status"], outcome?: Outcome<DesignSample>): Promise<SearchResult> {
    const { designs, plan, log } = this;
    const { study } = designs;
    const verdict = outcome && (status === "converged" || status === "infeasible") ? outcome : undefined;
    const end = verdict
      ? { formulation: this.formulation, discrete: this.discrete, sample: verdict.sample }
      : (this.best as NonNullable<Search["best"]>);
    const { formulation } = end;
    const { corners } = formulation;
    this.discrete = end.discrete;

    // The verdict comes from a cold start, as the report's tables and charts do. On the brink of runaway there is none.
    const { last, cold, discrete } = await this.near(end.sample.x, async (x, discrete) => {
      const keysOf = x === end.sample.x ? undefined : Formulation.keysOf(this.goal, corners, plan.watched);
      const cold = await designs.solve(discrete, x, { corners, keysOf, sharpness: keysOf && this.sharpness });
      return { cold, discrete, last: keysOf ? formulation.sampleOf(x, cold, this.sharpness) : end.sample };
    });
    const readings = last.readings.map((own, scenario) => {
      checkRepeatable(study, discrete.models, own, cold[scenario]);
      return mapValues(own, (reading, key) => ({ ...reading, value: cold[scenario][key].value }));
    });
    const { x } = last;
    const hasRetreated = last !== end.sample;
    const ended = hasRetreated ? undefined : verdict;
    const sample = formulation.sampleOf(x, readings, this.sharpness);
    const isChecked = status !== "interrupted";
    const finer = isChecked && plan.finer ? await this.finerCheck.at(discrete, x, corners) : undefined;
    const {
      errors,
      warnings,
      runaway = finer?.runaway,
    } = isChecked ? this.assess(discrete, x, readings[0]) : NOT_ASSESSED;
    return {
      status: (runaway && status === "converged") || (verdict && !ended) ? "stalled" : status,
      evaluations: log.work.forwardSolves,
      iterations: Math.max(0, log.iterations - 1),
      objective: sample.score,
      design: designOf(study.variables, designs.designAt(x)),
      quantities: quantitiesOf(study, readings[0]),
      errors,
      ...standingOf(study, formulation, sample, ended, finer?.readings),
      finer: finer?.solved,
      warnings: [
        ...warnings,
        ...(hasRetreated
          ? [
              "The search ended on a design that cannot be solved from a cold start, as on the brink of thermal runaway. This one lies a little way back towards the start, and is no optimum. Limit a temperature or runawayMargin, to keep the search clear of that.",
            ]
          : []),
        ...(runaway
          ? [
              `This design has no solution on a finer mesh, so it is no optimum. ${runaway} Limit a temperature or runawayMargin, to keep the search clear of that.`,
            ]
          : (finer?.warnings(quantitiesOf(study, readings[0])) ?? [])),
      ],
      state: this.stateAt(last, formulation, discrete),
    };
  }

  private assess(discrete: DiscreteStudy, x: Float64Array, readings: Readings): Checked {
    try {
      return discrete.assess(this.designs.valuesAt(x), readings, this.note);
    } catch (error) {
      if (error instanceof Runaway) return { warnings: [], runaway: error.message };
      throw error;
    }
  }

  private stateAt(
    sample: DesignSample,
    { corners, reference, corrections }: Formulation,
    { layout }: DiscreteStudy,
  ): SearchState {
    const { first, multipliers } = this;
    return {
      layout,
      corners,
      first,
      reference,
      corrections,
      point: pointOf(sample),
      pairs: this.pairs.slice(-PAIRS_HANDED_ON),
      multipliers,
    };
  }

  private async evaluate(x: Float64Array, discrete: DiscreteStudy = this.discrete): Promise<DesignSample> {
    const { corners } = this.formulation;
    const keys = Formulation.keysOf(this.goal, corners, this.plan.watched);
    return this.sampleOf(x, await this.readingsAt(discrete, x, corners, keys), discrete);
  }

  private sampleOf(x: Float64Array, readings: Readings[], discrete: DiscreteStudy = this.discrete): DesignSample {
    const { formulation, best } = this;
    const sample = formulation.sampleOf(x, readings, this.sharpness);
    this.discretes.set(sample, discrete);
    if (
      best?.formulation !== formulation ||
      (violationOf(sample) - violationOf(best.sample) || sample.score - best.sample.score) < 0
    )
      this.best = { sample, formulation, discrete };
    return sample;
  }

  private readingsAt(
    discrete: DiscreteStudy,
    x: Float64Array,
    corners: Corner[],
    keysOf: (scenario: number) => string[],
  ): Promise<Readings[]> {
    const { designs, sharpness } = this;
    return this.log.answer({ x: [...x], sharpness, corners, ...discrete.stamp }, designs.scheduler, () =>
      designs.solve(discrete, x, { corners, sharpness, keysOf, warm: true }),
    );
  }

  /** A design as drawn, with gradients by all inputs. */
  private async solveNominal(design: number[], gradientsOf: string[]): Promise<Readings> {
    const { discrete, designs } = this;
    const { scheduler, scatter } = designs;
    const request = { values: scatter.asMade(design, []).values, sharpness: SHARPNESSES[0], gradientsOf };
    const [readings] = await this.log.answer({ design, gradientsOf, ...discrete.stamp }, scheduler, () =>
      scheduler.evaluate(discrete, [{ ...request, warm: "[]" }]),
    );
    return readings;
  }

  private record({ sample, projectedGradient, step, done }: Progress<DesignSample>): void {
    const { study } = this.designs;
    // Going on under a revised problem is no new iterate.
    if (step === 0 && this.log.iterations > 0) return;
    const design = designOf(study.variables, this.designs.designAt(sample.x));
    const quantities = quantitiesOf(study, sample.readings[0]);
    this.log.recordIteration(
      { design, quantities, objective: sample.score, violation: violationOf(sample), projectedGradient, step },
      done,
    );
  }
}

/** `onCandidate` sees each optimum before the finer check, as the state that the search ends in if that is passed. */
export function searchOptimum(
  designs: Designs,
  discrete: DiscreteStudy,
  plan: SearchPlan,
  log: EvaluationLog<Readings[]>,
  note?: Note,
  onCandidate?: (state: SearchState) => void,
): Promise<SearchResult> {
  return new Search(designs, discrete.laidOut(plan.from?.layout), plan, log, note, onCandidate).run();
}
