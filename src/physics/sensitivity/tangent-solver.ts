import { times } from "../../base/vectors.js";
import type { Allocate } from "../../numerics/kernels/workspace.js";
import { ExactSolver, SLACK } from "../electric/exact-solver.js";
import type { Solution } from "../model/model.js";
import { Extrapolator } from "../time/extrapolator.js";
import type { Stage } from "../time/schemes.js";
import { ConjugateGradients } from "./conjugate-gradients.js";

/** An iteration, with its product and its vector updates, costs about this many solves. */
const ITERATION_COST = 2.2;
/** Iterating must beat a new factor even at this many iterations, since the factor also gives the more exact answer. */
const ASSUMED_ITERATIONS = 8;

/** Several right-hand sides share one pass over the factor, so each costs less than one solve. */
const passCost = (columns: number): number => 0.5 + 0.5 * columns;

/**
 * Solves with each stage's Jacobian in turn, for a fixed number of right-hand sides. With many of them or a small
 * matrix it factors at every stage. Otherwise an old factor preconditions conjugate gradients from an extrapolated start.
 */
export class TangentSolver {
  /** Per right-hand side, one for the steps and one for the stages between, which follow different curves. */
  private readonly extrapolators: Extrapolator[][] = [];
  private readonly columns: ConjugateGradients[] = [];
  private readonly exact: ExactSolver;

  constructor(
    private readonly run: Solution,
    private readonly allocate: Allocate,
  ) {
    this.exact = new ExactSolver(run.system, run.jacobian, run.tolerance, allocate);
  }

  /** The system's terms must be at the stage's potential. A source that is undefined is zero and is skipped. */
  solve({ rate, index, isStep }: Stage, sources: (Float64Array | undefined)[], solutions: Float64Array[]): void {
    const { system, jacobian } = this.run;
    const active = times(sources.length, (k) => k).filter((k) => sources[k]);
    if (active.length === 0) return;
    const pass = passCost(active.length);
    const iterative = pass * ASSUMED_ITERATIONS * ITERATION_COST < jacobian.cost + pass && !system.isLinear;
    const extrapolatorOf = (k: number): Extrapolator => {
      this.extrapolators[k] ??= times(2, () => new Extrapolator(this.allocate));
      return this.extrapolators[k][isStep ? 0 : 1];
    };

    const loads = active.map((k) => sources[k] as Float64Array);
    const unknowns = active.map((k) => solutions[k]);
    let solved = false;
    if (iterative && jacobian.suits(rate) && jacobian.inaccuracy <= SLACK * this.run.tolerance) {
      for (const k of active) extrapolatorOf(k).predict(index, solutions[k]);
      solved = this.iterate(rate, loads, unknowns);
    }
    if (!solved) {
      this.exact.prepare(rate);
      this.exact.solve(loads, unknowns);
      this.exact.check(loads, unknowns);
    }
    if (iterative) for (const k of active) extrapolatorOf(k).push(index, solutions[k]);
  }

  /** False once a new factor would be cheaper than going on, or if the old one misled. */
  private iterate(rate: number, sources: Float64Array[], solutions: Float64Array[]): boolean {
    const { system, jacobian, tolerance } = this.run;
    while (this.columns.length < sources.length)
      this.columns.push(new ConjugateGradients(jacobian, () => this.allocate(system.discretization.size)));
    let columns = this.columns.slice(0, sources.length);
    const all = (key: "residual" | "hint" | "hintImage"): Float64Array[] => columns.map((column) => column[key]);
    const matrix = system.assembleJacobian(rate);
    const multiply = jacobian.productWith(matrix, rate);
    system.discretization.matrices.multiply(matrix, solutions, all("residual"));
    columns = columns.filter((column, k) => column.start(sources[k], solutions[k]));
    let spent = 0;
    while (columns.length > 0) {
      spent += passCost(columns.length) * ITERATION_COST;
      if (spent > jacobian.cost + passCost(sources.length) * ITERATION_COST) return false;
      for (const { hint, residual } of columns) hint.set(residual);
      jacobian.solve(all("hint"));
      multiply(all("hint"), all("residual"), all("hintImage"));
      columns = columns.filter((column) => !column.advance(SLACK * tolerance));
    }
    jacobian.finishStage(spent);
    return this.exact.areSolved(matrix, rate, sources, solutions);
  }
}
