import { expect, test } from "vitest";
import { dot } from "../../../src/base/vectors.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { closePeriod, stageSolver } from "../../../src/physics/sensitivity/stage-solver.ts";
import { near } from "../../support/reports.mjs";
import { material, problemOf, thermalMaterial, warming } from "../small-problems.mjs";

const heated = (start) =>
  new Model(
    problemOf({
      time: { start },
      materials: { lower: material(3, 2), upper: material(warming(1, 0.05), 5) },
      thermalMaterials: { lower: thermalMaterial(9), upper: thermalMaterial(4) },
      heat: { top: { transfer: 20, ambient: 300 } },
    }),
    [],
    [0, 1],
  ).solve();

test("with heat, the transposed solve is the transpose of the plain one, and a column without a load is skipped", () => {
  const run = heated("dc");
  const { coupling, stages, trajectory } = run;
  const loadOf = (seed) =>
    coupling.vector().map((_, i, all) => ([2, 3, all.length - 1].includes(i) ? 0 : Math.sin(seed * (i + 1))));
  const solved = (transposed, load) => {
    const solutions = [coupling.vector().fill(7), coupling.vector()];
    stageSolver(run, transposed)(stages[1], [undefined, load], solutions);
    expect(new Set(solutions[0])).toEqual(new Set([7]));
    return solutions[1];
  };
  coupling.moveTo(trajectory.at(1));
  const [a, b] = [loadOf(1), loadOf(2.3)];
  expect(dot(a, solved(false, b))).toEqual(near(dot(b, solved(true, a))));
  expect(dot(a, solved(false, b))).not.toEqual(near(dot(b, solved(false, a)), 0.01));
});

/** One potential and one temperature, whose corrections are what a sweep leaves. Gives the sweeps that were needed. */
function sweepsFor(
  leftAt,
  { transposed = false, size = 0, charged = 0, startTolerance = 0, columns = 1, rise = 0 } = {},
) {
  const run = {
    system: { discretization: { size: 1 }, driven: [{ dc: 100, parts: [] }] },
    stages: [{ time: 0 }],
    tolerance: 1e-9,
    integrator: {
      rise,
      startTolerance,
      vector: () => new Float64Array(2),
      precondition: (currents) => currents.map(() => Float64Array.of(charged)),
    },
  };
  let sweeps = 0;
  return closePeriod(run, columns, transposed, (vectors) => ({
    left: vectors.map((vector, k) => Float64Array.from(leftAt(vector, sweeps, k))),
    sizes: vectors.map(() => size),
    result: ++sweeps,
  }));
}
/** A potential that is off by so much in the first sweep alone. */
const once = (off) => (_, sweep) => [sweep === 0 ? off : 0, 0];

test("a period is closed to a thousand times the tolerance of its potentials, or to that of its start", () => {
  expect([0.9e-6, 1.1e-6].map((off) => sweepsFor(once(5 * off), { size: 5 }))).toEqual([1, 2]);
  expect([0.9e-3, 1.1e-3].map((off) => sweepsFor(once(5 * off), { size: 5, startTolerance: 1e-3 }))).toEqual([1, 2]);
});

test("all columns must close, each to its own fixed point", () => {
  const leftAt = ([potential, temperature], _, k) => [k * (6 - 0.5 * potential), k * (3 + 0.2 * temperature)];
  expect([1, 2].map((columns) => sweepsFor(leftAt, { columns }))).toEqual([1, 4]);
});

test("going back, what is left is judged by the voltage that it would charge", () => {
  const sweepsWith = (charged) => sweepsFor(once(1), { transposed: true, size: 1, charged });
  expect(sweepsWith(1e-7)).toBe(1);
  expect(() => sweepsWith(1e-5)).toThrow("did not settle in 80 periods");
});

test("potentials that are faint beside the temperatures need not settle", () => {
  const noisy = (noise, transposed) => () =>
    sweepsFor((_, sweep) => [noise * Math.sin(sweep ** 2 + 1), 50], { transposed, charged: noise });
  expect([noisy(4e-7, false)(), noisy(4e-5, true)()]).toEqual([2, 2]);
  expect(noisy(6e-5, true)).toThrow("did not settle");
  expect(sweepsFor((_, sweep) => [sweep === 1 ? 6e-7 : 0, 50])).toBe(3);
});

test("nor, after eight sweeps, temperatures that are only the potentials' rounding", () => {
  const leftAt = (_, sweep) => [sweep === 0 ? 1e3 : 0, 1e-14 * (-1) ** sweep * (1 + sweep / 100)];
  expect(sweepsFor(leftAt, { rise: 10 })).toBe(9);
});
