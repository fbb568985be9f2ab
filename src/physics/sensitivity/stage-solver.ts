import { SolveError } from "../../base/errors.js";
import { times } from "../../base/vectors.js";
import { axpy, maxNorm } from "../../numerics/kernels/routines.js";
import { type Allocate, allocatePlain } from "../../numerics/kernels/workspace.js";
import { CoupledSolver } from "../coupling/coupled-solver.js";
import { FixedPoint } from "../coupling/fixed-point.js";
import { MOST_PERIODS, type PeriodicIntegrator } from "../coupling/periodic.js";
import { SLACK } from "../electric/exact-solver.js";
import { voltageScale } from "../electric/integrator.js";
import type { Solution } from "../model/model.js";
import type { Stage } from "../time/schemes.js";
import { TangentSolver } from "./tangent-solver.js";

/**
 * Potentials too faint to matter beside a sweep's temperatures, as shares of the voltage: per kelvin going forwards,
 * and per multiplier on the heat going back.
 */
const FAINT = { forwards: 1e-4, back: 1e-2 };
/** A bound on what the potentials' rounding adds to the heat. It is generous, so it counts only after so many sweeps. */
const [ROUNDING, PATIENCE] = [1e-15, 8];

/** The run must be at the stage. A load that is undefined is zero and is skipped. */
export type StageSolver = (stage: Stage, loads: (Float64Array | undefined)[], solutions: Float64Array[]) => void;

export const isPeriodic = ({ model }: Solution): boolean => model.problem.time.start === "periodic";

/** Solves with the Jacobian of each stage in turn. In a periodic run the temperatures are no unknowns of a stage. */
export function stageSolver(run: Solution, transposed: boolean, allocate: Allocate = allocatePlain): StageSolver {
  const { coupling, jacobian, tolerance } = run;
  if (!coupling || isPeriodic(run)) {
    const solver = new TangentSolver(run, allocate);
    const potentialIn = (state: Float64Array): Float64Array => coupling?.potentialIn(state) ?? state;
    return (stage, loads, solutions) =>
      solver.solve(
        stage,
        loads.map((load) => load && potentialIn(load)),
        solutions.map(potentialIn),
      );
  }
  const solver = new CoupledSolver(coupling, jacobian, tolerance);
  return (stage, loads, solutions) => {
    const [given, wanted] = [loads.filter((load) => load !== undefined), solutions.filter((_, k) => loads[k])];
    if (given.length === 0) return;
    solver.prepare(stage);
    if (transposed) solver.solveTransposed(given, wanted);
    else solver.solve(given, wanted);
  };
}

/** What a sweep over a period gives, per column. */
export interface Unclosed {
  /** What is left over of the mean current, followed by the mean heat that the vertices receive. */
  left: Float64Array[];
  /** How large the potentials of the sweep were. */
  sizes: number[];
}

/**
 * Repeats a sweep over a period until it closes. `sweep` takes one vector per column.
 *
 * What a `transposed` sweep leaves is a difference of displacement currents, whose rounding the conductance of air
 * would magnify 10⁹ times. It enters the gradients unmagnified, so it is judged against the capacitances alone.
 */
export function closePeriod<T>(
  run: Solution,
  columns: number,
  transposed: boolean,
  sweep: (vectors: Float64Array[]) => Unclosed & { result: T },
): T {
  const { system, coupling, tolerance } = run;
  const integrator = run.integrator as PeriodicIntegrator;
  const { size } = system.discretization;
  const vectors = times(columns, () => integrator.vector());
  const accelerators = vectors.map(() => new FixedPoint(MOST_PERIODS, size));
  const allowed = Math.max(20 * SLACK * Math.max(tolerance, 2e-11), integrator.startTolerance);
  const voltage = voltageScale(system, run.stages) || 1;
  for (let count = 0; count < MOST_PERIODS; count++) {
    const { left, sizes, result } = sweep(vectors);
    const charged = integrator.precondition(left.map((vector) => vector.subarray(0, size)));
    coupling?.heat.solve(
      0,
      left.map((vector) => vector.subarray(size)),
    );
    const closed = vectors.map((vector, k) => {
      const [potential, temperature] = [left[k].subarray(0, size), left[k].subarray(size)];
      axpy(potential, 1, vector);
      // Symmetry can leave the potentials or the temperatures nothing but the other's rounding, which never settles.
      const faint = (transposed ? FAINT.back : FAINT.forwards) * voltage * maxNorm(temperature);
      const rounding = count < PATIENCE ? 0 : (ROUNDING * integrator.rise * maxNorm(potential)) / voltage;
      const least = [Math.max(sizes[k], faint), rounding / allowed];
      return accelerators[k].advance(vector, left[k], allowed, least, transposed ? charged[k] : undefined);
    });
    if (closed.every(Boolean)) return result;
  }
  throw new SolveError(
    `The gradients of the periodic state did not settle in ${MOST_PERIODS} periods. Try more time steps.`,
  );
}
