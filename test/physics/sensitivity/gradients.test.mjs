import { describe, expect, test } from "vitest";
import { logSlope } from "../../../src/base/vectors.ts";
import { runSensitivity } from "../../../src/design/commands/sensitivity.ts";
import { scaleOf } from "../../../src/design/study/study.ts";
import { sensitivity, solve } from "../../../src/index.ts";
import { loadStudy } from "../../../src/node/host.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { adjoint } from "../../../src/physics/sensitivity/adjoint.ts";
import { alongOne, centralDifferences, taylorTest } from "../../../src/physics/sensitivity/differences.ts";
import { direct } from "../../../src/physics/sensitivity/direct.ts";
import { CASES, relativeError, scratch } from "../../support/files.mjs";
import { smallJoint } from "../../support/joint.mjs";
import { gridMesh, SIDES } from "../../support/meshes.mjs";
import { NO_ESTIMATE } from "../../support/values.mjs";

const files = scratch();

const around = (entries) =>
  Object.fromEntries(
    Object.entries(entries).map(([path, value]) => [
      path.replaceAll(".", "_"),
      { path, min: 0.97 * value, max: 1.03 * value },
    ]),
  );

/** Every kind of quantity and of variable on the template, with a nonlinear permittivity. */
function everythingJoint(scheme) {
  const joint = smallJoint();
  const dimensions = {
    thickness: 3e-3,
    length: 0.25,
    nose: 8e-3,
    cone: 0.12,
    conductorRadius: 0.027,
    cableRadius: 0.05,
    jointRadius: 0.105,
    connectorEnd: 0.06,
    deflectorEnd: 0.12,
    cableEnd: 0.6,
  };
  return smallJoint({
    time: { end: "2 µs", steps: 4, firstStep: "0.3 µs", scheme },
    temperature: { radial: { innerRadius: "20 mm", inner: "60 °C", outerRadius: "120 mm", outer: "30 °C" } },
    materials: {
      xlpe: {
        conductivity: { law: "exponential", base: 1e-14, field: 8e6 },
        relativePermittivity: 2.3,
        thermal: { law: "arrhenius", activationEnergy: "0.6 eV" },
      },
      sir: { conductivity: 5e-12, relativePermittivity: 2.9, thermal: { law: "exponential", coefficient: 0.03 } },
      fgm: {
        conductivity: { ...joint.materials.fgm.conductivity, a2: { along: "z", values: [6.5e5, 8e5, 7e5] } },
        relativePermittivity: { law: "power", base: 10, field: 3e6, exponent: 2 },
      },
    },
    quantities: {
      losses: { type: "jouleEnergy" },
      dcPower: { type: "joulePower" },
      power: { type: "joulePower", at: "0.9 µs" },
      potential: { type: "potential", point: ["71 mm", "163 mm"], at: "0.9 µs" },
      mean: { type: "meanField", from: ["51.3 mm", "127 mm"], to: ["44 mm", "141 mm"], at: "2 µs" },
      peakField: { type: "maxTangentialField", curve: "xlpe_fgm", window: "2 mm" },
      largest: { type: "maxField", region: "sir", radius: "4 mm" },
    },
    variables: around({
      ...Object.fromEntries(Object.entries(dimensions).map(([name, value]) => [`geometry.${name}`, value])),
      "materials.fgm.conductivity.a1": 1e-10,
      "materials.fgm.conductivity.a2": 7e5,
      "materials.fgm.conductivity.a3": 2.4e6,
      "materials.fgm.conductivity.a4": 1864,
      "materials.fgm.relativePermittivity.base": 10,
      "materials.fgm.relativePermittivity.exponent": 2,
      "materials.xlpe.conductivity.field": 8e6,
      "materials.xlpe.relativePermittivity": 2.3,
      "materials.xlpe.thermal.activationEnergy": 1e-19,
      "materials.sir.conductivity": 5e-12,
      "materials.sir.thermal.coefficient": 0.03,
      "materials.sir.thermal.reference": 293,
    }),
  });
}

