import { describe, expect, test } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { times } from "../../../src/base/vectors.ts";
import { Runaway } from "../../../src/physics/coupling/runaway.ts";
import { chooseSteps } from "../../../src/physics/model/step-choice.ts";
import { relativeOf } from "../../../src/physics/model/trace.ts";
import { near } from "../../support/reports.mjs";
import { drifting, formulaModel } from "../small-problems.mjs";

const seconds = (count) => times(count + 1, (k) => k);
const modelOf = (q, options, steps = 32) => formulaModel(seconds(steps), { q }, options);
const stepsSolved = ({ solved }) => solved.map((own) => own.times.length - 1);

/** For each second that has been cut, into how many steps. */
function cutsOf(grid) {
  const counts = times(grid.at(-1), (k) => grid.filter((time) => Math.floor(time) === k).length);
  return Object.fromEntries([...counts.entries()].filter(([, count]) => count > 1));
}
const cutsFor = (model, tolerance) => cutsOf(chooseSteps(model, [], tolerance).model.times);

test("a grid within the tolerance is kept after one halving, which begins from the same start", () => {
  const [model, told] = [modelOf({ levelsOn: drifting(() => 0.01) }), []];
  const choice = chooseSteps(model, [], 0.0033, { onGrid: (...given) => told.push(given) });
  expect(choice.model).toBe(model);
  expect([choice.estimates.q, told]).toEqual([{ error: near(0.32), size: near(100.16) }, [near([32, 0.32 / 100.16])]]);
  expect([stepsSolved(model), model.solved.map(({ start }) => start)]).toEqual([
    [32, 64],
    [undefined, "the start"],
  ]);
  expect(chooseSteps(model, [], 0.0031).model.times.length).toBeGreaterThan(33);
});

test("fewer than 24 steps are also quartered, which shows an error that halving hides", () => {
  const errorOn = (steps, values) => {
    const levelsOn = (grid) => grid.map(() => values[Math.log2((grid.length - 1) / steps)]);
    return chooseSteps(modelOf({ levelsOn }, {}, steps), [], 0.1).estimates.q.error;
  };
  const [hidden, plain] = [
    [101, 100, 96],
    [104, 100, 101],
  ];
  expect([errorOn(23, hidden), errorOn(25, hidden), errorOn(23, plain)]).toEqual([5 + 4 / 2, 2 * 1, 2 * 4]);
});

test("the errors of an integral's steps do not cancel each other", () => {
  const levelsOn = drifting((k) => ({ 2: 6, 9: -8, 20: 2 })[k]);
  const errorOf = (integrated) => chooseSteps(modelOf({ levelsOn, integrated }), [], 0.1).estimates.q.error;
  expect([errorOf(true), errorOf(false)]).toEqual([near(Math.hypot(3, 4, 1)), 0]);
});

test.each([
  ["euler", 1, 2e-3],
  ["sdirk2", 2, 1e-4],
])("under %s, one round cuts the steps that err by the root of their error, to half the tolerance", (...given) => {
  const [scheme, order, tolerance] = given;
  const model = modelOf(
    { levelsOn: drifting((k) => ({ 3: 2 ** (order + 1), 10: 1 })[k], order) },
    { time: { scheme } },
  );
  const choice = chooseSteps(model, [], tolerance);
  const cuts = cutsOf(choice.model.times);
  expect([Object.keys(cuts), cuts[3] / cuts[10], model.solved.length]).toEqual([["3", "10"], near(2, 0.05), 4]);
  expect(relativeOf(choice.estimates.q) / tolerance).toEqual(near(0.46, 0.13));
});

test("a quantity asks for steps only if it is beyond half the tolerance", () => {
  const cutsBeside = (slip) => {
    const quantities = {
      far: { levelsOn: drifting((k) => ({ 3: 4 })[k]) },
      close: { levelsOn: drifting((k) => ({ 10: slip })[k]) },
    };
    return Object.keys(cutsFor(formulaModel(seconds(32), quantities), 0.01));
  };
  expect([cutsBeside(0.45), cutsBeside(0.55)]).toEqual([["3"], ["3", "10"]]);
});

test("steps after the instant that counts, or after a peak, are left alone", () => {
  const slips = (k) => ({ 9: 0.2, 10: 0.1, 20: 0.2 })[k];
  const hump = (time) => Math.max(0, 100 - 9 * (time - 15) ** 2);
  expect(Object.keys(cutsFor(modelOf({ levelsOn: drifting(slips), at: 10 }), 1e-3))).toEqual(["9"]);
  expect(Object.keys(cutsFor(modelOf({ levelsOn: drifting(slips, 1, hump), maximum: true }), 1e-3))).toEqual([
    "9",
    "10",
  ]);
});

