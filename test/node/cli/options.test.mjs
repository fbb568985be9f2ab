import { expect, test } from "vitest";
import { jobPlacementOf, wholeNumber } from "../../../src/node/cli/options.ts";
import { refusalOf } from "../../support/refusal.mjs";

test("a whole number may be either end of its range", () => {
  expect(["2", "10"].map(wholeNumber(2, 10))).toEqual([2, 10]);
});

test.each(["1", "11", "3.0", "1e1", "+3", "3 ", ""])("%j is no whole number from 2 to 10", (text) => {
  expect(() => wholeNumber(2, 10)(text)).toThrow("Give a whole number from 2 to 10.");
});

test("local jobs take the workers that are asked for, and no setting of a cluster", () => {
  expect(jobPlacementOf({ workers: 37 })).toEqual({ kind: "local", workers: 37 });
  for (const key of ["partition", "account", "time", "memory"])
    expect(refusalOf(() => jobPlacementOf({ [key]: "" }))).toContain(`--${key} is for Slurm`);
});
