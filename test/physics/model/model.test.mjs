import { expect, test } from "vitest";
import { morphing } from "../../../src/device/geometry/morph.ts";
import { discretize, Model } from "../../../src/physics/model/model.ts";
import { relativeOf, roughTolerances, trace } from "../../../src/physics/model/trace.ts";
import { near } from "../../support/reports.mjs";
import { cubeOf, driven, measure, problemOf, stackOf, thermalMaterial } from "../small-problems.mjs";

const middle = (at) => measure("potential", { point: [0.5, 1], at });
const ramped = [driven("bottom", 0), driven("top", 8, (time) => 4 * time)];
const made = (read) => ({ kind: { settings: {}, create: () => ({ observe() {}, read }) }, values: {} });

test("a uniform region is assembled only if a variable changes it, a quantity names it, or it is heated", () => {
  const assembled = (problems, parameters = [], whole = false) =>
    discretize(problems.map(problemOf), parameters, whole).regions.map(({ name }) => name);
  const thermalMaterials = { lower: thermalMaterial(1) };
  expect(assembled([{ thermalMaterials }])).toEqual([]);
  expect(assembled([{ thermalMaterials }, { thermalMaterials, heat: {} }])).toEqual(["lower"]);
  expect(assembled([{}, { quantities: { q: measure("joulePower", { region: "upper" }) } }])).toEqual(["upper"]);
  expect(assembled([{}], [{ kind: "law", region: "lower" }])).toEqual(["lower"]);
  expect(assembled([{}], [{ kind: "dimension" }])).toEqual(["lower", "upper"]);
  expect(assembled([{}], [], true)).toEqual(["lower", "upper"]);
});

test("the nodes of curves and about probes are kept, and the others are filled in afterwards", () => {
  const mesh = stackOf(4, 8);
  const quantities = { q: measure("potential", { point: [0.3, 0.4], at: 0 }) };
  const { readings, trajectory, model } = new Model(problemOf({ mesh, quantities }), []).solve();
  const { dofOf } = model.discretization;
  expect(readings.q.value).toEqual(near(0.8));
  expect(dofOf.some((dof) => dof < 0)).toBe(true);
  expect(mesh.curves.get("left").every((node) => dofOf[node] >= 0)).toBe(true);
  const exact = Array.from(dofOf, (_, node) => mesh.coordinates[2 * node + 1]).map((y) => Math.max(2 * y, 6 * y - 4));
  expect([...model.discretization.atNodes(trajectory.at(0))]).toEqual(near(exact));
});

test("the first grid lands on instants and on the turns of a load cycle, and approaches only a rate", () => {
  const cycle = { points: [1, 16].map((time) => [time, time]) };
  const quantities = { probe: middle(32), rate: measure("current", { electrode: "top", at: 48 }) };
  const gridOn = (time, heat) => new Model(cubeOf(1, 0, { time, heat, quantities }), [], undefined, {}).times;
  expect(gridOn({ end: 64, steps: 1 }, { top: { flux: cycle } })).toEqual([0, 1, 16, 32, 48, 64]);
  expect(gridOn({ end: 64, tolerance: 0.01 }, {})).toEqual([0, 16, 32, 44, 47, 48, 64]);
});

test("an instant that misses the grid by rounding is read at its step", () => {
  const problem = problemOf({ electrodes: ramped, quantities: { q: middle(1 + 1e-12) } });
  // 7 (φ − 2) + 4 φ = 5 · 4 + 12
  expect(new Model(problem, [], [0, 1, 2]).solve().readings.q.value).toEqual(near(46 / 11));
});

test("a run keeps the power and the highest temperature of each stage", () => {
  const { powers, hottest, work } = new Model(cubeOf([10, (time) => 10 * time], 0), [], [0, 1]).solve();
  expect([powers, hottest, work.forwardSolves]).toEqual([near([100, 400]), near([310, 320], 1e-5), 1]);
});

test("all states are kept if they fit in the memory, at eight bytes an entry", () => {
  const model = new Model(problemOf({ solver: { memory: 5 * 4 * 8 } }), [], [0, 1, 2, 3, 4]);
  expect(model.solve().trajectory.guide).toHaveLength(5);
  expect(model.solve([], { memory: 5 * 4 * 8 - 1 }).trajectory.guide).toBeUndefined();
});

test("a periodic start is never solved roughly, and keeps its states", () => {
  const [dc, periodic] = ["dc", "periodic"].map((start) => new Model(problemOf({ time: { start } }), [], [0, 1]));
  const used = (model, tolerance) => model.solve([], { tolerance }).tolerance;
  expect([used(dc), used(dc, 1e-4), used(periodic, 1e-4), used(periodic, 1e-12)]).toEqual([1e-10, 1e-4, 2e-10, 1e-12]);
  expect([dc.leastMemory, periodic.leastMemory]).toEqual([0, undefined]);
});

test("margins alone are found beyond the steady state, without a run", () => {
  const problem = cubeOf(10, 0.1);
  problem.quantities.margin = measure("runawayMargin");
  const { readings, stages } = new Model(problem, []).solve([], { marginsOnly: true });
  expect([Object.keys(readings), readings.margin.value, stages]).toEqual([["margin"], near(Math.exp(-0.5), 1e-4), []]);
});

test.each([
  { value: Number.NaN, smooth: 1 },
  { value: 1, smooth: Infinity },
])("the reading %o is no result", (reading) => {
  const model = new Model(problemOf({ quantities: { odd: made(() => reading) } }), []);
  expect(() => model.solve()).toThrow("odd is not a finite number.");
});

test("a mesh that morphs refuses a change that would spoil it, and any mesh one that folds it", () => {
  const mesh = stackOf(1);
  const shape = morphing(mesh, { stretch: mesh.coordinates.map((at, k) => (k % 2) * at) });
  const problem = problemOf({ shape, dimensions: { stretch: 0 }, quantities: { q: measure("joulePower", { at: 0 }) } });
  const powerAt = (stretch, morphs) =>
    new Model({ ...problem, morphs }, [{ kind: "dimension", name: "stretch" }]).solve([stretch]).readings.q.value;
  expect([powerAt(0.2, true), powerAt(999, false)]).toEqual(near([48 / 1.2, 0.048]));
  expect(() => powerAt(999, true)).toThrow("too large for one mesh to follow");
  expect(() => powerAt(-2, false)).toThrow("These dimensions fold the mesh at");
});

test("a trace has the start and a level at each step, not at each stage, and counts the steps off", () => {
  const problem = problemOf({ electrodes: ramped, quantities: { q: measure("potential", { point: [0, 2], at: 1 }) } });
  const model = new Model({ ...problem, time: { scheme: "sdirk2" } }, [], [0, 1, 3]);
  const told = [];
  const { levels, start } = trace(model, [], 0.01, { onStep: (step, steps) => told.push(`${step}/${steps}`) });
  expect([levels.q, [...start], told]).toEqual([near([8, 12, 20]), near([2, 2, 0, 8]), ["0/2", "1/2", "2/2"]]);
});

test("a rate at the start does not forbid a rough solve, and no error is no share of nothing", () => {
  const problem = problemOf({ quantities: { q: measure("current", { at: 0 }) } });
  expect(roughTolerances({ problem, times: [0, 1] }, 0.1).tolerance).toEqual(near(1e-6));
  expect(roughTolerances({ problem, times: [-1, 0, 1] }, 0.1).tolerance).toBe(problem.solver.tolerance);
  expect([relativeOf({ error: 0, size: 0 }), relativeOf({ error: 1, size: 4 })]).toEqual([0, 0.25]);
});
