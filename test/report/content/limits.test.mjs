import { expect, test } from "vitest";
import { isWithinError, showLimit, standing, worstCase } from "../../../src/report/content/limits.ts";
import { isBelowError, objectiveOf } from "../../../src/report/content/objective.ts";
import { near } from "../../support/reports.mjs";
import { infoWith } from "../made-up.mjs";

const measured = { quantities: { U: 5, "U@a": -2, "U@b": 5, "U2@a": 99 }, errors: { "U@a": 0.5, "U@b": 8 } };

test("the worst case on either side has an error that allows for the other case", () => {
  expect([1, -1].map((sign) => worstCase(measured, "U", sign))).toEqual([
    { value: 5, error: 8 },
    { value: -2, error: 1 },
  ]);
  expect(worstCase(measured, "U@a", 1)).toEqual({ value: -2, error: 0.5 });
  expect(worstCase({ ...measured, errors: { "U@b": 8 } }, "U", 1)).toEqual({ value: 5, error: undefined });
});

test.each([
  [-3.5, false, false],
  [-2.5, false, true],
  [-2, false, true],
  [-1.5, true, true],
  [-0.5, true, false],
])("a lower limit of %d is judged by the least case", (limit, isBroken, isClose) => {
  expect(standing(measured, { name: "U", bound: "min", limit })).toEqual({ isBroken, isClose });
});

test.each([
  ["max", 7, 9.5, true, true],
  ["max", 9.5, 7, true, true],
  ["max", 9.5, 12, false, false],
  ["min", 13, 10.5, true, true],
  ["min", 13, 15, true, false],
  ["min", 8, 9.5, false, false],
])("against a %s of 10, the worse of %d and %d on the finer mesh decides", (bound, value, finer, holds, isClose) => {
  expect(isWithinError({ bound, limit: 10 }, { value, error: 1 }, holds, finer)).toBe(isClose);
});

test("a limit is written with its side and its label", () => {
  const info = infoWith({ labels: { quantities: { U: "tap" } } });
  expect(showLimit(info, { name: "U@a", bound: "min", limit: -2e3 })).toBe("tap (a) ≥ -2 kV");
});

test("the objective's error adds the terms' errors at the end, each over its worst case at the start", () => {
  const result = {
    terms: [
      { name: "P", weight: 2 },
      { name: "U", weight: -3 },
    ],
    start: { quantities: { P: 10, "U@a": 4, "U@b": 40 } },
    quantities: { P: 5, "U@a": 8, "U@b": 50 },
    errors: { P: 0.5, "U@a": 0.4, "U@b": 7 },
    objective: -5,
  };
  expect(objectiveOf(result, result)).toEqual({ value: -5, error: near(0.1 + 0.3) });
  expect([0.079, 0.081].map((gain) => isBelowError(result, gain))).toEqual([true, false]);
  expect(isBelowError({ ...result, errors: undefined }, 1e-9)).toBe(false);
});
