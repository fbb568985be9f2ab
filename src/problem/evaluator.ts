import { SolveError } from "../base/errors.js";
import { mapValues } from "../base/vectors.js";
import { Runaway } from "../coupling/runaway.js";
import type { Device } from "../eqs/device.js";
import type { Guide } from "../eqs/integrator.js";
import { noWork, type Work } from "../eqs/jacobian.js";
import { canMorph, DISTORTION_LIMIT } from "../geometry/distortion.js";
import { discretize, Model } from "../model/model.js";
import type { Parameter } from "../model/parameters.js";
import { withValues } from "../model/parameters.js";
import { adjoint } from "../sensitivity/adjoint.js";
import type { Meshing } from "../study/geometry/geometry.js";
import { type Input, keyOf, type Study, startOf } from "../study/study.js";
import { voltageOf } from "../time/electrode.js";
import { halveSteps } from "../time/grid.js";
import type { Readings } from "./readings.js";
import { doubtsAboutSteps, type Note, withChosenSteps } from "./time-steps.js";

/** How a study is discretized. It is plain data, so that another thread can do the same. */
export interface Layout extends Meshing {
  /** The time steps of each load case. Left out, those that its study begins with. */
  grids?: Record<string, number[]>;
}

export interface Request {
  values: number[];
  sharpness?: number;
  marginsOnly?: boolean;
  /** The solver's tolerance, if that is looser than the study's. */
  rough?: number;
  /** The keys to differentiate. */
  gradientsOf?: string[];
  /** Solves under one label start from one another, until the streak changes. Without this, a result has no history. */
  warm?: string;
  streak?: number;
}

export type Answer = { readings?: Readings; failure?: string; work: Work };

/** All load cases of a study, as a function of some parameters. */
export class Evaluator {
  private readonly guides = new Map<string, Guide | undefined>();
  private readonly starts = new Map<string, { values: string; potential: Float64Array }>();
  private streak: number | undefined;

  private constructor(
    private readonly study: Study,
    readonly models: Record<string, Model>,
    private readonly base: Layout,
  ) {}

  static of(study: Study, parameters: Parameter[], layout: Layout = {}): Evaluator {
    const cases = study.casesOn(layout);
    const shared = discretize(Object.values(cases), parameters);
    const models = mapValues(cases, (problem, name) => new Model(problem, parameters, layout.grids?.[name], shared));
    return new Evaluator(study, models, layout);
  }

  get layout(): Required<Pick<Layout, "grids">> & Layout {
    return { ...this.base, grids: mapValues(this.models, ({ times }) => times) };
  }

  get parameters(): Parameter[] {
    return Object.values(this.models)[0].parameters;
  }

  /** What an answer depends on beside the study, for a stored question. */
  get stamp(): Meshing & { steps?: number[] } {
    const models = Object.values(this.models);
    return {
      meshedAt: this.base.meshedAt,
      steps: models.some(({ problem }) => problem.time.tolerance) ? models.map(({ times }) => times.length) : undefined,
    };
  }

  /** Itself, without warm starts, unless another layout is given. */
  laidOut(layout: Layout = this.layout): Evaluator {
    if (JSON.stringify(layout) !== JSON.stringify(this.layout))
      return Evaluator.of(this.study, this.parameters, layout);
    return new Evaluator(this.study, this.models, this.base);
  }

  /** For one design, on a mesh twice as fine, with steps half as long. */
  finer(values: number[]): Evaluator {
    const { layout } = this;
    const { shape, dimensions } = this.deviceAt(values);
    const meshedAt = shape.isSplitWhenFiner ? shape.meshedAt : shape.meshedAt && dimensions;
    return Evaluator.of(this.study, this.parameters, {
      meshedAt,
      finer: true,
      grids: mapValues(layout.grids, halveSteps),
    });
  }

  deviceAt(values: number[]): Device {
    return withValues(Object.values(this.models)[0].problem.device, this.parameters, values);
  }