/** A given mesh with a curved interface and a floating foil, reshaped by moving and by stretching. */
function morphedMesh(geometry) {
  const place = (u, v) => [0.02 + 0.04 * u + 0.003 * Math.sin(3 * v), 0.01 + 0.05 * v + 0.004 * Math.sin(4 * u)];
  const curves = { ...SIDES, seam: (u) => u === 0.5, foil: (u, v) => u === 0.75 && v > 0.25 && v < 0.75 };
  return {
    geometry: {
      mesh: files.mesh(gridMesh({ across: 8, up: 8, place, curves, regionOf: (u) => (u < 0.5 ? "inner" : "outer") })),
      unit: "m",
      shapes: {
        shift: { move: "seam", direction: [1, 0.3], by: "1 mm" },
        pull: { stretch: "foil", direction: [0, 1], by: "2 mm" },
      },
      ...geometry,
    },
    materials: {
      inner: {
        conductivity: {
          law: "table",
          file: files.write("law.csv", "E (kV/mm),sigma (S/m)\n0.1,1e-9\n1,3e-9\n3,1e-7\n6,2e-6\n"),
        },
        permittivity: { along: "y", values: [3e-11, 5e-11] },
      },
      outer: { conductivity: 2e-9, relativePermittivity: 3 },
    },
    electrodes: {
      left: { dc: "20 kV", sine: { amplitude: "60 kV", frequency: 50 } },
      right: { dc: 0 },
      foil: { floating: true },
    },
    time: { end: "8 ms", steps: 4 },
    quantities: {
      losses: { type: "jouleEnergy" },
      tangential: { type: "maxTangentialField", curve: "seam", window: "9 mm" },
      largest: { type: "maxField", region: "inner", radius: "7 mm" },
      probe: { type: "potential", point: ["33 mm", "31 mm"], at: "4 ms" },
    },
    variables: around({
      "geometry.shapes.shift.by": 0.02,
      "geometry.shapes.pull.by": 0.02,
      "materials.inner.conductivity.scale": 1,
      "materials.inner.conductivity.fieldScale": 1,
      "materials.inner.permittivity": 4e-11,
      "materials.outer.conductivity": 2e-9,
    }),
  };
}

/** The morphed mesh with heat: every kind of boundary, a load cycle, and a strong coupling. */
function heatedMesh(symmetry, changes = {}, moreQuantities = {}) {
  const study = morphedMesh({ symmetry });
  const thermal = { thermalConductivity: 0.3, heatCapacity: 2e3 };
  const at = "4 ms";
  return {
    ...study,
    materials: {
      inner: {
        conductivity: { law: "hopping", base: 2e-8, field: 1e6 },
        relativePermittivity: { law: "power", base: 4, field: 3e6, exponent: 2 },
        thermal: { law: "arrhenius", activationEnergy: 5e-20 },
        ...thermal,
        thermalConductivity: { along: "y", values: [0.3, 0.4] },
      },
      outer: {
        conductivity: 3e-8,
        relativePermittivity: 3,
        thermal: { law: "exponential", coefficient: 0.02 },
        ...thermal,
      },
    },
    electrodes: { ...study.electrodes, left: { dc: "25 kV", sine: { amplitude: "25 kV", frequency: 2 } } },
    time: { end: "500 ms", steps: 4 },
    heat: {
      boundaries: {
        left: { temperature: 310 },
        right: { transfer: 40, ambient: 290 },
        top: { flux: 50 },
        seam: { power: 0.2 },
        outer: { power: 0.1 },
      },
    },
    quantities: {
      losses: { type: "jouleEnergy" },
      inInner: { type: "jouleEnergy", region: "inner" },
      warm: { type: "temperature", point: ["33 mm", "31 mm"], at: "250 ms" },
      hottest: { type: "maxTemperature", region: "outer" },
      charge: { type: "charge", electrode: "right", at },
      current: { type: "current", electrode: "left", at: "250 ms" },
      stored: { type: "storedEnergy", at },
      ...moreQuantities,
    },
    variables: around({
      "geometry.shapes.shift.by": 0.02,
      "materials.inner.conductivity.field": 1e6,
      "materials.inner.relativePermittivity.base": 4,
      "materials.inner.thermal.activationEnergy": 5e-20,
      "materials.inner.thermalConductivity": 0.3,
      "materials.outer.heatCapacity": 2e3,
      "materials.outer.conductivity": 3e-8,
      "heat.boundaries.left.temperature": 310,
      "heat.boundaries.right.transfer": 40,
      "heat.boundaries.seam.power": 0.2,
    }),
    ...changes,
  };
}

const MARGIN = { margin: { type: "runawayMargin" } };
const withoutFeedback = (study) => {
  Object.assign(study.materials.inner.thermal, { activationEnergy: 1e-21 });
  Object.assign(study.materials.outer.thermal, { coefficient: 1e-4 });
  return study;
};
const withoutHeat = ({ heat: _, quantities: { warm, hottest, ...quantities }, variables, ...study }) => ({
  ...study,
  quantities,
  variables: Object.fromEntries(Object.entries(variables).filter(([name]) => !/heat|thermalCond/.test(name))),
});

