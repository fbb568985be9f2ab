import { expect, test } from "vitest";
import { utf8Bytes } from "../../../src/base/bytes.ts";
import { canMorph } from "../../../src/device/geometry/distortion.ts";
import { nodesOfGroup, pointOf } from "../../../src/device/geometry/mesh.ts";
import { morphing, spread } from "../../../src/device/geometry/morph.ts";
import { splitInFour } from "../../../src/device/geometry/refine.ts";
import { parseGmsh } from "../../../src/formats/gmsh/parse.ts";
import { readGmsh } from "../../../src/formats/gmsh/read.ts";
import { gmshText } from "../../../src/formats/gmsh/write.ts";
import { gridMesh, layers, SIDES } from "../../support/meshes.mjs";

const reals = (...values) => Float64Array.from(values.flat());
const integers = (...values) => Int32Array.from(values.flat());

const meshFrom = (text, metres = 1) => readGmsh("m.msh", parseGmsh("m.msh", utf8Bytes(text)), metres, () => {}).mesh;
const slab = () =>
  meshFrom(layers({ place: (u, v) => [1 + 2 * u, 3 + 4 * v], curves: { ...SIDES, seam: (_, v) => v === 0.5 } }));
/** The distinct velocities of the nodes at a height. */
const movesAt = ({ coordinates }, velocity, y) => [
  ...new Set(
    Array.from({ length: coordinates.length / 2 }, (_, node) => node)
      .filter((node) => pointOf(coordinates, node)[1] === y)
      .map((node) =>
        pointOf(velocity, node)
          .map((part) => Number(part.toFixed(9)))
          .join(),
      ),
  ),
];

test("a moved seam takes the nodes beside it along in proportion", () => {
  const mesh = slab();
  const velocity = spread(mesh, { groups: ["seam"], direction: [0, -1], stretch: false });
  expect([3, 4, 5, 6, 7].flatMap((y) => movesAt(mesh, velocity, y))).toEqual([
    "0,0",
    "0,-0.5",
    "0,-1",
    "0,-0.5",
    "0,0",
  ]);
});

test("a stretch holds the rearmost point, and needs an extent", () => {
  const mesh = slab();
  const velocity = spread(mesh, { groups: ["upper"], direction: [0, -1], stretch: true });
  expect([5, 6, 7].flatMap((y) => movesAt(mesh, velocity, y))).toEqual(["0,-1", "0,-0.5", "0,0"]);
  expect(() => spread(mesh, { groups: ["seam"], direction: [0, 1], stretch: true })).toThrow("has no extent");
});

test("a mesh morphs by each of its dimensions, and serves until it is too distorted", () => {
  const mesh = { coordinates: reals(0, 0, 1, 0, 0, 1), triangles: integers(0, 1, 2) };
  const shape = morphing(mesh, { width: reals(0, 0, 1, 0, 0, 0), height: reals(0, 0, 0, 0, 0, 1) });
  expect([...shape.place({ width: 0, height: -0.5 })]).toEqual([0, 0, 1, 0, 0, 0.5]);
  expect([1.24, 1.26].map((limit) => canMorph(shape, { width: 0, height: -0.5 }, limit))).toEqual([false, true]);
  expect(canMorph({ ...shape, fits: () => false }, { width: 0, height: 0 }, 9)).toBe(false);
});

test("splitting puts new nodes on a smooth curve, and leaves a polygon a polygon", () => {
  const place = (u, v) => [(1 + u) * Math.cos(v), (1 + u) * Math.sin(v)];
  const ring = meshFrom(gridMesh({ across: 2, up: 8, place, curves: SIDES }));
  const leastRadius = (smooth) => {
    const { coordinates, curves } = splitInFour({ mesh: { ...ring, smooth } }).mesh;
    return Math.min(...Array.from(curves.get("right"), (node) => Math.hypot(...pointOf(coordinates, node))));
  };
  expect(leastRadius(ring.smooth)).toBeCloseTo(2, 4);
  expect(leastRadius(undefined)).toBeCloseTo(2 * Math.cos(1 / 16), 12);
});

test("a mesh that is written in another unit comes back with its groups in their places", () => {
  const placesOf = (mesh) =>
    ["upper", "lower", "seam", "left"].map((name) =>
      [...new Set(Array.from(nodesOfGroup(mesh, name), (node) => pointOf(mesh.coordinates, node).join()))].sort(),
    );
  expect(placesOf(meshFrom(gmshText(slab(), 0.25), 0.25))).toEqual(placesOf(slab()));
});
