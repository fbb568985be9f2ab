import { expect, test } from "vitest";
import { isHeatedAt } from "../../../src/physics/coupling/coupling.ts";
import { heatRateOf } from "../../../src/physics/heat/system.ts";
import { Extrapolator } from "../../../src/physics/time/extrapolator.ts";
import { shareOfRun, stagesOf } from "../../../src/physics/time/schemes.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());

test("Euler's stages integrate by trapezoids, and take a mean by the step before each", () => {
  const stages = stagesOf("euler", [-1, 0, 3]);
  expect(stages.map(({ weight }) => weight)).toEqual([0.5, 2, 1.5]);
  expect(stages.map((stage) => shareOfRun(stage, stages))).toEqual(near([0, 0.25, 0.75]));
});

test("the stages of sdirk2 integrate and differentiate a straight line exactly", () => {
  const stages = stagesOf("sdirk2", [-1, 0, 3]);
  expect(stages.reduce((sum, stage) => sum + shareOfRun(stage, stages) * stage.time, 0)).toBeCloseTo(1, 12);
  const slopes = stages
    .slice(1)
    .map(({ index, time, rate, history }) =>
      history.reduce((sum, weight, back) => sum - weight * stages[index - 1 - back].time, rate * time),
    );
  expect(slopes).toEqual(near([1, 1, 1, 1]));
  expect(stages.filter(({ isStep }) => isStep).map(({ time }) => time)).toEqual([-1, 0, 3]);
});

test("an electrostatic start is steady for the heat, and has no losses", () => {
  const stages = stagesOf("euler", [0, 0.5], "electrostatic");
  expect(stages.map(heatRateOf)).toEqual([0, 2]);
  expect([...stages, ...stagesOf("euler", [0])].map(isHeatedAt)).toEqual([false, true, true]);
});

test("the next stage is guessed by a polynomial, but not across a corner", () => {
  const guessed = (times, formula, time) => {
    const [extrapolator, guess] = [new Extrapolator(), reals(99)];
    for (const own of times) extrapolator.push(own, reals(formula(own)));
    extrapolator.predict(time, guess);
    return guess[0];
  };
  expect(guessed([], Math.abs, 1)).toBe(0);
  expect(guessed([0, 1, 2, 3, 4, 5, 7, 8, 10], (time) => time * time, 11)).toBeCloseTo(121, 8);
  expect(guessed([1, 2, 3], (time) => Math.max(time, 100 * (2 - time)), 4)).toBeCloseTo(4, 9);
  // Nor so far ahead that noise would grow 200 times.
  expect([190, 210].map((ahead) => guessed([0, 1], (time) => time, ahead))).toEqual([190, 1]);
});