test("the step that passes over a crest is cut, though both runs agree at its ends", () => {
  const levelsOn = (grid) => grid.map((time) => Math.max(0, 100 - 8 * (time - 10.4) ** 2));
  expect(Object.keys(cutsFor(modelOf({ levelsOn, maximum: true }), 0.005))).toEqual(["10"]);
});

test("one round multiplies the steps by little more than eight", () => {
  const model = modelOf({ levelsOn: drifting(() => 1) });
  chooseSteps(model, [], 0.01);
  expect(stepsSolved(model)[2]).toBe(9 * 32);
});

test("after a round that gains nothing, all steps are cut", () => {
  // The error shows in one second, and comes from the last.
  const model = modelOf({ levelsOn: (grid) => grid.map((time) => 100 + (time > 3) * (32 - grid.at(-2))) });
  chooseSteps(model, [], 0.008);
  expect([0, 2, 4].map((k) => Object.keys(cutsOf(model.solved[k].times)).length)).toEqual([0, 1, 32]);
  expect(model.solved).toHaveLength(6);
});

describe("a rate of change", () => {
  /** The backward difference of a parabola, whose slope is 100 at t = 16. */
  const rate = { isRate: true, at: 16, levelsOn: (grid) => grid.map((t, n) => 5 * (t + (grid[n - 1] ?? t)) - 60) };

  test("is approached by steps that shrink fourfold, and costs no others", () => {
    const added = (tolerance) => chooseSteps(modelOf(rate), [], tolerance).model.times.filter((time) => time % 1);
    expect([added(0.015), added(0.004)]).toEqual([
      [16 - 1 / 4, 16 - 1 / 16],
      [16 - 1 / 4, 16 - 1 / 16, 16 - 1 / 64],
    ]);
  });

  test("that is right is not approached for another quantity's sake", () => {
    const quantities = {
      right: { ...rate, levelsOn: (grid) => grid.map((time) => 10 * time - 60) },
      wrong: { levelsOn: drifting((k) => ({ 3: 4 })[k]) },
    };
    expect(Object.keys(cutsFor(formulaModel(seconds(32), quantities), 0.01))).toEqual(["3"]);
  });
});

test("a quantity that nearly cancels is left beyond the tolerance, once it has had 5 / tolerance steps", () => {
  const levelsOn = drifting(
    () => 0.1,
    1,
    (time) => (time === 0 ? 1000 : 1),
  );
  const isRefined = (tolerance, positive) => 0 in cutsFor(modelOf({ levelsOn, positive }), tolerance);
  expect([isRefined(0.18), isRefined(0.15), isRefined(0.18, true)]).toEqual([false, true, true]);
});

test("a first step that is longer than the first relaxation begins with half of that", () => {
  const gridFor = (relaxation) => chooseSteps(modelOf({ levelsOn: drifting(() => 0) }, { relaxation }), [], 0.1).model;
  expect([0.8, 1.1].map((relaxation) => gridFor(relaxation).times[1])).toEqual([0.4, 1]);
});

test.each([
  ["euler", 1, 1e-7, "Loosen it, or use scheme: sdirk2."],
  ["sdirk2", 2, 1e-11, "Loosen it, or shorten time.end."],
])("under %s, a tolerance out of reach is known from the first grid", (scheme, order, tolerance, mend) => {
  const model = modelOf({ levelsOn: drifting(() => 0.01, order) }, { time: { scheme } });
  expect(() => chooseSteps(model, [], tolerance)).toThrow(`time.tolerance needs over 100000 steps. ${mend}`);
  expect(stepsSolved(model)).toEqual([32, 64]);
});

describe("a runaway", () => {
  const stepAt = (grid, time) => grid.find((own) => own >= time) - grid.findLast((own) => own < time);
  const failing = (error, isThrown = () => true) =>
    modelOf({
      levelsOn: (grid) => {
        if (isThrown(grid)) throw error;
        return grid.map(() => 100);
      },
    });

  test("that only long steps show quarters its step and the one before", () => {
    const model = failing(new Runaway("Lost.", undefined, 6), (grid) => stepAt(grid, 6) > 0.3);
    expect(cutsFor(model, 0.1)).toEqual({ 4: 4, 5: 4 });
  });

  test.each([
    ["once its step is half a percent of the time before", 0.3, 6],
    ["not before it has happened four times", 30.3, 4],
    ["in the end, though it cannot be placed", 1e-100, 61],
    ["at once if it has no time", undefined, 1],
  ])("is believed %s", (_, time, attempts) => {
    const model = failing(new Runaway("Lost.", undefined, time));
    expect(() => chooseSteps(model, [], 0.1)).toThrow("Lost.");
    expect(model.solved).toHaveLength(attempts);
  });

  test("is the only failure that shorter steps are tried for", () => {
    const model = failing(Object.assign(new SolveError("Other."), { time: 3 }));
    expect(() => chooseSteps(model, [], 0.1)).toThrow("Other.");
    expect(model.solved).toHaveLength(1);
  });
});
