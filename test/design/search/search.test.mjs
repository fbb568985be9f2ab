import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { optimize, solve } from "../../../src/index.ts";
import { CASES, relativeError, scratch } from "../../support/files.mjs";
import { smallJoint } from "../../support/joint.mjs";
import { layers, layersStudy } from "../../support/meshes.mjs";
import { NO_ESTIMATE, quantitiesOf } from "../../support/values.mjs";

const files = scratch();
const JOINT = files.study(smallJoint());

test("limits that cannot be met are reported with the closest design", async () => {
  const result = await optimize(JOINT, { set: { "constraints.dcPower.max": "1 mW" } });
  expect(result.status).toBe("infeasible");
  expect(result.limits.find(({ name }) => name === "dcPower").holds).toBe(false);
  expect(result.conflict).toEqual({
    limits: ["dcPower"],
    bounds: expect.arrayContaining([{ variable: "thickness", bound: "min" }]),
  });
  const least = await optimize(JOINT, { set: { minimize: { dcPower: 1 }, constraints: null } });
  expect(relativeError(result.quantities.dcPower, least.quantities.dcPower)).toBeLessThan(0.03);
  expect(result.evaluations).toBeLessThanOrEqual(2 * (await optimize(JOINT)).evaluations);
});

test("a limit that the finer mesh would pass is corrected until it holds there", async () => {
  const { status, limits, finer } = await optimize(JOINT, {
    set: { "time.scheme": "euler", "constraints.dcPower": null },
  });
  expect([status, limits[0].holds, limits[0].finerValue]).toEqual(["converged", true, finer.quantities.losses]);
  expect(limits[0].value).toBeLessThan(0.99 * 0.05);
  expect(finer.quantities.losses).toSatisfy((losses) => losses <= 0.05 && losses > 0.995 * 0.05);
});

describe("an optimum says what matters", async () => {
  const { a3, length } = parse(readFileSync(`${CASES}/joint-template.yaml`, "utf8")).variables;
  const tree = smallJoint({ constraints: { losses: { max: 0.05 } } });
  Object.assign(tree.variables, { a3, length });
  const study = files.study(tree);
  const result = await optimize(study);

  test("each end of a variable's range is hardly worse, and a little beyond it is", async () => {
    const set = Object.fromEntries(
      Object.entries(tree.variables).map(([name, { path }]) => [path, result.design[name]]),
    );
    const harmAt = async (name, value) => {
      const quantities = await quantitiesOf(study, { ...set, [tree.variables[name].path]: value });
      return Math.max(quantities.peakField / result.quantities.peakField, quantities.losses / 0.05) - 1;
    };
    for (const [name, ends] of Object.entries(result.ranges))
      for (const end of ends) expect(await harmAt(name, end), name).toBeLessThan(0.0055);
    for (const end of result.ranges.a2) expect(await harmAt("a2", 2 * end - result.design.a2)).toBeGreaterThan(0.005);
    expect(result.ranges.a3[1]).toBe(4e6);
  });

  test("moving a bound gains what was foretold, and only variables on bounds have an effect with the limits held", async () => {
    const { gainIfMoved } = result.bounds.find(({ variable, bound }) => variable === "length" && bound === "max");
    const moved = await optimize(study, { set: { "variables.length.max": 0.37 } });
    expect(relativeError(gainIfMoved, 1 - moved.objective / result.objective)).toBeLessThan(0.2);
    expect(Math.abs(result.effects.a2)).toBeLessThan(0.02 * Math.abs(result.sensitivities.peakField.a2));
    expect(result.effects.length).toBeLessThan(-5 * Math.abs(result.sensitivities.peakField.length));
  });
});

test("the gain of relaxing a limit is close to what a second run finds", async () => {
  const set = { "constraints.dcPower": null };
  const tight = await optimize(JOINT, { set });
  const relaxed = await optimize(JOINT, { set: { ...set, "constraints.losses.max": "55 mJ" } });
  expect(tight.limits[0]).toMatchObject({ holds: true, active: true });
  expect(relativeError(tight.limits[0].gainIfRelaxed, 1 - relaxed.objective / tight.objective)).toBeLessThan(0.1);
});

