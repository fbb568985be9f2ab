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

/** The value at each pixel's centre; NaN outside the triangles. A canvas would leave seams between them. */
export function rasterize(
  { triangles, nodal }: Panel,
  values: ArrayLike<number>,
  pixels: Float64Array,
  { width, height }: Frame,
): Float32Array {
  const raster = new Float32Array(width * height).fill(Number.NaN);
  for (let t = 0; 3 * t < triangles.length; t++) {
    const a = triangles[3 * t];
    const b = triangles[3 * t + 1];
    const c = triangles[3 * t + 2];
    const x = pixels[2 * a];
    const y = pixels[2 * a + 1];
    const bx = pixels[2 * b] - x;
    const by = pixels[2 * b + 1] - y;
    const cx = pixels[2 * c] - x;
    const cy = pixels[2 * c + 1] - y;
    const first = values[nodal === "corners" ? 3 * t : nodal ? a : t];
    const riseB = nodal ? values[nodal === "corners" ? 3 * t + 1 : b] - first : 0;
    const riseC = nodal ? values[nodal === "corners" ? 3 * t + 2 : c] - first : 0;
    const inverse = 1 / (bx * cy - cx * by);
    // How the shares of the corners b and c change from one pixel to the next.
    const stepB = cy * inverse;
    const stepC = -by * inverse;
    const left = Math.max(0, Math.ceil(x + Math.min(0, bx, cx) - 0.5));
    const right = Math.min(width - 1, Math.floor(x + Math.max(0, bx, cx) - 0.5));
    const bottom = left > right ? -1 : Math.min(height - 1, y + Math.max(0, by, cy) - 0.5);
    for (let row = Math.max(0, Math.ceil(y + Math.min(0, by, cy) - 0.5)) | 0; row <= bottom; row++) {
      let toB = ((left + 0.5 - x) * cy - cx * (row + 0.5 - y)) * inverse;
      let toC = (bx * (row + 0.5 - y) - (left + 0.5 - x) * by) * inverse;
      for (
        let k = (row * width + left) | 0, last = (row * width + right) | 0;
        k <= last;
        k++, toB += stepB, toC += stepC
      )
        if (toB >= -1e-9 && toC >= -1e-9 && toB + toC <= 1 + 1e-9) raster[k] = first + toB * riseB + toC * riseC;
    }
  }
  return raster;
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
