import { expect, test } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { rangesAround } from "../../../src/design/search/variable-ranges.ts";
import { near } from "../../support/reports.mjs";

const of = (quantity, more) => ({ name: quantity, quantity, cases: [""], ...more });
const read = (value, slope = 0) => ({ value, smooth: value, gradient: [slope, 0] });

/** The ranges about a share `at` of a variable d that runs from 0 to 1, beside a control value of a profile. */
function rangesOf(readingsAt, at, { weight = 1, limits = [], signal } = {}) {
  const study = {
    variables: [
      { name: "d", group: "d", min: 0, max: 1, smoothness: 0 },
      { name: "p[0]", group: "p", smoothness: 0 },
    ],
    quantities: { E: { positive: true }, U: {} },
    terms: [of("E", { weight })],
    limits,
  };
  const session = { study, space: { valuesAt: (x) => x }, scenariosAt: async (_, [x]) => [readingsAt(x)] };
  const end = { corners: [], reference: readingsAt(at), point: { x: [at, 0.5], readings: [readingsAt(at)] } };
  return rangesAround(session, { meshedFor() {} }, end, signal);
}

test.each([1, -8])("with the weight %d, each end costs nearly 0.5%% of the objective, and no more", async (weight) => {
  const lossAt = (x) => (x < 0.4 ? 0.1 : 0.4) * (x - 0.4) ** 2;
  const { d } = await rangesOf((x) => ({ E: read(3 * (1 + Math.sign(weight) * lossAt(x))) }), 0.4, { weight });
  expect([d[0] < 0.4, d[1] > 0.4]).toEqual([true, true]);
  expect(d.map(lossAt)).toEqual(near([0.004, 0.004], 0.25));
});

test("a variable that does nothing may reach both bounds, and a profile has no range", async () => {
  expect(await rangesOf(() => ({ E: read(3) }), 0.25)).toEqual({ d: [0, 1] });
  expect(await rangesOf(() => ({ E: read(3) }), 0.25, { signal: AbortSignal.abort() })).toEqual({});
});

test("an active limit closes one side, where its gradient says", async () => {
  const rangeUnder = async (bound) =>
    (await rangesOf((x) => ({ E: read(3), U: read(2 * x, 2) }), 0.5, { limits: [of("U", { bound, value: 1 })] })).d;
  const move = (0.95 * 0.005) / 2;
  expect(await rangeUnder("max")).toEqual(near([0, 0.5 + move]));
  expect(await rangeUnder("min")).toEqual(near([0.5 - move, 1]));
});

test("a range stops short of designs without a solution", async () => {
  const readingsAt = (x) => {
    if (x > 0.7) throw new SolveError("No solution.");
    return { E: read(3) };
  };
  const { d } = await rangesOf(readingsAt, 0.4);
  expect([d[0], d[1] > 0.6, d[1] <= 0.7]).toEqual([0, true, true]);
});
