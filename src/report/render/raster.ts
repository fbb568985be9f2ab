import { counting, type Raster, rasterize } from "../../numerics/kernels/routines.js";
import type { Panel } from "../document.js";

export interface Frame {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** A panel's nodes in pixels from its frame's top left corner. */
export function toPixels(
  xy: ArrayLike<number>,
  [[x0, x1], [y0, y1]]: Panel["view"],
  { width, height }: Frame,
): Float64Array {
  return new Float64Array(xy.length).map((_, k) =>
    k & 1 ? ((y1 - xy[k]) * height) / (y1 - y0) : ((xy[k] - x0) * width) / (x1 - x0),
  );
}

/** Those of some sides or triangles that may show in a frame. */
export function inFrame(
  corners: ArrayLike<number>,
  cornersEach: number,
  pixels: Float64Array,
  { width, height }: Frame,
): Int32Array {
  const kept = new Int32Array(corners.length);
  let count = 0;
  for (let first = 0; first < corners.length; first += cornersEach) {
    // One bit for each edge of the frame that all corners are beyond, by more than a line's width.
    let beyond = 15;
    for (let k = 0; k < cornersEach; k++) {
      const x = pixels[2 * corners[first + k]];
      const y = pixels[2 * corners[first + k] + 1];
      beyond &= (x < -5 ? 1 : 0) | (x > width + 5 ? 2 : 0) | (y < -5 ? 4 : 0) | (y > height + 5 ? 8 : 0);
      kept[count + k] = corners[first + k];
    }
    if (beyond === 0) count += cornersEach;
  }
  return kept.subarray(0, count);
}

export function rasterOf(
  { triangles, nodal }: Panel,
  values: ArrayLike<number>,
  pixels: Float64Array,
  { width, height }: Frame,
): Raster {
  const places = nodal === "corners" ? counting(0, triangles.length) : nodal ? triangles : [];
  return rasterize(width, height, pixels, triangles, values, places);
}

/** The segments on which a nodal function equals `level`, as x, y, x, y. */
export function contourSegments(
  triangles: Int32Array,
  values: ArrayLike<number>,
  pixels: Float64Array,
  level: number,
): number[] {
  const segments: number[] = [];
  for (let first = 0; first < triangles.length; first += 3) {
    if (Number.isNaN(values[triangles[first]] + values[triangles[first + 1]] + values[triangles[first + 2]])) continue;
    for (let k = 0; k < 3; k++) {
      const a = triangles[first + k];
      const b = triangles[first + ((k + 1) % 3)];
      if (values[a] < level === values[b] < level) continue;
      const share = (level - values[a]) / (values[b] - values[a]);
      segments.push(
        pixels[2 * a] + share * (pixels[2 * b] - pixels[2 * a]),
        pixels[2 * a + 1] + share * (pixels[2 * b + 1] - pixels[2 * a + 1]),
      );
    }
  }
  return segments;
}
