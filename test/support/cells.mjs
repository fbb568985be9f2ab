import { hostWith } from "../../src/design/study/host.ts";
import { studyFromText } from "../../src/design/study/load.ts";

/**
 * A mesh of `across` by `up` unit cells, as the solver holds it. Each is cut by its rising diagonal. `regionOf` and
 * `curves` are asked at the middles of cells and sides, before `place` moves the nodes.
 */
export function cells(across, up, { place = (x, y) => [x, y], regionOf = () => "air", curves = {} } = {}) {
  const node = (i, j) => i + j * (across + 1);
  const [coordinates, triangles, regions, ends] = [[], [], new Map(), new Map()];
  const add = (groups, name, ...own) => groups.set(name, Int32Array.of(...(groups.get(name) ?? []), ...own));
  for (let j = 0; j <= up; j++)
    for (let i = 0; i <= across; i++) {
      coordinates.push(...place(i, j));
      for (const [name, holds] of Object.entries(curves)) {
        if (i < across && holds(i + 0.5, j)) add(ends, name, node(i, j), node(i + 1, j));
        if (j < up && holds(i, j + 0.5)) add(ends, name, node(i, j), node(i, j + 1));
      }
      if (i === across || j === up) continue;
      add(regions, regionOf(i + 0.5, j + 0.5), triangles.length / 3, triangles.length / 3 + 1);
      triangles.push(node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j), node(i + 1, j + 1), node(i, j + 1));
    }
  return { coordinates: Float64Array.from(coordinates), triangles: Int32Array.from(triangles), regions, curves: ends };
}

export const placeOf = ({ coordinates }, node) => [coordinates[2 * node], coordinates[2 * node + 1]];

/** A study on the text of a Gmsh file, read without a file. */
export function studyOnMesh(text, { geometry, ...rest }) {
  const host = hostWith(new Map([["cells.msh", new TextEncoder().encode(text)]]));
  const tree = { geometry: { mesh: "cells.msh", unit: "m", symmetry: "planar", ...geometry }, ...rest };
  return studyFromText("cells.json", JSON.stringify(tree), [], host);
}
