import { describe, expect, test } from "vitest";
import { refusalOf } from "../../support/refusal.mjs";
import {
  DISC,
  EPSILON_0,
  gradientFaults,
  integral,
  onSplits,
  orderOf,
  overStated,
  ROUGH,
  solved,
  studyOf,
  variable,
} from "../../support/surfaces.mjs";
import { rootOf } from "../small-problems.mjs";

const [U, A, B, T] = [8e4, 0.02, 0.06, 5e-5];
const POWER_LAW = { "materials.paint.conductivity": { law: "power", base: 1e-9, field: 1e6, exponent: 4 } };
const HEATED = {
  "materials.epoxy.thermalConductivity": 0.3,
  "materials.epoxy.heatCapacity": 2e6,
  "materials.paint.conductivity": 2e-6,
  "materials.paint.thermal": { law: "exponential", coefficient: 0.01 },
  "heat.boundaries": { hv: { temperature: "20 °C" }, ground: { temperature: "20 °C" } },
  "quantities.hottest": { type: "maxTemperature", region: "paint" },
};
const OWN_HEAT = { "materials.paint.thermalConductivity": 1, "materials.paint.heatCapacity": 3e6 };

describe("the current along a disc", () => {
  test("converges at second order", () => {
    const values = onSplits(studyOf(DISC, { "geometry.refinement": 0.2 }), "I");
    expect(orderOf(values, (2 * Math.PI * 1e-9 * T * U) / Math.log(B / A))).toBeCloseTo(2, 1);
  });

  test("follows a nonlinear law within its stated error", async () => {
    const fieldAt = (r, current) =>
      rootOf((field) => 2 * Math.PI * r * T * 1e-9 * (1 + (field / 1e6) ** 4) * field - current, 0, 1e7);
    const dropTo = (r, current) => integral((s) => fieldAt(s, current), A, r, 40);
    const I = rootOf((current) => dropTo(B, current) - U, 0, 1e-5);
    const result = await solved(DISC, POWER_LAW);
    expect(overStated(result, { I, P: U * I, middle: U - dropTo(0.04, I) })).toBeLessThan(2);
    expect([result.errors.I / I < 0.005, result.warnings]).toEqual([true, []]);
  });

  test.each(["thickness", "conductivity"])("follows a profile of its %s", async (key) => {
    const values = [1, 6, 0.5].map((share) => share * { thickness: T, conductivity: 1e-9 }[key]);
    const shareAt = (r) => (r < 0.04 ? 1 + 250 * (r - A) : 6 - 275 * (r - 0.04));
    const I = U / integral((r) => 1 / (2 * Math.PI * r * T * 1e-9 * shareAt(r)), A, B);
    const result = await solved(DISC, { [`materials.paint.${key}`]: { along: "r", values } });
    expect([overStated(result, { I }) < 2, result.errors.I / I < 0.005]).toEqual([true, true]);
  });
});

test("a coating stores charge along its curve", async () => {
  const changes = {
    start: "electrostatic",
    "materials.paint.relativePermittivity": 2000,
    quantities: { C: { type: "capacitance", electrode: "hv" } },
  };
  const C = (2 * Math.PI * EPSILON_0 * (0.015 * (4 + 1) + 2000 * T)) / Math.log(B / A);
  expect(overStated(await solved(DISC, changes), { C })).toBeLessThan(2);
});

