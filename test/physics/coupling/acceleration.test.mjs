import { expect, test } from "vitest";
import { FixedPoint } from "../../../src/physics/coupling/fixed-point.ts";
import { warmTowards } from "../../../src/physics/coupling/heated-integrator.ts";
import { RecentSecants } from "../../../src/physics/coupling/recent-secants.ts";
import { LOOSEST_PERIODIC, Settling } from "../../../src/physics/coupling/settling.ts";
import { Warming } from "../../../src/physics/coupling/warming.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());

/** Its fixed point is (10, −2). */
const map = ([x, y]) => reals(0.9 * x + 0.5 * y + 2, -0.5 * y - 3);

test("Anderson's method solves a linear map of two entries in three rounds", () => {
  const [accelerator, x] = [new FixedPoint(5, 1), reals(0, 0)];
  expect([0, 1, 2, 3].map(() => accelerator.advance(x, map(x), 1e-9))).toEqual([false, false, false, true]);
  expect([...x]).toEqual(near([10, -2]));
});

test("each kind of entry is judged against its own size, or against its least", () => {
  const changeOf = (...more) => {
    const accelerator = new FixedPoint(5, 1);
    accelerator.advance(reals(990, -1), reals(1000, -2), 0, ...more);
    return accelerator.change;
  };
  expect([changeOf(), changeOf([0, 10]), changeOf([0, 1000]), changeOf([4, 1000], reals(3))]).toEqual(
    near([0.5, 0.1, 0.01, 0.75]),
  );
});

test("of secants that repeat each other, the newest is believed", () => {
  const secants = new RecentSecants(reals(0.1));
  // The residuals are 8, 4 and 3, so the last two foretell a zero at 6.
  expect(
    [
      [0, 8],
      [2, 6],
      [3, 6],
    ].map(([x, mapped]) => secants.after(reals(x), reals(mapped))[0]),
  ).toEqual(near([8, 4, 6]));
});

function guarded(warming, before, plain, accelerated) {
  const state = reals(0, accelerated);
  warming.guard(state, reals(0, before), reals(0, plain));
  return state[1];
}
test.each([
  ["a short leap is kept", 305, 309, 309],
  ["a leap adds 10 K at most", 305, 340, 315],
  ["also while cooling", 295, 260, 285],
  ["a leap against the heating is dropped", 305, 290, 305],
  ["a leap stays within the reach", 346, 355, 350],
  ["and so does plain heating", 400, 420, 350],
])("warming from 300 K: %s", (_, plain, accelerated, wanted) => {
  expect(guarded(new Warming(1), 300, plain, accelerated)).toBeCloseTo(wanted, 9);
});

test("heating that gathers pace is sped on, and heating that turns halves the reach", () => {
  const [gathering, turning] = [new Warming(1), new Warming(1)];
  for (const warming of [gathering, turning]) guarded(warming, 300, 310, 310);
  expect(guarded(gathering, 310, 322, 250)).toBeCloseTo(332, 9);
  expect(guarded(turning, 310, 290, 290)).toBeCloseTo(305, 9);
});

test("a stage's temperatures follow the plain heating, by 50 K a round at most", () => {
  const moved = (...accelerated) => {
    const temperature = reals(...accelerated, 0);
    warmTowards(temperature, reals(300, 320, 0), reals(310, 321, 0));
    return [...temperature];
  };
  expect([moved(400, 325), moved(290, 325), moved(340, -5)]).toEqual([
    [350, 325, 0],
    [310, 321, 0],
    [340, 1, 0],
  ]);
});

test("a periodic start is found once both its plain and its accelerated correction are small", () => {
  const isReached = (plain, accelerated, tolerance = LOOSEST_PERIODIC, startTolerance = 0) =>
    new Settling(tolerance, startTolerance, 1000, reals(300)).isReached(
      reals(0, 310),
      reals(plain),
      reals(accelerated),
    );
  expect(isReached([1e-3, 310], [-1e-3, 310])).toBe(true);
  expect(isReached([1e-3, 310], [3e-3, 310])).toBe(false);
  expect(isReached([0, 310.01], [0, 310])).toBe(false);
  expect(isReached([3e-4, 310], [0, 310], LOOSEST_PERIODIC / 4)).toBe(false);
  // 0.1 K is a hundredth of the rise.
  expect([0.009, 0.011].map((share) => isReached([0, 310], [0, 310.1], LOOSEST_PERIODIC, share))).toEqual([
    false,
    true,
  ]);
});

