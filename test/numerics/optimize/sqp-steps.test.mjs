import { describe, expect, test } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { unitBox } from "../../../src/numerics/optimize/objective.ts";
import { sqp } from "../../../src/numerics/optimize/sqp.ts";

const near = (values, digits = 6) => values.map((value) => expect.closeTo(value, digits));
const row = (value, slope, more) => ({ value, gradient: Float64Array.of(slope), ...more });
const peak = (value, slope) => row(value, slope, { family: 0 });
const limit = (value, slope) => row(value, slope, { exact: value });
const sampleAt = (x, pieces, constraints = []) => ({
  x: Float64Array.of(x),
  objective: pieces[0],
  pieces,
  constraints,
});
const downhill = (x) => [[row(-x, -1)]];
const unsolvable = () => {
  throw new SolveError("No solution.");
};

/** A search in one variable from 0.5. `rowsAt` gives the pieces and the limits at x, in the nth evaluation. */
async function search(rowsAt, { start = 0.5, ...options } = {}) {
  const [tried, froms, shown, failures] = [[], [], [], []];
  const evaluate = async ([x], from) => {
    froms.push(from.x[0]);
    return sampleAt(x, ...rowsAt(x, tried.push(x)));
  };
  const outcome = await sqp(evaluate, sampleAt(start, ...rowsAt(start, 0)), unitBox(1), {
    leastGain: 1e-6,
    margin: 0,
    firstMove: 0.1,
    onIteration: (progress) => shown.push(progress),
    onFailure: (reason, [x]) => failures.push([reason, x]),
    ...options,
  });
  return { ...outcome, end: outcome.sample.x[0], tried, froms, shown, failures };
}

/** Until a step is taken. The first trial has the given rows, and the others are as `rowsAt` says. */
const firstStep = (rowsAt, first, options) =>
  search((x, n) => (n === 1 ? first : rowsAt(x)), { pausesAt: () => true, ...options });

test("steps that go as foreseen double until the bound, and each iterate is shown with the step to it", async () => {
  const { status, tried, froms, shown } = await search(downhill, { radius: 0.05 });
  expect([status, tried, froms]).toEqual(["converged", near([0.55, 0.65, 0.85, 1]), near([0.5, 0.55, 0.65, 0.85])]);
  expect(shown.map(({ step }) => step)).toEqual(near([0, 0.05, 0.1, 0.2, 0.15]));
  expect(shown.map(({ projectedGradient }) => projectedGradient)).toEqual(near([0.5, 0.45, 0.35, 0.15, 0]));
});

test("the work that is done goes by the logarithm of the gain that is left", async () => {
  // The first step promises 0.1. At the bound 0.001 is left, which is half the decades down to 1e-5.
  const { shown } = await search(downhill, { start: 0.899, leastGain: 1e-5 });
  expect(shown.map(({ done }) => done)).toEqual(near([0, 0.5, 1]));
});

test.each([
  ["has no solution", unsolvable, "No solution."],
  ["has a limit without a slope", () => [[row(-1, -1)], [limit(-1, Number.NaN)]], "is not a finite number"],
])("a trial that %s is logged, and three tenths of its step are tried", async (_, first, reason) => {
  const rowsAt = (x, n) => (n === 1 ? first() : [...downhill(x), [limit(-1, 0)]]);
  const { tried, failures, shown, radius } = await search(rowsAt, { pausesAt: () => true });
  expect([tried, shown.length, radius]).toEqual([near([0.6, 0.53]), 2, ...near([0.06])]);
  expect(failures).toEqual([[expect.stringContaining(reason), ...near([0.6])]]);
});

test("a start with one row that is not finite is refused, and another error ends the search", async () => {
  await expect(search(() => [[row(0, 1)], [limit(Number.NaN, 1)]])).rejects.toThrow("not finite at the starting");
  await expect(search((x, n) => (n ? x() : downhill(x)))).rejects.toThrow(TypeError);
});

test("a search stalls at the second failure of a step below 0.002", async () => {
  const { status, tried } = await search((x, n) => (n ? unsolvable() : downhill(x)));
  expect([status, tried]).toEqual(["stalled", near([0, 1, 2, 3, 4, 5].map((k) => 0.5 + 0.1 * 0.3 ** k))]);
});

test("and after ten trials in a row that gain nothing", async () => {
  const { status, tried, end } = await search(() => [[row(0, -1)]]);
  expect([status, tried.length, end]).toEqual(["stalled", 10, 0.5]);
});

