import { expect, test } from "vitest";
import { arc, line } from "../../../src/device/geometry/curve.ts";
import { pointOf, signedArea } from "../../../src/device/geometry/mesh.ts";
import { boundaryStations } from "../../../src/device/meshing/boundary.ts";
import { meshOf, meshOutline, tile } from "../../../src/device/meshing/mesher.ts";
import { curveThrough, traced } from "../../../src/device/meshing/traced.ts";
import { Triangulation } from "../../../src/device/meshing/triangulation.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

const outlineOf = (vertices, edges, faces) => ({
  vertices,
  faces,
  edges: edges.map((edge) => ({ curve: line(...edge.ends.map((end) => vertices[end])), ...edge })),
});

/** A right triangle, after an edge that borders no region. */
const WEDGE = outlineOf(
  [
    [0, 0],
    [4, 0],
    [0, 3],
    [-5, -5],
  ],
  [
    { ends: [3, 0], names: ["stray"], faces: [0, 0] },
    { ends: [0, 1], names: ["floor", "rim"], faces: [1, 0] },
    { ends: [2, 1], names: ["rim"], faces: [0, 1] },
    { ends: [2, 0], names: [], faces: [1, 0] },
  ],
  [[], ["gas", "all"]],
);

test("sizes that grow in proportion to the distance give nodes in geometric progression", () => {
  const outline = outlineOf(
    [
      [1, 0],
      [16, 0],
    ],
    [{ ends: [0, 1] }],
  );
  const [stations] = boundaryStations(outline, (x) => (x * Math.LN2) / 4);
  expect(stations.map((t) => Math.log2(1 + 15 * t))).toEqual(
    near(
      Array.from({ length: 17 }, (_, k) => k / 4),
      1,
    ),
  );
});

test("of two polygons that coincide or cross, the one that is further from its curve is refined", () => {
  const bow = { ends: [1, 0], curve: arc([1, 0], [0, 0], Math.PI) };
  const vertices = [
    [-1, 0],
    [1, 0],
    [0.1, -0.2],
    [0.1, 0.3],
  ];
  for (const ends of [
    [0, 1],
    [1, 0],
    [2, 3],
  ])
    expect(boundaryStations(outlineOf(vertices, [{ ends }, bow]), () => 99)).toEqual([
      [0, 1],
      [0, 0.5, 1],
    ]);
});

test("curves that truly cross are refused with the place, and so are walls", () => {
  const vertices = [
    [0, 0],
    [0.003, 0],
    [0.001, -0.001],
    [0.001, 0.002],
  ];
  const bent = (from, to) => ({ ends: [from, to], curve: (t) => line(vertices[from], vertices[to])(t * t) });
  expect(() => boundaryStations(outlineOf(vertices, [bent(0, 1), bent(2, 3)]), () => 99)).toThrow(
    /curves cross or nearly coincide at \(.*\) mm/,
  );
  const walls = [0, 2].map((from) => ({ from, to: from + 1, faces: [-1, -1] }));
  expect(() => new Triangulation(Float64Array.of(...vertices.flat(), -1, -1, 1, -1, 0, 1), walls)).toThrow(
    "coincide at (1, -1) mm",
  );
});

test("a tiling leaves out edges that border no region, and its seams name their edges in the whole outline", () => {
  const { points, corners, faces, seams } = tile(
    WEDGE,
    ({ edges }) =>
      () =>
        edges.length / 3,
  );
  expect(seams.map(({ edge, nodes }) => [edge, nodes.length])).toEqual([
    [1, 5],
    [2, 6],
    [3, 4],
  ]);
  for (const { edge, nodes, stations } of seams)
    expect(nodes.flatMap((node) => pointOf(points, node))).toEqual(near(stations.flatMap(WEDGE.edges[edge].curve)));
  expect(faces.reduce((sum, _, t) => sum + signedArea(points, corners, t), 0)).toBeCloseTo(6, 12);
  expect(points.length / 2).toBeGreaterThan(12);
});

test("a mesh for a picture has no inner nodes", () => {
  const { mesh, seams } = meshOutline(WEDGE);
  expect(new Set(seams.flatMap(({ nodes }) => nodes)).size).toBe(mesh.coordinates.length / 2);
});

const tilingWith = (height) => ({
  points: [0, 0, 1, 0, 4, 0, 0, height],
  corners: [0, 1, 3, 1, 2, 3],
  faces: [1, 1],
  seams: [
    [0, 1, 2],
    [3, 2],
    [3, 0],
  ].map((nodes, k) => ({ edge: k + 1, nodes })),
});

test("a mesh has every name of its faces and edges, is smooth within edges alone, and has no sliver", () => {
  const { regions, curves, smooth } = meshOf(WEDGE, tilingWith(3)).mesh;
  expect([...regions, ...curves].map(([name, items]) => `${name} ${items}`)).toEqual([
    "gas 0,1",
    "all 0,1",
    "floor 0,1,1,2",
    "rim 0,1,1,2,3,2",
  ]);
  expect([...smooth]).toEqual([0, 1, 0, 0]);
  expect(() => meshOf(WEDGE, tilingWith(1e-10))).toThrow(/the sliver at \(333.333, .* too thin/);
});

test("a traced outline moves with the nodes, and keeps the sizes that the mesh had as drawn", () => {
  const { mesh } = meshOf(WEDGE, tilingWith(3));
  const { outline, spots, curvesAt } = traced(
    { mesh, place: ({ by }) => mesh.coordinates.map((at) => by * at) },
    { by: 2 },
  );
  expect(outline.vertices.map(String).sort()).toEqual(["0,0", "0,6", "8,0"]);
  expect(spots.map(({ size }) => size).sort()).toEqual([1, 3, 3, 5]);
  expect(spots.find(({ size }) => size === 1).point).toEqual([2, 0]);
  const floor = outline.edges.findIndex(({ names }) => names.includes("floor"));
  expect(curvesAt({ by: 3 })[floor](0.5)).toEqual([6, 0]);
});

test("points that return to their first give a curve without a corner there", () => {
  const curve = curveThrough(
    [
      [2, 0],
      [0, 1],
      [-2, 0],
      [0, -1],
      [2, 0],
    ],
    true,
  );
  expect([curve(1e-4)[0], curve(1 - 1e-4)[0]]).toEqual(near([2, 2], 5));
});

test("smoothing leaves a point whose neighbours' mean lies beyond a wall", () => {
  const dart = [0, 0, 4, 3, 8, 0, 4, 4.5];
  const xy = Float64Array.of(...dart, -50, -40, 60, -45, 55, 50, -45, 60, 4, 3.6);
  const walls = [0, 1, 2, 3].map((from) => ({ from, to: (from + 1) % 4, faces: [0, -1] }));
  new Triangulation(xy, walls).smooth(xy, 8);
  expect(pointOf(xy, 8)).toEqual([4, 3.6]);
});

test("a curve that was bent as drawn stays a spline through its points when they fall on a line", () => {
  expect(
    curveThrough(
      [
        [0, 0],
        [3, 0],
        [1, 0],
        [4, 0],
      ],
      false,
    )(3 / 8),
  ).toEqual(near([3, 0]));
});
