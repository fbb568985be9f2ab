import { expect, test, vi } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { line } from "../../../src/device/geometry/curve.ts";
import { following } from "../../../src/device/meshing/following.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

const DRAWN = { root: 2, lift: 0 };
const cornersAt = ({ root, lift }) => [
  [0, 3 * lift],
  [root ** 2, 3 * lift],
  [root ** 2, 4],
  [0, 4],
];

/** A square of side 4 about one inner node. `check` throws for the dimensions that give no device. */
function square(check = () => {}) {
  const edges = [..."abcd"].map((name) => ({ names: [name] }));
  const sketch = {
    outline: { edges },
    curvesAt: vi.fn((dimensions) => {
      check(dimensions);
      return cornersAt(dimensions).map((from, k, all) => line(from, all[(k + 1) % 4]));
    }),
    fits: ({ root }) => root > 2,
    foresee: vi.fn(),
  };
  const mesh = {
    coordinates: Float64Array.of(...cornersAt(DRAWN).flat(), 2, 2),
    triangles: Int32Array.of(0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4),
  };
  const seams = [2, 0, 3, 1].map((edge) => ({ edge, nodes: [edge, (edge + 1) % 4], stations: [0, 1] }));
  return { sketch, ...following({ mesh, seams }, sketch, DRAWN) };
}
const widening = (rate) => [0, 0, rate, 0, rate, 0, 0, 0, rate / 2, 0];
const refusing =
  (isRefused, Fault = SolveError) =>
  ({ root }) => {
    if (isRefused(root)) throw new Fault(root > 2 ? "too large" : "too small");
  };

test("boundary nodes stay on their curves and inner ones follow, from wherever they were last", () => {
  const { place, mesh } = square();
  expect(place({ ...DRAWN })).toBe(mesh.coordinates);
  expect([...place({ root: 3, lift: 1 })]).toEqual(near([0, 3, 9, 3, 9, 4, 0, 4, 4.5, 3.5]));
  expect([...place({ root: 1, lift: 0 })]).toEqual(near([0, 0, 1, 0, 1, 4, 0, 4, 0.5, 2]));
  expect([...mesh.coordinates]).toEqual([0, 0, 4, 0, 4, 4, 0, 4, 2, 2]);
});

test("a velocity is a central difference at its own design, even of a dimension that is 0", () => {
  const { velocity } = square();
  for (const root of [2, 3]) expect([...velocity({ root, lift: 0 }, "root")]).toEqual(near(widening(2 * root), 8));
  expect([...velocity(DRAWN, "lift")]).toEqual(near([0, 3, 0, 3, 0, 0, 0, 0, 0, 1.5], 8));
});

test.each([
  ["above", (root) => root > 2, -2e-5],
  ["below", (root) => root < 2, 2e-5],
])("with no device %s a design, the difference is taken on its other side", (_, isRefused, step) => {
  expect([...square(refusing(isRefused)).velocity(DRAWN, "root")]).toEqual(near(widening(4 + step), 8));
});

test("a fault on both sides is passed on, and so is any other error on one", () => {
  expect(() => square(refusing((root) => root !== 2)).velocity(DRAWN, "root")).toThrow("too large");
  expect(() => square(refusing((root) => root < 2, TypeError)).velocity(DRAWN, "root")).toThrow(TypeError);
});

test("curves are asked for once a design, and foreseen for the dimensions that have moved before", () => {
  const { velocity, sketch } = square();
  for (const name of ["root", "root"]) velocity({ ...DRAWN }, name);
  const asked = sketch.curvesAt.mock.calls.flat();
  expect(asked).toHaveLength(2);
  for (const name of ["root", "lift"]) velocity({ root: 3, lift: 0 }, name);
  const foreseen = sketch.foresee.mock.calls.map(([sets]) => sets);
  expect(foreseen.map(({ length }) => length)).toEqual([4, 2]);
  expect(foreseen[0]).toEqual(expect.arrayContaining(asked));
});

test("the design that was meshed always fits, and the edges have their names at any other", () => {
  const { fits, edgesAt } = square();
  expect([1, 2, 3].map((root) => fits({ root, lift: 0 }))).toEqual([false, true, true]);
  const { curve, names } = edgesAt({ root: 3, lift: 0 })[1];
  expect([curve(0.25), names]).toEqual([[9, 1], ["b"]]);
});
