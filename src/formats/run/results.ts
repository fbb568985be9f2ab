/** What run folders hold and `--json` prints. All numbers are SI. A key, once released, keeps its meaning. */

import type { Dimension, Point } from "../../base/settings.js";
import type { StoredSteadyCurve } from "./fields.js";

export const RUN_FORMAT = 3;

export const OPTIMIZERS = ["sqp", "lbfgsb", "cg", "nelder-mead"] as const;
export type OptimizerName = (typeof OPTIMIZERS)[number];
export const METHODS = ["adjoint", "direct", "fd", "continuous"] as const;
export type Method = (typeof METHODS)[number];

export type Numbers = Record<string, number>;

/** The control values of a profile in two directions: rows of one length, each at one place along `axis`. */
export interface ProfileGrid {
  region: string;
  axis: 0 | 1;
  rowLength: number;
}

export interface VariableInfo {
  name: string;
  /** The name in the study, which the values of a profile or of a list share. */
  group: string;
  /** It is an entry of a list of dimensions. */
  isListed?: boolean;
  grid?: ProfileGrid;
  dimension: Dimension;
  start: number;
  min: number;
  max: number;
  log: boolean;
}

/** run.json */
export interface RunInfo {
  format: number;
  fieldgrade: string;
  command: keyof Results;
  /** The command line, without the options that only say where to write. */
  arguments: string[];
  /** The options that decide the result. */
  options: Record<string, unknown>;
  /** Of a resumed run: the format that it began in, whose defaults still hold for its study. */
  firstFormat?: number;
  created: string;
  title: string;
  /** The SHA-256 of each file under inputs/. */
  inputs: Record<string, string>;
  variables: VariableInfo[];
  quantities: Record<string, Dimension>;
  /** What the study calls some of them, and some of its variables. */
  labels?: Record<"quantities" | "variables", Record<string, string>>;
  /** Those that fieldgrade measures for its own use. */
  internal: string[];
  limits: { name: string; bound: "max" | "min"; limit: number }[];
  /** The quantities of the objective. */
  minimized: string[];
}

export interface IterationRecord {
  iteration: number;
  design: Numbers;
  quantities: Numbers;
  /** The weighted sum of the quantities, each over its starting value. */
  objective: number;
  /** The worst excess over a limit, as a share of it; 0 if all hold. */
  violation: number;
  projectedGradient: number;
  /** The largest move of a variable, as a share of its range. */
  step: number;
  /** How the gradients were found, if load cases differ in that, "both"; and how many leading peaks had one each. */
  method?: Method | "both";
  peaks?: number;
  /** Forward solves, linear solves and solving time so far. */
  evaluations: number;
  solves: number;
  seconds: number;
}

/** A trial design that could not be solved, after which the step was shortened. */
export interface FailureRecord {
  iteration: number;
  failure: string;
  design: Numbers;
}

export type LogRecord = IterationRecord | FailureRecord;

/** Where a worst value comes from. A corner gives −1 or 1 for each tolerance. */
export interface Governing {
  case?: string;
  corner?: Numbers;
}

export interface LimitResult extends Governing {
  name: string;
  bound: "max" | "min";
  limit: number;
  value: number;
  finerValue?: number;
  /** On the finer mesh too, if it was solved. */
  holds: boolean;
  active: boolean;
  /** The first-order estimate of the share by which the objective falls if this limit is relaxed by 10%. */
  gainIfRelaxed?: number;
}

export interface Bound {
  variable: string;
  bound: "max" | "min";
}

/** Two curves that a search drove into each other. */
export interface Collision {
  curves: [string, string];
  /** Their distance, as a formula in the dimensions, and a limit on it to begin with. */
  gap: string;
  least: number;
}

export interface Optimum {
  status: "converged" | "infeasible" | "stalled" | "evaluation-limit" | "interrupted";
  evaluations: number;
  iterations: number;
  objective: number;
  /** The optimum or, if the run did not converge, the best design that was solved. */
  design: Numbers;
  quantities: Numbers;
  errors?: Numbers;
  terms: ({ name: string; weight: number; value: number } & Governing)[];
  limits: LimitResult[];
  /** The same design on a mesh twice as fine, with steps half as long. */
  finer?: Solved;
  /** The objective's relative change per whole range of each variable, while the others keep the limits held. */
  effects?: Numbers;
  /** The bounds that hold the optimum back, and the first-order gain if each were moved by a tenth of its range. */
  bounds?: (Bound & { gainIfMoved: number })[];
  /** If the limits cannot be met: those that conflict, and the bounds in the way, the one that matters most first. */
  conflict?: { limits: string[]; bounds: Bound[] };
  collision?: Collision;
  warnings?: string[];
}

export interface DiscretizationSize {
  nodes: number;
  /** Over all load cases. */
  steps: number;
}

export interface Solved extends DiscretizationSize {
  design: Numbers;
  /** Under a quantity's name, its largest case, or a margin's least; under quantity@case, that case. */
  quantities: Numbers;
  /** The estimated size of each one's error, from mesh and steps together, in its unit. */
  errors?: Numbers;
  /** When and where each maximum occurs. `withoutDc` is set if its load case does not start from DC, though others do. */
  peaks: Record<string, { time: number; point: Point; withoutDc?: boolean }>;
  /** The time of the DC start, if a record puts it before 0. */
  startsAt?: number;
  /** Set if no load case starts from DC. */
  withoutDc?: boolean;
}

