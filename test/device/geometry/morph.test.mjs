import { expect, test } from "vitest";
import { times } from "../../../src/base/vectors.ts";
import { pointOf } from "../../../src/device/geometry/mesh.ts";
import { Interior, spread } from "../../../src/device/geometry/morph.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());

/** Three by three nodes, row by row, of which the left column is a curve. */
const grid = (xy, curves) => ({
  coordinates: xy,
  triangles: Int32Array.from([0, 1, 3, 4].flatMap((first) => [0, 1, 4, 0, 4, 3].map((by) => first + by))),
  regions: new Map(),
  curves: new Map(
    Object.entries({ left: [0, 3, 3, 6], ...curves }).map(([name, ends]) => [name, Int32Array.from(ends)]),
  ),
});
const EVEN = reals(times(9, (node) => [node % 3, Math.floor(node / 3)]).flat());
const moved = (mesh, direction) => spread(mesh, { groups: ["left"], direction, stretch: false });

test("an outline follows by its arc length up to a corner of over 35°, or up to the end of a named curve", () => {
  const shareWith = (degrees, curves) => {
    const turn = (degrees * Math.PI) / 180;
    return moved(grid(EVEN.with(4, 1 + 3 * Math.cos(turn)).with(5, -3 * Math.sin(turn)), curves), [0, 1])[3];
  };
  expect([shareWith(34), shareWith(36), shareWith(34, { pad: [1, 2] })]).toEqual(near([0.75, 0, 0]));
});

test("nodes slide along a line that is parallel to the motion, and follow the interior there", () => {
  const mesh = grid(EVEN, { pin: [4, 5] });
  const [x, y] = pointOf(moved(mesh, [1, 0]), 1);
  // With the pin held at 0, the node has links of 1 to each end and 2 · 16 to the pin.
  expect([x, y]).toEqual(near([1 / 34, 0]));
});

test("an inner value is a mean in which small triangles weigh more", () => {
  // Each cell joins its corners by half its width over its length, and that over the root of its triangles' area.
  const xy = reals(times(9, (node) => [[0, 1, 5][node % 3], Math.floor(node / 3)]).flat());
  const interior = new Interior(xy, grid(xy).triangles, Uint8Array.of(1, 1, 1, 1, 0, 1, 1, 1, 1));
  const [left, right, upright] = [1, 1 / 8, 1 / 2 + 1];
  const unit = (node) => new Float64Array(9).with(node, 1).with(4, Number.NaN);
  const total = left + right + 2 * upright;
  expect(interior.fill([3, 5, 7].map(unit)).map((values) => [...values])).toEqual(
    [
      [3, left],
      [5, right],
      [7, upright],
    ].map(([node, weight]) => near([...unit(node).with(4, weight / total)])),
  );
});
