import type { Mesh } from "../../device/geometry/mesh.js";
import { cornersOf } from "../../numerics/kernels/routines.js";

/** The mesh with each triangle once. Format 2.2 repeats it for each group that it is in, and for each sign there. */
export function withoutRepeats(mesh: Mesh): Mesh {
  const { coordinates, triangles } = mesh;
  const count = triangles.length / 3;
  // The kept triangles with the same highest node form a chain.
  const latest = new Int32Array(coordinates.length / 2).fill(-1);
  const earlier = new Int32Array(count);
  const lowest = (t: number): number => Math.min(triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]);
  const sum = (t: number): number => triangles[3 * t] + triangles[3 * t + 1] + triangles[3 * t + 2];
  const numberOf = new Int32Array(count);
  const kept: number[] = [];
  for (let t = 0; t < count; t++) {
    const highest = Math.max(triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]);
    let twin = latest[highest];
    while (twin >= 0 && (sum(twin) !== sum(t) || lowest(twin) !== lowest(t))) twin = earlier[twin];
    numberOf[t] = twin >= 0 ? numberOf[twin] : kept.push(t) - 1;
    if (twin >= 0) continue;
    earlier[t] = latest[highest];
    latest[highest] = t;
  }
  const renumbered = (members: Int32Array): Int32Array => {
    const seen = new Uint8Array(kept.length);
    return members.map((t) => numberOf[t]).filter((t) => !seen[t] && ++seen[t]);
  };
  return {
    ...mesh,
    triangles: cornersOf(triangles, Int32Array.from(kept)),
    regions: new Map([...mesh.regions].map(([name, members]) => [name, renumbered(members)])),
  };
}
