/**
 * Minimizes a smooth function in a box. Each iteration follows the projected gradient to the first minimum of a
 * limited-memory BFGS model, which decides the variables that stay on a bound. It then minimizes the model in the
 * others, and searches along the line to that point.
 */

import { Matrix } from "ml-matrix";
import { SolveError } from "../../base/errors.js";
import { dot, maxAbs, times } from "../../base/vectors.js";
import { type CompactForm, Curvature, solverFor } from "./curvature.js";
import { searchLine } from "./line-search.js";
import { type Box, type Iterate, isFiniteEvaluation, type Minimizer, project, projectedGradient } from "./objective.js";

const MEMORY = 20;

/** How far `x` can go along `direction` in coordinate i. */
function room(x: Float64Array, direction: ArrayLike<number>, { lower, upper }: Box, i: number): number {
  if (direction[i] === 0) return Infinity;
  return ((direction[i] > 0 ? upper[i] : lower[i]) - x[i]) / direction[i];
}

const longestStep = (x: Float64Array, direction: Float64Array, box: Box): number =>
  direction.reduce((least, _, i) => Math.min(least, room(x, direction, box, i)), Infinity);

/** The first minimum of the model along the gradient's path, which bends at each bound. `reach` is Wᵀ(point − x). */
function cauchyPoint({ x, gradient }: Iterate, box: Box, { theta, w, timesM }: CompactForm) {
  const direction = gradient.map((slope) => -slope);
  const breaks = times(x.length, (i) => room(x, direction, box, i));
  const isFree = breaks.map((at) => at > 0);
  const point = x.slice();
  const heading = new Array<number>(w[0].length).fill(0);
  const reach = [...heading];
  const turnBy = (i: number, amount: number): void => {
    for (let k = 0; k < heading.length; k++) heading[k] += amount * w[i][k];
  };
  isFree.forEach((free, i) => {
    if (free) turnBy(i, direction[i]);
    else direction[i] = 0;
  });

  let travelled = 0;
  const ahead = times(x.length, (i) => i).filter((i) => direction[i] !== 0);
  for (const next of ahead.sort((a, b) => breaks[a] - breaks[b] || 0)) {
    const squared = dot(direction, direction);
    const bent = timesM(heading);
    const slope = (theta * travelled - 1) * squared - dot(bent, reach);
    const curvature = Math.max(theta * squared - dot(bent, heading), 1e-16 * theta * squared);
    const toBreak = breaks[next] - travelled;
    const move = Math.min(Math.max(0, -slope / curvature), toBreak);
    travelled += move;
    for (let k = 0; k < reach.length; k++) reach[k] += move * heading[k];
    if (!(move >= toBreak)) break;
    point[next] = direction[next] > 0 ? box.upper[next] : box.lower[next];
    isFree[next] = false;
    turnBy(next, -direction[next]);
    direction[next] = 0;
  }
  for (let i = 0; i < x.length; i++) point[i] += travelled * direction[i];
  return { point, reach, free: times(x.length, (i) => i).filter((i) => isFree[i]) };
}

/** The way to the model's minimum over the variables that are free at the Cauchy point. */
function searchDirection(iterate: Iterate, box: Box, form: CompactForm): Float64Array {
  const { x, gradient } = iterate;
  const { theta, w, middle, timesM } = form;
  const { point, reach, free } = cauchyPoint(iterate, box, form);
  const from = (target: Float64Array): Float64Array => target.map((value, i) => value - x[i]);
  if (free.length === 0 || middle.rows === 0) return from(point);

  // The reduced matrix is θ·I less a term of low rank, so the Woodbury identity inverts it.
  const bent = timesM(reach);
  const residual = free.map((i) => gradient[i] + theta * (point[i] - x[i]) - dot(w[i], bent));
  const across = new Matrix(free.map((i) => w[i])).transpose();
  const small = Matrix.sub(middle, across.mmul(across.transpose()).div(theta));
  const mixed = solverFor(small)(across.mmul(Matrix.columnVector(residual)).to1DArray());
  const move = new Float64Array(x.length);
  free.forEach((i, k) => {
    move[i] = -(residual[k] + dot(w[i], mixed) / theta) / theta;
  });
  const movedBy = (share: number): Float64Array => point.map((value, i) => value + share * move[i]);
  const towards = (share: number): Float64Array => from(project(movedBy(share), box));
  const projected = towards(1);
  return dot(projected, gradient) < 0 ? projected : towards(Math.min(1, longestStep(point, move, box)));
}

/** L-BFGS-B after Byrd, Lu, Nocedal and Zhu, with the projected subspace step of Morales and Nocedal. */
export const lbfgsb: Minimizer = async (objective, start, box, options) => {
  if (!isFiniteEvaluation(start))
    throw new SolveError("The objective or its gradient is not finite at the starting design.");
  const curvature = new Curvature(MEMORY);
  const history = options.history ?? [];
  for (let k = 1; k < history.length; k++) curvature.learn(history[k - 1], history[k]);
  const boxed = box.lower.every(Number.isFinite) && box.upper.every(Number.isFinite);

  let iterate = start;
  while (!(projectedGradient(iterate.x, iterate.gradient, box) <= options.tolerance)) {
    const direction = searchDirection(iterate, box, curvature.compactForm(iterate.x.length));
    const longest = Math.max(1, Math.min(1e10, longestStep(iterate.x, direction, box)));
    let first = 1;
    if (curvature.isEmpty && options.firstMove) first = Math.min(longest, options.firstMove / maxAbs(direction));
    else if (curvature.isEmpty && !boxed) first = Math.min(longest, 1 / Math.sqrt(dot(direction, direction)));
    const descends = dot(direction, iterate.gradient) < 0;
    const found = descends
      ? await searchLine(objective, iterate, direction, [first, longest], box, options)
      : undefined;
    if (found) {
      curvature.learn(iterate, found.iterate);
      iterate = found.iterate;
      options.onIteration?.(iterate, found.step * maxAbs(direction));
    } else if (curvature.isEmpty) return { converged: false, iterate };
    else curvature.clear();
  }
  return { converged: true, iterate };
};
