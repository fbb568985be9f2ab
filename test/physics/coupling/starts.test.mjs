import { expect, test } from "vitest";
import { solve } from "../../../src/index.ts";
import { loadStudy } from "../../../src/node/host.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { adjoint } from "../../../src/physics/sensitivity/adjoint.ts";
import { direct } from "../../../src/physics/sensitivity/direct.ts";
import { relativeError, scratch } from "../../support/files.mjs";
import { layers, layersStudy } from "../../support/meshes.mjs";
import { refusalOf } from "../../support/refusal.mjs";
import { NO_ESTIMATE } from "../../support/values.mjs";

const files = scratch();
const mesh = files.mesh(layers());
const study = (upper, lower, changes) => files.study(layersStudy(mesh, { materials: { upper, lower }, ...changes }));
const middle = (at) => ({ type: "potential", point: [0.5, 0.5], at });
const SLOW = [
  { conductivity: 1e-15, permittivity: 1e-11 },
  { conductivity: 3e-15, permittivity: 4e-11 },
];

test("an electrostatic start needs no conductivity, and has the charge and energy of its capacitance", async () => {
  const quantities = Object.fromEntries(["charge", "capacitance"].map((type) => [type, { type, electrode: "top" }]));
  const path = study(
    { permittivity: 1e-11 },
    { conductivity: "0 S/m", permittivity: 4e-11 },
    { start: "electrostatic", quantities: { ...quantities, stored: { type: "storedEnergy" } } },
  );
  const { charge, capacitance, stored } = (await solve(path)).quantities;
  expect([charge / 8, capacitance, stored / 32].map((value) => value / 1.6e-11)).toEqual(
    [1, 1, 1].map((one) => expect.closeTo(one, 9)),
  );
  expect(refusalOf(() => loadStudy(path, ["start=null"]))).toMatch(
    /upper.conductivity: is missing.*start: electrostatic/,
  );
});

test("it relaxes to DC as Maxwell and Wagner say", async () => {
  const { quantities } = await solve(
    study(...SLOW, {
      start: "electrostatic",
      time: { end: 12500, tolerance: 1e-5 },
      quantities: { middle: middle(12500) },
    }),
  );
  expect(relativeError(quantities.middle, 2 - 0.4 / Math.E)).toBeLessThan(2e-5);
});

test("the stored energy of a nonlinear dielectric is ∫ E dD", async () => {
  const material = { conductivity: 1, permittivity: { law: "power", base: 1e-11, field: "4 V/m", exponent: 2 } };
  const { quantities } = await solve(study(material, material, { quantities: { stored: { type: "storedEnergy" } } }));
  expect(relativeError(quantities.stored, 1e-11 * (64 / 2 + (3 * 8 ** 4) / (4 * 16)))).toBeLessThan(1e-9);
});

test("equal conductivities beside unequal permittivities earn a hint at DC", () => {
  const warningsFor = (changes) =>
    loadStudy(
      study({ conductivity: 1, relativePermittivity: 1 }, { conductivity: 1, relativePermittivity: 4 }, changes),
    ).warnings;
  expect([warningsFor({}), warningsFor({ start: "dc" })]).toEqual([
    [expect.stringMatching(/add start: electrostatic/)],
    [],
  ]);
});

const AC = {
  start: "periodic",
  electrodes: { top: { dc: 8, sine: { amplitude: 10, frequency: 50, phase: "90°" } }, bottom: { dc: 0 } },
  time: { end: "20 ms", steps: 200 },
};

test("a periodic state that would take hours to arrive is divided by σ at DC and by ε at AC", async () => {
  const quantities = {
    crest: middle(0),
    trough: middle("10 ms"),
    current: { type: "current", electrode: "top", at: "5 ms" },
  };
  const { crest, trough, current } = (await solve(study(...SLOW, { ...AC, quantities }), { set: NO_ESTIMATE }))
    .quantities;
  expect([crest, trough]).toEqual([expect.closeTo(2 + 2, 5), expect.closeTo(2 - 2, 5)]);
  expect(relativeError(current, -100 * Math.PI * 1.6e-11 * 10)).toBeLessThan(1e-3);
});

test("the stator bar's is found within ten periods, whatever the phase", () => {
  const losses = ["0°", "90°"].map((phase) => {
    const { cases } = loadStudy("studies/stator-bar.yaml", [
      "geometry.refinement=0.15",
      "time.steps=24",
      `electrodes.hv.sine.phase=${phase}`,
    ]);
    const { integrator, readings } = new Model(cases[""], []).solve();
    expect(integrator.periods + 1).toBeLessThanOrEqual(10);
    return readings.losses.value;
  });
  expect(relativeError(losses[0], losses[1])).toBeLessThan(1e-4);
});

test("a periodic adjoint settles in air that conducts 10¹³ times less than it displaces", () => {
  const { cases, variables } = loadStudy("studies/stator-bar.yaml", [
    "geometry.refinement=0.15",
    "time.steps=20",
    "materials.air.conductivity=1e-22",
  ]);
  const run = new Model(cases[""], [variables[0].parameter]).solve();
  const [backwards, forwards] = [adjoint(run).gradients, direct(run)];
  for (const name of ["surfaceField", "losses", "current"])
    expect(relativeError(backwards[name][0], forwards[name][0]), name).toBeLessThan(1e-6);
});

test("a rough solve from another design's start finds the periodic state as exactly as any", () => {
  const { cases, variables } = loadStudy("studies/stator-bar.yaml", ["geometry.refinement=0.15", "time.steps=20"]);
  const model = new Model(cases[""], [variables[0].parameter]);
  const [start, other] = [model.solveStart(model.start), [1.3 * model.start[0]]];
  const [rough, exact] = [{ start, tolerance: 1e-5 }, {}].map((how) => model.solve(other, how).readings.losses.value);
  expect(relativeError(rough, exact)).toBeLessThan(1e-5);
});

test("a periodic run heats by its mean losses", async () => {
  const material = { conductivity: 1, permittivity: 1e-11, thermalConductivity: 0.5 };
  const heat = { boundaries: { top: { temperature: 300 }, bottom: { temperature: 300 } } };
  const { quantities } = await solve(
    study(material, material, { ...AC, heat, quantities: { warm: { type: "maxTemperature", region: "upper" } } }),
    { set: { ...NO_ESTIMATE, "geometry.refinement": 4, "time.steps": 40 } },
  );
  expect(relativeError(quantities.warm - 300, (64 + 50) / (8 * 0.5))).toBeLessThan(2e-3);
});

test.each(["10 ms", "15 ms"])("a span of %s is no period of 50 Hz", (end) => {
  expect(refusalOf(() => loadStudy(study(...SLOW, AC), [`time.end=${end}`, "electrodes.top.sine.phase=0"]))).toMatch(
    /does not repeat after time.end/,
  );
});
