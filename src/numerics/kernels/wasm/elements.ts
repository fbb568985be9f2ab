// AssemblyScript: loops over linear triangles. Each has three dofs, and the x and y of two gradients in `slopes`.
// Loops that take two elements at a time may run one past the end, for which every array has room.

import { laneExp } from "./lanes";
import { firsts, seconds, twoProducts } from "./layout";

/** The address of one corner's entry in a nodal vector. */
// @inline
function entry(nodal: usize, dofs: usize, corner: i32): usize {
  return nodal + (load<i32>(dofs + (corner << 2)) << 3);
}

// @inline
function gradientOf(nodal: usize, dofs: usize, slopes: usize): v128 {
  const origin = v128.load64_splat(entry(nodal, dofs, 0));
  const rise1 = f64x2.sub(v128.load64_splat(entry(nodal, dofs, 1)), origin);
  const rise2 = f64x2.sub(v128.load64_splat(entry(nodal, dofs, 2)), origin);
  return twoProducts(v128.load(slopes), rise1, v128.load(slopes, 16), rise2);
}

export function takeField(count: i32, dofs: usize, slopes: usize, x: usize, y: usize, nodal: usize, size: usize): void {
  for (let at = 0, own = dofs, slope = slopes; at < count << 3; at += 16, own += 24, slope += 64) {
    const first = gradientOf(nodal, own, slope);
    const second = gradientOf(nodal, own + 12, slope + 32);
    const xs = firsts(first, second);
    const ys = seconds(first, second);
    v128.store(x + at, xs);
    v128.store(y + at, ys);
    v128.store(size + at, f64x2.sqrt(twoProducts(xs, xs, ys, ys)));
  }
}

/** products = the gradient of `nodal` · (x, y) */
export function alignWithField(
  count: i32,
  dofs: usize,
  slopes: usize,
  x: usize,
  y: usize,
  nodal: usize,
  products: usize,
): void {
  for (let at = 0, own = dofs, slope = slopes; at < count << 3; at += 16, own += 24, slope += 64) {
    const first = gradientOf(nodal, own, slope);
    const second = gradientOf(nodal, own + 12, slope + 32);
    v128.store(
      products + at,
      twoProducts(firsts(first, second), v128.load(x + at), seconds(first, second), v128.load(y + at)),
    );
  }
}

/** nodal[i] += grad N_i · factor · (x, y) */
export function addFlux(
  count: i32,
  dofs: usize,
  slopes: usize,
  x: usize,
  y: usize,
  nodal: usize,
  factors: usize,
): void {
  for (let at = 0, own = dofs, slope = slopes; at < count << 3; at += 8, own += 12, slope += 32) {
    const factor = load<f64>(factors + at);
    const fluxX = factor * load<f64>(x + at);
    const fluxY = factor * load<f64>(y + at);
    const first = load<f64>(slope) * fluxX + load<f64>(slope, 8) * fluxY;
    const second = load<f64>(slope, 16) * fluxX + load<f64>(slope, 24) * fluxY;
    const corner0 = entry(nodal, own, 0);
    const corner1 = entry(nodal, own, 1);
    const corner2 = entry(nodal, own, 2);
    store<f64>(corner0, load<f64>(corner0) - (first + second));
    store<f64>(corner1, load<f64>(corner1) + first);
    store<f64>(corner2, load<f64>(corner2) + second);
  }
}

/** The weights that the tensors isotropic · I + along · (x, y)(x, y)ᵀ give to each element's three sides. */
export function weighSides(
  count: i32,
  slopes: usize,
  x: usize,
  y: usize,
  isotropic: usize,
  along: usize,
  side0: usize,
  side1: usize,
  side2: usize,
): void {
  for (let at = 0, slope = slopes; at < count << 3; at += 16, slope += 64) {
    const x1 = firsts(v128.load(slope), v128.load(slope, 32));
    const y1 = seconds(v128.load(slope), v128.load(slope, 32));
    const x2 = firsts(v128.load(slope, 16), v128.load(slope, 48));
    const y2 = seconds(v128.load(slope, 16), v128.load(slope, 48));
    const field1 = twoProducts(x1, v128.load(x + at), y1, v128.load(y + at));
    const field2 = twoProducts(x2, v128.load(x + at), y2, v128.load(y + at));
    const plain = v128.load(isotropic + at);
    const bent1 = f64x2.mul(v128.load(along + at), field1);
    const bent2 = f64x2.mul(v128.load(along + at), field2);
    const between = twoProducts(plain, twoProducts(x1, x2, y1, y2), bent1, field2);
    v128.store(side0 + at, f64x2.add(twoProducts(plain, twoProducts(x1, x1, y1, y1), bent1, field1), between));
    v128.store(side1 + at, f64x2.neg(between));
    v128.store(side2 + at, f64x2.add(twoProducts(plain, twoProducts(x2, x2, y2, y2), bent2, field2), between));
  }
}

/** Turns a law's values and slopes, in `secant` and `bend`, into those two parts of the tangent. */
export function takeTangent(count: i32, field: usize, measure: usize, secant: usize, bend: usize, drive: f64): void {
  for (let at = 0; at < count << 3; at += 16) {
    const value = f64x2.mul(v128.load(secant + at), v128.load(measure + at));
    const size = v128.load(field + at);
    const slope = f64x2.mul(f64x2.mul(value, f64x2.splat(drive)), v128.load(bend + at));
    v128.store(secant + at, value);
    v128.store(bend + at, v128.and(f64x2.div(slope, size), f64x2.gt(size, f64x2.splat(0))));
  }
}

/** Replaces each logarithm by factor · volume · exp(logarithm). */
export function takeMeasure(count: i32, volume: usize, logarithms: usize, factor: f64): void {
  for (let at = 0; at < count << 3; at += 16) {
    const scaled = f64x2.mul(f64x2.splat(factor), v128.load(volume + at));
    v128.store(logarithms + at, f64x2.mul(scaled, laneExp(v128.load(logarithms + at))));
  }
}
