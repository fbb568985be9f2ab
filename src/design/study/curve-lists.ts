/** A quantity may name several curves. They become one more curve of each mesh, so that nothing else need know. */

import type { Shape } from "../../device/geometry/mesh.js";

export const nameOfList = (curves: string[]): string => curves.join(" + ");

export function withCurveLists(shape: Shape, lists: string[][]): Shape {
  if (lists.length === 0) return shape;
  const curves = new Map(shape.mesh.curves);
  for (const list of lists) {
    const sides = new Map<string, number[]>();
    for (const ends of list.map((name) => shape.mesh.curves.get(name) ?? []))
      for (let k = 0; k < ends.length; k += 2) sides.set(String([ends[k], ends[k + 1]].sort()), [ends[k], ends[k + 1]]);
    curves.set(nameOfList(list), Int32Array.from([...sides.values()].flat()));
  }
  return { ...shape, mesh: { ...shape.mesh, curves } };
}
