import { SolveError } from "../base/errors.js";
import { Elements } from "../geometry/elements.js";
import { cornersOf } from "../geometry/mesh.js";
import type { Side } from "../materials/material.js";
import { Cholesky } from "../sparse/cholesky.js";
import { concatenate, edgesOfSides, type Graph, graphOf, lookUp } from "../sparse/graph.js";
import type { Device } from "./device.js";

/**
 * The regions that no variable touches and whose σ and ε are uniform, as one fixed network.
 * Inside such a region the potential obeys Laplace's equation at every instant, so its inner nodes can be
 * eliminated once, exactly, for all steps and all designs. Only those are eliminated that cost no extra fill.
 */
export class Condensation {
  /** The edges between the remaining vertices, which are numbered from the first of them. */
  readonly graph: Graph;
  readonly weights: Record<Side, Float64Array>;
  private readonly cholesky: Cholesky;

  constructor(device: Device, regions: string[], vertexOf: Int32Array, vertices: number, eliminated: number) {
    const { mesh } = device.shape;
    const coordinates = device.shape.place(device.dimensions);
    const sets = regions.map((name) => {
      const corners = cornersOf(mesh.triangles, mesh.regions.get(name) as Int32Array);
      const dofs = lookUp(vertexOf, corners);
      return new Elements(corners, dofs, coordinates, device.symmetry);
    });
    const graph = graphOf(vertices, concatenate(sets.map((set) => set.dofs)), 3);
    const edges = sets.map((set) => edgesOfSides(graph, set.dofs));
    this.cholesky = new Cholesky(graph, vertices, eliminated);

    const eliminate = (side: Side): void => {
      const weights = new Float64Array(graph.items.length + 1);
      sets.forEach((set, i) => {
        const { parameters, factor } = device.materials[regions[i]][side];
        // No field has been taken, so its column is zero.
        set.addStiffness(factor * (parameters.value as number), set.volume, set.field, edges[i], weights);
      });
      if (!this.cholesky.eliminate(weights))
        throw new SolveError("The mesh has elements too flat to solve on. Remesh it.");
    };
    eliminate("permittivity");
    const remaining = this.cholesky.remainingEdges();
    const permittivity = this.cholesky.weightsIn(remaining.slots);
    eliminate("conductivity");
    this.graph = remaining.graph;
    this.weights = { permittivity, conductivity: this.cholesky.weightsIn(remaining.slots) };
  }

  /** The potential of every vertex, given that of the remaining ones. */
  extend(potential: Float64Array): Float64Array {
    const { split } = this.cholesky;
    const all = new Float64Array(split + potential.length);
    all.set(potential, split);
    this.cholesky.extend(all);
    return all;
  }
}
