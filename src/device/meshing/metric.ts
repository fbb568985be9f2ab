/**
 * A metric says how long an element's sides should be, direction by direction: a side e is of the right length where
 * eᵀ M e = 1. The sizes along its principal axes are 1/√eigenvalue, so one metric can ask for long, thin elements.
 */

import type { Point } from "../../base/settings.js";
import { exp, log, pow } from "../../numerics/kernels/elementary.js";

/** A symmetric 2 × 2 matrix. */
export type Tensor = [xx: number, xy: number, yy: number];

/** The larger and the smaller eigenvalue, and the unit eigenvector of the larger. */
export type Principal = [major: number, minor: number, x: number, y: number];

export const isotropic = (size: number): Tensor => [pow(size, -2), 0, pow(size, -2)];

/** Asks for a size along one direction, and for nothing across it. */
export const directed = ([x, y]: Point, size: number): Tensor =>
  scaled([x * x, x * y, y * y], pow(size, -2) / (x * x + y * y));

export const scaled = (m: Tensor, factor: number): Tensor => [factor * m[0], factor * m[1], factor * m[2]];

export const squareOf = (m: Tensor, x: number, y: number): number => m[0] * x * x + 2 * m[1] * x * y + m[2] * y * y;

/** The geometric mean of its two sizes. */
export const meanSizeOf = (m: Tensor): number => pow(m[0] * m[2] - m[1] * m[1], -0.25);

/** sum += factor · m */
export function addTensor(sum: Tensor, factor: number, m: Tensor): void {
  sum[0] += factor * m[0];
  sum[1] += factor * m[1];
  sum[2] += factor * m[2];
}

export function principalOf(m: Tensor): Principal {
  const mean = (m[0] + m[2]) / 2;
  const half = (m[0] - m[2]) / 2;
  const radius = Math.sqrt(half * half + m[1] * m[1]);
  const x = half > 0 ? half + radius : m[1];
  const y = half > 0 ? m[1] : radius - half;
  const length = Math.sqrt(x * x + y * y);
  return length > 0 ? [mean + radius, mean - radius, x / length, y / length] : [mean, mean, 1, 0];
}

export function tensorOf(major: number, minor: number, x: number, y: number): Tensor {
  return [major * x * x + minor * y * y, (major - minor) * x * y, major * y * y + minor * x * x];
}

/** The same axes, with a function of each eigenvalue. */
export function mapped(m: Tensor, map: (eigenvalue: number) => number): Tensor {
  const own = principalOf(m);
  return tensorOf(map(own[0]), map(own[1]), own[2], own[3]);
}

/** Sizes vary by decades, so metrics are averaged by their logarithms. */
export function geometricMean(metrics: Tensor[]): Tensor {
  const sum: Tensor = [0, 0, 0];
  for (const metric of metrics) addTensor(sum, 1 / metrics.length, mapped(metric, log));
  return mapped(sum, exp);
}

/** The coarsest metric that is nowhere coarser than either. `base` must be positive definite. */
export function intersection(base: Tensor, other: Tensor): Tensor {
  // In the coordinates where `base` is the unit matrix, that is `other` with no eigenvalue below 1.
  const a = Math.sqrt(base[0]);
  const b = base[1] / a;
  const c = Math.sqrt(base[2] - b * b);
  const skew = b / a;
  const seen = principalOf([
    other[0] / base[0],
    (other[1] - skew * other[0]) / (a * c),
    squareOf(other, -skew, 1) / (c * c),
  ]);
  if (!(seen[0] > 1)) return base;
  const m = tensorOf(seen[0], Math.max(1, seen[1]), seen[2], seen[3]);
  return [base[0] * m[0], a * (b * m[0] + c * m[1]), squareOf(m, b, c)];
}

/** The tensor that has these values of eᵀ M e on the three sides of a triangle. Side k joins corners k and k + 1. */
export function withSquares(
  xy: Float64Array,
  triangles: Int32Array,
  triangle: number,
  squares: ArrayLike<number>,
): Tensor {
  const a = 2 * triangles[3 * triangle];
  const b = 2 * triangles[3 * triangle + 1];
  const c = 2 * triangles[3 * triangle + 2];
  const [ux, uy, vx, vy] = [xy[b] - xy[a], xy[b + 1] - xy[a + 1], xy[c] - xy[a], xy[c + 1] - xy[a + 1]];
  const local: Tensor = [squares[0], (squares[0] + squares[2] - squares[1]) / 2, squares[2]];
  const mixed = -local[0] * vy * vx + local[1] * (vy * ux + uy * vx) - local[2] * uy * ux;
  return scaled([squareOf(local, vy, -uy), mixed, squareOf(local, -vx, ux)], pow(ux * vy - uy * vx, -2));
}

/** eᵀ M e on each side of a triangle. */
export function squaresOn(xy: Float64Array, triangles: Int32Array, triangle: number, metric: Tensor): number[] {
  return [0, 1, 2].map((k) => {
    const [from, to] = [2 * triangles[3 * triangle + k], 2 * triangles[3 * triangle + ((k + 1) % 3)]];
    return squareOf(metric, xy[to] - xy[from], xy[to + 1] - xy[from + 1]);
  });
}
