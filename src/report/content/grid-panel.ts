import { extent } from "../../base/vectors.js";
import type { ChartAxis, Panel } from "../document.js";

/** Values on a rectangular grid, one row per y. A cell with a missing corner stays blank. */
export function gridPanel(x: ChartAxis, xs: number[], y: ChartAxis, ys: number[], values: number[]): Panel {
  const [across, up] = [x.log ? xs.map(Math.log10) : xs, y.log ? ys.map(Math.log10) : ys];
  const triangles: number[] = [];
  for (let row = 0; row + 1 < ys.length; row++) {
    for (let node = row * xs.length; node + 1 < (row + 1) * xs.length; node++) {
      triangles.push(node, node + 1, node + xs.length + 1, node, node + xs.length + 1, node + xs.length);
    }
  }
  const xy = Float64Array.from(up.flatMap((height) => across.flatMap((position) => [position, height])));
  return { xy, triangles: Int32Array.from(triangles), values, nodal: true, view: [extent(across), extent(up)] };
}
