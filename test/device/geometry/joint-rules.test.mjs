import { expect, test } from "vitest";
import { cableJointFaults } from "../../../src/device/geometry/cable-joint.ts";
import { Dual } from "../../../src/device/geometry/dual.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

const SOUND = {
  thickness: 3,
  length: 250,
  nose: 8,
  cone: 120,
  conductorRadius: 27,
  cableRadius: 50,
  jointRadius: 105,
  connectorEnd: 60,
  deflectorEnd: 120,
  cableEnd: 600,
};
test.each([
  ["cableRadius", 27, 28, {}],
  ["jointRadius", 61, 62, {}],
  ["deflectorEnd", 60, 61, {}],
  ["nose", 120, 119, { jointRadius: 300 }],
  ["cableEnd", 370, 371, {}],
  ["cone", 370, 369, {}],
])("a joint's %s is refused at %d and taken at %d", (name, refused, taken, more) => {
  const faultsAt = (value) => cableJointFaults({ ...SOUND, ...more, [name]: value }).map(([key]) => key);
  expect([faultsAt(refused), faultsAt(taken)]).toEqual([[name], []]);
});

test("the joint's formulas carry their derivatives", () => {
  const [a, b, c] = [new Dual(2, 3), new Dual(5, -1), new Dual(4, 2)];
  const results = [a.scaledBy(b, c), a.power(3), a.towards(b, 0.25), a.minus(b).times(2)];
  expect(results.map(({ value, rate }) => [value, rate])).toEqual([near([2.5, 2]), near([8, 36]), [2.75, 2], [-6, 8]]);
  expect(a.softMin(b).value).toBeCloseTo(2, 3);
});
