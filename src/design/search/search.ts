/**
 * One optimization, in rounds. Each round runs an optimizer on one subproblem until it converges or its mesh is worn.
 * The design that it ends on is then put to the real problem: a mesh and steps that suit it, the sharpest p-norm, the
 * tolerance corners that govern there, and the finer mesh. If any of these changes something, another round follows.
 */

import { SolveError } from "../../base/errors.js";
import { mapValues, sumOf } from "../../base/vectors.js";
import { DISTORTION_WORN } from "../../device/geometry/distortion.js";
import type { Collision, Optimum } from "../../formats/run/results.js";
import { fminConjugateGradient, fminNelderMead } from "../../numerics/optimize/comparison.js";
import { minimizeConstrained } from "../../numerics/optimize/constrained.js";
import { lbfgsb } from "../../numerics/optimize/lbfgsb.js";
import { type Minimizer, unitBox } from "../../numerics/optimize/objective.js";
import {
  MARGIN,
  multipliersOf,
  type Outcome,
  type Progress,
  smoothSampleOf,
  violationOf,
} from "../../numerics/optimize/sample.js";
import { type SqpOptions, sqp } from "../../numerics/optimize/sqp.js";
import { hasMaximum } from "../formulas/formula.js";
import { withGoverningCorners } from "../formulation/corners.js";
import { type DesignSample, Formulation } from "../formulation/formulation.js";
import type { DiscreteStudy } from "../session/discrete-study.js";
import { allKeys, quantitiesOf, type Readings } from "../session/readings.js";
import type { Session } from "../session/session.js";
import { type Study, startOf } from "../study/study.js";
import { Collisions, collisionWarning } from "./collisions.js";
import { conclusionOf } from "./conclusion.js";
import { type EvaluationLog, Stop } from "./evaluation-log.js";
import { FinerCheck } from "./optimum-check.js";
import { type SearchPlan, type SearchResult, type SearchState, SHARPNESSES, type SolvedPoint } from "./plan.js";
import { escapeRunaway } from "./runaway-escape.js";
import { type Trial, Trials } from "./trials.js";

const MINIMIZERS = { lbfgsb, cg: fminConjugateGradient, "nelder-mead": fminNelderMead };

/** The objective's relative gain that is not worth a step of SQP, over `optimizer.tolerance`: with few variables, and with many. */
const LEAST_GAIN = { few: 0.02, many: 0.2 };
const MANY_VARIABLES = 16;
/** How much a peak's value strays from what its gradient says: on one mesh, as it passes from node to node, and between meshes. */
const NOISE = { alike: 3e-4, unlike: 0.02 };
/** Where peaks tie, levelling them to less than this is not worth a step, since the next mesh would undo it. */
const LEAST_TIE_GAIN = { alike: 3e-4, unlike: 2e-3 };
/** Those two go with the usual tolerances, and shrink with tighter ones. */
const USUAL_TOLERANCE = { optimizer: 1e-3, mesh: 5e-3 };
const FIRST_MOVE = 0.3;
/** More dimensions than this shape neighbouring parts, which a first move of that length would jumble. */
const FEW_DIMENSIONS = 5;
/** How often a search may go on from its optimum under a revised problem. */
const MOST_ROUNDS = 12;
/** And how often it may adapt a mesh anew that could still follow its design. */
const MOST_READAPTATIONS = 4;
/** Where each new mesh undoes the last step, a search ends after so many trials without a better one, and one more for each variable. */
const MOST_FRUITLESS = 30;
const PAIRS_HANDED_ON = 20;

type RoundOptions = Pick<SqpOptions<Trial>, "multipliers" | "onFailure" | "onIteration" | "pausesAt">;

const solvedPointOf = ({ x, readings }: DesignSample): SolvedPoint => ({ x: [...x], readings });

/** The other optimizers need one smooth function, so they begin with a blunt p-norm for each maximum. */
function beginsSmoothed(study: Study, { goal = study, optimizer, robust, from }: SearchPlan): boolean {
  const takesWorst = goal.terms.some(({ cases }) => cases.length > 1 || robust);
  return optimizer !== "sqp" && !from && (takesWorst || hasMaximum(study, [...goal.terms, ...goal.limits]));
}

class Search {
  private readonly trials: Trials;
  private readonly finerCheck: FinerCheck | undefined;
  private readonly collisions: Collisions;
  private first!: SearchState["first"];
  /** What one round hands to the next: the optimizer's secant pairs and multipliers, and how it ended. */
  private pairs: [SolvedPoint, SolvedPoint][];
  private multipliers: number[];
  private last: Outcome<Trial> | undefined;
  private readaptations = 0;

