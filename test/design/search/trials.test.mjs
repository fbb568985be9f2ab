import { expect, test } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { Trials } from "../../../src/design/search/trials.ts";
import { near } from "../../support/reports.mjs";

test("the best trial breaks the limits least, then scores lowest, and belongs to the latest formulation", () => {
  const trials = new Trials({}, { goal: { limits: [] } }, {}, 100);
  const sampleOf = (x, [score, exact]) => ({ x, score, constraints: [{ exact }] });
  const [first, second] = [{ sampleOf }, { sampleOf }];
  const bests = [
    [1, 0.5, first],
    [5, 0.2, first],
    [0, 0.3, first],
    [7, -0.5, first],
    [6, -0.1, first],
    [6, -0.9, first],
    [9, 1, second],
  ].map(([score, excess, formulation], k) => {
    trials.of(k, [score, excess], { formulation });
    return trials.best.x;
  });
  expect(bests).toEqual([0, 1, 1, 3, 4, 4, 6]);
});

function retreat(isSolvable, error = new SolveError("No solution.")) {
  const failed = [];
  const space = { sharesOf: (x) => x, valuesAt: (x) => x, namedAt: ([x]) => x };
  const trials = new Trials({ space }, { goal: { limits: [] } }, { recordFailure: (_, x) => failed.push(x) }, 100);
  const from = { x: [1], discrete: { meshedFor: ([x]) => x } };
  const found = trials.retreating(from, [0.5], async ([x], mesh) => {
    if (!isSolvable(x)) throw error;
    return [x, mesh];
  });
  return { failed, found };
}

test("a retreat goes 1% of the way back, and then three times as far each time, on a mesh that follows", async () => {
  const { failed, found } = retreat((x) => x < 0.96);
  expect([await found, failed]).toEqual([near([0.955, 0.955]), near([1, 0.995, 0.985])]);
});

test("it ends at the start, and at once for an error that is not the solver's", async () => {
  expect(await retreat((x) => x < 0.55).found).toEqual([0.5, 0.5]);
  await expect(retreat(() => false).found).rejects.toThrow("No solution.");
  await expect(retreat((x) => x < 1, new TypeError("A slip")).found).rejects.toThrow("A slip");
});
