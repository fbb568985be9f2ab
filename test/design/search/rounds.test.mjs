import { afterEach, describe, expect, test, vi } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { Collisions } from "../../../src/design/search/collisions.ts";
import { EvaluationLog } from "../../../src/design/search/evaluation-log.ts";
import { FinerCheck } from "../../../src/design/search/optimum-check.ts";
import { searchOptimum } from "../../../src/design/search/search.ts";
import { DesignSpace } from "../../../src/design/session/design-space.ts";
import { DISTORTION_WORN } from "../../../src/device/geometry/distortion.ts";
import { noWork } from "../../../src/physics/electric/jacobian.ts";
import { near } from "../../support/reports.mjs";

afterEach(() => vi.restoreAllMocks());

const kind = { dimension: "power", positive: true, cases: [""] };
const reading = (value, gradient, more) => ({ value, smooth: value, gradient, ...more });
const LIMIT = { name: "E", quantity: "E", cases: [""], bound: "max", value: 2 };

/** A loss of 2 − x that falls with the first variable, and a field of 1 + 2x that reaches its limit at 0.5. */
const plain = ([x, ...others]) => ({
  P: reading(2 - x, [-1, ...others.map(() => 0)]),
  E: reading(1 + 2 * x, [2, ...others.map(() => 0)]),
});

/** A named mesh that follows every design and suits it, but for what `changes` gives for that name. */
function meshNamed(name, changes) {
  const mesh = {
    layout: name,
    stamp: { name },
    models: { "": { problem: { device: {}, quantities: { P: { kind }, E: { kind } } } } },
    laidOut: (layout) => (layout ? meshNamed(layout, changes) : mesh),
    meshedFor: () => mesh,
    steppedFor: () => mesh,
    suitedTo: () => meshNamed(`${name}+`, changes),
    follows: () => true,
    meshSuits: () => true,
    assess: () => ({ warnings: [`Assessed on ${name}`] }),
    ...changes(name, (other) => meshNamed(other, changes)),
  };
  return mesh;
}

/** A search from 0.1 in variables from 0 to 1, which solves nothing. `solved` lists the trials. */
async function search({ plan, study: changes, meshes = () => ({}), readingsAt = plain, kinds = ["material"] } = {}) {
  const study = {
    data: { solver: { tolerance: 1e-9 }, optimizer: { tolerance: 1e-3 } },
    variables: kinds.map((own, j) => ({
      ...{ name: `x${j}`, group: `x${j}`, min: 0, max: 1, start: 0.1, smoothness: 0 },
      parameter: { kind: own },
    })),
    tolerances: [],
    quantities: { P: kind, E: kind },
    terms: [{ name: "P", quantity: "P", cases: [""], weight: 1 }],
    limits: [],
    ...changes,
  };
  const [solved, records, notes, candidates] = [[], [], [], []];
  const session = {
    study,
    space: new DesignSpace(study),
    note: (note) => notes.push(note),
    initial: meshNamed("first", meshes),
    scheduler: { work: noWork(), forget() {}, evaluate: async (_, [{ values }]) => [readingsAt(values)] },
    scenariosAt: async ({ layout }, x, { warm, sharpness }) => {
      if (warm) solved.push({ x: x[0], layout, sharpness });
      return [readingsAt(x)];
    },
  };
  const log = new EvaluationLog({ mostEvaluations: 100, onRecord: (record) => records.push(record) });
  const result = await searchOptimum(session, { optimizer: "sqp", ...plan }, log, (state) => candidates.push(state));
  return { ...result, solved, records, notes, candidates };
}
const trace = ({ solved }) => solved.map(({ x, layout }) => `${x.toFixed(2)} ${layout}`);

test("a search hands on where it began and ended, its steps, and the price of its limit", async () => {
  const { state, candidates, solved } = await search({ study: { limits: [LIMIT] } });
  expect(state).toMatchObject({
    layout: "first",
    first: { design: [0.1], layout: "first" },
    reference: { P: { value: near(1.9) } },
    point: { x: near([0.5], 2e-3) },
    // The slopes of ln P and ln E are −1/1.5 and 1.
    multipliers: near([2 / 3], 5e-3),
  });
  expect(state.pairs[0].map(({ x }) => x)).toEqual([near([0.1]), near([solved[1].x])]);
  expect(candidates.map(({ point }) => point.x)).toEqual([state.point.x]);
});

test("a search that goes on from another solves nothing again, and keeps its mesh, its scale and its start", async () => {
  const { state } = await search();
  const point = { x: [0.8], readings: [plain([0.8])] };
  const from = { ...state, point, layout: "handed on", first: { design: [0.3], layout: "old" } };
  const found = await search({ plan: { from } });
  expect([trace(found), found.objective, found.state.first]).toEqual([["1.00 handed on"], near(1 / 1.9), from.first]);
  const { state: ofOldRun } = await search({ plan: { from: { ...from, first: undefined } } });
  expect(ofOldRun.first).toEqual({ design: [0.1], layout: "handed on" });
});

