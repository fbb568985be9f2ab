import { LuDecomposition, Matrix } from "ml-matrix";
import { dot } from "../../base/vectors.js";
import type { Iterate } from "./objective.js";

/** The limited-memory BFGS matrix in compact form: B = θ·I − W·M·Wᵀ. */
export interface CompactForm {
  theta: number;
  /** One row per variable. */
  w: number[][];
  /** The inverse of M. */
  middle: Matrix;
  timesM(vector: number[]): number[];
}

/** The most recent changes of position and gradient. */
export class Curvature {
  private moves: Float64Array[] = [];
  private turns: Float64Array[] = [];

  constructor(private readonly memory: number) {}

  get isEmpty(): boolean {
    return this.moves.length === 0;
  }

  clear(): void {
    this.moves = [];
    this.turns = [];
  }

  /** A pair without positive curvature would spoil the matrix, and is skipped. */
  learn(from: Iterate, to: Iterate): void {
    const move = to.x.map((x, i) => x - from.x[i]);
    const turn = to.gradient.map((slope, i) => slope - from.gradient[i]);
    if (!(dot(move, turn) > 1e-10 * Math.sqrt(dot(move, move) * dot(turn, turn)))) return;
    this.moves = [...this.moves, move].slice(-this.memory);
    this.turns = [...this.turns, turn].slice(-this.memory);
  }

  compactForm(size: number): CompactForm {
    // Scaling a pair leaves B as it is, and keeps M well conditioned when the steps shrink.
    const scales = this.moves.map((move, k) => 1 / Math.sqrt(dot(move, this.turns[k])));
    const [moves, turns] = [this.moves, this.turns].map((all) =>
      all.map((vector, k) => vector.map((entry) => entry * scales[k])),
    );
    const count = moves.length;
    const theta = count > 0 ? dot(turns[count - 1], turns[count - 1]) : 1;
    const middle = new Matrix(2 * count, 2 * count);
    for (let i = 0; i < count; i++) {
      middle.set(i, i, -1);
      for (let j = 0; j < count; j++) {
        middle.set(count + i, count + j, theta * dot(moves[i], moves[j]));
        if (j >= i) continue;
        const mixed = dot(moves[i], turns[j]);
        middle.set(count + i, j, mixed).set(j, count + i, mixed);
      }
    }
    const w = Array.from({ length: size }, (_, i) => [
      ...turns.map((turn) => turn[i]),
      ...moves.map((move) => theta * move[i]),
    ]);
    return { theta, w, middle, timesM: solverFor(middle) };
  }
}

/** Gives NaN for a singular matrix, which the caller sees as a direction that does not descend. */
export function solverFor(matrix: Matrix): (vector: number[]) => number[] {
  if (matrix.rows === 0) return () => [];
  const factors = new LuDecomposition(matrix);
  return (vector) =>
    factors.isSingular() ? vector.map(() => Number.NaN) : factors.solve(Matrix.columnVector(vector)).to1DArray();
}
