import { SolveError } from "../base/errors.js";
import { cornersOf, sidesOf } from "../geometry/mesh.js";
import { type Side, SIDES } from "../materials/material.js";
import { Cholesky } from "../sparse/cholesky.js";
import { edgeBetween, type Graph, graphOf } from "../sparse/graph.js";
import type { Device } from "./device.js";
import { Elements } from "./elements.js";

/** The edge of each side of each triangle. Sides within one conductor get the index past the last edge. */
export function edgesOfSides(graph: Graph, dofs: Int32Array): Int32Array {
  const edges = new Int32Array(dofs.length);
  for (let k = 0; k < dofs.length; k++) {
    const other = dofs[k % 3 === 2 ? k - 2 : k + 1];
    edges[k] = dofs[k] === other ? graph.items.length : edgeBetween(graph, dofs[k], other);
  }
  return edges;
}

export function concatenate(arrays: Int32Array[]): Int32Array {
  const joined = new Int32Array(arrays.reduce((sum, array) => sum + array.length, 0));
  let at = 0;
  for (const array of arrays) {
    joined.set(array, at);
    at += array.length;
  }
  return joined;
}

/**
 * The regions that no variable touches and whose σ and ε are uniform, as one fixed network.
 * Inside such a region the potential obeys Laplace's equation at every instant, so its inner nodes can be
 * eliminated once, exactly, for all steps and all designs. Only those are eliminated that cost no extra fill.
 */
export class Condensation {
  /** Pairs of remaining vertices, numbered from the first remaining one. */
  readonly ends: Int32Array;
  readonly weights: Record<Side, Float64Array>;
  private readonly cholesky: Cholesky;

  constructor(device: Device, regions: string[], vertexOf: Int32Array, vertices: number, eliminated: number) {
    const { mesh } = device.shape;
    const coordinates = device.shape.place(device.dimensions);
    const sets = regions.map((name) => {
      const corners = cornersOf(mesh.triangles, mesh.regions.get(name) as Int32Array);
      const dofs = corners.map((node) => vertexOf[node]);
      return new Elements(corners, dofs, coordinates, device.symmetry);
    });
    const graph = graphOf(vertices, sidesOf(concatenate(sets.map((set) => set.dofs))));
    const edges = sets.map((set) => edgesOfSides(graph, set.dofs));
    this.cholesky = new Cholesky(graph, vertices, eliminated);

    const [conductivity, permittivity] = SIDES.map((side) => {
      const weights = new Float64Array(graph.items.length + 1);
      sets.forEach((set, i) => {
        const { parameters, factor } = device.materials[regions[i]][side];
        const value = factor * (parameters.value as number);
        for (let e = 0; e < set.count; e++) set.addStiffness(e, value * set.volume[e], 0, edges[i], weights);
      });
      if (!this.cholesky.factor(weights)) throw new SolveError("The mesh has elements too flat to solve on. Remesh it.");
      return this.cholesky.remainingWeights();
    });
    const pairs = this.cholesky.remainingEnds();
    const used = new Int32Array(permittivity.length).map((_, k) => k).filter((k) => conductivity[k] !== 0 || permittivity[k] !== 0);
    const pick = (all: Float64Array): Float64Array => new Float64Array(used.length).map((_, k) => all[used[k]]);
    this.ends = new Int32Array(2 * used.length).map((_, k) => pairs[2 * used[k >> 1] + (k & 1)] - eliminated);
    this.weights = { conductivity: pick(conductivity), permittivity: pick(permittivity) };
  }

  /** The potential of every vertex, given that of the remaining ones. */
  extend(potential: Float64Array): Float64Array {
    return this.cholesky.extend(potential);
  }
}