test("another start gets a mesh that suits it, and is still scaled by the study's own design", async () => {
  const found = await search({ plan: { start: [0.8] } });
  expect([trace(found), found.objective]).toEqual([["0.80 first+", "1.00 first+"], near(1 / 1.9)]);
  expect(found.state.first).toEqual({ design: [0.1], layout: "first" });
});

test("the first move is 0.3, and shorter with more than five dimensions", async () => {
  const firstMoveOf = async (...kinds) => (await search({ kinds: kinds.flat() })).solved[1].x - 0.1;
  const [dimensions, materials] = ["dimension", "material"].map((own) => new Array(10).fill(own));
  expect([
    await firstMoveOf("dimension"),
    await firstMoveOf(materials),
    await firstMoveOf(dimensions, "material"),
  ]).toEqual(near([0.3, 0.3, 0.15]));
});

test.each([
  [1, 1, 2e-5],
  [1, 3, 6e-5],
  [16, 1, 2e-5],
  [17, 1, 2e-4],
])("with %d variables and a slack of %d, a gain of %d is not worth a step", async (count, slack, gain) => {
  // The design is so near its bound that the step to it gains just that.
  const stepsFor = async (room) => {
    const start = [1 - room, ...new Array(count - 1).fill(0)];
    return (await search({ kinds: new Array(count).fill("material"), plan: { start, slack } })).iterations;
  };
  expect([await stepsFor(0.9 * gain), await stepsFor(1.1 * gain)]).toEqual([0, 1]);
});

test("the log has each iterate's design, its excess, its peaks and how its gradients were found", async () => {
  const firstOf = async (methods) => {
    const readingsAt = (x) => {
      const { P, E } = plain(x);
      return { P: { ...P, method: methods[0], lows: [P] }, E: { ...E, method: methods[1], highs: [E, E] } };
    };
    return (await search({ readingsAt, study: { limits: [{ ...LIMIT, value: 1.1 }] } })).records[0];
  };
  expect(await firstOf(["direct", "direct"])).toMatchObject({
    design: { x0: 0.1 },
    quantities: { P: near(1.9), E: near(1.2) },
    objective: near(1),
    violation: near(Math.log(1.2 / 1.1)),
    method: "direct",
    peaks: 3,
  });
  expect(await firstOf(["adjoint", "direct"])).toMatchObject({ method: "both" });
  expect(await firstOf(["adjoint", undefined])).toMatchObject({ method: "adjoint", peaks: 1 });
});

test("a design that cannot be solved is logged by its values", async () => {
  const readingsAt = (x) => {
    if (Math.abs(x[0] - 0.4) < 1e-6) throw new SolveError("Lost.");
    return plain(x);
  };
  expect((await search({ readingsAt })).records[1]).toEqual({
    iteration: 1,
    failure: "Lost.",
    design: { x0: near(0.4) },
  });
});

test("limits in conflict hand on no multipliers, and are no candidate", async () => {
  const { status, state, candidates, conflict } = await search({ study: { limits: [{ ...LIMIT, value: 0.5 }] } });
  expect([status, state.multipliers, candidates, conflict.limits]).toEqual(["infeasible", [], [], ["E"]]);
});

describe("the mesh", () => {
  /** The first mesh is worn beyond 0.3, where `renew` makes the next. */
  const wearing = (renew) => (name, named) => ({
    meshedFor([x], distortion) {
      return name === "first" && distortion === DISTORTION_WORN && x > 0.3 ? renew(named) : this;
    },
  });

  test("is renewed once it is worn, and the search goes on with the step that it had reached", async () => {
    const found = await search({ meshes: wearing((named) => named("new")) });
    expect(trace(found)).toEqual(["0.10 first", "0.40 first", "0.40 new", "1.00 new"]);
    expect([found.records.length, found.state.layout, found.state.first.layout]).toEqual([3, "new", "first"]);
  });

  test("stays if no new one can be made, unless the fault is not the mesher's", async () => {
    const failingWith = (error) =>
      search({
        meshes: wearing(() => {
          throw error;
        }),
      });
    expect(trace(await failingWith(new SolveError("No mesh.")))).toEqual(["0.10 first", "0.40 first", "1.00 first"]);
    await expect(failingWith(new TypeError("A slip"))).rejects.toThrow("A slip");
  });

  test("is adapted anew at most four times, if it is adaptive, unworn and unsuited", async () => {
    const layoutOf = async (study, own) => (await search({ study, meshes: () => own })).state.layout;
    const [adaptive, unsuited] = [{ adaptivity: { tolerance: 0.005 } }, { meshSuits: () => false }];
    const worn = { ...unsuited, follows: (_, distortion) => distortion !== DISTORTION_WORN };
    expect([
      await layoutOf(adaptive, unsuited),
      await layoutOf(adaptive, {}),
      await layoutOf({}, unsuited),
      await layoutOf(adaptive, worn),
    ]).toEqual(["first++++", "first", "first", "first"]);
  });
});

