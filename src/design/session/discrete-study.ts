import { SolveError } from "../../base/errors.js";
import { mapValues } from "../../base/vectors.js";
import { canMorph, DISTORTION_LIMIT } from "../../device/geometry/distortion.js";
import { voltageOf } from "../../device/waveforms/electrode.js";
import { Runaway } from "../../physics/coupling/runaway.js";
import type { Device } from "../../physics/electric/device.js";
import type { WarmStart } from "../../physics/electric/integrator.js";
import { noWork, type Work } from "../../physics/electric/jacobian.js";
import { discretize, Model } from "../../physics/model/model.js";
import { type Parameter, withValues } from "../../physics/model/parameters.js";
import { chooseSteps } from "../../physics/model/step-choice.js";
import { nearZero, relativeOf } from "../../physics/model/trace.js";
import { withLeadingPeaks } from "../../physics/sensitivity/leading-peaks.js";
import { halveSteps } from "../../physics/time/grid.js";
import { measuredKeys, withFormulas } from "../formulas/formula.js";
import type { Meshing } from "../study/geometry/geometry.js";
import { keyOf, type Study } from "../study/study.js";
import { type AdaptOptions, adaptedTo, type Shortfall } from "./adaptation.js";
import { type Assessment, Assessor, type KnownErrors } from "./assessment.js";
import { errorLeft, inCase, type Note, WorkNotes } from "./notes.js";
import type { Readings } from "./readings.js";
import { confirmingRunaway } from "./runaway-check.js";

const MOST_CARRIES = 5;

/** How a study is discretized. It is plain data, so that another thread can do the same. */
export interface Layout extends Meshing {
  /** The time steps of each load case. Left out, those that its study begins with. */
  grids?: Record<string, number[]>;
  /** With a tiling: the values that it was adapted to, and the quantities that it could not bring within the tolerance. */
  adapted?: { values: number[]; shortfalls: Record<string, Shortfall>; isProvisional?: boolean; carries?: number };
}

export interface SolveRequest {
  values: number[];
  sharpness?: number;
  marginsOnly?: boolean;
  /** The solver's tolerance, if that is looser than the study's. */
  rough?: number;
  /** The keys to differentiate. */
  gradientsOf?: string[];
  /** The maxima whose leading peaks get a gradient each, if they are above these values. */
  peaksAbove?: Record<string, number>;
  /** Solves under one label start from one another, until the streak changes. Without this, a result has no history. */
  warm?: string;
  streak?: number;
}

export type SolveAnswer = { readings?: Readings; failure?: string; isRunaway?: boolean; work: Work };

/** All load cases of a study on one mesh and one set of time grids, as a function of some parameters. */
export class DiscreteStudy {
  private readonly guides = new Map<string, WarmStart | undefined>();
  private readonly starts = new Map<string, { values: string; potential: Float64Array }>();
  private streak: number | undefined;
  /** Of the design that was looked at last. */
  private measured: KnownErrors & { design?: string } = {};

  /** The last one that was adapted from this one, which may be asked for again. */
  private successor: DiscreteStudy | undefined;

  private constructor(
    private readonly study: Study,
    readonly models: Record<string, Model>,
    private readonly base: Layout,
  ) {}

  static of(study: Study, parameters: Parameter[], layout: Layout = {}): DiscreteStudy {
    const cases = study.casesOn(layout);
    const shared = discretize(Object.values(cases), parameters);
    const models = mapValues(cases, (problem, name) => new Model(problem, parameters, layout.grids?.[name], shared));
    return new DiscreteStudy(study, models, layout);
  }

  get layout(): Required<Pick<Layout, "grids">> & Layout {
    return { ...this.base, grids: mapValues(this.models, ({ times }) => times) };
  }

  get parameters(): Parameter[] {
    return Object.values(this.models)[0].parameters;
  }

  /** What an answer depends on beside the study, for a stored question. */
  get stamp(): Pick<Meshing, "meshedAt"> & { adaptedTo?: number[]; nodes?: number; steps?: number[] } {
    const models = Object.values(this.models);
    return {
      meshedAt: this.base.meshedAt,
      adaptedTo: this.base.adapted?.values,
      nodes: this.base.tiling && this.base.tiling.points.length / 2,
      steps: models.some(({ problem }) => problem.time.tolerance) ? models.map(({ times }) => times.length) : undefined,
    };
  }

  /** Itself, without warm starts, unless another layout is given. */
  laidOut(layout: Layout = this.layout): DiscreteStudy {
    if (JSON.stringify(layout) !== JSON.stringify(this.layout))
      return DiscreteStudy.of(this.study, this.parameters, layout);
    return new DiscreteStudy(this.study, this.models, this.base);
  }

  /** For one design, on a mesh twice as fine, with steps half as long. */
  finer(values: number[]): DiscreteStudy {
    const { layout } = this;
    const { shape, dimensions } = this.deviceAt(values);
    const meshedAt = shape.isSplitWhenFiner ? shape.meshedAt : shape.meshedAt && dimensions;
    const grids = mapValues(layout.grids, halveSteps);
    const { tiling, adapted } = layout;
    return DiscreteStudy.of(this.study, this.parameters, { meshedAt, tiling, adapted, finer: true, grids });
  }