  /** Itself if its mesh can follow to this design within a distortion, and otherwise one with a new mesh. */
  meshedFor(values: number[], distortion: number = DISTORTION_LIMIT): Evaluator {
    const [{ problem, moves }] = Object.values(this.models);
    if (!problem.morphs || !moves) return this;
    const { shape, dimensions } = this.deviceAt(values);
    try {
      return canMorph(shape, dimensions, distortion) ? this : this.laidOut({ ...this.layout, meshedAt: dimensions });
    } catch (error) {
      throw error instanceof SolveError
        ? new SolveError(`This design cannot be meshed: ${error.message.replace(/\.$/, "")}.`)
        : error;
    }
  }

  /** Itself if the steps that are to be chosen suit this design, and otherwise one with better steps. */
  suitedTo(values: number[], note?: Note): Evaluator {
    const models = mapValues(this.models, (model, loadCase) => withChosenSteps(model, values, loadCase, note));
    const same = Object.keys(models).every((name) => models[name] === this.models[name]);
    return same ? this : new Evaluator(this.study, models, this.base);
  }

  /** Warnings of the time grids on which these readings were made. `chosenToo` also checks those that were chosen. */
  doubtsAbout(values: number[], readings: Readings, chosenToo: boolean = false): string[] {
    return Object.entries(this.models).flatMap(([loadCase, model]) => {
      const own = mapValues(model.problem.quantities, (_, name) => readings[keyOf(name, loadCase)]);
      return model.problem.time.tolerance && !chosenToo ? [] : doubtsAboutSteps(model, values, own, loadCase);
    });
  }

  evaluate(request: Request): Readings {
    return readingsOf(Object.keys(this.models).map((loadCase) => this.answer(loadCase, request)));
  }

  answer(loadCase: string, request: Request): Answer {
    const { values, sharpness, gradientsOf = [], warm, streak, marginsOnly } = request;
    const work = { ...noWork(), forwardSolves: 1 };
    if (warm && streak !== this.streak) {
      this.streak = streak;
      this.guides.clear();
      this.starts.clear();
    }
    try {
      const label = `${warm}@${loadCase}`;
      const start = marginsOnly ? undefined : this.sharedStart(loadCase, request);
      const run = this.models[loadCase].solve(values, {
        sharpness,
        marginsOnly,
        tolerance: Math.max(this.study.data.solver.tolerance, request.rough ?? 0),
        start,
        memory: warm || gradientsOf.length > 0 ? undefined : this.models[loadCase].leastMemory,
        guide: warm ? this.guides.get(label) : undefined,
      });
      if (warm && !marginsOnly) this.guides.set(label, run.trajectory.guide);
      const wanted = Object.keys(run.readings).filter((name) => gradientsOf.includes(keyOf(name, loadCase)));
      const gradients = wanted.length > 0 ? adjoint(run, wanted).gradients : {};
      const readings = Object.entries(run.readings).map(([name, reading]) => [
        keyOf(name, loadCase),
        { ...reading, gradient: gradients[name] },
      ]);
      return { readings: Object.fromEntries(readings), work: run.work };
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
      return { failure: error.message, work };
    }
  }

  /** The DC start of a case that has it in common with others. It is solved once for each design. */
  sharedStart(loadCase: string, { values, warm }: Request): Float64Array | undefined {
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

/** The readings of all cases, if none failed. */
export function readingsOf(answers: Answer[]): Readings {
  const failed = answers.find(({ readings }) => !readings);
  if (failed) throw new SolveError(failed.failure);
  return Object.assign({}, ...answers.map(({ readings }) => readings));
}

/** Steps that are to be chosen suit the study's own design, if that has a steady state. */
export function evaluatorOf(study: Study, inputs: Input[] = study.variables, note?: Note): Evaluator {
  const parameters = inputs.map(({ parameter }) => parameter);
  const evaluator = Evaluator.of(study, parameters);
  try {
    return evaluator.suitedTo(startOf(inputs), note);
  } catch (error) {
    if (error instanceof Runaway && error.curve) return evaluator;
    throw error;
  }
}
