import { expect, test, vi } from "vitest";
import { linearSpace } from "../../../src/base/vectors.ts";
import { MeanBalance } from "../../../src/physics/coupling/mean-balance.ts";
import { Settling } from "../../../src/physics/coupling/settling.ts";
import { Integrator } from "../../../src/physics/electric/integrator.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { near } from "../../support/reports.mjs";
import { cubeOf, driven, material, obeying, problemOf } from "../small-problems.mjs";

const [time, GRID] = [{ start: "periodic" }, linearSpace(3, 5, 9)];
const wave = (amplitude) => (instant) => amplitude * Math.cos(Math.PI * instant + 1);
const layersOf = (lower, upper) =>
  new Model(
    problemOf({ time, materials: { lower, upper }, electrodes: [driven("bottom", 0), driven("top", 8, wave(6))] }),
    [],
    GRID,
  );
const nonlinear = () => layersOf(material(0.3, 2), material(obeying("exponential", { base: 0.01, field: 1 }), 5));
/** The cube under the sine that gives it this rise. */
const cubeAt = (rise, coefficient) =>
  new Model(cubeOf([0, wave(Math.sqrt(20 * rise * Math.exp(-coefficient * rise)))], coefficient, { time }), [], GRID);

test("a period ends where it began, with or without room for its states", () => {
  const starts = [undefined, 0].map((memory) => {
    const { trajectory } = nonlinear().solve([], { memory });
    expect([...trajectory.at(8)]).toEqual(near(trajectory.at(0), 1e-5));
    return trajectory.at(0)[0];
  });
  expect(starts[1]).toEqual(near(starts[0], 1e-5));
});

test("slow layers need one period, since the first guess divides the mean by σ and the rest by ε", () => {
  const { integrator, trajectory, powers } = layersOf(material(3e-9, 2), material(1e-9, 5)).solve();
  const [middle, top] = [2 + (5 / 7) * wave(6)(3), 8 + wave(6)(3)];
  expect([integrator.periods, trajectory.at(0)[0], powers[0]]).toEqual([
    1,
    ...near([middle, 3e-9 * middle ** 2 + 1e-9 * (top - middle) ** 2], 1e-5),
  ]);
});

test("a known start needs one period, and a tolerance for the start saves some", () => {
  const model = nonlinear();
  const { trajectory, integrator } = model.solve();
  const periodsWith = (options) => model.solve([], options).integrator.periods;
  expect([periodsWith({ start: trajectory.at(0) }), periodsWith({ guide: trajectory.guide })]).toEqual([1, 1]);
  expect(periodsWith({ startTolerance: 1e-2 })).toBeLessThan(integrator.periods);
  expect(integrator.periods).toBeLessThan(10);
});

test("a guess takes this run's voltages", () => {
  const model = nonlinear();
  const start = model.solveStart([]);
  expect([...model.solveStart([], Float64Array.of(1, 1, -3, 2))]).toEqual(near(start, 1e-5));
});

test("a mean current is put down to what the conductances and, over a period, the capacitances would need", () => {
  const { integrator } = layersOf(material(3, 2), material(1, 5)).solve();
  const current = Float64Array.of(14, 14, 0, 0);
  const [charged] = integrator.precondition([current]);
  expect([charged[0], current[0]]).toEqual(near([(28 * 2) / 7, 28 / 4 + (28 * 2) / 7]));
});

test.each([
  [9, 0.1],
  [200, -0.02],
  [272, 0],
])("the mean losses give the stable rise of %d K at %d per kelvin, at every stage", (rise, coefficient) => {
  const { integrator, hottest } = cubeAt(rise, coefficient).solve();
  expect([integrator.rise, ...hottest.map((kelvin) => kelvin - 300)]).toEqual(
    near([rise, ...GRID.map(() => rise)], 1e-3),
  );
  expect(new Set(hottest).size).toBe(1);
});

test("a guess beyond the point of no return is dropped for a cold start", () => {
  const model = cubeAt(5, 0.1);
  const start = model.solveStart([]);
  expect(model.solve([], { start: start.fill(340, -5, -1) }).hottest[0]).toEqual(near(305));
});

test("a start that does not settle in 80 periods is no result", () => {
  const spy = vi.spyOn(Settling.prototype, "isReached").mockReturnValue(false);
  expect(() => layersOf(material(3), material(1)).on([3, 5]).solve()).toThrow(
    "No periodic state was found in 80 periods",
  );
  expect(spy).toHaveBeenCalledTimes(80);
  spy.mockRestore();
});

test("each period is guided by the one before, if half the memory holds that", () => {
  const guidedWith = (states) => {
    const resume = vi.spyOn(Integrator.prototype, "resume");
    nonlinear().solve([], { memory: 8 * 4 * states, startTolerance: 1e-2 });
    const guided = resume.mock.calls.map((given) => given[3] !== undefined);
    resume.mockRestore();
    return [guided[0], ...new Set(guided.slice(1))];
  };
  expect([guidedWith(18), guidedWith(17)]).toEqual([
    [false, true],
    [false, false],
  ]);
});

test("the losses that heat the next start are those at its shifted potentials", () => {
  const spies = ["findShift", "lossesWith"].map((method) => vi.spyOn(MeanBalance.prototype, method));
  cubeAt(9, 0).solve();
  expect(spies[1].mock.lastCall[0]).toBe(spies[0].mock.results.at(-1).value);
  for (const spy of spies) spy.mockRestore();
});
