import { expect, test } from "vitest";
import { signedArea } from "../../../src/device/geometry/mesh.ts";
import { readGmsh } from "../../../src/formats/gmsh/read.ts";

const reals = (...values) => Float64Array.from(values.flat());

test.each([0, 1, 2, 3])(
  "a concave quadrangle is split through its dent, from corner %d and either way round",
  (first) => {
    for (const way of [1, 3]) {
      const nodes = reals([0, 1, 2, 3].map((k) => 10 * (1 + ((first + way * k) % 4))));
      const file = {
        names: new Map([["2 1", "dart"]]),
        groupsOfEntity: new Map(),
        nodesWithinCurves: [],
        nodeTags: reals(10, 20, 30, 40),
        positions: reals(0, 0, 0, 4, 0, 0, 1, 1, 0, 0, 6, 0),
        blocks: [{ dimension: 2, entity: 1, groups: [1], corners: 4, nodes }],
      };
      const { coordinates, triangles } = readGmsh("m.msh", file, 2, () => {}).mesh;
      expect([0, 1].map((t) => signedArea(coordinates, triangles, t)).sort((a, b) => a - b)).toEqual([8, 12]);
    }
  },
);
