// `compare` on a made-up clock.
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import * as cost from "../../../src/design/cost/gradient-cost.ts";
import { near } from "../../support/reports.mjs";
import { layersWith, madeUpContext } from "../made-up.mjs";

const study = layersWith({
  cases: { short: {}, long: { time: { end: 1, steps: 2 } } },
  variables: {
    sigma: { path: "materials.upper.conductivity", min: 1, max: 3 },
    lambda: { path: "materials.lower.conductivity", min: 1, max: 9 },
  },
});
let [runCompare, clock, calls, onCall] = [];

/** The adjoint takes 6 s, the direct method 1 s for each variable, and a difference 10 s. */
function timeMethods({ plan, start }, methods, scales) {
  calls.push({ plan, methods: methods.join(), scales });
  onCall?.();
  const turn = calls.slice(3).filter((call) => call.plan === plan).length - 1;
  const exact = start.map((_, j) => j + 1);
  const all = {
    adjoint: { seconds: 6, solves: 2, factorizations: 0, gradients: { a: exact, zero: exact.map(() => 0) } },
    direct: {
      seconds: plan.variables * [1, 0.9, 1.1][turn % 3],
      solves: 5,
      factorizations: 1,
      gradients: { a: exact.with(0, 0.9), zero: exact.map(() => 0) },
    },
    fd: { seconds: 10, solves: 7, factorizations: 3, gradients: { a: [1.02 * plan.variables] } },
  };
  const seconds = { variables: plan.variables === 1 ? 900 : 100, quantities: 200, own: 300 }[plan.series];
  return {
    forward: { seconds, solves: 1000, factorizations: 50 },
    ...Object.fromEntries(methods.map((name) => [name, all[name]])),
  };
}

beforeAll(async () => {
  vi.spyOn(cost, "timeMethods").mockImplementation(timeMethods);
  vi.spyOn(cost, "modelFor").mockImplementation((_, __, plan) => ({ plan, start: Array(plan.variables).fill(1) }));
  // A copy of its own, since a module looks up what it imports only once.
  ({ runCompare } = await import("../../../src/design/commands/compare.ts?made-up"));
});
afterAll(() => vi.restoreAllMocks());

const memoryOf = ({ plan }) => ({ result: { adjoint: 50, direct: 60, fd: 70 }[plan.method] + 2 * plan.variables });

/** Each size takes `seconds` of the clock in each turn. */
async function compared(most, seconds, outcomeOf = memoryOf, stopAfter = Infinity) {
  const controller = new AbortController();
  [clock, calls] = [0, []];
  onCall = () => {
    clock += 1000 * seconds;
    if (calls.length >= stopAfter) controller.abort();
  };
  const context = madeUpContext(outcomeOf, controller.signal);
  const now = vi.spyOn(performance, "now").mockImplementation(() => clock);
  const result = await runCompare(study, most, context).finally(() => now.mockRestore());
  const rowOf = (method, variables) => result.rows.find((row) => row.method === method && row.variables === variables);
  return { ...result, rowOf, calls, jobs: context.batches[0] };
}
const turnsOf = ({ rows }, method = "direct") =>
  rows.flatMap((row) => (row.method === method ? [row.turns] : [])).join(" ");

describe("with time for the least turns alone", () => {
  let found;
  beforeAll(async () => {
    found = await compared(20, 1);
  });

  test("all sizes are timed twice, those about the crossover again, and differences once", () => {
    expect(
      found.rows.flatMap((row) => (row.method === "fd" ? [`${row.variables}×${row.quantities}`] : [])).join(" "),
    ).toBe("1×2 2×2 4×2 8×2 16×2 20×2 4×1 4×2 4×4 4×8");
    expect([turnsOf(found), turnsOf(found, "fd")]).toEqual(["2 2 3 3 2 2 2 2 2 2", "1 1 1 1 1 1 1 1 1 1"]);
    const ofFour = found.calls.filter(({ plan }) => plan.series === "variables" && plan.variables === 4);
    expect(ofFour.map(({ methods }) => methods)).toEqual(["adjoint,direct,fd", "direct,adjoint", "adjoint,direct"]);
  });

  test("a time is the median with its series' forward run, between the tenths at either end", () => {
    expect(found.rowOf("direct", 8)).toMatchObject({
      seconds: near(108),
      spread: near([107.36, 108.64]),
      solves: 1005,
      factorizations: 51,
    });
    expect([found.rowOf("adjoint", 1), found.rows.at(-3), found.own[0]].map(({ seconds }) => seconds)).toEqual([
      106, 206, 306,
    ]);
  });

  test("one difference counts for each variable", () => {
    expect(found.rowOf("fd", 8)).toMatchObject({ seconds: 180, solves: 1056, factorizations: 74, extrapolated: true });
  });

  test("a disagreement is a share of the largest derivative, and the study's own are weighed by their ranges", () => {
    expect(["adjoint", "direct", "fd"].map((method) => found.rowOf(method, 4).disagreement)).toEqual(
      near([0, 0.1 / 4, 0.02]),
    );
    expect(found.calls.findLast(({ plan }) => plan.series === "own").scales).toEqual([2, 8]);
    expect(found.own.map(({ disagreement }) => disagreement)).toEqual(near([0, (0.1 * 2) / (2 * 8), 0.02]));
  });

  test("the crossover is where the two take equally long, in the load case of the most steps", () => {
    // The turns put it at 6, 6.67 and 5.45.
    expect(found).toMatchObject({ status: "done", crossover: near(6), crossoverRange: [5, 8], steps: 2, warnings: [] });
    expect(found.jobs[0].plan).toMatchObject({ loadCase: "long", grid: [0, 0.5, 1] });
  });

  test("memory is measured at the fewest and the most variables, and interpolated", () => {
    expect(found.jobs.map(({ plan }) => `${plan.method} ${plan.variables}`).join()).toBe(
      "adjoint 1,adjoint 20,direct 1,direct 20,fd 1",
    );
    expect(["adjoint", "direct", "fd"].map((method) => found.rowOf(method, 8).peakMegabytes)).toEqual(
      near([66, 76, 72]),
    );
  });
});

test("all sizes are timed for five seconds, the decisive ones for ten, and none more than forty times", async () => {
  // Eleven sizes take 1.65 s, so four turns begin within 5 s. Two sizes take 0.3 s, twelve times in the 3.4 s left.
  expect(turnsOf(await compared(20, 0.15))).toBe("4 4 16 16 4 4 4 4 4 4");
  const single = await compared(1, 0);
  expect([turnsOf(single), single.rowOf("direct", 1).peakMegabytes, single.crossover]).toEqual([
    "40 40 40 40 40",
    62,
    undefined,
  ]);
});

test("a missing measurement of memory is told once, and leaves the comparison incomplete", async () => {
  expect(await compared(2, 1, () => ({ failure: "Killed." }))).toMatchObject({
    status: "incomplete",
    warnings: ["A measurement of memory is missing. Killed."],
  });
});

test("an interrupted comparison has the sizes that were timed", async () => {
  const [some, none] = [await compared(8, 1, memoryOf, 5), await compared(8, 1, memoryOf, 1)];
  expect([some.status, turnsOf(some), none.status, none.rows]).toEqual(["interrupted", "1 1", "interrupted", []]);
});