test("a weighted objective has the minimum that its formula gives", async () => {
  // With σ for the upper layer, power = 384σ/(σ + 3) and middle = 8σ/(σ + 3): one rises as the other does.
  const study = layersStudy(files.mesh(layers()), {
    variables: { sigma: { path: "materials.upper.conductivity", min: 0.1, max: 30, scale: "log" } },
    minimize: { power: 2, middle: -1 },
    constraints: { middle: { min: 1.5 } },
  });
  const result = await optimize(files.study(study));
  expect(result.status).toBe("converged");
  expect(relativeError(result.design.sigma, 4.5 / 6.5)).toBeLessThan(1e-3);
  expect(result.objective).toBeCloseTo(0.75, 2);
});

test("the worst load case governs, and a limit can name one case", async () => {
  const impulse = (crest) => ({
    electrodes: { hv: { dc: "320 kV", lightning: { crest } } },
    time: { end: "2 µs", steps: 5 },
  });
  const { peakField, losses } = smallJoint().quantities;
  const study = smallJoint({
    cases: { dc: { time: { end: 0 } }, mild: impulse("60 kV"), hard: impulse("120 kV") },
    quantities: { peakField, losses },
    constraints: { "losses@mild": { max: "5 mJ" } },
  });
  const { status, terms, limits, quantities } = await optimize(files.study(study));
  expect(status).toBe("converged");
  expect(terms[0]).toMatchObject({ case: "hard", value: expect.closeTo(quantities["peakField@hard"], -1) });
  expect(limits[0]).toMatchObject({ case: "mild", holds: true, active: true });
  expect(quantities.losses).toBe(quantities["losses@hard"]);
  expect(quantities).not.toHaveProperty("losses@dc");
});

test("a graded layer beats the best uniform one, and the penalty smooths it", { tags: "slow" }, async () => {
  const graded = {
    ...NO_ESTIMATE,
    "materials.fgm.conductivity.a2": { along: "z", points: 10, value: "0.7 kV/mm" },
    "variables.thickness": null,
  };
  const roughness = ({ design }) =>
    [...Array(9).keys()].reduce((sum, i) => sum + Math.log(design[`a2[${i + 1}]`] / design[`a2[${i}]`]) ** 2, 0);
  const uniform = await optimize(JOINT, { set: { "variables.thickness": null } });
  const free = await optimize(JOINT, { set: { ...graded, "variables.a2.smoothness": 1e-4 } });
  const smooth = await optimize(JOINT, { set: { ...graded, "variables.a2.smoothness": 0.3 } });
  expect([uniform.status, free.status, smooth.status]).toEqual(["converged", "converged", "converged"]);
  expect(free.quantities.peakField).toBeLessThan(0.93 * uniform.quantities.peakField);
  expect(roughness(smooth)).toBeLessThan(roughness(free) / 2);
});

test("a coarse discretization earns a warning from the finer one", async () => {
  const { warnings, finer, nodes, steps } = await optimize(JOINT, {
    set: { time: { end: "2 µs", steps: 2, scheme: "euler" } },
  });
  expect(warnings.join()).toMatch(/losses changes by .* on a finer mesh/);
  expect([finer.nodes > 3 * nodes, finer.steps]).toEqual([true, 2 * steps]);
});

test("a stop gives the best design so far, never a converged one", async () => {
  const controller = new AbortController();
  const result = await optimize(JOINT, {
    signal: controller.signal,
    onIteration: ({ iteration }) => iteration === 2 && controller.abort(),
  });
  expect(result).toMatchObject({ status: "interrupted", iterations: 2 });
  expect((await optimize(JOINT, { set: { "optimizer.maxEvaluations": 3 } })).status).toBe("evaluation-limit");
  expect((await optimize(JOINT, { set: { "optimizer.maxEvaluations": 1 } })).status).toBe("evaluation-limit");
});

test("a system that cannot be solved is an error, not a result", async () => {
  const regionOf = (_, v) => (v > 0.25 && v < 0.75 ? "upper" : "lower");
  const set = {
    "materials.upper.conductivity": { law: "exponential", base: 1e20, field: 1e9 },
    "materials.lower.conductivity": 1e-18,
  };
  await expect(solve(files.study(layersStudy(files.mesh(layers({ regionOf })))), { set })).rejects.toThrow(
    /did not converge.*upper.*to electrodes/,
  );
});

test("a start outside the bounds is refused", async () => {
  await expect(optimize(`${CASES}/joint.yaml`, { set: { "materials.fgm.conductivity.a4": 50 } })).rejects.toThrow(
    /variables.a4: starts at 50, outside its bounds/,
  );
});
