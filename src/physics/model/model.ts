import { SolveError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { mapValues, maxAbs, nearestTo } from "../../base/vectors.js";
import { DISTORTION_REFUSED, distortions } from "../../device/geometry/distortion.js";
import { locate } from "../../device/geometry/locate.js";
import type { Branch } from "../coupling/branch.js";
import { Coupling } from "../coupling/coupling.js";
import { HeatedIntegrator } from "../coupling/heated-integrator.js";
import { PeriodicIntegrator } from "../coupling/periodic.js";
import { LOOSEST_PERIODIC } from "../coupling/settling.js";
import type { Device } from "../electric/device.js";
import { Discretization } from "../electric/discretization.js";
import { Integrator, type WarmStart } from "../electric/integrator.js";
import { Jacobian, noWork, type Work } from "../electric/jacobian.js";
import { System } from "../electric/system.js";
import { Trajectory } from "../electric/trajectory.js";
import { heatCorners } from "../heat/body.js";
import type { HeatLayout } from "../heat/layout.js";
import { HeatSystem } from "../heat/system.js";
import { type Quantity, type QuantitySpec, type Reading, settingsOfType, specAt } from "../quantities/quantity.js";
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
  /** The maxima whose leading peaks are to be told apart. */
  watched?: string[];
  guide?: WarmStart;
  /** A guess of the DC start. */
  start?: Float64Array;
  /** Overrides the bytes that stored potentials may take. */
  memory?: number;
  stages?: Stage[];
  tolerance?: number;
  /** The error that a periodic start and its gradients may keep, as a share of the voltage and of the temperature rise. */
  startTolerance?: number;
  /** Finds the margins against runaway and nothing else, which is possible without a steady state. */
  marginsOnly?: boolean;
  /** Sees each stage as it is solved. */
  visit?(stage: Stage, potential: Float64Array, quantities: Record<string, Quantity>): void;
}

/** A solved design. It can be differentiated, and its fields read, until it is released. */
export interface Solution {
  model: Model;
  system: System;
  jacobian: Jacobian;
  integrator: Integrator;
  /** With heat. Each state then holds the temperatures after the potential. */
  coupling?: Coupling;
  /** With heat and a DC start. */
  branch?: Branch;
  stages: Stage[];
  trajectory: Trajectory;
  powers: number[];
  /** The highest temperature at each stage, with heat. */
  hottest: number[];
  quantities: Record<string, Quantity>;
  readings: Record<string, Reading>;
  tolerance: number;
  work: Work;
  /** Frees its memory at once. Its readings and states stay valid. */
  release(): void;
}

/** The derivative of each quantity by each of the model's parameters. */
export type Gradients = Record<string, number[]>;

