import { expect, test } from "vitest";
import { crossoverOf, decisiveAmong } from "../../../src/design/cost/crossover.ts";

/** The direct method's time over the adjoint's at each size, alike in three turns. */
const sizesOf = (ratioAt, counts = [1, 2, 4, 8, 16, 32]) =>
  counts.map((variables) => ({ variables, ratios: Array(3).fill(ratioAt(variables)) }));

test("the crossover is where the ratios pass 1, with room for the bias of a process", () => {
  // With a bias of 8% they pass it at 18.5 and at 21.6.
  expect(crossoverOf(sizesOf((count) => count / 20))).toEqual({ crossover: expect.closeTo(20, 9), range: [18, 22] });
});

test("sizes far from it do not count", () => {
  const sizes = sizesOf((count) => (count > 8 ? 50 : count / 3));
  expect(decisiveAmong(sizes).map(({ variables }) => variables)).toEqual([2, 4]);
  expect(crossoverOf(sizes).crossover).toBeCloseTo(3, 9);
});

test("the sizes on either side of it always do", () => {
  expect(decisiveAmong(sizesOf((count) => (count > 4 ? 9 : 0.1))).map(({ variables }) => variables)).toEqual([4, 8]);
});

test.each([
  ["direct is always faster", sizesOf((count) => count / 33), undefined],
  ["the adjoint is", sizesOf((count) => 1 + count), { crossover: 1, range: [1, 1] }],
  ["it is by the same factor", sizesOf(() => 2), { crossover: 1, range: [1, 1] }],
  ["there is one size", sizesOf(() => 2, [1]), { crossover: 1, range: [1, 1] }],
])("if %s", (_, sizes, found) => expect(crossoverOf(sizes)).toEqual(found));

test("off a straight line, a ratio above 1 weighs less by its square", () => {
  const ratios = { 10: 0.55, 20: 0.75, 24: 2 };
  const [x, y, weights] = [Object.keys(ratios).map(Number), Object.values(ratios), [1, 1, 0.25]];
  const sum = (term) => weights.reduce((total, weight, k) => total + weight * term(x[k], y[k]), 0);
  const { crossover } = crossoverOf(sizesOf((count) => ratios[count], x));
  // The best line through (crossover, 1) is the best of all, so its residuals sum to nothing.
  const slope = sum((at, ratio) => (at - crossover) * (ratio - 1)) / sum((at) => (at - crossover) ** 2);
  expect(sum((at, ratio) => ratio - 1 - slope * (at - crossover))).toBeCloseTo(0, 9);
});

test("the range reaches no further than the largest size, and a tie there is a crossover", () => {
  expect(crossoverOf(sizesOf((count) => count / 32))).toEqual({ crossover: expect.closeTo(32, 9), range: [29, 32] });
});

test("the range holds eight turns in ten", () => {
  const meetings = [20, 50, 60, 60, 60, 60, 60, 60, 60, 70, 99];
  const sizes = [40, 100].map((variables) => ({ variables, ratios: meetings.map((meeting) => variables / meeting) }));
  expect(crossoverOf(sizes).range).toEqual([Math.floor(50 / 1.08), Math.ceil(70 * 1.08)]);
});
