import { expect, test } from "vitest";
import { runTolerance } from "../../../src/design/commands/tolerance.ts";
import { near } from "../../support/reports.mjs";
import { layersWith, madeUpContext } from "../made-up.mjs";

const common = { quantities: { U: { type: "potential", point: [0.5, 0.5] } }, tolerances: { sigma: "10%" } };
const sampled = (study, outcomes, signal) =>
  runTolerance(
    study,
    outcomes.length,
    1,
    madeUpContext((_, i) => outcomes[i], signal),
  );
const single = layersWith({ ...common, electrodes: { top: { dc: -8 }, bottom: { dc: 0 } } });

test("a sample meets a limit only if it does so in every load case of that limit", async () => {
  const study = layersWith({
    ...common,
    cases: { a: {}, b: { electrodes: { top: { dc: 4 } } } },
    constraints: { U: { max: 3, min: 1 }, "U@b": { max: 2 } },
  });
  const outcomes = [
    [3, 1],
    [4, 2],
    [2, 4],
    [2, 0],
    [4, 2.5],
  ].map(([a, b]) => ({ result: { U: Math.max(a, b), "U@a": a, "U@b": b } }));
  expect((await sampled(study, outcomes)).yields).toEqual([2 / 5, 4 / 5, 3 / 5]);
});

// U = −8σ/(σ + 3) has the slope −1.5, so 10% give a deviation of 0.15/√3.
test.each([
  [1.24, []],
  [0.81, []],
  [1.26, [expect.stringContaining("by +26%.")]],
  [0.79, [expect.stringContaining("by -21%.")]],
  [1e-5, []],
])("samples that scatter %d times as far as the gradient says", async (ratio, warnings) => {
  const outcomes = [-1, 0, 1].map((side) => ({ result: { U: -2 + (side * ratio * 0.15) / Math.sqrt(3) } }));
  expect((await sampled(single, outcomes)).warnings).toEqual(warnings);
});

test("one sample has no statistics, and the first failure is the one that is told", async () => {
  const result = await sampled(single, [{ failure: "One." }, { result: { U: -2 } }, { failure: "Two." }]);
  expect(result).toMatchObject({
    status: "incomplete",
    samples: 1,
    spreads: { U: { sampled: undefined, linear: { low: near(-2.15), high: near(-1.85) } } },
    warnings: ["2 of 3 samples have no result, which biases the rest. The first: One."],
  });
});

test("an interrupted run without samples has no yield", async () => {
  const study = layersWith({ ...common, constraints: { U: { max: 3 } } });
  expect(await sampled(study, [{ failure: "Stopped." }], AbortSignal.abort())).toMatchObject({
    status: "interrupted",
    yields: [0],
  });
});

test("the samples fill each slice of the tolerance, in an order that the seed decides", async () => {
  const samplesOf = async (seed) => {
    const context = madeUpContext(() => ({ result: { U: -2 } }));
    await runTolerance(single, 4, seed, context);
    return context.batches[0].map(({ values }) => values[0]);
  };
  const [first, again, other] = [await samplesOf(1), await samplesOf(1), await samplesOf(2)];
  expect(first.map((sigma) => Math.floor((sigma - 0.9) / 0.05)).sort()).toEqual([0, 1, 2, 3]);
  expect([String(again) === String(first), String(other) === String(first)]).toEqual([true, false]);
});