describe("with heat", () => {
  const fine = { "geometry.tolerance": 0.002 };
  const asLayer = (thickness) => ({
    "geometry.curves.paint": null,
    "geometry.curves.faces": [0, 1e3 * thickness].map((z) => [
      [20, z],
      ["b", z],
    ]),
    "geometry.regions.paint": [30, 500 * thickness],
    "materials.paint.thickness": null,
    "materials.paint.conductivity": (2e-6 * T) / thickness,
    "materials.paint.thermalConductivity": T / thickness / 0.1,
  });

  test("it is the limit of a meshed layer as that grows thin", { tags: ["slow"] }, async () => {
    const base = { ...HEATED, ...OWN_HEAT, ...fine, "materials.paint.thermalConductivity": 10 };
    const { quantities: coated } = await solved(DISC, base);
    const gaps = [];
    for (const thickness of [4e-3, 1e-3, 1e-4]) {
      const { quantities } = await solved(DISC, { ...base, ...asLayer(thickness) });
      gaps.push(
        Math.abs((quantities.hottest - coated.hottest) / (coated.hottest - 293.15)) +
          Math.abs(quantities.P / coated.P - 1),
      );
    }
    expect([coated.hottest > 300, gaps[1] < gaps[0] / 4, gaps[2] < 0.004]).toEqual([true, true, true]);
  });

  test("one without thermal constants warms its neighbour, and says so where its own would matter", async () => {
    const [lent, same] = await Promise.all(
      [{}, { "materials.paint.thermalConductivity": 0.3 }].map((own) => solved(DISC, { ...HEATED, ...ROUGH, ...own })),
    );
    expect([lent.quantities.hottest, lent.warnings.join()]).toEqual([
      same.quantities.hottest,
      expect.not.stringMatching(/paint/),
    ]);
    expect(studyOf(DISC, { ...HEATED, "time.end": "1 s" }).warnings.join()).toMatch(
      /materials.paint: has no thermal constants, so it takes those of "epoxy"/,
    );
  });

  // A thin plate on a half space keeps these shares of its heat, which follow from the Laplace transform.
  for (const [end, kept, tags] of [
    [1e-6, 0.9961, []],
    [1e-2, 0.7128, ["slow"]],
  ])
    test(`after ${end} s it has kept ${kept} of its heat`, { tags }, async () => {
      const changes = {
        start: "electrostatic",
        time: { end },
        "materials.paint.conductivity": 1e-6 / end,
        "materials.paint.thermal": null,
        "heat.boundaries": { ends: { transfer: 1, ambient: "20 °C" } },
      };
      const { quantities } = await solved(DISC, { ...HEATED, ...OWN_HEAT, ...changes, "quantities.I": null });
      const rise = (1e-6 * (U / (A * Math.log(B / A))) ** 2) / 3e6;
      expect((quantities.hottest - 293.15) / rise).toBeCloseTo(kept, 2);
    });
});

describe("gradients by the two methods agree and pass the Taylor test", () => {
  const variables = {
    t: variable("materials.paint.thickness", 1e-5, 2e-4),
    b: variable("geometry.dimensions.b", 0.05, 0.08),
    lift: variable("geometry.dimensions.lift", 0, 0.01),
    eps: variable("materials.paint.relativePermittivity", 2, 3000),
  };
  const base = {
    ...ROUGH,
    "geometry.dimensions.lift": "5 mm",
    "materials.epoxy.conductivity": 1e-11,
    "materials.paint.relativePermittivity": 500,
    variables,
  };
  const along = { type: "maxTangentialField", curve: "paint", window: "5 mm" };
  const pulse = { "electrodes.hv.lightning": { crest: -1e5 }, time: { end: "4 µs", steps: 4 } };

  test.each([
    [
      "under an impulse, with profiles",
      {
        ...pulse,
        "materials.paint.thickness": { along: "r", values: [4e-5, 9e-5, 5e-5] },
        "materials.paint.conductivity": {
          law: "power",
          base: 1e-7,
          exponent: 4,
          field: { along: "z", values: [1e6, 2e6] },
        },
        "variables.knee": variable("materials.paint.conductivity.field", 5e5, 3e6),
        quantities: { along, W: { type: "jouleEnergy", region: "paint" } },
      },
    ],
    [
      "with heat",
      {
        ...HEATED,
        ...OWN_HEAT,
        start: "electrostatic",
        time: { end: "30 s", steps: 3 },
        "quantities.I": null,
        "quantities.C": { type: "capacitance", electrode: "hv" },
        "variables.k": variable("materials.paint.thermalConductivity", 0.1, 3),
        "variables.c": variable("materials.paint.heatCapacity", 1e6, 4e6),
      },
    ],
    [
      "in a periodic state",
      {
        ...POWER_LAW,
        start: "periodic",
        "electrodes.hv": { sine: { amplitude: 2e5, frequency: 50 } },
        time: { end: "20 ms", steps: 8 },
        quantities: { W: { type: "jouleEnergy" } },
      },
    ],
  ])("%s", async (_, changes) => {
    expect(await gradientFaults(studyOf(DISC, { ...base, ...changes }))).toEqual([]);
  });
});

