import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { linearSpace, logSlope } from "../../../src/base/vectors.ts";
import { optimize, sensitivity, solve } from "../../../src/index.ts";
import { loadStudy } from "../../../src/node/host.ts";
import { command } from "../../support/cli.mjs";
import { relativeError, scratch } from "../../support/files.mjs";
import { gridMesh, SIDES } from "../../support/meshes.mjs";
import { refusalOf } from "../../support/refusal.mjs";
import { NO_ESTIMATE, quantitiesOf } from "../../support/values.mjs";

const files = scratch();
const INERT = { conductivity: 1e-12, relativePermittivity: 1 };
const run = async (study, options) => (await solve(files.study(study), options)).quantities;
const unestimated = (study) => quantitiesOf(files.study(study));

/** A rectangle of one region, `body`, between electrodes on its left and right. */
const block = ({ place, across, up = 1, symmetry = "planar", curves = {}, regionOf }, changes) => ({
  geometry: {
    mesh: files.mesh(gridMesh({ across, up, place, regionOf, curves: { ...SIDES, ...curves } })),
    unit: "m",
    symmetry,
  },
  electrodes: { left: { dc: 0 }, right: { dc: 0 } },
  ...changes,
});

test("NAFEMS: a tube with a flux into part of its bore has 332.97 K", async () => {
  const cold = { temperature: "0 °C" };
  const place = (u, v) => [0.02 + 0.08 * u, 0.14 * v];
  const { probe } = await unestimated(
    block(
      {
        place,
        across: 64,
        up: 112,
        symmetry: "axisymmetric",
        curves: { bore: (u, v) => u === 0 && v > 2 / 7 && v < 5 / 7 },
      },
      {
        materials: { body: { ...INERT, thermalConductivity: "52 W/(m·K)" } },
        heat: { boundaries: { bore: { flux: "5e5 W/m²" }, right: cold, top: cold, bottom: cold } },
        quantities: { probe: { type: "temperature", point: [0.04, 0.04] } },
      },
    ),
  );
  expect(Math.abs(probe - 332.97)).toBeLessThan(0.03);
});

test("NAFEMS: a bar whose end follows a sine has 36.60 °C, at second order in time", async () => {
  const bar = (steps) =>
    block(
      { place: (u, v) => [0.1 * u, 0.001 * v], across: 200 },
      {
        materials: { body: { ...INERT, thermalConductivity: 35, heatCapacity: 440.5 * 7200 } },
        heat: {
          boundaries: {
            left: { temperature: "0 °C" },
            right: {
              temperature: {
                points: linearSpace(0, 32, steps + 1).map((t) => [t, 273.15 + 100 * Math.sin((Math.PI * t) / 40)]),
              },
            },
          },
        },
        time: { end: 32, steps },
        quantities: { probe: { type: "temperature", point: [0.08, 0], at: 32 } },
      },
    );
  const [coarse, middle, fine] = await Promise.all(
    [32, 64, 128].map(async (steps) => (await unestimated(bar(steps))).probe - 273.15),
  );
  expect(Math.abs(fine - 36.6)).toBeLessThan(0.02);
  expect(Math.log2((coarse - middle) / (middle - fine))).toBeCloseTo(2, 0);
});

test("Kohlrausch's relation holds in a curved body of two regions, at second order in space", async () => {
  const material = {
    conductivity: 1e-8,
    relativePermittivity: 1,
    thermal: { law: "exponential", coefficient: -0.01 },
    thermalConductivity: 0.3,
  };
  // U² = 8 ∫ k/σ dT between isothermal electrodes, and the hottest isotherm is the one at half the voltage.
  const rise = 100 * Math.log(1 + (0.01 * 1e-8 * 1e10) / (8 * 0.3));
  const counts = [8, 16, 32];
  const errors = [];
  for (const across of counts) {
    const place = (u, v) => [0.02 * (2 * u - 1) * (1 + 0.6 * v * v), 0.03 + 0.03 * v + 0.01 * (2 * u - 1) ** 2];
    const study = block(
      { place, across, up: across, regionOf: (u) => (u < 0.25 ? "a" : "b") },
      {
        materials: { a: material, b: material },
        electrodes: { left: { dc: 1e5 }, right: { dc: 0 } },
        heat: { boundaries: { left: { temperature: 293.15 }, right: { temperature: 293.15 } } },
        quantities: { middle: { type: "temperature", point: [0, 0.045] } },
      },
    );
    errors.push(Math.abs((await unestimated(study)).middle - 293.15 - rise));
  }
  expect(errors[2] / rise).toBeLessThan(1e-3);
  expect(logSlope(counts, errors)).toBeLessThan(-1.8);
});