export interface SolveResult extends Solved {
  status: "done";
  /** With --check: the same design on a mesh twice as fine, with steps half as long. */
  finer?: Solved;
  warnings: string[];
}

export interface TaylorResult {
  quantity: string;
  variable: string;
  steps: number[];
  remainders: number[];
  /** The fitted order; absent if the remainders are rounding noise. */
  order?: number;
  passed: boolean;
}

export interface SensitivityResult extends Solved {
  status: "done" | "taylor-test-failed";
  method: Method;
  gradients: Record<string, Numbers>;
  taylor?: TaylorResult[];
  finer?: Solved;
  warnings: string[];
}

export interface OptimizeResult extends Optimum, Solved {
  optimizer: OptimizerName;
  seconds: number;
  start: Solved;
  /** d ln(quantity) per whole range of each variable, with maxima smoothed as in the last round. */
  sensitivities: Record<string, Numbers>;
  /** For each variable but profiles, the values between which it can lie, by itself, with hardly any loss. */
  ranges?: Record<string, Point>;
  /** With several starts: the distinct optima, best first, and the starts that ended in none. */
  optima?: (Pick<Optimum, "objective" | "design" | "quantities" | "errors"> & { starts: number; study: string })[];
  lostStarts?: string[];
  warnings: string[];
}

export interface PointResult {
  design: Numbers;
  quantities?: Numbers;
  errors?: Numbers;
  failure?: string;
}

/** "incomplete" if some points failed or were not run. The others are reported all the same. */
export type BatchStatus = "done" | "incomplete" | "interrupted";

export interface SweepResult {
  status: BatchStatus;
  axes: { name: string; values: number[] }[];
  /** The last axis runs fastest. */
  points: PointResult[];
  warnings: string[];
}

export interface ParetoResult {
  status: BatchStatus;
  minimized: string;
  against: string;
  front: { design: Numbers; quantities: Numbers; errors?: Numbers; study: string }[];
  /** The quantities of the study's own design. */
  start?: Numbers;
  dominated: number;
  evaluations: number;
  warnings: string[];
}

export interface Spread {
  nominal: number;
  /** The linear change when one tolerance is used in full, largest first. */
  causes: { name: string; effect: number }[];
  /** From the gradient, for independent scatter that is even within each tolerance. */
  linear: { deviation: number; low: number; high: number };
  sampled?: { mean: number; deviation: number; low: number; high: number; values: number[] };
}

export interface ToleranceResult {
  status: BatchStatus;
  design: Numbers;
  samples: number;
  /** Of the nominal values. The samples share their mesh and steps, so the spreads are hardly touched. */
  errors?: Numbers;
  spreads: Record<string, Spread>;
  /** The share of the samples that meet each limit of run.json. */
  yields: number[];
  warnings: string[];
}

export interface CostRow {
  series: "variables" | "quantities" | "own";
  method: Method;
  variables: number;
  quantities: number;
  /** Values and gradients together: the median of so many turns, and the range of eight in ten. */
  seconds: number;
  turns?: number;
  spread?: Point;
  factorizations: number;
  solves: number;
  /** Measured at the fewest and the most variables, and interpolated between. */
  peakMegabytes: number;
  /** The largest difference from the adjoint's gradient, over that gradient's largest entry. */
  disagreement: number;
  /** Only some variables were run; time and counts are scaled up from them. */
  extrapolated: boolean;
}

export interface CompareResult extends DiscretizationSize {
  status: BatchStatus;
  rows: CostRow[];
  /** The number of variables above which the adjoint is faster than the direct method. */
  crossover?: number;
  crossoverRange?: Point;
  /** With the study's own variables, shapes included. */
  own?: CostRow[];
  warnings: string[];
}

export interface Series {
  label: string;
  x: number[];
  y: number[];
}

export interface ValidateResult {
  status: "done" | "failed";
  nodes: number;
  checks: { name: string; measured: number; target: string; passed: boolean }[];
  figures: Record<
    "potentialByPermittivity" | "potentialError" | "energyByConductivity" | "energyError" | "law" | "jointError",
    Series[]
  >;
  /** Measured and computed in turn: the voltage of inception by the gap, and its field by the wire's radius. */
  measurements?: Record<"sphereGaps" | "wires", Series[]>;
  warnings: string[];
}

export interface FitResult {
  status: "done" | "undetermined";
  /** a1 to a4. Data at several temperatures give them at 20 °C, and activationEnergy too. */
  parameters: Record<string, { value: number; determined: boolean; factor?: number }>;
  /** The root mean square of ln(fitted / measured). */
  residual: number;
  measured: Series;
  warnings: string[];
}

export interface CheckResult extends Pick<DiscretizationSize, "nodes"> {
  /** A faulty study has a result only if it holds a drawing to show. */
  status: "done" | "faulty";
  faults?: string[];
  warnings: string[];
}

/** The result of any command whose design turned out to be in thermal runaway. */
export interface RunawayResult {
  status: "runaway";
  message: string;
  /** If the start has no steady state. */
  curve?: StoredSteadyCurve;
  warnings: string[];
}

/** result.json, by command. */
export interface Results {
  solve: SolveResult;
  sensitivity: SensitivityResult;
  optimize: OptimizeResult;
  sweep: SweepResult;
  pareto: ParetoResult;
  tolerance: ToleranceResult;
  compare: CompareResult;
  validate: ValidateResult;
  fit: FitResult;
  check: CheckResult;
}
