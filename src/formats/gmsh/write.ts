import { times } from "../../base/vectors.js";
import { chainsOf } from "../../device/geometry/chains.js";
import type { Mesh } from "../../device/geometry/mesh.js";
import { regionLabels } from "../../device/geometry/paths.js";

/** A mesh in format 2.2. Each smooth stretch of boundary is a curve of its own, so that refining can follow it. */
export function gmshText(mesh: Mesh, metres: number): string {
  const { coordinates, triangles, curves, regions } = mesh;
  const count = coordinates.length / 2;
  const groups = [...[...curves.keys()].map((name) => [1, name]), ...[...regions.keys()].map((name) => [2, name])];
  const sidesOfCurves = [...curves.values()].map(
    (ends) => new Set(Array.from(ends, (node, k) => node * count + ends[k ^ 1])),
  );
  const lines = chainsOf(mesh).flatMap((chain, entity) => {
    const own = sidesOfCurves.flatMap((sides, group) => (sides.has(chain[0] * count + chain[1]) ? [group + 1] : []));
    return (own.length > 0 ? own : [0]).flatMap((group) =>
      chain.slice(1).map((node, i) => `1 2 ${group} ${entity + 1} ${chain[i] + 1} ${node + 1}`),
    );
  });
  const labels = regionLabels(mesh);
  const faces = [...regions.values()].flatMap((members, region) =>
    Array.from(
      members,
      (t) =>
        `2 2 ${curves.size + region + 1} ${labels[t]} ${triangles[3 * t] + 1} ${triangles[3 * t + 1] + 1} ${triangles[3 * t + 2] + 1}`,
    ),
  );
  const sectionOf = (name: string, rows: string[]): string =>
    `$${name}\n${rows.length}\n${rows.join("\n")}\n$End${name}\n`;
  const names = groups.map(
    ([dimension, name], k) => `${dimension} ${k + 1} "${String(name).replace(/["\r\n]/g, "'")}"`,
  );
  const nodes = times(count, (k) => `${k + 1} ${coordinates[2 * k] / metres} ${coordinates[2 * k + 1] / metres} 0`);
  const elements = [...lines, ...faces].map((row, k) => `${k + 1} ${row}`);
  const sections = [sectionOf("PhysicalNames", names), sectionOf("Nodes", nodes), sectionOf("Elements", elements)];
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${sections.join("")}`;
}
