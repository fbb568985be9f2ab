// AssemblyScript: values on triangles as pixels. A raster holds the bits of one single-precision number per pixel.

import { type Ints, type IntsInOut, ints, type Reals, reals, truncated } from "./arrays";

/** How far outside a triangle a pixel's centre still counts as in it. */
const SLACK = 1e-9;
/** Every so many pixels go into the sample. */
const STRIDE = 41;

export class Raster {
  constructor(
    public bits: Ints,
    /** Some of its finite values, evenly spread. */
    public sample: Reals,
    /** Its lowest and its highest value. */
    public extent: Reals,
  ) {}
}

function fillTriangle(
  bits: Ints,
  width: i32,
  height: i32,
  pixels: Reals,
  corners: Ints,
  t: i32,
  values: Reals,
  places: Ints,
): void {
  const at = 3 * t;
  const x = pixels[2 * corners[at]];
  const y = pixels[2 * corners[at] + 1];
  const bx = pixels[2 * corners[at + 1]] - x;
  const by = pixels[2 * corners[at + 1] + 1] - y;
  const cx = pixels[2 * corners[at + 2]] - x;
  const cy = pixels[2 * corners[at + 2] + 1] - y;
  const first = values[places.length > 0 ? places[at] : t];
  const riseB = places.length > 0 ? values[places[at + 1]] - first : 0;
  const riseC = places.length > 0 ? values[places[at + 2]] - first : 0;
  const inverse = 1 / (bx * cy - cx * by);
  // How the shares of the corners b and c change from one pixel to the next.
  const stepB = cy * inverse;
  const stepC = -by * inverse;
  const left = max(0, ceil(x + min(0, min(bx, cx)) - 0.5));
  const right = min(<f64>width - 1, floor(x + max(0, max(bx, cx)) - 0.5));
  const bottom = left <= right ? min(<f64>height - 1, y + max(0, max(by, cy)) - 0.5) : -1;
  for (let row = max(0, ceil(y + min(0, min(by, cy)) - 0.5)); row <= bottom; row++) {
    let toB = ((left + 0.5 - x) * cy - cx * (row + 0.5 - y)) * inverse;
    let toC = (bx * (row + 0.5 - y) - (left + 0.5 - x) * by) * inverse;
    for (
      let k = <i32>(row * width + left), last = <i32>(row * width + right);
      k <= last;
      k++, toB += stepB, toC += stepC
    )
      if (toB >= -SLACK && toC >= -SLACK && toB + toC <= 1 + SLACK)
        bits[k] = reinterpret<i32>(<f32>(first + toB * riseB + toC * riseC));
  }
}

function summedUp(bits: Ints): Raster {
  const sample = reals(bits.length / STRIDE + 1);
  let count = 0;
  for (let k = 0, n = bits.length; k < n; k += STRIDE) {
    const value = reinterpret<f32>(bits[k]);
    if (abs(value) < Infinity) sample[count++] = value;
  }
  let low = f32x4.splat(Infinity);
  let high = f32x4.splat(-Infinity);
  for (let at = changetype<usize>(bits), end = at + 4 * bits.length; at < end; at += 16) {
    low = f32x4.pmin(low, v128.load(at));
    high = f32x4.pmax(high, v128.load(at));
  }
  low = f32x4.pmin(low, v128.shuffle<f32>(low, low, 2, 3, 0, 1));
  high = f32x4.pmax(high, v128.shuffle<f32>(high, high, 2, 3, 0, 1));
  return new Raster(bits, truncated(sample, count), [
    min(f32x4.extract_lane(low, 0), f32x4.extract_lane(low, 1)),
    max(f32x4.extract_lane(high, 0), f32x4.extract_lane(high, 1)),
  ]);
}

/**
 * The value at each pixel's centre; NaN outside the triangles. A canvas would leave seams between them.
 * `places` says where among the values each corner's is. If it is empty, each triangle has one.
 */
export function rasterize(width: i32, height: i32, pixels: Reals, corners: Ints, values: Reals, places: Ints): Raster {
  // All bits set are a NaN. The spare entries are read with the last pixels.
  const bits = truncated(ints(width * height + 4, -1), width * height);
  for (let t = 0, n = corners.length / 3; t < n; t++)
    fillTriangle(bits, width, height, pixels, corners, t, values, places);
  return summedUp(bits);
}

/** Replaces each value by its entry in a palette that spans `low` to `high`, and has one more for NaN at its end. */
export function shade(bits: IntsInOut, palette: Ints, low: f64, high: f64): void {
  const last = palette.length - 2;
  const perValue = last / (high - low);
  for (let k = 0, n = bits.length; k < n; k++) {
    const place = (reinterpret<f32>(bits[k]) - low) * perValue;
    bits[k] = palette[place >= last ? last : place > 0 ? <i32>(place + 0.5) : place <= 0 ? 0 : last + 1];
  }
}