describe("the field across", () => {
  const across = {
    ...ROUGH,
    "geometry.curves.paint": [
      [40, -15],
      [40, 15],
    ],
    "geometry.regions": { epoxy: [30, 0], gas: [50, 0] },
    "materials.epoxy.conductivity": 1e-15,
    "materials.gas.conductivity": 1e-15,
  };
  // The drop is J t / σ, with J = σ₀ U / (r ln(b/a)).
  const dropShare = (ratio) => (ratio * T) / (0.04 * Math.log(B / A));

  test("is warned of where it would take a share of the voltage", async () => {
    const { warnings } = await solved(DISC, { ...across, "materials.paint.conductivity": 2e-17 });
    const [, percent] =
      /The coating "paint" has one potential across, but about ([\d.]+)% of the voltage would drop/.exec(
        warnings.join(),
      );
    expect(percent / 100 / dropShare(50)).toBeCloseTo(1, 0.7);
  });

  test("is not if that share is small, or if there is no time for it", async () => {
    const quiet = { ...across, "quantities.P": null, "quantities.I": null };
    for (const changes of [
      { "materials.paint.conductivity": 1e-15 },
      { "materials.paint.conductivity": 2e-17, start: "electrostatic", "time.end": "1 s" },
    ])
      expect((await solved(DISC, { ...quiet, ...changes })).warnings.join()).not.toMatch(/coating/);
  });

  test("is if it builds up in time, or makes the losses that are measured", async () => {
    const slow = {
      "materials.paint.conductivity": 2e-17,
      start: "electrostatic",
      "time.end": "1000 d",
      "quantities.I": null,
    };
    expect((await solved(DISC, { ...across, ...slow })).warnings.join()).toMatch(/of the voltage would drop across it/);
    expect((await solved(DISC, { ...across, "materials.paint.conductivity": 1e-15 })).warnings.join()).toMatch(
      /would make about 100% of its losses/,
    );
  });
});

test("losses that would plainly overheat a coating are warned of", async () => {
  const { warnings } = await solved(DISC, { ...ROUGH, "materials.paint.conductivity": 1e-3 });
  expect(warnings.join()).toMatch(/1.8 kW in "paint", would overheat it/);
});

test.each([
  [
    { "materials.paint.thickness": null },
    /materials.paint: the mesh has no region "paint". For a coating on that curve, add a thickness/,
  ],
  [{ "materials.gas.thickness": "1 mm" }, /materials.gas.thickness: makes a coating on a curve, and "gas" is a region/],
  [
    { "materials.pain": { thickness: "1 mm", conductivity: 1, relativePermittivity: 1 } },
    /no curve "pain" to coat. Did you mean "paint"/,
  ],
  [
    { "materials.hv": { thickness: "1 mm", conductivity: 1, relativePermittivity: 1 } },
    /materials.hv: is also an electrode/,
  ],
  [
    { "materials.paint.thickness": { along: "z", values: [1e-5, 2e-5] } },
    /has a profile along y, but its curve does not extend that way/,
  ],
  [
    { "quantities.E": { type: "maxField", region: "paint", radius: "1 mm" } },
    /"paint" is a coating.*maxTangentialField/,
  ],
  [{ "materials.paint.gas": { kind: "air", pressure: "1 bar" } }, /materials.paint.gas: needs a region with a field/],
])("%j is refused", (changes, message) => {
  expect(refusalOf(() => studyOf(DISC, changes))).toMatch(message);
});