  deviceAt(values: number[]): Device {
    return withValues(Object.values(this.models)[0].problem.device, this.parameters, values);
  }

  /** Whether its mesh can follow to this design within a distortion. Throws a SolveError if there is no such device. */
  follows(values: number[], distortion: number = DISTORTION_LIMIT): boolean {
    const [{ problem, moves }] = Object.values(this.models);
    if (!problem.morphs || !moves) return true;
    const { shape, dimensions } = this.deviceAt(values);
    return meshing(() => canMorph(shape, dimensions, distortion));
  }

  /**
   * Itself if its mesh can follow to this design within a distortion, and otherwise one with a new mesh. Where meshes
   * adapt, that is a provisional one: `meshSuits` tells whether it meets the tolerance.
   */
  meshedFor(values: number[], distortion?: number, note?: Note): DiscreteStudy {
    if (this.follows(values, distortion)) return this;
    if (this.study.adaptivity) return this.carriedTo(values) ?? this.adaptedTo(values, { note, isProvisional: true });
    return meshing(() => this.laidOut({ ...this.layout, meshedAt: this.deviceAt(values).dimensions }));
  }

  /** The same without any solve: a mesh that adapts is carried along, or else starts again from the first. */
  quicklyMeshedFor(values: number[]): DiscreteStudy {
    if (!this.study.adaptivity || this.follows(values)) return this.meshedFor(values);
    const first = { grids: this.layout.grids, meshedAt: this.deviceAt(values).dimensions };
    return this.carriedTo(values) ?? meshing(() => this.laidOut(first));
  }

  /** One whose mesh is adapted to this design, or is fixed and can follow to it. It keeps its steps. */
  suitedTo(values: number[], note?: Note): DiscreteStudy {
    return this.study.adaptivity ? this.adaptedTo(values, { note }) : this.meshedFor(values);
  }

  private adaptedTo(values: number[], { note, isProvisional }: AdaptOptions): DiscreteStudy {
    const known = [this, this.successor].find((own) => own?.isAdaptedTo(values, isProvisional));
    if (known) return known;
    meshing(() => this.study.casesOn({ meshedAt: this.deviceAt(values).dimensions }));
    const { errors, shortfalls, ...mesh } = adaptedTo(this.study, this.parameters, values, { note, isProvisional });
    const layout = { ...mesh, adapted: { values, shortfalls, isProvisional }, grids: this.layout.grids };
    this.successor = DiscreteStudy.of(this.study, this.parameters, layout);
    this.successor.measuredAt(values).mesh = errors;
    return this.successor;
  }

  /** Taking the sizes along needs no solve. They suit the design less each time, so they are soon adapted anew. */
  private carriedTo(values: number[]): DiscreteStudy | undefined {
    const { layout, study, successor } = this;
    const { shortfalls = {}, carries = 0 } = layout.adapted ?? {};
    if (successor?.isAdaptedTo(values, true)) return successor;
    if (carries === MOST_CARRIES) return undefined;
    const meshedAt = this.deviceAt(values).dimensions;
    try {
      const tiling = study.adaptivity?.carried(layout, meshedAt);
      if (!tiling) return undefined;
      const adapted = { values, shortfalls, isProvisional: true, carries: carries + 1 };
      this.successor = DiscreteStudy.of(study, this.parameters, { ...layout, meshedAt, tiling, adapted });
      return this.successor;
    } catch (error) {
      // There may be no device on the way, though there is one at the end.
      if (error instanceof SolveError) return undefined;
      throw error;
    }
  }

  private isAdaptedTo(values: number[], isProvisional?: boolean): boolean {
    const { adapted } = this.base;
    return String(adapted?.values) === String(values) && adapted?.isProvisional === isProvisional;
  }

  /** Whether a mesh that adapts still keeps this design within its tolerance, as far as it ever did. */
  meshSuits(values: number[], note?: Note): boolean {
    const { study, base } = this;
    if (!study.adaptivity || this.isAdaptedTo(values)) return true;
    const { tolerance } = study.adaptivity;
    try {
      return Object.entries(this.assessorAt(values, note).meshErrors()).every(
        ([loadCase, { estimates, unresolved }]) =>
          unresolved.length === 0 &&
          Object.entries(estimates).every(
            ([name, estimate]) =>
              relativeOf(estimate) <= tolerance || Object.hasOwn(base.adapted?.shortfalls ?? {}, keyOf(name, loadCase)),
          ),
      );
    } catch (error) {
      if (error instanceof SolveError) return false;
      throw error;
    }
  }

