import { SolveError } from "../base/errors.js";
import { addScaled, dot, maxAbs, times } from "../base/vectors.js";
import { Extrapolator } from "../eqs/extrapolator.js";
import type { Stage } from "../eqs/schemes.js";
import type { Solution } from "./model.js";

/** An iteration, with its product and its vector updates, costs about this many solves. */
const ITERATION_COST = 2.2;
const USUAL_ITERATIONS = 3;
/** The tolerance of these solves over that of the potentials, whose errors steep laws magnify. */
const SLACK = 10;

interface Column {
  source: Float64Array;
  solution: Float64Array;
  residual: Float64Array;
  direction: Float64Array;
  scratch: Float64Array;
  alignment: number;
  size: number;
}

/** Several right-hand sides share one pass over the factor, so each costs less than one solve. */
const passCost = (columns: number): number => 0.5 + 0.5 * columns;

/**
 * Solves with each stage's Jacobian in turn, for a fixed number of right-hand sides. With many of them or a small
 * matrix it factors at every stage. Otherwise an old factor preconditions conjugate gradients from an extrapolated start.
 */
export class TangentSolver {
  /** Per right-hand side, one for the steps and one for the stages between, which follow different curves. */
  private readonly extrapolators: Extrapolator[][] = [];
  private readonly spare: Float64Array[][] = [];

  constructor(private readonly run: Solution) {}

  /** The system's media must be at the stage's potential. A source that is undefined is zero and is skipped. */
  solve({ rate, index, isStep }: Stage, sources: (Float64Array | undefined)[], solutions: Float64Array[]): void {
    const { system, jacobian } = this.run;
    const active = times(sources.length, (k) => k).filter((k) => sources[k]);
    if (active.length === 0) return;
    const pass = passCost(active.length);
    const iterative = pass * USUAL_ITERATIONS * ITERATION_COST < jacobian.cost + pass && !system.isLinear;
    const extrapolatorOf = (k: number): Extrapolator => {
      this.extrapolators[k] ??= [new Extrapolator(), new Extrapolator()];
      return this.extrapolators[k][isStep ? 0 : 1];
    };

    let solved = false;
    if (iterative && jacobian.suits(rate)) {
      for (const k of active) extrapolatorOf(k).predict(index, solutions[k]);
      solved = this.iterate(
        rate,
        active.map((k, slot) => this.column(slot, sources[k] as Float64Array, solutions[k])),
      );
    }
    if (!solved) {
      if (!jacobian.isExactFor(rate) && !jacobian.factor(rate)) {
        throw new SolveError("The conductivities span too many decades to differentiate this design.");
      }
      for (const k of active) solutions[k].set(sources[k] as Float64Array);
      jacobian.solve(active.map((k) => solutions[k]));
    }
    if (iterative) for (const k of active) extrapolatorOf(k).push(index, solutions[k]);
  }

  private column(slot: number, source: Float64Array, solution: Float64Array): Column {
    this.spare[slot] ??= times(3, () => this.run.system.vector());
    const [residual, direction, scratch] = this.spare[slot];
    return { source, solution, residual, direction, scratch, alignment: Infinity, size: 0 };
  }

  /** False once a new factor would be cheaper than going on. */
  private iterate(rate: number, all: Column[]): boolean {
    const { system, jacobian } = this.run;
    const { network, free } = system.discretization;
    const tolerance = SLACK * this.run.tolerance;
    const matrix = system.assembleJacobian(rate);
    const pick = (columns: Column[], key: "solution" | "direction" | "scratch"): Float64Array[] =>
      columns.map((column) => column[key]);

    network.multiply(matrix, pick(all, "solution"), pick(all, "scratch"));
    for (const column of all) {
      const { residual, source, scratch } = column;
      for (let i = 0; i < free; i++) residual[i] = source[i] - scratch[i];
      column.direction.fill(0);
      column.size = jacobian.sizeOf(residual);
    }
    let spent = 0;
    for (let columns = all.filter((column) => column.size !== 0); columns.length > 0; ) {
      spent += passCost(columns.length) * ITERATION_COST;
      if (spent > jacobian.cost + passCost(all.length) * ITERATION_COST) return false;
      for (const { scratch, residual } of columns) scratch.set(residual);
      jacobian.solve(pick(columns, "scratch"));
      for (const column of columns) {
        const { direction, scratch } = column;
        const alignment = dot(column.residual, scratch);
        const carry = alignment / column.alignment;
        for (let i = 0; i < free; i++) direction[i] = scratch[i] + carry * direction[i];
        column.alignment = alignment;
      }
      network.multiply(matrix, pick(columns, "direction"), pick(columns, "scratch"));
      columns = columns.filter((column) => {
        const { solution, residual, direction, scratch, alignment } = column;
        const step = alignment / dot(direction, scratch);
        addScaled(solution, step, direction);
        addScaled(residual, -step, scratch);
        const contraction = jacobian.sizeOf(residual) / column.size;
        column.size *= contraction;
        // The largest entry misses errors in good conductors, and the energy misses those in poor ones.
        const settled =
          contraction * step * maxAbs(direction) <= tolerance * maxAbs(solution) &&
          contraction ** 2 * step * alignment <= tolerance ** 2 * dot(solution, column.source);
        return !settled;
      });
    }
    jacobian.finishStage(spent);
    return true;
  }
}