describe("a trial", () => {
  // Each first step is 0.1 long and promises 0.1.
  const withPeaks = (x) => [[peak(-x, -1), peak(-9, 0)]];

  test.each([
    ["a smooth objective", 0.02, true, downhill],
    ["a smooth objective", -0.001, false, downhill],
    ["peaks", 0.04, false, withPeaks],
    ["peaks", 0.06, true, withPeaks],
  ])("of %s that gains %d of its promise is taken: %s", async (_, ratio, isTaken, rowsAt) => {
    const { tried } = await firstStep(rowsAt, rowsAt(0.5 + 0.1 * ratio));
    expect(tried.length).toBe(isTaken ? 1 : 2);
  });

  test("that spoils a peak leaves a cut, so that the next step need not be much shorter", async () => {
    const { tried } = await firstStep(withPeaks, [[peak(-0.6, -1), peak(-0.45, 20)]]);
    expect(tried).toEqual(near([0.6, 0.57]));
    // Without peaks the region shrinks by the ratio, here to a third.
    expect((await firstStep(downhill, [[row(-0.45, -1)]])).tried).toEqual(near([0.6, 0.5 + 0.1 / 3]));
  });

  test("is believed by its gradients within the noise, which is larger between unlike samples", async () => {
    const trialsFor = async (areAlike) =>
      (await firstStep(downhill, [[row(-0.49, -1)]], { noise: { alike: 0.1, unlike: 0.12 }, areAlike })).tried.length;
    expect([await trialsFor(undefined), await trialsFor(() => true), await trialsFor(() => false)]).toEqual([2, 2, 1]);
  });

  test("teaches curvature even if it is rejected, unless it is far off", async () => {
    const endsFor = async (value) => (await firstStep(downhill, [[row(value, -1)]])).pairs.map(([, to]) => to.x[0]);
    expect([await endsFor(0.4), await endsFor(0.6)]).toEqual([near([0.6, 0.525]), near([0.525])]);
  });

  test("on another mesh teaches it only over more than 0.01", async () => {
    const pairsFor = async (radius, isAlike) =>
      (await search(downhill, { radius, areAlike: () => isAlike, pausesAt: () => true })).pairs.length;
    expect([await pairsFor(0.009, true), await pairsFor(0.009, false), await pairsFor(0.011, false)]).toEqual([
      1, 0, 1,
    ]);
  });

  test("that gains less than 30% of its promise brings in the flanks, for good", async () => {
    const flanksFor = async (gain, options) =>
      (await firstStep(downhill, downhill(0.5 + gain), options)).lessons.usesFlanks;
    const lessons = { kept: [], usesFlanks: true };
    expect([await flanksFor(0.031), await flanksFor(0.029), await flanksFor(0.1, { lessons })]).toEqual([
      false,
      true,
      true,
    ]);
  });

  test("that arrives within the limits is taken, if it loses less than is worth a step", async () => {
    // The way back to the limit is 0.001, which costs as much of the objective. This trial costs 0.005 more.
    const rowsAt = (x) => [...downhill(x), [limit(x - 0.499, 1)]];
    const first = [[row(-0.494, -1)], [limit(0, 1)]];
    const valueFor = async (leastGain) =>
      (await firstStep(rowsAt, first, { leastGain })).shown[1].sample.objective.value;
    expect(await valueFor(0.006)).toBe(-0.494);
    expect(await valueFor(0.004)).toBeLessThan(-0.498);
  });
});

test("the last fifty pairs are kept, and an earlier search's give the first step its curvature", async () => {
  const parabola = (x) => [[row((x - 0.55) ** 2, 2 * (x - 0.55))]];
  const pairs = Array.from({ length: 60 }, (_, k) => [k / 200, 0.4].map((x) => sampleAt(x, ...parabola(x))));
  const found = await search(parabola, { pairs, pausesAt: () => true });
  expect([found.tried[0], found.pairs.length, found.pairs[0]]).toEqual([...near([0.55]), 50, pairs[11]]);
});

test("an earlier search's multipliers give the first plan the curvature of its limits", async () => {
  // The limit bends by 2, so with a multiplier of 10 a slope of 1 promises 0.05, which is too little.
  const rowsAt = (x) => [...downhill(x), [limit(x * x - 4, 2 * x)]];
  const pairs = [[0.3, 0.4].map((x) => sampleAt(x, ...rowsAt(x)))];
  const endFor = async (multipliers) =>
    (
      await search((x) => (x > 0.61 ? unsolvable() : rowsAt(x)), {
        pairs,
        multipliers,
        leastGain: 0.07,
        pausesAt: () => true,
      })
    ).end;
  expect([await endFor([10]), await endFor(undefined)]).toEqual(near([0.5, 0.6]));
});

test("a limit that an earlier search had met is regained before another is restored", async () => {
  const rowsAt = (x) => [[row(0, 0)], [limit(x - 0.2, 1), limit(2 - x, -1)]];
  const firstFor = async (kept) =>
    (await search(rowsAt, { lessons: { kept, usesFlanks: false }, pausesAt: () => true })).tried[0];
  expect([await firstFor([true, false]), await firstFor([false, true])]).toEqual(near([0.4, 0.6]));
});

test("a limit counts as met from the iterate that meets it", async () => {
  const rowsAt = (x) => [...downhill(x), [limit(0.55 - x, -1), limit(-1, 0)]];
  expect((await search(rowsAt, { pausesAt: () => true })).lessons.kept).toEqual([true, true]);
});