  constructor(
    private readonly session: Session,
    private readonly plan: SearchPlan,
    private readonly log: EvaluationLog<Readings[]>,
    private readonly onCandidate?: (state: SearchState) => void,
  ) {
    this.trials = new Trials(session, plan, log, SHARPNESSES[beginsSmoothed(session.study, plan) ? 0 : 1]);
    this.collisions = new Collisions(session);
    this.finerCheck = plan.finer ? new FinerCheck(session) : undefined;
    this.pairs = plan.from?.pairs ?? [];
    this.multipliers = plan.from?.multipliers ?? [];
  }

  async run(): Promise<SearchResult> {
    try {
      let trial = await this.begin();
      for (let round = 0; round < MOST_ROUNDS; ) {
        const outcome = await this.minimize(trial);
        const { sample: end, status } = outcome;
        if (status === "converged") round++;
        if (status !== "paused" && this.collisions.giveWay(end, outcome.fenceWeights)) {
          trial = end;
          continue;
        }
        const collision =
          status === "stalled" || (status !== "paused" && outcome.fenceWeights)
            ? this.collisions.holding(outcome.fenceWeights)
            : undefined;
        if (collision) return await this.concludeAt(collision);
        // A worn or unsuited mesh may be why the round has ended, whatever its verdict.
        const next = (await this.onBetterMesh(end)) ?? (status === "converged" ? await this.revised(end) : undefined);
        const verdict = status === "converged" || status === "infeasible" ? outcome : undefined;
        if (!next) return await this.conclude(status as Optimum["status"], verdict);
        trial = next;
      }
      return await this.conclude("stalled");
    } catch (error) {
      if (!(error instanceof Stop && this.trials.best)) throw error;
      return this.conclude(error.status);
    }
  }

  private async begin(): Promise<Trial> {
    const { session, plan, trials } = this;
    const { study, space, note } = session;
    const { goal } = trials;
    if (plan.from) {
      const { first, layout, corners, reference, point } = plan.from;
      const [discrete, formulation] = [
        session.initial.laidOut(layout),
        new Formulation(study, goal, corners, reference),
      ];
      // A run of the first release does not say where it began.
      this.first = first ?? { design: startOf(study.variables), layout };
      return trials.of(Float64Array.from(point.x), point.readings, { discrete, formulation });
    }
    const { first, discrete: atFirst } = await this.firstSolvable(session.initial.laidOut());
    this.first = first;
    const begun = space.sharesOf(plan.start ? await escapeRunaway(trials, atFirst, plan.start) : first.design);
    const x = trials.withinRules(begun);
    if (x !== begun && !plan.start)
      note?.(
        `The start breaks the limit on ${trials.rules
          .brokenAt(begun)
          .map(({ name }) => name)
          .join(" and ")}, so the search begins at the nearest design that keeps it`,
      );
    const isElsewhere = plan.start !== undefined || x !== begun;
    // SQP's first sample can be the reference too.
    const isReference = plan.optimizer === "sqp" && !isElsewhere;
    const reference = isReference ? undefined : await trials.nominal(first.design, atFirst, []);
    const discrete = isElsewhere ? atFirst.suitedTo(space.valuesAt(x), note) : atFirst.meshedFor(space.valuesAt(x));
    const nominal = plan.robust ? await trials.nominal(space.designAt(x), discrete, allKeys(study)) : undefined;
    const corners = nominal ? withGoverningCorners(study, goal, [], space.designAt(x), nominal) : [];
    const readings = await trials.readingsAt(x, discrete, corners);
    // The slopes by the variables' whole ranges tell how large a quantity can get, which a limit of 0 is measured against.
    const withSlopes = mapValues(reference ?? nominal ?? readings[0], ({ highs, lows, ...own }, key) => ({
      ...own,
      gradient: readings[0][key].gradient,
    }));
    const formulation = new Formulation(study, goal, corners, withSlopes);
    return trials.of(x, readings, { discrete, formulation });
  }

  /** The study's own design or, if that is in thermal runaway, the first that is not. */
  private async firstSolvable(initial: DiscreteStudy): Promise<Pick<SearchState, "first"> & Pick<Trial, "discrete">> {
    const { study, space, note } = this.session;
    const written = startOf(study.variables);
    const design = await escapeRunaway(this.trials, initial, written);
    const { values } = space.asMade(design, []);
    const discrete = design === written ? initial : initial.suitedTo(values, note).steppedFor(values, note);
    return { first: { design, layout: discrete.layout }, discrete };
  }

