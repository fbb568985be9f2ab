import { expect, test } from "vitest";
import { escapeRunaway } from "../../../src/design/search/runaway-escape.ts";

const read = (value, slope) => ({ value, smooth: value, gradient: [slope] });

/** The design that a search starts from, where the margin is 3 in one load case and `least` + 0.5 x in the other. */
function startFrom(design, least, limits = [{ quantity: "M", cases: ["a", "b"] }]) {
  const study = {
    variables: [{ group: "x", smoothness: 0 }],
    quantities: { M: { isMargin: true, positive: true, cases: ["a", "b"] }, E: {} },
  };
  const space = { sharesOf: (x) => Float64Array.from(x), valuesAt: (x) => x, designAt: (x) => [...x] };
  const scenariosAt = async (_, [x]) => [{ "M@a": read(3, 0), "M@b": read(least + 0.5 * x, 0.5) }];
  const trials = {
    session: { study, space, scenariosAt },
    goal: { terms: [{ quantity: "E", cases: ["a"] }], limits },
    withinRules: (x) => x,
    log: { answer: (_, __, solve) => solve() },
  };
  return escapeRunaway(trials, { meshedFor: () => ({}) }, design);
}

test("a design stays if it has a steady state in every case, or if the goal has no margin", async () => {
  const design = [0];
  expect(await startFrom(design, 1.001)).toBe(design);
  expect(await startFrom(design, 0.5, [])).toBe(design);
});

test("the least margin is raised clear of the fold, and not on to its best", async () => {
  const [x] = await startFrom([0], 0.93);
  expect([0.93 + 0.5 * x >= 1.02, x < 1]).toEqual([true, true]);
});

test("a margin that cannot pass 1 is given with the most that it reached", async () => {
  await expect(startFrom([0], 0.4)).rejects.toThrow("M rises no further than 0.9.");
});