describe.each([
  ["heat about an axis, up to a fold", () => heatedMesh("axisymmetric", {}, MARGIN), Infinity],
  [
    "heat in a plane, up to 300 °C",
    () => withoutFeedback(heatedMesh("planar", { time: { end: "500 ms", steps: 4, scheme: "euler" } }, MARGIN)),
    30,
  ],
  ["an electrostatic start with heat", () => heatedMesh("planar", { start: "electrostatic" }), 30],
  [
    "a periodic state",
    () => withoutHeat(heatedMesh("planar", { start: "periodic", time: { end: "500 ms", steps: 6, scheme: "euler" } })),
    Infinity,
  ],
  ["a periodic state with heat", () => heatedMesh("axisymmetric", { start: "periodic" }), 30],
  ["the joint, Euler, exact maxima", () => everythingJoint("euler"), Infinity],
  ["the joint, sdirk2, smooth maxima", () => everythingJoint("sdirk2"), 30],
  [
    "a morphed planar mesh, smooth maxima",
    () => morphedMesh({ symmetry: "planar", depth: "0.3 m", refinement: 2 }),
    30,
  ],
  [
    "a morphed mesh about the x axis, exact maxima",
    () => morphedMesh({ symmetry: "axisymmetric", axis: "x" }),
    Infinity,
  ],
])("%s", (title, tree, sharpness) => {
  const study = loadStudy(files.study(tree()));
  const model = new Model(
    study.cases[""],
    study.variables.map(({ parameter }) => parameter),
  );
  const scales = study.variables.map(scaleOf);
  const solveAt = (values, guide) => model.solve(values, { sharpness, tolerance: 1e-13, guide });

  test("adjoint and direct agree to 1e-6", () => {
    const run = model.solve(model.start, { sharpness });
    const [backwards, forwards] = [adjoint(run).gradients, direct(run)];
    for (const [name, gradient] of Object.entries(backwards)) {
      const largest = Math.max(...gradient.map((entry, j) => Math.abs(entry * scales[j])));
      expect(largest).toBeGreaterThan(0);
      gradient.forEach((entry, j) => {
        expect(Math.abs(entry - forwards[name][j]), `${name} by ${study.variables[j].name}`).toBeLessThanOrEqual(
          1e-6 * Math.abs(entry) + (1e-11 * largest) / scales[j],
        );
      });
    }
  });

  test("a solution keeps its gradients when its model solves another design", () => {
    const run = model.solve(model.start, { sharpness });
    const before = adjoint(run).gradients;
    const other = model.start.map((value, j) => value + 0.02 * scales[j]);
    model.solve(other).release();
    for (const [name, gradient] of Object.entries(adjoint(run).gradients)) {
      const scaled = (row) => row.map((entry, j) => Math.abs(entry * scales[j]));
      const changes = scaled(gradient.map((entry, j) => entry - before[name][j]));
      expect(Math.max(...changes), name).toBeLessThan(1e-6 * Math.max(...scaled(before[name])));
    }
  });

  test("the Taylor remainder falls at second order for every quantity and variable", {
    tags: /heat/.test(title) ? "slow" : [],
  }, () => {
    const run = solveAt(model.start);
    const { gradients } = adjoint(run);
    const steps = [2e-2, 1e-2, 5e-3];
    let measured = 0;
    study.variables.forEach((variable, j) => {
      const moved = steps.map(
        (step) => solveAt(model.start.with(j, model.start[j] + step * scales[j]), run.trajectory.guide).readings,
      );
      for (const [name, { smooth }] of Object.entries(run.readings)) {
        const remainders = steps.map(
          (step, k) =>
            Math.abs(moved[k][name].smooth - smooth - step * scales[j] * gradients[name][j]) / Math.abs(smooth),
        );
        // A quantity that is linear in a variable, or blind to it, leaves only rounding.
        if (remainders[2] < 1e-10) continue;
        expect(logSlope(steps, remainders), `${name} by ${variable.name}`).toBeGreaterThan(1.8);
        measured++;
      }
    });
    expect(measured).toBeGreaterThan(2 * study.variables.length);
  });
});

test("central differences give the adjoint's gradient", async () => {
  const study = files.study(smallJoint());
  const [exact, differenced] = [await sensitivity(study), await sensitivity(study, { method: "fd" })];
  for (const [name, gradient] of Object.entries(exact.gradients)) {
    for (const [variable, entry] of Object.entries(gradient))
      expect(relativeError(differenced.gradients[name][variable], entry)).toBeLessThan(1e-5);
  }
});