test("a small change that three periods do not halve is rounding", () => {
  const settling = new Settling(LOOSEST_PERIODIC / 100, 0, 1, reals());
  expect([0, 1, 2, 3].map(() => settling.isReached(reals(0), reals(1e-6), reals(0)))).toEqual([
    false,
    false,
    false,
    true,
  ]);
});

test("a period that halves the change begins that count anew", () => {
  const settling = new Settling(LOOSEST_PERIODIC / 100, 0, 1, reals());
  const verdicts = [10, 10, 10, 4, 4, 4, 4].map((change) =>
    settling.isReached(reals(0), reals(1e-7 * change), reals(0)),
  );
  expect(verdicts.indexOf(true)).toBe(6);
});

test.each([
  [0.05, 0.5 * 0.05],
  [0.001, 0.3 * 0.001],
  [0.2, 0.2],
])("after a change of 0.1, one of %d is taken to leave %d", (change, left) => {
  const isReached = (startTolerance) => {
    const settling = new Settling(LOOSEST_PERIODIC, startTolerance, 1, reals());
    return [0.1, change].map((own) => settling.isReached(reals(0), reals(own), reals(0)))[1];
  };
  expect([isReached(0.99 * left), isReached(1.01 * left)]).toEqual([false, true]);
});

test("after a turn the reach grows by 30% a period", () => {
  const warming = new Warming(1);
  guarded(warming, 300, 310, 310);
  guarded(warming, 310, 290, 290);
  expect(guarded(warming, 305, 285, 285)).toBeCloseTo(305 - 1.3 * 5, 9);
});

test("at a turn a leap against the heating is kept, and heating that then follows it has not turned", () => {
  const warming = new Warming(1);
  guarded(warming, 300, 310, 310);
  expect([guarded(warming, 310, 308, 312), guarded(warming, 312, 332, 332)]).toEqual(near([312, 312 + 1.3 * 5]));
});

test("Anderson's method forgets its oldest secant, and learns nothing from a repeated round", () => {
  const accelerator = new FixedPoint(2);
  const residuals = [reals(1, 2, 3), reals(2, 2, 3), reals(2, 3, 3), reals(2, 3, 4)];
  const advanced = (own, k) => {
    const mapped = reals(10 * k + 1, 0, 0);
    const x = mapped.map((value, i) => value - residuals[k][i]);
    own.advance(x, mapped, 0);
    return x[0];
  };
  // The last two secants lie along the last two axes, and each moved the map by 10.
  expect([0, 1, 2, 3].map((k) => advanced(accelerator, k))[3]).toBeCloseTo(31 - 10 * (3 + 4), 9);
  const stuck = new FixedPoint(2);
  expect([advanced(stuck, 1), advanced(stuck, 1)]).toEqual([11, 11]);
});

test("neither acceleration depends on the unit of an entry", () => {
  const inUnitsOf = (unit) => {
    const scaled = ([x, y]) => map([x / unit, y]).map((value, i) => value * [unit, 1][i]);
    const [accelerator, secants] = [new FixedPoint(5, 1), new RecentSecants(reals(1 / unit, 1))];
    const x = reals(0, 0);
    let other = reals(0, 0);
    for (const _ of [0, 1]) {
      accelerator.advance(x, scaled(x), 0);
      other = secants.after(other, scaled(other));
    }
    return [x[0] / unit, x[1], other[0] / unit, other[1]];
  };
  expect(inUnitsOf(1e4)).toEqual(near(inUnitsOf(1)));
});

test("recent secants solve a linear map from any three points that span it", () => {
  const secants = new RecentSecants(reals(1, 1));
  const tried = [reals(0, 0), reals(9, 1), reals(5, 3)].map((x) => secants.after(x, map(x)));
  expect([...tried[2]]).toEqual(near([10, -2]));
});

test("an older secant counts only if a fifth of it is new", () => {
  const nextFor = (slant) => {
    const secants = new RecentSecants(reals(1, 1));
    secants.after(reals(1, -1), reals(0, -slant));
    secants.after(reals(0, -1), reals(0, 0));
    return secants.after(reals(-1, -1), reals(0, 0))[1];
  };
  expect([nextFor(0.19), nextFor(0.22)]).toEqual(near([0, -1]));
});
