import { expect, test } from "vitest";
import { laws, sampleLaw } from "../../../src/device/materials/laws.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

function logsAt(x, logs, fields, parameters = { scale: 1, fieldScale: 1 }) {
  return [...sampleLaw(laws.table, parameters, fields, { x, y: logs.map(Math.exp) }).values].map(Math.log);
}
test("beyond its last point a table keeps a rising slope, but stays level after a fall", () => {
  expect(logsAt([1, 2, 4], [0, 3, 4], [0, 4, 8])).toEqual(near([0, 4, 6]));
  expect(logsAt([1, 2, 4], [0, 3, 2], [4, 8, 100])).toEqual(near([2, 2, 2]));
});

test("a table is level at its first point and at a crest, and has a weighted harmonic slope elsewhere", () => {
  expect(logsAt([1, 2, 4], [0, 3, 2], [1.25, 3])).toEqual(near([(3 * 5) / 32, 2.5]));
  // The middle of a cubic lies an eighth of its width times the difference of its slopes off its chord.
  expect(logsAt([1, 2, 4], [0, 3, 4], [1.5])).toEqual(near([1.5 - 9 / (5 / 3 + 4 / 0.5) / 8]));
});

test("a table's scales multiply its conductivities and its fields", () => {
  expect(logsAt([1, 2, 4], [0, 3, 4], [6], { scale: Math.E, fieldScale: 3 })).toEqual(near([4]));
});
