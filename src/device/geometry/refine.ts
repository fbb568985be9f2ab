import {
  cornersOf,
  edgesOfSides,
  graphOf,
  quartered,
  quartersOf,
  shifted,
  squeezedQuarters,
  withMeansOfEdges,
} from "../../numerics/kernels/routines.js";
import { edgeBetween } from "../../numerics/sparse/graph.js";
import { chainsOf, STRAIGHT, turnsAlong } from "./chains.js";
import type { Mesh, Shape } from "./mesh.js";
import { arcLengths } from "./paths.js";

/** A new node on a curved boundary, as a weighted sum of old ones. */
type Blend = { nodes: number[]; weights: number[] };

/** The middle of each side of a curved chain, by the cubic through the four nodes about it. */
function blendsAlong(xy: Float64Array, chain: number[]): Blend[] {
  if (turnsAlong(xy, chain).every((turn) => Math.abs(turn) < STRAIGHT)) return [];
  const arc = arcLengths(xy, chain);
  return chain.slice(1).map((_, i) => {
    const first = Math.max(0, Math.min(i - 1, chain.length - 4));
    const knots = [...arc.subarray(first, first + 4)];
    const middle = (arc[i] + arc[i + 1]) / 2;
    const weights = knots.map((own, k) =>
      knots.reduce((product, other, j) => (j === k ? product : (product * (middle - other)) / (own - other)), 1),
    );
    return { nodes: chain.slice(first, first + 4), weights };
  });
}

/** The same shape with every triangle split in four. New nodes on a smooth boundary lie on its curve. */
export function splitInFour(shape: Shape): Shape {
  const { triangles, coordinates, regions, curves } = shape.mesh;
  const nodeCount = coordinates.length / 2;
  const graph = graphOf(nodeCount, triangles, 3);
  const middle = (a: number, b: number): number => nodeCount + edgeBetween(graph, a, b);
  const smooth = new Uint8Array(nodeCount + graph.items.length);
  const blends = new Map<number, Blend>();
  for (const chain of chainsOf(shape.mesh)) {
    const own = blendsAlong(coordinates, chain);
    for (let i = 1; i < chain.length; i++) {
      smooth[middle(chain[i - 1], chain[i])] = 1;
      if (i > 1) smooth[chain[i - 1]] = 1;
      if (own.length > 0) blends.set(middle(chain[i - 1], chain[i]), own[i - 1]);
    }
  }

  const withMiddles = (nodal: Float64Array): Float64Array => {
    const result = withMeansOfEdges(nodal, graph);
    for (const [node, { nodes, weights }] of blends)
      for (const axis of [0, 1])
        result[2 * node + axis] = nodes.reduce((sum, old, k) => sum + weights[k] * nodal[2 * old + axis], 0);
    return result;
  };

  const split = quartered(triangles, shifted(edgesOfSides(graph, triangles), nodeCount));
  // In a sliver, the curve may bulge across a triangle. The polygon is kept there.
  let refined = withMiddles(coordinates);
  for (let count = -1; count !== blends.size; refined = withMiddles(coordinates)) {
    count = blends.size;
    const squeezed = count > 0 ? squeezedQuarters(coordinates, triangles, refined, split, 0.06) : [];
    for (const node of cornersOf(split, squeezed)) blends.delete(node);
  }
  const halves = (ends: Int32Array): Int32Array =>
    new Int32Array(2 * ends.length).map((_, k) => (k & 1 ? middle(ends[k >> 1], ends[(k >> 1) ^ 1]) : ends[k >> 1]));

  const mesh: Mesh = {
    coordinates: refined,
    triangles: split,
    regions: new Map([...regions].map(([name, members]) => [name, quartersOf(members)])),
    curves: new Map([...curves].map(([name, ends]) => [name, halves(ends)])),
    smooth,
  };
  return {
    mesh,
    fits: shape.fits,
    edgesAt: shape.edgesAt,
    place: (dimensions) => withMiddles(shape.place(dimensions)),
    velocity: (dimensions, name) => withMiddles(shape.velocity(dimensions, name)),
  };
}