  private async minimize(start: Trial): Promise<Outcome<Trial>> {
    const { plan, log, session } = this;
    const { constrained } = start.formulation;
    const shared = {
      multipliers: this.multipliers.length === constrained.length ? this.multipliers : undefined,
      onFailure: (reason: string, x: Float64Array) => log.recordFailure(reason, session.space.namedAt(x)),
      onIteration: (progress: Progress<Trial>) => this.record(progress),
      pausesAt: (trial: Trial) => this.unworn(trial) !== trial.discrete,
    };
    const outcome = await (plan.optimizer === "sqp"
      ? this.bySqp(start, shared)
      : this.byMinimizer(MINIMIZERS[plan.optimizer], start, shared));
    this.pairs = (outcome.pairs ?? []).map(([from, to]) => [solvedPointOf(from), solvedPointOf(to)]);
    this.last = outcome;
    this.multipliers = outcome.status === "infeasible" ? [] : multipliersOf(outcome);
    return outcome;
  }

  /** Each step takes the mesh of the design that it starts from, or a new one if that cannot follow. */
  private bySqp(start: Trial, shared: RoundOptions): Promise<Outcome<Trial>> {
    const { session, trials, plan } = this;
    const { formulation } = start;
    const pace = LEAST_GAIN[start.x.length > MANY_VARIABLES ? "many" : "few"];
    const dimensions = session.study.variables.filter(({ parameter }) => parameter.kind === "dimension").length;
    const hasPeaks = hasMaximum(session.study, [...trials.goal.terms, ...trials.goal.limits]);
    const ofSearch = Math.min(1, session.study.data.optimizer.tolerance / USUAL_TOLERANCE.optimizer);
    const ofMesh = Math.min(1, (session.study.adaptivity?.tolerance ?? 1) / USUAL_TOLERANCE.mesh);
    const recalled = ({ x, readings }: SolvedPoint): Trial => ({
      ...start,
      ...formulation.sampleOf(Float64Array.from(x), readings, trials.sharpness),
    });
    const evaluate = (wanted: Float64Array, from: Trial): Promise<Trial> => {
      if (trials.sinceBest > MOST_FRUITLESS + wanted.length) throw new Stop("stalled");
      const x = trials.withinRules(wanted, from);
      const meshed = (): DiscreteStudy => from.discrete.meshedFor(session.space.valuesAt(x), undefined, session.note);
      return trials.at(x, { formulation, discrete: this.collisions.watch(from, x, meshed) });
    };
    return sqp(evaluate, start, unitBox(start.x.length), {
      ...shared,
      leastGain: (plan.slack ?? 1) * pace * session.study.data.optimizer.tolerance,
      margin: MARGIN,
      firstMove: FIRST_MOVE,
      radius: this.last?.status === "paused" ? this.last.radius : FIRST_MOVE * Math.min(1, FEW_DIMENSIONS / dimensions),
      lessons:
        this.last?.sample.formulation.constrained.length === start.constraints.length ? this.last.lessons : undefined,
      beginsUnlike: this.last && this.last.sample.discrete !== start.discrete,
      fences: this.collisions.fences,
      noise: { alike: hasPeaks ? NOISE.alike : 0, unlike: NOISE.unlike * ofMesh },
      leastTieGain: {
        alike: hasPeaks ? LEAST_TIE_GAIN.alike * ofSearch : 0,
        unlike: LEAST_TIE_GAIN.unlike * ofSearch * ofMesh,
      },
      areAlike: (a, b) => a.discrete === b.discrete,
      pairs: this.pairs.map(([from, to]) => [recalled(from), recalled(to)]),
    });
  }

  /** A line search needs one smooth function, so the whole round keeps its mesh. */
  private byMinimizer(minimizer: Minimizer, start: Trial, shared: RoundOptions): Promise<Outcome<Trial>> {
    const { session, trials } = this;
    const evaluate = async (x: Float64Array, sharpness: number): Promise<Trial> => {
      const isKnown = x === start.x && sharpness === trials.sharpness;
      trials.sharpness = sharpness;
      if (!this.collisions.watch(start, x, () => start.discrete.follows(session.space.valuesAt(x))))
        throw new SolveError("The step is too long for one mesh to follow.");
      return smoothSampleOf(isKnown ? start : await trials.at(x, start));
    };
    return minimizeConstrained(evaluate, start.x, unitBox(start.x.length), {
      ...shared,
      minimizer,
      tolerance: session.study.data.optimizer.tolerance,
      sharpnesses: SHARPNESSES.slice(trials.sharpness < SHARPNESSES[1] ? 0 : 1),
    });
  }

