import { edgeBetween, graphOf } from "../sparse/graph.js";
import { type Mesh, type Shape, sidesOf } from "./mesh.js";

/** The same shape with every triangle split in four. Curved boundaries keep their polygon. */
export function splitInFour(shape: Shape): Shape {
  const { triangles, coordinates, regions, curves } = shape.mesh;
  const nodeCount = coordinates.length / 2;
  const graph = graphOf(nodeCount, sidesOf(triangles));
  const middle = (a: number, b: number): number => nodeCount + edgeBetween(graph, a, b);

  const withMiddles = (nodal: Float64Array): Float64Array => {
    const result = new Float64Array(nodal.length + 2 * graph.items.length);
    result.set(nodal);
    for (let from = 0; from < nodeCount; from++) {
      for (let edge = graph.start[from]; edge < graph.start[from + 1]; edge++) {
        for (let axis = 0; axis < 2; axis++) {
          result[2 * (nodeCount + edge) + axis] = (nodal[2 * from + axis] + nodal[2 * graph.items[edge] + axis]) / 2;
        }
      }
    }
    return result;
  };

  const split = new Int32Array(4 * triangles.length);
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = triangles.subarray(at, at + 3);
    const [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
    split.set([a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca], 4 * at);
  }
  const quarters = (members: Int32Array): Int32Array =>
    new Int32Array(4 * members.length).map((_, k) => 4 * members[k >> 2] + (k & 3));
  const halves = (ends: Int32Array): Int32Array =>
    new Int32Array(2 * ends.length).map((_, k) => (k & 1 ? middle(ends[k >> 1], ends[(k >> 1) ^ 1]) : ends[k >> 1]));

  const mesh: Mesh = {
    coordinates: withMiddles(coordinates),
    triangles: split,
    regions: new Map([...regions].map(([name, members]) => [name, quarters(members)])),
    curves: new Map([...curves].map(([name, ends]) => [name, halves(ends)])),
  };
  return {
    mesh,
    place: (dimensions) => withMiddles(shape.place(dimensions)),
    velocity: (dimensions, name) => withMiddles(shape.velocity(dimensions, name)),
  };
}
