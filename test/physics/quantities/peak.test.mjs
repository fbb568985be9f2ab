import { expect, test } from "vitest";
import { Peak } from "../../../src/physics/quantities/peak.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());

/** A peak that has seen these samples, one list a stage. Stage 1 lies within a step. */
function peakOf(sharpness, lists) {
  const peak = new Peak(
    {
      valuesAt: (state) => state,
      addDerivatives: (_, weights, found) => found.push(...weights),
      placeOf: (k) => [k, -k],
    },
    sharpness,
  );
  const stages = lists.map((_, index) => ({ index, time: 10 * index, isStep: index !== 1 }));
  for (const stage of stages) peak.observe(stage, reals(lists[stage.index]));
  const weights = stages.map((stage) => {
    const found = [];
    return peak.differentiate(stage, reals(lists[stage.index]), found) && found;
  });
  return { peak, weights };
}
const LISTS = [
  [1, 2],
  [99, 99],
  [2, 6],
  [6, 0],
];

test("a peak has the first place and time of the largest sample of a step, and the p-norm of all", () => {
  const { peak, weights } = peakOf(2, LISTS);
  expect(peak.read()).toEqual({ value: 6, smooth: expect.closeTo(9, 12), time: 20, point: [1, -1] });
  expect(weights).toEqual([near([1 / 9, 2 / 9]), false, near([2 / 9, 6 / 9]), near([6 / 9, 0])]);
});

test("an exact peak depends on one sample alone", () => {
  const { peak, weights } = peakOf(Infinity, LISTS);
  expect(peak.read().smooth).toBe(6);
  expect(weights).toEqual([false, false, [0, 1], false]);
});

test("the level is that of the last step, but not less than what is still sampled", () => {
  expect(peakOf(16, [[10], [0], [7]]).peak.level()).toBe(7);
  expect(peakOf(16, [[10], [0], [1]]).peak.level()).toBeCloseTo(10 / Math.E, 12);
});