  /** A trial's own mesh and steps or, if that mesh is worn, a new one. */
  private unworn({ discrete, x }: Trial): DiscreteStudy {
    try {
      return discrete.meshedFor(this.session.space.valuesAt(x), DISTORTION_WORN, this.session.note);
    } catch (error) {
      // The old mesh is still within its limit.
      if (error instanceof SolveError) return discrete;
      throw error;
    }
  }

  /** The same design on a new mesh, if its own is worn or no longer meets the tolerance. */
  private async onBetterMesh(trial: Trial): Promise<Trial | undefined> {
    const { trials } = this;
    const { study, space, note } = this.session;
    const [{ discrete: own, formulation, x }, values] = [trial, space.valuesAt(trial.x)];
    const mayReadapt = study.adaptivity && this.readaptations < MOST_READAPTATIONS;
    const readapts = mayReadapt && own.follows(values, DISTORTION_WORN) && !own.meshSuits(values, note);
    if (readapts) this.readaptations++;
    const better = readapts ? own.suitedTo(values, note) : this.unworn(trial);
    if (better === own) return undefined;
    return trials.retreating({ x, discrete: better }, this.first.design, (near, discrete) =>
      trials.at(near, { discrete, formulation }),
    );
  }

  /** An optimum as a trial of a revised problem, if the one that was solved turns out not to be the real one. */
  private async revised(trial: Trial): Promise<Trial | undefined> {
    const { trials, plan } = this;
    const { study, space, note } = this.session;
    const { x, formulation } = trial;
    const sharpens = trials.sharpness < SHARPNESSES[1];
    trials.sharpness = SHARPNESSES[1];
    const discrete = trial.discrete.steppedFor(space.valuesAt(x), note);
    let { corners } = formulation;
    if (plan.robust) {
      const readings = await trials.nominal(space.designAt(x), discrete, allKeys(study));
      corners = withGoverningCorners(study, trials.goal, corners, space.designAt(x), readings);
    }
    if (sharpens || discrete !== trial.discrete || JSON.stringify(corners) !== JSON.stringify(formulation.corners))
      return trials.at(x, {
        discrete,
        formulation: new Formulation(study, trials.goal, corners, formulation.reference),
      });
    this.onCandidate?.(this.stateAt(trial));
    const finer = (await this.finerCheck?.at(discrete, x, corners))?.readings;
    if (!finer || formulation.excesses(finer).every((excess) => excess <= 0)) return undefined;
    note?.("A limit is passed on the finer mesh, so the search goes on with it corrected");
    return trials.of(x, trial.readings, { discrete, formulation: formulation.correctedBy(trial.readings, finer) });
  }

  private async conclude(status: Optimum["status"], verdict?: Outcome<Trial>): Promise<SearchResult> {
    const { optimum, last } = await conclusionOf(this.trials, this.finerCheck, this.first.design, status, verdict);
    return { ...optimum, state: this.stateAt(last) };
  }

  private async concludeAt(collision: Collision): Promise<SearchResult> {
    const result = await this.conclude("stalled");
    return {
      ...result,
      collision,
      warnings: [collisionWarning(collision, this.session.study), ...(result.warnings ?? [])],
    };
  }

  private stateAt(trial: Trial): SearchState {
    const { first, multipliers } = this;
    const { corners, reference, corrections } = trial.formulation;
    const [point, pairs] = [solvedPointOf(trial), this.pairs.slice(-PAIRS_HANDED_ON)];
    return { layout: trial.discrete.layout, corners, first, reference, corrections, point, pairs, multipliers };
  }

  private record({ sample, projectedGradient, step, done }: Progress<Trial>): void {
    const { study, space } = this.session;
    // Going on under a revised problem is no new iterate.
    if (step === 0 && this.log.iterations > 0) return;
    const [design, quantities] = [space.namedAt(sample.x), quantitiesOf(study, sample.readings[0])];
    const record = { design, quantities, objective: sample.score, violation: violationOf(sample) };
    const readings = sample.readings.flatMap((own) => Object.values(own)).filter(({ method }) => method);
    const [method, other] = new Set(readings.map((reading) => reading.method));
    const peaks = sumOf(readings.map(({ highs, lows }) => (highs ?? lows)?.length ?? 0));
    this.log.recordIteration({ ...record, projectedGradient, step, method: other ? "both" : method, peaks }, done);
  }
}

/** `onCandidate` sees each optimum before the finer check, as the state that the search ends in if that is passed. */
export const searchOptimum = (...args: ConstructorParameters<typeof Search>): Promise<SearchResult> =>
  new Search(...args).run();