/** Frank-Kamenetskii's slab, 10 mm thick and cooled on both faces, with the field along it. */
const slab = (changes) =>
  block(
    { place: (u, v) => [0.1 * u, 0.01 * v], across: 2, up: 40 },
    {
      materials: {
        body: {
          conductivity: 1e-8,
          relativePermittivity: 10,
          thermal: { law: "exponential", coefficient: 0.05 },
          thermalConductivity: 0.3,
          heatCapacity: 2e6,
        },
      },
      electrodes: { left: { dc: 4e5 }, right: { dc: 0 } },
      heat: { boundaries: { top: { temperature: "20 °C" }, bottom: { temperature: "20 °C" } } },
      quantities: { hottest: { type: "maxTemperature", region: "body" }, margin: { type: "runawayMargin" } },
      variables: { sigma: { path: "materials.body.conductivity", min: 1e-9, max: 1e-7, scale: "log" } },
      ...changes,
    },
  );
const CRITICAL = 0.1 * Math.sqrt((0.878458 * 0.3) / (0.05 * 1e-8 * 0.005 ** 2));

test("the slab loses its steady state where Frank-Kamenetskii says", async () => {
  const { quantities, gradients } = await sensitivity(files.study(slab()), { set: NO_ESTIMATE });
  expect(relativeError(quantities.margin, CRITICAL / 4e5)).toBeLessThan(1e-3);
  expect(relativeError(gradients.margin.sigma, -quantities.margin / 2e-8)).toBeLessThan(1e-5);
});

test.each([0.999, 1.001])(
  "without being asked for the margin, %d of that voltage is on the right side of it",
  async (share) => {
    const { margin } = await unestimated(slab());
    const near = run(slab({ electrodes: { left: { dc: share * margin * 4e5 }, right: { dc: 0 } } }), {
      set: { "quantities.margin": null },
    });
    if (share > 1) await expect(near).rejects.toThrow(/thermal runaway/);
    else expect((await near).hottest - 293.15).toBeCloseTo(22, -0.5);
  },
);

test("runaway is a finding, with its voltage, its hot spot and a report", async () => {
  const out = files.fresh();
  const { status, stdout } = await command(
    "solve",
    files.study(slab()),
    "--set",
    "electrodes.left.dc=480 kV",
    "--out",
    out,
  );
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/thermal runaway at 480 kV.*lost at 459.*, 5\) mm in "body"/s),
  ]);
  expect(existsSync(join(out, "charts/steady-states.png"))).toBe(true);
});

test("so it is during a run, whose steps are chosen", async () => {
  const rising = slab({
    electrodes: { left: { doubleExponential: { amplitude: "900 kV", tau1: "1 s", tau2: "1000 d" } }, right: { dc: 0 } },
    time: { end: "1 h" },
  });
  await expect(run(rising, { set: { "quantities.margin": null } })).rejects.toThrow(
    /goes into thermal runaway by t = /,
  );
});

test("but long steps are not taken for it", async () => {
  const stable = slab({
    start: "electrostatic",
    electrodes: { left: { dc: 0.98 * CRITICAL }, right: { dc: 0 } },
    time: { end: "10 h" },
  });
  const set = { "quantities.margin": null };
  const steady = await unestimated({ ...stable, start: "dc", time: null });
  expect(Math.abs((await run(stable, { set })).hottest - steady.hottest)).toBeLessThan(0.2);
  const onLongSteps = await run(stable, { set: { ...set, "time.steps": 5 } }).catch((error) => error.message);
  expect(String(onLongSteps)).not.toMatch(/runaway/);
});

test("a fold within the first kelvin is found", async () => {
  const { margin } = await run(slab({ electrodes: { left: { dc: 4e4 }, right: { dc: 0 } } }), {
    set: { ...NO_ESTIMATE, "materials.body.thermal.coefficient": 1.25 },
  });
  expect(relativeError(margin, CRITICAL / 5 / 4e4)).toBeLessThan(1e-3);
});

test("a search finds its way out of runaway", async () => {
  const study = slab({ minimize: { hottest: -1 }, constraints: { margin: { min: 1.2 } } });
  const { status, design, warnings } = await optimize(files.study(study), {
    set: { "materials.body.conductivity": 8e-8 },
  });
  expect([status, warnings]).toEqual(["converged", [expect.stringMatching(/own design is in thermal runaway/)]]);
  expect(relativeError(design.sigma, 1e-8 * (CRITICAL / 4.8e5) ** 2)).toBeLessThan(0.01);
});

test("checkpoints give the same gradients", async () => {
  const path = files.study(
    slab({
      electrodes: { left: { dc: 3e5, sine: { amplitude: 2e5, frequency: 0.002 } }, right: { dc: 0 } },
      time: { end: 300, steps: 12 },
    }),
  );
  const [whole, checkpointed] = await Promise.all(
    [400, 1e-3].map((memoryMB) => sensitivity(path, { set: { solver: { memoryMB, estimate: false } } })),
  );
  expect(relativeError(checkpointed.gradients.hottest.sigma, whole.gradients.hottest.sigma)).toBeLessThan(1e-6);
});

