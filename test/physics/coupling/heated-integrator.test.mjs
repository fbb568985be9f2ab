import { expect, test, vi } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { Runaway } from "../../../src/physics/coupling/runaway.ts";
import { Newton } from "../../../src/physics/electric/newton.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { near } from "../../support/reports.mjs";
import { cubeOf, driven, material, problemOf, stackOf, thermalMaterial, warming } from "../small-problems.mjs";

const time = { start: "electrostatic" };
/** One step of 2 s takes the cube to this rise: 20 θ = V² exp(coefficient · θ). */
const stepTo = (rise, coefficient) =>
  new Model(cubeOf(Math.sqrt(20 * rise * Math.exp(-coefficient * rise)), coefficient, { time }), [], [0, 2]);
const risesOf = (model, options) => model.solve([], options).hottest.map((kelvin) => kelvin - 300);

function failureOf(solve) {
  try {
    solve();
  } catch (error) {
    return error;
  }
}

test.each([
  [8, 0.1],
  [60, -0.005],
  [40, -0.085],
  [970, 0],
  [900, 0.0005],
])("an electrostatic start is cold, and a step then heats by %d K at %d per kelvin", (rise, coefficient) => {
  expect(risesOf(stepTo(rise, coefficient))).toEqual(near([0, rise], 1e-5));
});

test.each([0, 0.0005])("a step beyond 1000 °C is a runaway, at %d per kelvin", (coefficient) => {
  expect(() => stepTo(976, coefficient).solve()).toThrow("goes into thermal runaway");
});

test.each([20, 2000])("a guess that is %d K too hot does not make a step run away", (excess) => {
  const model = stepTo(5, 0.1);
  const { trajectory, coupling } = model.solve();
  coupling.temperatureIn(trajectory.guide[1]).fill(305 + excess, 0, -1);
  expect(risesOf(model, { guide: trajectory.guide })).toEqual(near([0, 5], 1e-5));
});

test.each([0, 0.005])("a runaway has its time and the place that heats fastest, not the hottest: %d", (coefficient) => {
  const problem = problemOf({
    mesh: stackOf(2),
    materials: { lower: material(1e-9), upper: material(warming(1, coefficient)) },
    thermalMaterials: { lower: thermalMaterial(40), upper: thermalMaterial(1) },
    heat: { bottom: { temperature: 500 }, top: { temperature: 300 } },
    electrodes: [driven("left", 0), driven("right", 0, (instant) => (instant > 100 ? 300 : 0))],
  });
  const error = failureOf(() => new Model(problem, [], [0, 100, 123.456, 200]).solve());
  expect([error instanceof Runaway, error.time, error.curve]).toEqual([true, 123.456, undefined]);
  expect(error.message).toMatch(/by t = 123 s, at \((0|1000), 1500\) mm in "upper"\. Lower/);
});

test("a field that cannot be solved is a runaway only above 300 °C", () => {
  const honest = Newton.prototype.solve;
  const failureAt = (ambient, Fault) => {
    const model = new Model(cubeOf(1, 0.001, { time, heat: { top: { transfer: 10, ambient } } }), [], [0, 2]);
    const spy = vi.spyOn(Newton.prototype, "solve").mockImplementation(function (potential, balance, ...rest) {
      if (balance.rate === 0.5) throw new Fault("No field.");
      honest.call(this, potential, balance, ...rest);
    });
    const error = failureOf(() => model.solve());
    spy.mockRestore();
    return error.constructor;
  };
  expect([failureAt(570, SolveError), failureAt(576, SolveError), failureAt(576, TypeError)]).toEqual([
    SolveError,
    Runaway,
    TypeError,
  ]);
});

test("without a thermal law, field and heat are solved once a stage", () => {
  const spy = vi.spyOn(Newton.prototype, "solve");
  stepTo(50, 0).solve();
  expect(spy.mock.calls.map((given) => given[4] ?? 1)).toEqual([1, 1]);
  spy.mockRestore();
});

test("a runaway that begins with a few kelvin is placed there, though that is far from the hottest place", () => {
  const problem = problemOf({
    time,
    mesh: stackOf(2),
    materials: { lower: material(1e-9), upper: material(warming(1, 0.1)) },
    thermalMaterials: { lower: thermalMaterial(1e-3), upper: thermalMaterial(1) },
    heat: { bottom: { temperature: 500 }, top: { temperature: 300 } },
    electrodes: [driven("left", 0), driven("right", 6)],
  });
  expect(() => new Model(problem, [], [0, 100]).solve()).toThrow(/runaway .*, 1000\) mm/);
});
