import { expect, test } from "vitest";
import { cableJoint } from "../../../src/device/geometry/cable-joint.ts";
import { distance, pointOf } from "../../../src/device/geometry/mesh.ts";
import { arcLengths, curvePaths } from "../../../src/device/geometry/paths.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

const JOINT = {
  thickness: 3,
  length: 250,
  nose: 8,
  cone: 110,
  conductorRadius: 27,
  cableRadius: 50,
  jointRadius: 105,
  connectorEnd: 55,
  deflectorEnd: 120,
  cableEnd: 600,
};
const { mesh, place, velocity } = cableJoint(JOINT, 0.25);

test.each([
  ["hv", [61, 0, 27, 600], 545 + 23 + 65 + 3 + 4 * Math.PI + 112],
  ["ground", [105, 0, 50, 600], 230 + 3 + Math.hypot(52, 110) + 260],
  ["xlpe_fgm", [50, 120, 50, 370], 250],
  ["fgm_sir", [53, 120, 53, 370], 250],
])("the curve %s is one path with the drawn ends and length", (name, ends, length) => {
  const [path, ...others] = curvePaths(mesh, name);
  expect([others, [path[0], path.at(-1)].flatMap((node) => pointOf(mesh.coordinates, node))]).toEqual([[], near(ends)]);
  expect(arcLengths(mesh.coordinates, path).at(-1)).toBeCloseTo(length, 1);
});

test("cells shrink towards both ends of the layer and towards the cable's surface", () => {
  const sidesOf = (path) => path.slice(1).map((node, i) => distance(mesh.coordinates, path[i], node));
  const along = sidesOf(curvePaths(mesh, "xlpe_fgm")[0]);
  expect(Math.max(along[0], along.at(-1))).toBeLessThan(0.01 * Math.max(...along));
  for (const [axis, at] of [
    [0, 50],
    [1, 120],
    [1, 370],
  ]) {
    const onCable = [...mesh.coordinates.keys()].filter(
      (k) => k % 2 === 0 && mesh.coordinates[k + 1 - axis] === [600, 27][axis],
    );
    const gaps = onCable.map((k) => mesh.coordinates[k + axis] - at).filter((gap) => Math.abs(gap) > 1e-9);
    expect(Math.max(...gaps.filter((gap) => gap < 0))).toBeGreaterThan(-1.5);
    if (axis === 1) expect(Math.min(...gaps.filter((gap) => gap > 0))).toBeLessThan(1.5);
  }
});

test.each(Object.keys(JOINT))("the velocity by %s agrees with differences", (name) => {
  const [above, below] = [1e-4, -1e-4].map((step) => place({ ...JOINT, [name]: JOINT[name] + step }));
  const misses = velocity(JOINT, name).map((rate, k) => Math.abs(rate - (above[k] - below[k]) / 2e-4));
  expect(Math.max(...misses)).toBeLessThan(1e-7);
});

test("dimensions that give no joint are refused by their key", () => {
  expect(() => place({ ...JOINT, cone: 400 })).toThrow("geometry.cone must be less than deflectorEnd + length.");
});

test("the fine zones at the ends of a short layer do not overlap", () => {
  const xy = place({ ...JOINT, length: 20, cone: 30 });
  const heights = curvePaths(mesh, "xlpe_fgm")[0].map((node) => pointOf(xy, node)[1]);
  expect(heights).toEqual(heights.toSorted((a, b) => a - b));
});
