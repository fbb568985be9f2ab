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
