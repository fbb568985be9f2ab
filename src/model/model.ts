import { SolveError } from "../base/errors.js";
import type { Point } from "../base/settings.js";
import { mapValues, maxAbs } from "../base/vectors.js";
import type { Device } from "../eqs/device.js";
import { Discretization } from "../eqs/discretization.js";
import { type Guide, Integrator } from "../eqs/integrator.js";
import { Jacobian, noWork, type Work } from "../eqs/jacobian.js";
import { System } from "../eqs/system.js";
import { Trajectory } from "../eqs/trajectory.js";
import { DISTORTION_REFUSED, distortions } from "../geometry/distortion.js";
import { locate } from "../geometry/locate.js";
import { type Quantity, type QuantitySpec, type Reading, settingsOfType } from "../quantities/quantity.js";
import { firstGuess, fixedGrid, type Landmarks, landmarksOf, type TimeSettings } from "../time/grid.js";
import { type Stage, stagesOf } from "../time/schemes.js";
import { type Parameter, valueOfParameter, withValues } from "./parameters.js";

/** One device under one load, with what is measured on it. */
export interface Problem {
  device: Device;
  time: TimeSettings;
  quantities: Record<string, QuantitySpec>;
  /** The nodes follow the dimensions by morphing a given mesh, which can spoil it. */
  morphs: boolean;
  solver: {
    /** The error left in a potential, as a share of the largest voltage. */
    tolerance: number;
    /** The bytes that stored potentials may take. */
    memory: number;
  };
}

export interface SolveOptions {
  /** The p of the p-norm that stands in for a maximum. Exact by default. */
  sharpness?: number;
  guide?: Guide;
  /** A guess of the DC start. */
  start?: Float64Array;
  /** Overrides the bytes that stored potentials may take. */
  memory?: number;
  stages?: Stage[];
  tolerance?: number;
  /** Sees each stage as it is solved. */
  visit?(stage: Stage, potential: Float64Array, quantities: Record<string, Quantity>): void;
}

/** A solved design. It can be differentiated until its model solves another. */
export interface Solution {
  model: Model;
  system: System;
  jacobian: Jacobian;
  stages: Stage[];
  trajectory: Trajectory;
  powers: number[];
  quantities: Record<string, Quantity>;
  readings: Record<string, Reading>;
  tolerance: number;
  work: Work;
}

/** The derivative of each quantity by each of the model's parameters. */
export type Gradients = Record<string, number[]>;

/** One numbering for problems that differ in their loads and quantities alone. */
export function discretize(problems: Problem[], parameters: Parameter[]): Discretization {
  const { device } = problems[0];
  const { mesh } = device.shape;
  if (parameters.some(({ kind }) => kind === "dimension"))
    return new Discretization(device, { regions: new Set(Object.keys(device.materials)), nodes: [] });
  const specs = problems.flatMap(({ quantities }) => Object.values(quantities));
  const coordinates = device.shape.place(device.dimensions);
  const probes = specs.flatMap((spec) => settingsOfType<Point>(spec, "point"));
  return new Discretization(device, {
    regions: new Set([
      ...parameters.flatMap((parameter) => (parameter.kind === "dimension" ? [] : [parameter.region])),
      ...specs.flatMap((spec) => (spec.kind.reads ? [] : settingsOfType<string>(spec, "region"))),
    ]),
    nodes: [
      ...probes.flatMap((point) => locate(coordinates, mesh.triangles, point)?.nodes ?? []),
      ...specs.flatMap(({ kind, values }) => kind.reads?.(values as never, device) ?? []),
      ...[...mesh.curves.values()].flatMap((ends) => [...ends]),
    ],
  });
}

/** A problem as a function of some of its parameters, on a fixed mesh connectivity and a fixed time grid. */
export class Model {
  readonly start: number[];
  readonly discretization: Discretization;
  readonly times: number[];
  readonly moves: boolean;

  constructor(
    readonly problem: Problem,
    readonly parameters: Parameter[],
    times?: number[],
    discretization?: Discretization,
  ) {
    this.start = parameters.map((parameter) => valueOfParameter(problem.device, parameter));
    this.moves = parameters.some((parameter) => parameter.kind === "dimension");
    this.discretization = discretization ?? discretize([problem], parameters);
    this.times = times ?? this.firstGrid();
  }

  get landmarks(): Landmarks {
    const { device, quantities, time } = this.problem;
    const instants = Object.values(quantities).flatMap((spec) => settingsOfType<number>(spec, "time"));
    return landmarksOf(device.electrodes, instants, time.end);
  }

  /** The same model on another time grid. The two share their matrices. */
  on(times: number[]): Model {
    return new Model(this.problem, this.parameters, times, this.discretization);
  }

  solve(values: ArrayLike<number> = this.start, options: SolveOptions = {}): Solution {
    const { problem } = this;
    const { sharpness = Infinity, tolerance = problem.solver.tolerance, memory = problem.solver.memory } = options;
    const stages = options.stages ?? stagesOf(problem.time.scheme, this.times);
    const work = { ...noWork(), forwardSolves: 1 };
    const system = this.systemAt(values);
    const jacobian = new Jacobian(system, work);
    const integrator = new Integrator(system, jacobian, tolerance, stages);
    const trajectory = new Trajectory(integrator, stages, memory / (8 * this.discretization.size));
    const quantities = mapValues(problem.quantities, ({ kind, values: settings }) =>
      kind.create(settings as never, system, sharpness),
    );
    const powers: number[] = [];
    const visit = (stage: Stage, potential: Float64Array, power: number): void => {
      trajectory.record(stage, potential);
      powers.push(power);
      for (const quantity of Object.values(quantities)) quantity.observe(stage, potential, power);
      options.visit?.(stage, potential, quantities);
    };
    integrator.run(stages, visit, options.guide, options.start);
    const readings = mapValues(quantities, (quantity, name) => {
      const reading = quantity.read();
      if (!Number.isFinite(reading.value + reading.smooth)) throw new SolveError(`${name} is not a finite number.`);
      return reading;
    });
    return { model: this, system, jacobian, stages, trajectory, powers, quantities, readings, tolerance, work };
  }

  /** The potential of the DC start alone. */
  solveStart(values: ArrayLike<number>, guess?: Float64Array): Float64Array {
    const { time, solver } = this.problem;
    const system = this.systemAt(values);
    const stages = stagesOf(time.scheme, this.times);
    return new Integrator(system, new Jacobian(system, noWork()), solver.tolerance, stages).start(stages[0], guess);
  }

  private systemAt(values: ArrayLike<number>): System {
    const device = withValues(this.problem.device, this.parameters, values);
    const coordinates = device.shape.place(device.dimensions);
    if (this.problem.morphs && !(maxAbs(distortions(device.shape.mesh, coordinates)) <= DISTORTION_REFUSED)) {
      throw new SolveError("This change of the dimensions is too large for one mesh to follow. Make it smaller.");
    }
    return new System(device, this.discretization, coordinates);
  }

  /** With a tolerance, this is only where `chooseSteps` begins. */
  private firstGrid(): number[] {
    const { device, time } = this.problem;
    if (time.tolerance) return firstGuess(this.landmarks, device.electrodes);
    return fixedGrid(this.landmarks, time.steps ?? 0, time.firstStep);
  }
}