test("the paper's continuous adjoint approaches the discrete one at first order, for shape and permittivity too", async () => {
  const variables = { ...smallJoint().variables, ...around({ "materials.fgm.relativePermittivity": 10 }) };
  const study = files.study(smallJoint({ variables }));
  const gaps = [];
  for (const steps of [50, 100, 200]) {
    const set = { time: { end: 2e-6, steps, scheme: "euler" } };
    const [discrete, continuous] = [
      await sensitivity(study, { set: { ...set, ...NO_ESTIMATE } }),
      await sensitivity(study, { set: { ...set, ...NO_ESTIMATE }, method: "continuous" }),
    ];
    expect(relativeError(continuous.gradients.dcPower.a2, discrete.gradients.dcPower.a2)).toBeLessThan(1e-6);
    gaps.push(
      ["losses", "criticalField"].flatMap((name) =>
        Object.keys(variables).map((key) =>
          relativeError(continuous.gradients[name][key], discrete.gradients[name][key]),
        ),
      ),
    );
  }
  for (let k = 0; k < gaps[0].length; k++)
    expect(
      -logSlope(
        [50, 100, 200],
        gaps.map((gap) => gap[k]),
      ),
    ).toBeGreaterThan(0.8);
});

test("on a large mesh, where old factors precondition the sweeps, adjoint and direct still agree", {
  tags: "slow",
}, () => {
  const study = loadStudy(`${CASES}/joint.yaml`, [
    "geometry.refinement=4",
    "quantities.peakField=null",
    "quantities.dcPower=null",
    "minimize=null",
    "constraints=null",
    "time.steps=40",
  ]);
  const run = new Model(study.cases[""], [study.variables[1].parameter]).solve();
  const before = run.work.factorizations;
  const { gradients } = adjoint(run);
  expect(run.work.factorizations - before).toBeLessThan(25);
  for (const [name, [entry]] of Object.entries(direct(run)))
    expect(relativeError(gradients[name][0], entry)).toBeLessThan(1e-6);
});

test.each(["euler", "sdirk2"])("checkpoints give the same gradient as full storage: %s", async (scheme) => {
  const study = files.study(smallJoint({ time: { end: 2e-6, steps: 23, scheme } }));
  const whole = await sensitivity(study);
  for (const method of ["adjoint", "direct"]) {
    const checkpointed = await sensitivity(study, { method, set: { "solver.memoryMB": 0.01 } });
    expect(checkpointed.gradients).not.toEqual(whole.gradients);
    for (const name of Object.keys(whole.gradients))
      expect(relativeError(checkpointed.gradients[name].a2, whole.gradients[name].a2)).toBeLessThan(1e-6);
  }
});

test("neither condensing regions nor a warm start changes a result", async () => {
  const path = files.study(smallJoint());
  const study = loadStudy(path);
  const model = new Model(
    study.cases[""],
    study.variables.map(({ parameter }) => parameter),
  );
  const guide = model.solve([1.1e6, 300, 5e-3]).trajectory.guide;
  const [warm, condensed] = [model.solve(model.start, { guide }).readings, (await solve(path)).quantities];
  expect(new Model(study.cases[""], []).discretization.free).toBeLessThan(0.7 * model.discretization.free);
  for (const [name, { value }] of Object.entries(model.solve().readings)) {
    expect(relativeError(warm[name].value, value)).toBeLessThan(1e-7);
    expect(relativeError(condensed[name], value)).toBeLessThan(1e-7);
  }
});

describe("the Taylor test on a user's study", () => {
  test("raises no alarm on derivatives at or near zero", async () => {
    const joint = smallJoint();
    const blind = {
      ...around({ "geometry.cableEnd": 0.6, "materials.xlpe.relativePermittivity": 2.3 }),
      a3: { path: "materials.fgm.conductivity.a3", min: 2.1e6, max: 4e6 },
    };
    const quantities = { ...joint.quantities, earth: { type: "potential", point: ["50 mm", "500 mm"], at: "2 µs" } };
    const result = await runSensitivity(
      loadStudy(files.study(smallJoint({ quantities, variables: { ...joint.variables, ...blind } }))),
      { method: "adjoint", verify: true },
    );
    expect(result.taylor.filter(({ passed }) => !passed)).toEqual([]);
    expect(result.taylor.some(({ order }) => order === undefined)).toBe(true);
    expect(
      result.taylor.find(({ quantity, variable }) => quantity === "losses" && variable === "a2").order,
    ).toBeCloseTo(2, 1);
  });

  test("catches a gradient that is wrong by 0.1%", () => {
    const study = loadStudy(files.study(smallJoint()));
    const model = new Model(
      study.cases[""],
      study.variables.map(({ parameter }) => parameter),
    );
    const [run, scales] = [model.solve(), study.variables.map(scaleOf)];
    const { losses, peakField } = centralDifferences(run, model.start, scales);
    const [results] = taylorTest(run, model.start, { losses, peakField: peakField.map((entry) => 1.001 * entry) }, [
      alongOne(scales, 0),
    ]);
    expect([results.losses.passed, results.peakField.passed]).toEqual([true, false]);
  });
});