/** One numbering for problems that differ in their loads and quantities alone. `whole` keeps all nodes in it. */
export function discretize(problems: Problem[], parameters: Parameter[], whole: boolean = false): Discretization {
  const { device } = problems[0];
  const { mesh } = device.shape;
  const heat = problems.some((problem) => problem.device.heat);
  if (whole || parameters.some(({ kind }) => kind === "dimension"))
    return new Discretization(device, { regions: new Set(Object.keys(device.materials)), nodes: [], heat });
  const specs = problems.flatMap(({ quantities }) => Object.values(quantities));
  const coordinates = device.shape.place(device.dimensions);
  const probes = specs.flatMap((spec) => settingsOfType<Point>(spec, "point"));
  return new Discretization(device, {
    heat,
    regions: new Set([
      ...(heat ? Object.keys(device.thermalMaterials) : []),
      ...parameters.flatMap((parameter) => ("region" in parameter ? [parameter.region] : [])),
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
    return landmarksOf(device.electrodes, instants, time.end, heatCorners(device, time.end));
  }

  /** The `memory` for a solve whose stages nothing will read again. A periodic start reads its own. */
  get leastMemory(): number | undefined {
    return this.problem.time.start === "periodic" ? undefined : 0;
  }

  /** The same model on another time grid. The two share their matrices. */
  on(times: number[]): Model {
    return new Model(this.problem, this.parameters, times, this.discretization);
  }

  solve(values: ArrayLike<number> = this.start, options: SolveOptions = {}): Solution {
    const { problem } = this;
    const { sharpness = Infinity, memory = problem.solver.memory } = options;
    const tolerance = this.usableTolerance(options.tolerance ?? problem.solver.tolerance);
    const stages = options.stages ?? this.stages;
    const work = { ...noWork(), forwardSolves: 1 };
    const parts = this.partsAt(values, stages, tolerance, memory, work, options.startTolerance);
    const { system, integrator, coupling } = parts;
    const trajectory = new Trajectory(integrator, stages, memory / (8 * integrator.vector().length));
    const steps = stages.flatMap(({ time, isStep }) => (isStep ? [time] : []));
    const specs = Object.entries(problem.quantities).filter(([, { kind }]) => kind.isMargin || !options.marginsOnly);
    const quantities = mapValues(Object.fromEntries(specs), (spec, name) => {
      const { kind, values: settings } = specAt(spec, system.device.dimensions);
      const onGrid = mapValues(settings, (value, key) =>
        kind.settings[key]?.type === "time" ? nearestTo(value as number, steps) : value,
      );
      const quantity = kind.create(onGrid as never, system, sharpness, parts);
      if (options.watched?.includes(name)) quantity.watchPeaks?.();
      return quantity;
    });
    const [powers, hottest]: number[][] = [[], []];
    const visit = (stage: Stage, state: Float64Array, power: number): void => {
      trajectory.record(stage, state);
      powers.push(power);
      if (coupling) hottest.push(maxAbs(coupling.temperatureIn(state)));
      for (const quantity of Object.values(quantities)) quantity.observe(stage, state, power);
      options.visit?.(stage, state, quantities);
    };
    if (!options.marginsOnly) integrator.run(visit, options.guide, options.start);
    const readings = mapValues(quantities, (quantity, name) => {
      const reading = quantity.read();
      if (!Number.isFinite(reading.value + reading.smooth)) throw new SolveError(`${name} is not a finite number.`);
      return reading;
    });
    const solved = { stages: options.marginsOnly ? [] : stages, trajectory, powers, hottest, quantities, readings };
    return { ...parts, ...solved, model: this, tolerance, work, release: () => system.memory.release() };
  }

  /** The state at the start alone. */
  solveStart(values: ArrayLike<number>, guess?: Float64Array): Float64Array {
    const { tolerance, memory } = this.problem.solver;
    const { system, integrator } = this.partsAt(values, this.stages, this.usableTolerance(tolerance), memory, noWork());
    const start = integrator.start(guess);
    system.memory.release();
    return start;
  }

  /** The grid's own value of an instant that it was made to contain. */
  instantNear(time: number): number {
    return nearestTo(time, this.times);
  }

  /** The shortest ε/σ at a start that is out of balance, as an electrostatic one is. Infinite for any other. */
  firstRelaxation(values: ArrayLike<number>): number {
    const { time, solver } = this.problem;
    if (time.start !== "electrostatic" || this.times.length < 2) return Infinity;
    const { system, integrator } = this.partsAt(values, this.stages, solver.tolerance, 0, noWork());
    integrator.start();
    const shortest = system.shortestRelaxation;
    system.memory.release();
    return shortest;
  }

  private get stages(): Stage[] {
    const { scheme, start } = this.problem.time;
    return stagesOf(scheme, this.times, start);
  }

  private usableTolerance(tolerance: number): number {
    return this.problem.time.start === "periodic" ? Math.min(tolerance, LOOSEST_PERIODIC) : tolerance;
  }

  private partsAt(
    values: ArrayLike<number>,
    stages: Stage[],
    tolerance: number,
    memory: number,
    work: Work,
    startTolerance?: number,
  ): Pick<Solution, "system" | "jacobian" | "integrator" | "coupling" | "branch"> {
    const system = this.systemAt(values);
    const jacobian = new Jacobian(system, work);
    const { device, coordinates, discretization } = system;
    const duration = stages[stages.length - 1].time - stages[0].time;
    const coupling =
      device.heat &&
      new Coupling(
        system,
        new HeatSystem(device, discretization.heat as HeatLayout, coordinates, duration, system.memory),
      );
    if (this.problem.time.start === "periodic") {
      const room = memory / (8 * discretization.size);
      const integrator = new PeriodicIntegrator(system, coupling, jacobian, tolerance, stages, room, startTolerance);
      return { system, jacobian, coupling, integrator };
    }
    if (!coupling) return { system, jacobian, integrator: new Integrator(system, jacobian, tolerance, stages) };
    const integrator = new HeatedIntegrator(coupling, jacobian, tolerance, stages);
    return { system, jacobian, coupling, integrator, branch: stages[0].rate === 0 ? integrator.branch : undefined };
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
    const { device, time, quantities } = this.problem;
    if (!time.tolerance) return fixedGrid(this.landmarks, time.steps ?? 0, time.firstStep);
    const rates = Object.values(quantities).filter(({ kind }) => kind.isRate);
    return firstGuess(
      this.landmarks,
      device.electrodes,
      rates.flatMap((spec) => settingsOfType<number>(spec, "time")),
    );
  }
}