test("a search ends on a fence, whose weight is the slope that it holds", async () => {
  const rowsAt = (x) => (x > 0.56 ? unsolvable() : downhill(x));
  const { status, end, fenceWeights } = await search(rowsAt, { fences: [row(-2.2, 4)] });
  expect([status, end, fenceWeights[0]]).toEqual(["converged", ...near([0.55, 0.25])]);
});

test("a search that the objective has lured into a hollow goes back to where the limits held", async () => {
  // Beyond 0.55 the limit is passed, and nothing shows the way back.
  const rowsAt = (x) => [[row(-10 * x, -10)], [x > 0.55 ? limit(0.05, 0) : limit(-1, 0)]];
  const { tried, froms, sample } = await search((x) => (x < 0.5 ? unsolvable() : rowsAt(x)));
  expect([tried.slice(0, 2), froms.slice(0, 2)]).toEqual([near([0.6, 0.51]), [0.5, 0.5]]);
  expect(sample.constraints[0].exact).toBe(-1);
});

test("steps that are taken but set no record get shorter from the third, and the search stalls at the 25th", async () => {
  // The gradient promises a gain that the values never show, and the noise covers that.
  const { status, shown } = await search(() => [[row(0, -1)]], {
    start: 0,
    radius: 0.01,
    noise: { alike: 1, unlike: 1 },
  });
  const steps = shown.map(({ step }) => step).slice(1);
  expect([status, steps.length, steps.slice(0, 5)]).toEqual(["stalled", 25, near([0.01, 0.02, 0.04, 0.028, 0.0196])]);
});

describe("a verdict", () => {
  /** Whether a search takes its start for the optimum. Every trial fails, and only those that are steps are logged. */
  const endsAtOnce = async (rows, options) =>
    (await search((_, n) => (n ? unsolvable() : rows), options)).failures.length === 0;

  test("comes once a step promises less than the least gain", async () => {
    const ends = [0.11, 0.09].map((leastGain) => endsAtOnce(downhill(0.5), { leastGain }));
    expect(await Promise.all(ends)).toEqual([true, false]);
  });

  test("in a small region needs the full one to promise less than ten times that", async () => {
    const ends = [0.011, 0.009].map((leastGain) => endsAtOnce(downhill(0.5), { leastGain, radius: 0.005 }));
    expect(await Promise.all(ends)).toEqual([true, false]);
  });

  test("leaves peaks unlevelled by as much as the last change of mesh would undo", async () => {
    // Levelling these gains 0.005.
    const kink = [[peak(1, -1), peak(0.99, 1)]];
    const leastTieGain = { alike: 0.004, unlike: 0.006 };
    const ends = [
      endsAtOnce(kink, { leastTieGain }),
      endsAtOnce(kink, { leastTieGain, beginsUnlike: true }),
      endsAtOnce(downhill(0.5), { leastTieGain: { alike: 1, unlike: 1 } }),
    ];
    expect(await Promise.all(ends)).toEqual([false, true, false]);
  });

  test("is not given while a limit within reach is broken", async () => {
    expect(await endsAtOnce([[row(0, 0)], [limit(1e-4, 1)]], { leastGain: 1 })).toBe(false);
  });

  test.each([
    [0.35, 0.017, true],
    [0.35, 0.018, false],
    [5, 0.019, true],
    [5, 0.021, false],
  ])("puts an excess of %d with a slope of %d out of reach: %s", async (excess, slope, isOut) => {
    // A step of 0.1 must take off half a percent of the excess, which counts up to 0.4.
    expect(await endsAtOnce([[row(0, 0)], [limit(excess, slope)]])).toBe(isOut);
  });
});

describe("beyond a plateau", () => {
  const endFor = async (far, limits = [], options = {}) =>
    (await search((x) => (x === 1 ? far : [[row(0, -1e-6)], limits]), { leastGain: 1e-3, ...options })).end;

  test("a design must be better by ten least gains and the noise", async () => {
    const noise = { alike: 0.005, unlike: 1 };
    const ends = [
      endFor([[row(-0.009, -1)]]),
      endFor([[row(-0.011, -1)]]),
      endFor([[row(-0.014, -1)]], [], { noise }),
      endFor([[row(-0.016, -1)]], [], { noise }),
    ];
    expect(await Promise.all(ends)).toEqual([0.5, 1, 0.5, 1]);
  });

  test("no limit is given up that has held", async () => {
    expect(await endFor([[row(-9, -1)], [limit(0.01, 0), limit(-1, 0)]], [limit(-1, 0), limit(-1, 0)])).toBe(0.5);
  });

  test("a design that meets the limits is better, however little they were passed by", async () => {
    const ends = [-1, 1e-4].map((excess) => endFor([[row(5, -1)], [limit(excess, -1e-9)]], [limit(2e-3, -1e-9)]));
    expect(await Promise.all(ends)).toEqual([1, 0.5]);
  });
});