test("an impulse heats a layer that is one element thick as if no heat left it", async () => {
  const thermal = { relativePermittivity: 1, thermalConductivity: 0.3, heatCapacity: 2e6 };
  const study = block(
    { place: (u, v) => [0.1 * u, 0.015 * v], across: 4, up: 5, regionOf: (_, v) => (v === 0.5 ? "layer" : "rest") },
    {
      materials: { layer: { conductivity: 1e-3, ...thermal }, rest: { conductivity: 1e-14, ...thermal } },
      electrodes: { left: { switching: { crest: 3e5 } }, right: { dc: 0 } },
      heat: { boundaries: { top: { temperature: 300 } } },
      time: { end: "4 ms", steps: 20 },
      quantities: {
        hottest: { type: "maxTemperature", region: "layer" },
        losses: { type: "jouleEnergy", region: "layer" },
      },
    },
  );
  const { hottest, losses } = await run(study);
  expect(relativeError(hottest - 300, losses / (2e6 * 0.1 * 0.003))).toBeLessThan(0.02);
});

test("an electrode's body conducts heat, and its power may follow a daily cycle", async () => {
  const cycle = {
    points: [
      ["0 h", "0 W"],
      ["1 min", "60 W"],
      ["16 h", "60 W"],
      ["961 min", "0 W"],
    ],
    period: "1 d",
  };
  const at = (time) => ({ type: "temperature", point: [0.01, 0.5], at: time });
  const study = block(
    {
      place: (u, v) => [0.04 * u, v],
      across: 40,
      symmetry: "axisymmetric",
      regionOf: (u) => (u < 0.5 ? "core" : "body"),
    },
    {
      materials: {
        core: { thermalConductivity: 4000, heatCapacity: 3.4e5 },
        body: { ...INERT, thermalConductivity: 0.3, heatCapacity: 2e5 },
      },
      electrodes: { core: { dc: 1 }, right: { dc: 0 } },
      heat: { boundaries: { core: { power: cycle }, right: { transfer: 10, ambient: "20 °C" } } },
      time: { end: "2 d" },
      quantities: { loaded: at("39 h"), rested: at("2 d") },
    },
  );
  const { loaded, rested } = await run(study);
  expect(relativeError(loaded - 293.15, (60 / (2 * Math.PI)) * (Math.log(2) / 0.3 + 1 / 0.4))).toBeLessThan(5e-3);
  expect(Math.abs(rested - 293.15)).toBeLessThan(0.2);
});

test.each([
  [["heat.boundaries={top: {flux: 5}}"], /no heat can leave "body"/],
  [["heat.boundaries.tpo={flux: 5}"], /no curve or region "tpo". Did you mean "top"/],
  [["heat.boundaries.top={transfer: 5}"], /needs both transfer and ambient/],
  [["heat.boundaries.top.flux=5"], /has a given temperature/],
  [["heat=null"], /hottest: needs the temperature to be solved/],
  [["materials.body.heatCapacity=null", "time.end=1"], /needs a heatCapacity/],
  [["electrodes.left.dc=0"], /margin: is a factor on the voltages/],
])("faulty heat is refused: %j", (set, message) => {
  expect(refusalOf(() => loadStudy(files.study(slab()), set))).toMatch(message);
});

test("without heat, losses that would plainly overheat a region earn a warning", async () => {
  const path = files.study(slab({ heat: null, temperature: 293.15, quantities: { power: { type: "joulePower" } } }));
  const warningsAt = async (conductivity) =>
    (await solve(path, { set: { "materials.body.conductivity": conductivity } })).warnings.filter((text) =>
      /overheat/.test(text),
    );
  expect(await warningsAt(1e-8)).toEqual([]);
  expect(await warningsAt(1e-3)).toEqual([expect.stringMatching(/16 MW in "body"/)]);
});

test("the power of a conductor without thermal constants enters through its outline", async () => {
  const { hottest } = await unestimated(
    block(
      { across: 2, up: 2, regionOf: (_, v) => (v < 0.5 ? "body" : "metal") },
      {
        materials: { body: { ...INERT, thermalConductivity: 2 } },
        electrodes: { metal: { dc: 1 }, bottom: { dc: 0 } },
        heat: { boundaries: { metal: { power: 40 }, bottom: { temperature: 300 } } },
        quantities: { hottest: { type: "maxTemperature", region: "body" } },
      },
    ),
  );
  expect(hottest).toBeCloseTo(300 + (40 * 0.5) / 2, 6);
});
