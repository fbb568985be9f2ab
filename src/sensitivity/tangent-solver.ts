import { SolveError } from "../base/errors.js";
import { addScaled, maxAbs, times } from "../base/vectors.js";
import { Conservation } from "../eqs/conservation.js";
import type { Solution } from "../model/model.js";
import { Extrapolator } from "../time/extrapolator.js";
import type { Stage } from "../time/schemes.js";
import { ConjugateGradients } from "./conjugate-gradients.js";

/** An iteration, with its product and its vector updates, costs about this many solves. */
const ITERATION_COST = 2.2;
/** Iterating must beat a new factor even at this many iterations, since the factor also gives the more exact answer. */
const ASSUMED_ITERATIONS = 8;
/** The tolerance of these solves over that of the potentials, whose errors steep laws magnify. */
const SLACK = 50;
const MOST_REFINEMENTS = 30;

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
  private readonly conservation: Conservation;
  private readonly blends: Float64Array[];

  constructor(private readonly run: Solution) {
    this.conservation = new Conservation(run.system);
    this.blends = times(3, () => run.system.vector());
  }

  /** The system's media must be at the stage's potential. A source that is undefined is zero and is skipped. */
  solve({ rate, index, isStep }: Stage, sources: (Float64Array | undefined)[], solutions: Float64Array[]): void {
    const { system, jacobian } = this.run;
    const active = times(sources.length, (k) => k).filter((k) => sources[k]);
    if (active.length === 0) return;
    const pass = passCost(active.length);
    const iterative = pass * ASSUMED_ITERATIONS * ITERATION_COST < jacobian.cost + pass && !system.isLinear;
    const extrapolatorOf = (k: number): Extrapolator => {
      this.extrapolators[k] ??= [new Extrapolator(), new Extrapolator()];
      return this.extrapolators[k][isStep ? 0 : 1];
    };

    const loads = active.map((k) => sources[k] as Float64Array);
    const unknowns = active.map((k) => solutions[k]);
    let solved = false;
    if (iterative && jacobian.suits(rate) && jacobian.inaccuracy <= SLACK * this.run.tolerance) {
      for (const k of active) extrapolatorOf(k).predict(index, solutions[k]);
      solved = this.iterate(rate, loads, unknowns);
    }
    if (!solved) this.solveDirectly(rate, loads, unknowns);
    if (iterative) for (const k of active) extrapolatorOf(k).push(index, solutions[k]);
  }

  /** Solves with the factor of this very matrix, and refines the solutions if that factor is inaccurate. */
  solveDirectly(rate: number, sources: Float64Array[], solutions: Float64Array[]): void {
    const { system, jacobian } = this.run;
    const matrix = system.assembleJacobian(rate);
    if (jacobian.isExactFor(rate) || jacobian.factor(rate, matrix)) {
      for (let k = 0; k < sources.length; k++) solutions[k].set(sources[k]);
      jacobian.solve(solutions);
      if (this.refine(matrix, sources, solutions) && this.areSolved(matrix, rate, sources, solutions)) return;
    }
    throw new SolveError("The conductivities span too many decades to differentiate this design.");
  }

  private refine(matrix: Float64Array, sources: Float64Array[], solutions: Float64Array[]): boolean {
    const { system, jacobian, tolerance } = this.run;
    if (jacobian.inaccuracy <= SLACK * tolerance) return true;
    const corrections = sources.map(() => system.vector());
    const enough = Math.max(1e-9, SLACK * tolerance);
    for (let round = 1; round <= MOST_REFINEMENTS; round++) {
      system.discretization.network.multiply(matrix, solutions, corrections);
      for (let k = 0; k < sources.length; k++) addScaled(corrections[k], -1, sources[k]);
      jacobian.solve(corrections);
      for (let k = 0; k < sources.length; k++) addScaled(solutions[k], -1, corrections[k]);
      // A solution that is zero but for rounding never settles, so the bound on the error counts as well.
      if (jacobian.inaccuracy ** (round + 1) <= enough) return true;
      if (corrections.every((correction, k) => maxAbs(correction) <= enough * maxAbs(solutions[k]))) return true;
    }
    return false;
  }

  /** Tests the true residual. The equations are linear, so one uneven blend of the columns shows a fault in any. */
  private areSolved(matrix: Float64Array, rate: number, sources: Float64Array[], solutions: Float64Array[]): boolean {
    const [source, solution, residual] = this.blends.map((blend) => blend.fill(0));
    solutions.forEach((column, k) => {
      const size = maxAbs(column);
      // Digits are lost near underflow, where a column no longer matters.
      if (size < 1e-200) return;
      const weight = (1 + Math.sin(k) / 2) / size;
      addScaled(source, weight, sources[k]);
      addScaled(solution, weight, column);
    });
    this.run.system.discretization.network.multiply(matrix, [solution], [residual]);
    addScaled(residual, -1, source);
    return this.conservation.holdsAtNodes(residual, rate, SLACK * this.run.tolerance * solutions.length);
  }

  /** False once a new factor would be cheaper than going on, or if the old one misled. */
  private iterate(rate: number, sources: Float64Array[], solutions: Float64Array[]): boolean {
    const { system, jacobian, tolerance } = this.run;
    while (this.columns.length < sources.length)
      this.columns.push(new ConjugateGradients(jacobian, () => system.vector()));
    let columns = this.columns.slice(0, sources.length);
    const all = (key: "residual" | "hint" | "hintImage"): Float64Array[] => columns.map((column) => column[key]);
    const matrix = system.assembleJacobian(rate);
    const multiply = jacobian.productWith(matrix, rate);
    system.discretization.network.multiply(matrix, solutions, all("residual"));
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
    return this.areSolved(matrix, rate, sources, solutions);
  }
}
