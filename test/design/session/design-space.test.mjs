import { expect, test } from "vitest";
import { DesignSpace } from "../../../src/design/session/design-space.ts";
import { scaleOf } from "../../../src/design/study/study.ts";
import { refusalOf } from "../../support/refusal.mjs";
import { near } from "../../support/reports.mjs";

const input = (name, start, more) => ({ name, start, parameter: { name }, ...more });
const space = new DesignSpace({
  variables: [input("d", 2, { min: 0, max: 10 }), input("s", 10, { min: 1, max: 1e4, log: true })],
  tolerances: [
    { inputs: [input("other name", 2, { parameter: { name: "d" } })], size: 0.5 },
    { inputs: [input("s", 10), input("k", 40)], size: 0.1, relative: true },
  ],
});

test("a number that has a tolerance is an input once, after the variables", () => {
  expect(space.inputs.map(({ name }) => name)).toEqual(["d", "s", "k"]);
  expect(space.valuesAt([0.3, 0.5])).toEqual(near([3, 100, 40]));
});

test("shares follow each variable's scale, and stay in the unit cube", () => {
  expect([...space.sharesOf([4, 1000])]).toEqual(near([0.4, 0.75]));
  expect([...space.sharesOf([-1, 1e5])]).toEqual([0, 1]);
});

test("a design may name some variables, even as 0, but no other input", () => {
  expect(space.valuesOf({ d: 0 })).toEqual([0, 10, 40]);
  expect(refusalOf(() => space.valuesOf({ d: 1, k: 1 }))).toBe("k: the study has no such variable.");
});

test("only a relative tolerance scales with the design, and stretches its gradient", () => {
  expect(space.asMade([4, 100], [1, -0.5])).toEqual({ values: near([4.5, 95, 38]), stretch: near([1, 0.95, 0.95]) });
  expect(space.effects([4, 100], [-3, 2, -1])).toEqual(near([-1.5, 20 - 4]));
});

test("a large change is the range, but at most five times a material parameter", () => {
  const scale = (kind, max) => scaleOf({ parameter: { kind }, min: 1, start: 2, max });
  expect([scale("law", 101), scale("law", 4), scale("dimension", 101)]).toEqual([10, 3, 100]);
});
