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
