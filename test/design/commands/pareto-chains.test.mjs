import { expect, test } from "vitest";
import { paretoPlan, runPareto, undominated } from "../../../src/design/commands/pareto.ts";
import { refusalOf } from "../../support/refusal.mjs";
import { near } from "../../support/reports.mjs";
import { madeUpContext } from "../made-up.mjs";

const cases = ["a", "b"];
const of = (quantity, more) => ({ name: quantity, quantity, cases, ...more });
const kind = (dimension, positive = true) => ({ dimension, positive, cases });
const study = {
  source: { path: "s.yaml" },
  warnings: [],
  quantities: { E: kind("field"), U: kind("voltage", false), P: kind("power"), W: kind("energy") },
  terms: [of("E", { weight: 3 }), of("P", { weight: 1 })],
  limits: [],
};
const reference = Object.fromEntries(
  ["E", "U", "P", "W"].flatMap((name) => cases.map((own, k) => [`${name}@${own}`, { value: 5 + k }])),
);

/** Traces the front E = 1/W, which runs from W = 1/1.02 to 16. `changes` alter the results of jobs by their names. */
async function front(options, changes = {}, limits = []) {
  const context = madeUpContext(({ name, plan: { goal } }) => {
    const limit = goal.limits.find((own) => own.name === (options.against ?? "W"));
    const W = name === "low-end" ? 1 / 1.02 : (limit?.value ?? 16);
    const state = { name, reference, layout: name };
    const result = { status: "converged", evaluations: 2, design: {}, limits: [], state };
    return { result: { ...result, quantities: { E: 1 / W, W, "W@a": W }, ...changes[name] } };
  });
  const own = { ...study, limits };
  const result = await runPareto(own, paretoPlan(own, options), context);
  const chain = context.batches.map((jobs) => jobs.map(({ name, plan }) => `${name} < ${plan.from?.name ?? "start"}`));
  return { ...context, ...result, chain, losses: result.front.map(({ quantities }) => quantities.W) };
}

test("of points that tie in one coordinate, only the better stays", () => {
  const points = ["3 1", "1 5", "1 4", "2 4", "3 1", "4 2", "5 0"];
  expect(undominated(points, (point) => point.split(" ").map(Number))).toEqual(["1 4", "3 1", "5 0"]);
});

test("the first term is traded against an energy before a power, and never against itself or a signed quantity", () => {
  expect(paretoPlan(study, {})).toMatchObject({ minimized: { name: "E" }, against: { name: "W" } });
  expect(paretoPlan({ ...study, terms: [of("W", { weight: 1 })] }, {}).against.name).toBe("P");
  for (const against of ["U", "E@a"]) expect(refusalOf(() => paretoPlan(study, { against }))).toMatch(/^--against/);
});

test.each([
  [{ from: "2 J", to: "2000 mJ" }, "--from must be less than --to."],
  [{ to: "0 J" }, "--to: must be positive."],
])("the ends %j are refused", (ends, message) => {
  expect(refusalOf(() => paretoPlan(study, ends))).toBe(message);
});

test("two chains work inwards, each point from its nearest neighbour", async () => {
  const found = await front({ points: 7 });
  expect(found.chain).toEqual([
    ["front-7 < start", "low-end < start"],
    ["front-6 < front-7", "front-1 < low-end"],
    ["front-5 < front-6", "front-2 < front-1"],
    ["front-4 < front-5", "front-3 < front-2"],
  ]);
  expect(found.losses).toEqual(near([0, 1, 2, 3, 4, 5, 6].map((k) => 16 ** (k / 6))));
  expect(found).toMatchObject({
    status: "done",
    totals: [8],
    evaluations: 16,
    dominated: 0,
    start: { E: 6, "E@a": 5 },
  });
  expect(found.batches[0].map(({ plan }) => [plan.goal.terms, plan.slack])).toEqual([
    [[of("E", { weight: 1 })], 5],
    [[of("W", { weight: 1 })], 50],
  ]);
});

test("with both ends given no range is sought, and the middle goes on from whichever side has a point", async () => {
  const options = { points: 3, from: "2 J", to: "8 J" };
  expect(await front(options)).toMatchObject({
    totals: [3],
    losses: near([2, 4, 8]),
    chain: [[], ["front-3 < start", "front-1 < start"], ["front-2 < front-3"]],
  });
  expect((await front(options, { "front-3": { status: "stalled" } })).chain[2]).toEqual(["front-2 < front-1"]);
});

test.each([
  ["infeasible", "done"],
  ["stalled", "incomplete"],
])("a point that ends as %s leaves the front %s", async (status, wanted) => {
  expect(await front({ points: 3 }, { "front-1": { status }, "front-3": { warnings: ["Coarse."] } })).toMatchObject({
    status: wanted,
    losses: near([4, 16]),
    warnings: [`Point 1 is left out: its optimization ended as ${status}.`, "At front-2: Coarse."],
    stored: [
      ["studies/front-1.yaml", {}, "front-2"],
      ["studies/front-2.yaml", {}, "front-3"],
    ],
  });
});

test("a stalled low end sets the range only if it meets all limits", async () => {
  const withLimits = (...holding) =>
    front({ points: 3 }, { "low-end": { status: "stalled", limits: holding.map((holds) => ({ holds })) } });
  expect((await withLimits(true, true)).losses).toEqual(near([1, 4, 16]));
  expect(await withLimits(true, false)).toMatchObject({
    status: "incomplete",
    losses: [16],
    warnings: [expect.stringMatching(/^The lowest W was not found/), expect.stringMatching(/^No range of W .* E\./)],
  });
});

test("a dominated point is counted, and a front without points is incomplete", async () => {
  const beaten = await front({ points: 3 }, { "front-2": { quantities: { W: 4, E: 2 } } });
  expect(beaten).toMatchObject({ dominated: 1, losses: near([1, 16]) });
  const none = { "front-1": { status: "infeasible" }, "front-2": { status: "infeasible" } };
  expect((await front({ points: 2, from: "1 J", to: "2 J" }, none)).status).toBe("incomplete");
});

test("the front replaces the study's limit in the traded load cases alone", async () => {
  const limitsOf = async (against, limits) =>
    (await front({ points: 2, against }, {}, limits)).batches[0][0].plan.goal.limits;
  const [power, energy] = [of("P", { bound: "max", value: 9 }), of("W", { bound: "max", value: 3 })];
  const inB = { ...energy, name: "W@b", cases: ["b"] };
  expect(await limitsOf("W", [power, energy])).toEqual([power]);
  expect(await limitsOf("W@a", [power, energy])).toEqual([power, inB]);
  expect(await limitsOf("W", [inB])).toEqual([inB]);
});
