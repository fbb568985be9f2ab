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

test("the trials since the best are counted", () => {
  const trials = new Trials({}, { goal: { limits: [] } }, {}, 100);
  const formulation = { sampleOf: (_, score) => ({ score, constraints: [] }) };
  const counts = [5, 6, 5, 4, 7].map((score) => trials.of(0, score, { formulation }) && trials.sinceBest);
  expect(counts).toEqual([0, 1, 2, 0, 1]);
});

test("a stored answer is known by its design, its mesh, its corners and its sharpness", async () => {
  const questions = new Set();
  const log = { answer: async (about) => [questions.add(JSON.stringify(about))] };
  const space = { asMade: (values) => ({ values }) };
  const trials = new Trials({ space }, { goal: { limits: [] } }, log, 100);
  const [one, other] = [1, 2].map((mesh) => ({ stamp: { mesh } }));
  for (const asked of [
    [[0], one, []],
    [[1], one, []],
    [[0], other, []],
    [[0], one, ["E"]],
  ]) {
    await trials.readingsAt(...asked);
    await trials.nominal(...asked);
  }
  trials.sharpness = 1000;
  await trials.readingsAt([0], one, []);
  await trials.readingsAt([0], one, []);
  expect(questions.size).toBe(9);
});

test("what a later search watches is differentiated too, and its peaks only for SQP", () => {
  const study = { quantities: { E: {}, P: {} }, terms: [{ quantity: "P", cases: [""], weight: 1 }], limits: [] };
  const wantedBy = (optimizer) => {
    const plan = { optimizer, watched: [{ quantity: "E", cases: [""] }] };
    const { keysOf, peaksAbove, sharpness } = new Trials({ study }, plan, {}, 100).wanted([]);
    return [keysOf(0), peaksAbove, sharpness];
  };
  expect(["sqp", "lbfgsb"].map(wantedBy)).toEqual([
    [["P", "E"], { P: 0, E: 0 }, 100],
    [["P", "E"], undefined, 100],
  ]);
});

/** Trials under the rule that the formula `gapAt` of two variables, with its slopes, is at least 1. */
function ruled(gapAt) {
  const formula = { operands: {} };
  const study = {
    variables: [0, 1].map(() => ({ start: 0 })),
    quantities: { gap: { formula, cases: [""] } },
    limits: [{ name: "gap", quantity: "gap", cases: [""], bound: "min", value: 1 }],
  };
  const unsolvedAt = (x) => {
    const [value, ...gradient] = gapAt(x);
    return { gap: { value, smooth: value, gradient } };
  };
  return new Trials({ study, unsolvedAt, space: { sharesOf: (x) => x } }, {}, {}, 100);
}
const point = (...x) => Float64Array.from(x);

test("a design that keeps the rules stays as it is, and another slides along a bound to just inside them", () => {
  const trials = ruled(([x, y]) => [x + 0.5 * y - 0.3, 1, 0.5]);
  const inside = point(1, 1);
  expect(trials.withinRules(inside)).toBe(inside);
  const [x, y] = trials.withinRules(point(0.9, 0));
  expect([x, y > 0.6, y < 0.601]).toEqual([1, true, true]);
});

test("where no design near keeps the rules, only a search that has kept them is held back", () => {
  const [lost, keeping] = [point(0.1, 0), point(0.9, 0)];
  const failing = (error) => () => {
    throw error;
  };
  for (const between of [() => [0, 0, 0], failing(new SolveError("No value."))]) {
    const trials = ruled(([x]) => (x > 0.5 ? [2, 0, 0] : x === 0.1 ? between() : [0, 0, 0]));
    expect([trials.withinRules(lost), trials.withinRules(lost, { x: point(0, 0) })]).toEqual([lost, lost]);
    expect(() => trials.withinRules(lost, { x: keeping })).toThrow("No design near this one keeps the limits on gap.");
  }
  expect(() => ruled(failing(new TypeError("A slip"))).withinRules(lost)).toThrow("A slip");
});
