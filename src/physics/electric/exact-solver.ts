import { SolveError } from "../../base/errors.js";
import { times } from "../../base/vectors.js";
import { axpy, maxNorm } from "../../numerics/kernels/routines.js";
import { type Allocate, allocatePlain } from "../../numerics/kernels/workspace.js";
import { Conservation } from "./conservation.js";
import { metalIn } from "./device.js";
import type { Jacobian } from "./jacobian.js";
import type { Matrix } from "./matrices.js";
import type { System } from "./system.js";

/** The tolerance of solves with the Jacobian over that of the potentials, whose errors steep laws magnify. */
export const SLACK = 50;
const MOST_REFINEMENTS = 30;

const tooStiff = ({ device }: System): SolveError =>
  new SolveError(
    `The conductivities span too many decades to differentiate this design. ${metalIn(device) ?? ""}`.trim(),
  );

/** Solves with the factor of the Jacobian itself, and refines the solutions if that factor is inaccurate. */
export class ExactSolver {
  private readonly conservation: Conservation;
  private readonly blends: Float64Array[];
  private matrix: Matrix;
  private rate = 0;

  constructor(
    private readonly system: System,
    private readonly jacobian: Jacobian,
    private readonly tolerance: number,
    allocate: Allocate = allocatePlain,
  ) {
    this.conservation = new Conservation(system);
    this.matrix = system.linear.conductivity;
    this.blends = times(3, () => allocate(system.discretization.size));
  }

  /** At the potential that the system's terms have. */
  prepare(rate: number): void {
    [this.matrix, this.rate] = [this.system.assembleJacobian(rate), rate];
    if (!this.jacobian.isExactFor(rate) && !this.jacobian.factor(rate, this.matrix)) throw tooStiff(this.system);
  }

  solve(sources: Float64Array[], solutions: Float64Array[]): void {
    for (let k = 0; k < sources.length; k++) solutions[k].set(sources[k]);
    this.jacobian.solve(solutions);
    if (!this.refine(this.matrix, sources, solutions)) throw tooStiff(this.system);
  }

  check(sources: Float64Array[], solutions: Float64Array[]): void {
    if (!this.areSolved(this.matrix, this.rate, sources, solutions)) throw tooStiff(this.system);
  }

  private refine(matrix: Matrix, sources: Float64Array[], solutions: Float64Array[]): boolean {
    const { system, jacobian, tolerance } = this;
    if (jacobian.inaccuracy <= SLACK * tolerance) return true;
    const corrections = sources.map(() => system.vector());
    const enough = Math.max(1e-9, SLACK * tolerance);
    for (let round = 1; round <= MOST_REFINEMENTS; round++) {
      system.discretization.matrices.multiply(matrix, solutions, corrections);
      for (let k = 0; k < sources.length; k++) axpy(corrections[k], -1, sources[k]);
      jacobian.solve(corrections);
      for (let k = 0; k < sources.length; k++) axpy(solutions[k], -1, corrections[k]);
      // A solution that is zero but for rounding never settles, so the bound on the error counts as well.
      if (jacobian.inaccuracy ** (round + 1) <= enough) return true;
      if (corrections.every((correction, k) => maxNorm(correction) <= enough * maxNorm(solutions[k]))) return true;
    }
    return false;
  }

  /** Tests the true residual. The equations are linear, so one uneven blend of the columns shows a fault in any. */
  areSolved(matrix: Matrix, rate: number, sources: Float64Array[], solutions: Float64Array[]): boolean {
    const [source, solution, residual] = this.blends.map((blend) => blend.fill(0));
    solutions.forEach((column, k) => {
      const size = maxNorm(column);
      // Digits are lost near underflow, where a column no longer matters.
      if (size < 1e-200) return;
      const weight = (1 + Math.sin(k) / 2) / size;
      axpy(source, weight, sources[k]);
      axpy(solution, weight, column);
    });
    this.system.discretization.matrices.multiply(matrix, [solution], [residual]);
    axpy(residual, -1, source);
    return this.conservation.holdsAtNodes(residual, rate, SLACK * this.tolerance * solutions.length);
  }
}
