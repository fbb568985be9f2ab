import { expect, test, vi } from "vitest";
import { DiscreteStudy } from "../../../src/design/session/discrete-study.ts";
import { optimize, solve } from "../../../src/index.ts";
import { loadStudy } from "../../../src/node/host.ts";
import { latinHypercube } from "../../../src/numerics/optimize/sampling.ts";
import { Conservation } from "../../../src/physics/electric/conservation.ts";
import { OperatingPoints } from "../../../src/physics/electric/operating-points.ts";
import { StageEquations } from "../../../src/physics/electric/stage-equations.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { adjoint } from "../../../src/physics/sensitivity/adjoint.ts";
import { direct } from "../../../src/physics/sensitivity/direct.ts";
import { CASES, relativeError, scratch } from "../../support/files.mjs";
import { smallJoint } from "../../support/joint.mjs";
import { audit, DESIGN_DIMENSIONS, MOST_IMBALANCE, randomDesign } from "../../support/random-designs.mjs";
import { quantitiesOf } from "../../support/values.mjs";

const files = scratch();

function modelOf(tree) {
  const { cases, variables } = loadStudy(files.study(tree));
  return new Model(
    cases[""],
    variables.map(({ parameter }) => parameter),
  );
}

const steep = (a1, a2, a4, amplitude, steps, a3 = 8e6) => ({
  "materials.fgm.conductivity": { law: "fgm", a1, a2, a3, a4 },
  "electrodes.hv.doubleExponential.amplitude": amplitude,
  "time.steps": steps,
});

// The values come from bench/peers/numpy_cholmod.py.
test.each([
  [steep(1e-12, 575e3, 2050, -559e3, 8), 0.339493798, 2214982.0],
  [steep(4.33e-10, 592e3, 3230, -600e3, 8), 0.521472385, 1766612.1],
  [steep(2.52e-12, 442e3, 1290, -747e3, 12), 1.29656916, 1784964.5],
])("a steep law under an opposite impulse is solved, at a loose tolerance too: %#", async (set, losses, peakField) => {
  for (const tolerance of [2e-10, 1e-3]) {
    const quantities = await quantitiesOf(`${CASES}/joint.yaml`, { ...set, "solver.tolerance": tolerance });
    expect(relativeError(quantities.losses, losses)).toBeLessThan(tolerance < 1e-6 ? 1e-5 : 1e-3);
    expect(relativeError(quantities.peakField, peakField)).toBeLessThan(tolerance < 1e-6 ? 1e-5 : 1e-3);
  }
});

test("random designs at test voltages conserve current and energy", { tags: "slow" }, () => {
  const laws = new Set();
  for (const shares of latinHypercube(48, DESIGN_DIMENSIONS, 10)) {
    const { name, study, materials } = randomDesign(shares, files.folder);
    const run = modelOf(study).solve();
    expect(Math.max(...Object.values(audit(run, materials))), JSON.stringify(study)).toBeLessThan(MOST_IMBALANCE);
    expect(Number.isFinite(adjoint(run).gradients.losses[0])).toBe(true);
    laws.add(name);
  }
  expect(laws.size).toBe(5);
});

test("the audit notices a stage that is not solved", () => {
  const { study, materials } = randomDesign(latinHypercube(1, DESIGN_DIMENSIONS, 3)[0], files.folder);
  const run = modelOf(study).solve();
  run.trajectory.at(2)[run.system.nonlinearRegions[0].elements.dofs[30]] += 1e3;
  expect(audit(run, materials).current).toBeGreaterThan(MOST_IMBALANCE);
});

test("a stage at which every voltage is zero can be solved without a guess", async () => {
  const study = smallJoint({
    electrodes: { hv: { reversal: { from: 320e3, duration: 2.6e-3 } }, ground: { dc: 0 } },
    time: { end: 2.6e-3, steps: 2 },
    quantities: { losses: { type: "jouleEnergy" } },
    minimize: {},
    constraints: {},
  });
  const model = modelOf(study);
  const guide = model.solve().trajectory.guide.map((potential) => potential.map(() => Number.NaN));
  const [cold, misled] = [{}, { guide }].map((options) => model.solve(model.start, options).readings.losses.value);
  expect(relativeError(misled, cold)).toBeLessThan(1e-6);
});

test("a steep front that crosses the layer in long steps takes a few factors a stage", () => {
  const study = smallJoint({ electrodes: { hv: { dc: 320e3, lightning: { crest: -800e3 } }, ground: { dc: 0 } } });
  const { work, stages } = modelOf(study).solve();
  expect(work.factorizations / stages.length).toBeLessThan(6);
});

test("leaving the linear unknowns out of the iterations changes nothing", () => {
  const model = modelOf(smallJoint());
  const complete = vi.spyOn(model.discretization.matrices.cholesky, "extend");
  const usual = model.solve().readings.losses.value;
  expect(complete).toHaveBeenCalled();
  const spy = vi.spyOn(StageEquations.prototype, "narrow").mockReturnValue();
  expect(relativeError(model.solve().readings.losses.value, usual)).toBeLessThan(1e-7);
  spy.mockRestore();
});

test("where the operating points lead nowhere, softening the laws finds the same solution", () => {
  const model = modelOf(smallJoint());
  const usual = model.solve().readings.losses.value;
  const spy = vi.spyOn(OperatingPoints.prototype, "follow").mockReturnValue(Infinity);
  expect(relativeError(model.solve().readings.losses.value, usual)).toBeLessThan(1e-6);
  expect(spy).toHaveBeenCalled();
  spy.mockRestore();
});

test.each([
  ["adjoint", adjoint],
  ["direct", direct],
])("the %s sweep refuses solutions from a factor that is wrong", (_, sweep) => {
  const run = modelOf(smallJoint()).solve();
  const { cholesky } = run.system.discretization.matrices;
  const honest = cholesky.factor.bind(cholesky);
  cholesky.factor = (weights) => honest(weights.map((weight) => 1.01 * weight));
  expect(() => sweep(run)).toThrow(/to differentiate this design/);
});

test("a stage that fails the test of conservation is an error, not a result", async () => {
  const spy = vi.spyOn(Conservation.prototype, "holdsForStage").mockReturnValue(false);
  await expect(solve(files.study(smallJoint()))).rejects.toThrow(/did not converge/);
  spy.mockRestore();
});

test("the verdict, the limits and the quantities of an optimum are one solution", async () => {
  const { limits, terms, quantities } = await optimize(files.study(smallJoint()));
  for (const { name, value } of [...terms, ...limits]) expect(value).toBe(quantities[name]);
});

test("a design that gives other values when it is solved again is an error", async () => {
  const honest = DiscreteStudy.prototype.answer;
  const spy = vi.spyOn(DiscreteStudy.prototype, "answer").mockImplementation(function (loadCase, request) {
    const answer = honest.call(this, loadCase, request);
    if (!request.warm) answer.readings.losses.value *= 1.01;
    return answer;
  });
  await expect(optimize(files.study(smallJoint()))).rejects.toThrow(/The same design gave losses as .* and then as/);
  spy.mockRestore();
});