  /** Itself if the steps that are to be chosen suit this design, and otherwise one with better steps. */
  steppedFor(values: number[], note?: Note): DiscreteStudy {
    const steps: KnownErrors["steps"] = {};
    const models = mapValues(this.models, (model, loadCase) => {
      const { tolerance } = model.problem.time;
      if (!tolerance) return model;
      const notes = new WorkNotes(note, `Choosing the time steps${inCase(loadCase)}`);
      const onGrid = (count: number, error: number): void => notes.say(`${count} steps ${errorLeft(error)}`);
      const choice = confirmingRunaway(this.study, model, values, loadCase, () =>
        chooseSteps(model, values, tolerance, { onGrid, onStep: notes.onStep }),
      );
      steps[loadCase] = choice.estimates;
      return choice.model;
    });
    const same = Object.keys(models).every((name) => models[name] === this.models[name]);
    const discrete = same ? this : new DiscreteStudy(this.study, models, this.base);
    discrete.measured = { ...this.measuredAt(values), steps };
    return discrete;
  }

  /** The errors of a design's readings. Throws a Runaway if it has no solution on a finer mesh. */
  assess(values: number[], readings: Readings, note?: Note): Assessment {
    return this.assessorAt(values, note).assess(readings, this.base.adapted?.shortfalls);
  }

  private assessorAt(values: number[], note?: Note): Assessor {
    return new Assessor(this.study, this.models, values, this.measuredAt(values), note);
  }

  private measuredAt(values: number[]): DiscreteStudy["measured"] {
    const design = String(values.slice(0, this.parameters.length));
    if (this.measured.design !== design) this.measured = { design };
    return this.measured;
  }

  evaluate(request: SolveRequest): Readings {
    const measured = readingsOf(Object.keys(this.models).map((loadCase) => this.answer(loadCase, request)));
    return this.withFormulas(measured, request.values, request.sharpness);
  }

  /** Without readings, this gives the formulas that need no solve. */
  withFormulas(readings: Readings, values: number[], sharpness?: number): Readings {
    const { study, parameters } = this;
    if (!study.formulaOrder?.length) return readings;
    return withFormulas(study, readings, { device: this.deviceAt(values), parameters }, sharpness);
  }

  answer(loadCase: string, request: SolveRequest): SolveAnswer {
    const { values, sharpness, peaksAbove = {}, warm, streak, marginsOnly } = request;
    const model = this.models[loadCase];
    const gradientsOf = measuredKeys(this.study, request.gradientsOf ?? []);
    const wanted = Object.keys(model.problem.quantities).filter((name) => gradientsOf.includes(keyOf(name, loadCase)));
    const watched = wanted.filter((name) => Object.hasOwn(peaksAbove, keyOf(name, loadCase)));
    const work = { ...noWork(), forwardSolves: 1 };
    if (warm && streak !== this.streak) {
      this.streak = streak;
      this.guides.clear();
      this.starts.clear();
    }
    try {
      const label = `${warm}@${loadCase}`;
      const start = marginsOnly ? undefined : this.sharedStart(loadCase, request);
      const run = model.solve(values, {
        sharpness,
        watched,
        marginsOnly,
        tolerance: Math.max(this.study.data.solver.tolerance, request.rough ?? 0),
        start,
        memory: warm || gradientsOf.length > 0 ? undefined : model.leastMemory,
        guide: warm ? this.guides.get(label) : undefined,
      });
      if (warm && !marginsOnly) this.guides.set(label, run.trajectory.guide);
      const floors = Object.fromEntries(watched.map((name) => [name, peaksAbove[keyOf(name, loadCase)]]));
      const gradients = withLeadingPeaks(run, wanted, floors);
      run.release();
      const readings = Object.entries(run.readings).map(([name, reading]) => [
        keyOf(name, loadCase),
        { ...reading, nearZero: nearZero(model, name) || undefined, ...gradients[name] },
      ]);
      return { readings: Object.fromEntries(readings), work: run.work };
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
      return { failure: error.message, isRunaway: error instanceof Runaway, work };
    }
  }

  /** The DC start of a case that has it in common with others. It is solved once for each design. */
  sharedStart(loadCase: string, { values, warm }: SolveRequest): Float64Array | undefined {
    const stateOf = ({ problem: { device, time }, times }: Model): string =>
      JSON.stringify([
        device.electrodes.map((electrode) => voltageOf(electrode, times[0])),
        device.temperature,
        device.heat,
        time.start ?? "dc",
      ]);
    const model = this.models[loadCase];
    // The case that comes first solves it, whichever asks, so that it is the same on every thread.
    const [first, second] = Object.values(this.models).filter((other) => stateOf(other) === stateOf(model));
    if (!second || model.problem.time.start === "periodic") return undefined;
    const key = `${warm}@${stateOf(model)}`;
    const known = this.starts.get(key);
    if (known?.values === String(values)) return known.potential;
    const potential = first.solveStart(values, warm ? known?.potential : undefined);
    this.starts.set(key, { values: String(values), potential });
    return potential;
  }
}

/** Runs a step that makes or moves a mesh, and says so if it fails. */
function meshing<T>(step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof SolveError
      ? new SolveError(`This design cannot be meshed: ${error.message.replace(/\.$/, "")}.`)
      : error;
  }
}

/** The readings of all cases, if none failed. */
export function readingsOf(answers: SolveAnswer[]): Readings {
  const failed = answers.find(({ readings }) => !readings);
  if (failed) throw new (failed.isRunaway ? Runaway : SolveError)(failed.failure as string);
  return Object.assign({}, ...answers.map(({ readings }) => readings));
}
