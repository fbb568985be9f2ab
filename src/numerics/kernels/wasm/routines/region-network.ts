// AssemblyScript: Laplace's equation on some triangles as a network.

import { copyOf, type Ints, type Reals, reals } from "./arrays";
import { edgesOfSides, graphOf } from "./graph";
import { compacted, lookUp } from "./indices";
import { WeightedGraph } from "./panels";
import { radiusOf, Sides } from "./triangles";

export class RegionNetwork {
  constructor(
    /** The vertices that the triangles use, in rising order. The network numbers them from 0. */
    public members: Ints,
    public network: WeightedGraph,
  ) {}
}

/** For a material of 1 or, if `isStiffened` is 1, of one over the root of each triangle's area. */
export function regionNetwork(
  xy: Reals,
  corners: Ints,
  vertexOf: Ints,
  radial: i32,
  factor: f64,
  isStiffened: i32,
): RegionNetwork {
  const vertices = compacted(lookUp(vertexOf, copyOf(corners)));
  const graph = graphOf(vertices.members.length, vertices.places, 3);
  const edges = edgesOfSides(graph, vertices.places);
  // The last weight takes the sides that have no edge.
  const weights = reals(graph.items.length + 1);
  const sides = new Sides(xy, corners);
  for (let e = 0, n = corners.length / 3; e < n; e++) {
    const plain = (factor * radiusOf(xy, corners, e, radial)) / (2 * sides.take(e).twiceArea);
    const size = isStiffened ? plain / sqrt(sides.twiceArea / 2) : plain;
    const between = sides.x1 * sides.x2 + sides.y1 * sides.y2;
    weights[edges[3 * e]] += size * (sides.x2 * sides.x2 + sides.y2 * sides.y2 - between);
    weights[edges[3 * e + 1]] += size * between;
    weights[edges[3 * e + 2]] += size * (sides.x1 * sides.x1 + sides.y1 * sides.y1 - between);
  }
  return new RegionNetwork(vertices.members, new WeightedGraph(graph, weights));
}
