// The verdicts of `validate` on gradients with known errors. The real ones take too long, and are among the long tests.
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import * as resistor from "../../../src/design/commands/paper-resistor.ts";
import "../../../src/design/study/load.ts";
import { Model } from "../../../src/physics/model/model.ts";
import * as adjoint from "../../../src/physics/sensitivity/adjoint.ts";
import * as continuous from "../../../src/physics/sensitivity/continuous.ts";
import * as direct from "../../../src/physics/sensitivity/direct.ts";
import { near } from "../../support/reports.mjs";

const exactSlope = ({ sigma1, epsilon1 }, quantity) => (quantity === "energy" ? -sigma1 : 3 * epsilon1);
const problems = [];
/** The relative error of a method in a quantity, by the number of steps and the resistor. */
let errorOf;
let runValidate;

const gradientsBy =
  (method) =>
  ({ model: { problem, own } }) => {
    const wrong = (name, exact) => exact * (1 + errorOf(`${name} ${method}`, problem.time.steps, own));
    if (!own) return { W: [wrong("W", 5)], Ec: [wrong("Ec", -7)] };
    return {
      energy: [wrong("energy", exactSlope(own, "energy")), 0],
      potential: [0, wrong("potential", exactSlope(own))],
    };
  };

beforeAll(async () => {
  vi.spyOn(resistor, "exactSlope").mockImplementation(exactSlope);
  vi.spyOn(resistor, "resistorModel").mockImplementation((own, steps) => ({
    solve: () => ({ model: { own, problem: { time: { steps } } } }),
  }));
  vi.spyOn(Model.prototype, "solve").mockImplementation(function () {
    problems.push(this.problem);
    return { model: this };
  });
  vi.spyOn(adjoint, "adjoint").mockImplementation((run) => ({ gradients: gradientsBy("discrete")(run) }));
  vi.spyOn(continuous, "continuousAdjoint").mockImplementation(gradientsBy("continuous"));
  vi.spyOn(direct, "direct").mockReturnValue({ W: [5], Ec: [-7] });
  // A copy of its own, since a module looks up what it imports only once.
  ({ runValidate } = await import("../../../src/design/commands/validate.ts?made-up"));
});
afterAll(() => vi.restoreAllMocks());

function validated(errors) {
  errorOf = (name, ...given) => (errors[name] ?? ((steps) => 1 / steps))(...given);
  const progress = [];
  const result = runValidate(0.25, { jobs: (done, total) => progress.push(done / total) });
  return { ...result, progress, failed: result.checks.flatMap(({ name, passed }) => (passed ? [] : [name])) };
}
const ofOrder = (order) => (steps) => -0.005 * (200 / steps) ** order;

describe("errors of one over the steps", () => {
  let result;
  beforeAll(() => {
    result = validated({ "Ec continuous": (steps) => -1.5 / steps });
  });

  test("pass every check, each with its measure and its target", () => {
    const both = (checks) => ["discrete", "continuous"].flatMap(checks);
    const order = (name) => [`${name}: order`, near(1), "1 ± 0.1"];
    expect(result.checks.map(({ name, measured, target }) => [name, measured, target])).toEqual([
      ...["Resistor dφ/dε1", "Resistor dW/dσ1"].flatMap((title) =>
        both((method) => [
          [`${title}, ${method}: worst error from 1 to 1000`, near(1e-3), "below 0.01"],
          order(`${title}, ${method}`),
        ]),
      ),
      ["σ(E): worst difference from the formula as printed", expect.closeTo(0, 12), "below 1e-12"],
      ...["W", "Ec"].flatMap((name) =>
        both((method) => [
          order(`Joint d${name}/da2, ${method}`),
          [
            `Joint d${name}/da2, ${method}: error at 200 steps`,
            near(`${name} ${method}` === "Ec continuous" ? 0.0075 : 0.005),
            "below 0.01",
          ],
        ]),
      ),
    ]);
    expect([result.status, result.failed, result.progress]).toEqual([
      "done",
      [],
      [1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1],
    ]);
  });

  test("are drawn under their own quantity and method", () => {
    const { potentialByPermittivity, energyByConductivity, jointError, law } = result.figures;
    const endsOf = ({ label, x, y }) => [label, x[0], x.at(-1), y.at(-1)];
    expect(potentialByPermittivity.map(endsOf)).toEqual([
      ["closed form", 1, near(1e3), near(3000)],
      ["discrete", 1, near(1e3), near(3003)],
      ["continuous", 1, near(1e3), near(3003)],
    ]);
    expect([energyByConductivity[0], jointError[3]].map(endsOf)).toEqual([
      ["closed form", 1, near(1e3), near(-1000)],
      ["dEc/da2, continuous", 25, 800, near(1.5 / 800)],
    ]);
    // At a2 the law has doubled.
    const { label, x, y } = law[2];
    expect([label, y[x.findIndex((field) => field > 0.99e6)]]).toEqual(["a2 = 1 kV/mm", near(2e-10, 1e-4)]);
  });

  test("of the joint are those of implicit Euler against the scheme of second order, with the paper's law", () => {
    const [{ time, device }, ...others] = problems;
    expect([time.scheme, ...new Set(others.map((other) => other.time.scheme))]).toEqual(["sdirk2", "euler"]);
    expect(device.materials.fgm.conductivity.parameters).toEqual({ a1: 1e-10, a2: 0.7e6, a3: 2.4e6, a4: 1864 });
    expect([time.end, device.electrodes[0].dc, result.nodes]).toEqual([
      2e-6,
      320e3,
      device.shape.mesh.coordinates.length / 2,
    ]);
  });
});

test("an order passes within 0.1 of 1 on either side, by the three finest grids alone", () => {
  const { status, failed, figures } = validated({
    "potential discrete": ofOrder(0.89),
    "potential continuous": ofOrder(0.91),
    "energy discrete": ofOrder(1.09),
    "energy continuous": ofOrder(1.11),
    "W discrete": (steps) => (steps < 200 ? 0.9 : 1 / steps),
    "W continuous": (steps) => (steps === 200 ? 0.009 : 1 / steps),
    "Ec discrete": ofOrder(-1),
  });
  expect([status, failed]).toEqual([
    "failed",
    [
      "Resistor dφ/dε1, discrete",
      "Resistor dW/dσ1, continuous",
      "Joint dW/da2, continuous",
      "Joint dEc/da2, discrete",
    ].map((name) => `${name}: order`),
  ]);
  expect([figures.potentialError, figures.energyError].map(([{ y }]) => y[0])).toEqual(
    near([0.005 / 2 ** 0.89, 0.005 / 2 ** 1.09]),
  );
});

test("an error of either sign fails beyond 1%, at any one resistor", () => {
  const { failed } = validated({
    "energy discrete": (steps, { sigma1 }) => (sigma1 > 999 ? -0.0101 : 1 / steps),
    "energy continuous": (steps) => 9.9 / steps,
    "W continuous": (steps) => -2.02 / steps,
  });
  expect(failed).toEqual([
    "Resistor dW/dσ1, discrete: worst error from 1 to 1000",
    "Joint dW/da2, continuous: error at 200 steps",
  ]);
});