test("an optimum is solved again on steps that suit it, and a search stalls after twelve such rounds", async () => {
  const stepped = (most) => (name, named) => (name.length < 5 + most ? { steppedFor: () => named(`${name}'`) } : {});
  const [once, always] = [await search({ meshes: stepped(1) }), await search({ meshes: stepped(99) })];
  expect([once.status, trace(once).slice(2), once.candidates.length]).toEqual([
    "converged",
    ["1.00 first", "1.00 first'"],
    1,
  ]);
  expect([always.status, always.state.layout]).toEqual(["stalled", `first${"'".repeat(12)}`]);
});

test("a limit that the finer mesh passes is tightened by as much, though another holds", async () => {
  vi.spyOn(FinerCheck.prototype, "at").mockImplementation(async (_, x) => ({
    readings: [{ ...plain(x), E: reading(1.25 * plain(x).E.value) }],
    warnings: () => [],
  }));
  const study = { limits: [LIMIT, { ...LIMIT, name: "P", quantity: "P", value: 9 }] };
  const { design, state, notes, candidates } = await search({ study, plan: { finer: true } });
  expect([design.x0, state.corrections]).toEqual([near(0.3, 5e-3), near([Math.log(1.25), 0])]);
  expect([notes, candidates.length]).toEqual([[expect.stringContaining("passed on the finer mesh")], 2]);
  expect((await search({ study })).design.x0).toEqual(near(0.5, 5e-3));
});

test("a robust search adds the corner that governs at its optimum, and goes on under both", async () => {
  // The load s raises the loss below x = 0.5, and lowers it above.
  const s = { name: "s", start: 0, parameter: { kind: "material", name: "s" } };
  const study = { tolerances: [{ name: "s", size: 0.1, inputs: [s] }] };
  const readingsAt = ([x]) => ({ ...plain([x]), P: reading(2 - x, [-1, 0.5 - x]) });
  const { state, candidates } = await search({ study, readingsAt, plan: { robust: true } });
  expect([state.corners, candidates.length]).toEqual([
    [1, -1].map((share) => ({ shares: [share], quantities: ["P"] })),
    1,
  ]);
  expect((await search({ study, readingsAt })).state.corners).toEqual([]);
});

test.each([
  [undefined, 1],
  [{ tolerance: 0.05 }, 1],
  [{ tolerance: 0.0025 }, 0.5],
])(
  "with the adaptivity %j, a step to another mesh is believed within %d of the usual noise",
  async (adaptivity, share) => {
    // The usual noise is 2%. The first step promises far less, and the new mesh adds `stray` to the logarithm.
    const isTakenAt = async (stray) => {
      const readingsAt = ([x]) => {
        const value = Math.exp(-x / 64 + (x > 0.1 ? stray : 0));
        return { ...plain([x]), P: reading(value, [-value / 64]) };
      };
      const meshes = (name, named) => ({
        meshedFor([x]) {
          return name === "first" && x > 0.1 ? named("other") : this;
        },
      });
      const { records, solved } = await search({ study: { adaptivity }, readingsAt, meshes });
      return records[1]?.design.x0 === solved[1].x;
    };
    expect([await isTakenAt(0.019 * share), await isTakenAt(0.021 * share)]).toEqual([true, false]);
  },
);

test("the other optimizers begin blunt where a worst case is taken, and end sharp", async () => {
  const cases = ["a", "b"];
  const readingsAt = (x) => ({ "P@a": plain(x).P, "P@b": plain(x).P, E: plain(x).E });
  const term = { name: "P", quantity: "P", weight: 1 };
  const sharpnessesOf = async (optimizer, own) => {
    const study = {
      quantities: { P: { ...kind, cases }, E: kind },
      terms: [
        { ...term, cases: own },
        { ...term, name: "other", cases: ["a"] },
      ],
    };
    const model = { problem: { device: {}, quantities: { P: { kind }, E: { kind } } } };
    const meshes = () => ({ models: { "": model, a: model, b: model } });
    const { solved } = await search({ study, readingsAt, meshes, plan: { optimizer } });
    return [...new Set(solved.map(({ sharpness }) => sharpness))];
  };
  expect([
    await sharpnessesOf("lbfgsb", cases),
    await sharpnessesOf("lbfgsb", ["a"]),
    await sharpnessesOf("sqp", cases),
  ]).toEqual([[100, 1000], [1000], [1000]]);
});

test("they solve no design that their mesh cannot follow", async () => {
  const meshes = () => ({ follows: ([x]) => x < 0.6 });
  const { solved, records } = await search({ meshes, plan: { optimizer: "lbfgsb" } });
  expect(Math.max(...solved.map(({ x }) => x))).toBeLessThan(0.6);
  expect(records.find(({ failure }) => failure).failure).toBe("The step is too long for one mesh to follow.");
});

test("a fence that gives way starts another round, and one that holds ends the search with its warning first", async () => {
  const collision = { curves: ["hv", "tank"], gap: "b - a", least: 0.002 };
  const giveWay = vi.spyOn(Collisions.prototype, "giveWay").mockReturnValueOnce(true);
  vi.spyOn(Collisions.prototype, "holding").mockReturnValue(collision);
  expect(await search()).toMatchObject({
    status: "stalled",
    collision,
    warnings: [expect.stringContaining('"hv" and "tank" run into each other'), "Assessed on first"],
  });
  expect(giveWay).toHaveBeenCalledTimes(2);
});
