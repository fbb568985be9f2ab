import { expect, test } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { searchLine } from "../../../src/numerics/optimize/line-search.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());

/** Searches from 0 towards a parabola's minimum. Nothing can be solved beyond `wall`. */
async function searched(minimum, steps, wall = Infinity) {
  const [tried, failed] = [[], []];
  const at = (x) => ({ x, value: (x[0] - minimum) ** 2, gradient: reals(2 * (x[0] - minimum)) });
  const objective = async (x) => {
    tried.push(x[0]);
    if (x[0] > wall) throw new SolveError("wall");
    return at(x);
  };
  const found = await searchLine(
    objective,
    at(reals(0)),
    reals(1),
    steps,
    { lower: reals(0), upper: reals(1e3) },
    { onFailure: (_, x) => failed.push(x[0]) },
  );
  return { step: found?.step, tried, failed };
}
test("a step that overshoots is followed by the minimum of the cubic", async () => {
  expect((await searched(0.2, [1, 9])).tried).toEqual(near([1, 0.2]));
  expect((await searched(0.51, [1, 9])).tried).toEqual(near([1, 0.51]));
});

test("a step that is too short grows by four times its last gain, up to the longest", async () => {
  expect((await searched(100, [1, 999])).tried).toEqual(near([1, 5, 21]));
  expect(await searched(100, [1, 3])).toMatchObject({ step: 3, tried: [1, 3] });
});

test("a failed solve is logged, and any decrease short of it is taken", async () => {
  expect(await searched(100, [1, 9], 0.1)).toEqual({
    step: expect.closeTo(0.09, 9),
    tried: near([1, 0.3, 0.09]),
    failed: near([1, 0.3]),
  });
  expect((await searched(100, [1, 9], 0)).step).toBeUndefined();
});

/** The steps that are tried from 0 along a function, which gives its value and its slope. */
async function triedOn(curve, options = {}) {
  const tried = [];
  const at = (x) => ({ x, value: curve(x[0])[0], gradient: reals(curve(x[0])[1]) });
  const objective = async (x) => tried.push(x[0]) && at(x);
  await searchLine(objective, at(reals(0)), reals(1), [1, 99], { lower: reals(0), upper: reals(99) }, options);
  return tried;
}

test("a flat point is taken if it has fallen enough, or has risen by no more than the noise", async () => {
  const isTaken = async (value, noise) =>
    (await triedOn((x) => (x === 0 ? [0, -1] : [value, 0]), { noise })).length === 1;
  expect(await Promise.all([isTaken(-0.002), isTaken(0.01), isTaken(0.01, 0.02), isTaken(0.03, 0.02)])).toEqual([
    true,
    false,
    true,
    false,
  ]);
});

test("a cubic's minimum is found by extrapolation, and after a steep rise a parabola pulls it back", async () => {
  expect(await triedOn((x) => [x ** 3 / 3 - 16 * x, x * x - 16])).toEqual(near([1, 4]));
  // The cubic has its minimum at 1/3, and the parabola at 1/6.
  expect((await triedOn((x) => [3 * x ** 3 - x, 9 * x * x - 1]))[1]).toBeCloseTo(0.25, 9);
  expect((await triedOn((x) => [1e6 * x * x - x, 2e6 * x - 1])).slice(0, 3)).toEqual(near([1, 0.01, 1e-4]));
});

test("an error that is no failed solve ends the search", async () => {
  await expect(triedOn((x) => (x === 0 ? [0, -1] : undefined))).rejects.toThrow(TypeError);
});

test("a longer step that is higher than a shorter one closes the bracket, though it still descends", async () => {
  const tried = await triedOn((x) => (x > 2 ? [-0.5, -1] : [-x, -1]));
  expect([tried[1], tried[2] > 1 && tried[2] < 5]).toEqual([5, true]);
});
