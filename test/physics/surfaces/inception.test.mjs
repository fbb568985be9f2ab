import { describe, expect, test } from "vitest";
import { meanIonization } from "../../../src/device/materials/gas.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { adjoint } from "../../../src/physics/sensitivity/adjoint.ts";
import { withLeadingPeaks } from "../../../src/physics/sensitivity/leading-peaks.ts";
import { optimized } from "../../support/coax.mjs";
import { refusalOf } from "../../support/refusal.mjs";
import { near } from "../../support/reports.mjs";
import {
  gradientFaults,
  IONIZATION,
  integral,
  marginAlong,
  onSplits,
  orderOf,
  overStated,
  ROUGH,
  SPHERE,
  solved,
  studyOf,
  TUBE,
  variable,
} from "../../support/surfaces.mjs";
import { rootOf } from "../small-problems.mjs";

const inTube = (r, a = 10, b = 40) => 40 / (r * Math.log(b / a));
const MARGIN = { quantities: { margin: { type: "inceptionMargin", region: "air" } } };
const upright = (r) => [
  [r, 0],
  [r, 4],
];
const SLEEVED = {
  "geometry.curves.sleeve": [upright(14), upright(36)],
  "geometry.regions.solid": [
    [12, 2],
    [38, 2],
  ],
  "materials.solid": { relativePermittivity: 4, conductivity: 4e-16 },
};

test.each([
  ["air", 1, 2],
  ["air", 3, 7],
  ["air", 12, 2],
  ["air", 5, 9],
  ["sf6", 8, 10],
  ["sf6", 20, 9],
])("the mean ionization of %s from %d to %d, and its slopes", (kind, a, b) => {
  const [slopes, spare] = [new Float64Array(2), new Float64Array(2)];
  const mean = meanIonization(kind, a, b, slopes);
  expect(mean).toBeCloseTo(integral(IONIZATION[kind], a, b, 20000) / (b - a), 3);
  const differences = [meanIonization(kind, a + 1e-7, b, spare), meanIonization(kind, a, b + 1e-7, spare)];
  expect([...slopes]).toEqual(differences.map((other) => expect.closeTo((other - mean) / 1e-7, 4)));
});

describe("is within its stated error", () => {
  const kelvinAt = (r) => 360 - (60 * Math.log(r / 10)) / Math.log(4);
  const warm = marginAlong(inTube, 10, 40, { pressure: (r) => 293.15 / kelvinAt(r) });
  const sleeved = (r) => 40 / (r * (Math.log(36 / 14) + Math.log((14 * 40) / (10 * 36)) / 4));

  test.each([
    ["on a conductor in air", TUBE, {}, marginAlong(inTube, 10, 40)],
    ["whatever its polarity", TUBE, { "electrodes.hv.dc": -8e4 }, marginAlong(inTube, 10, 40) / 2],
    [
      "in SF6, with a rough surface and another constant",
      TUBE,
      { "materials.air.gas": { kind: "sf6", pressure: "300 kPa", surfaceFactor: 0.6, streamerConstant: 18 } },
      0.6 * marginAlong(inTube, 10, 12, { kind: "sf6", pressure: () => 3, constant: 18 }),
    ],
    [
      "at a prescribed temperature",
      TUBE,
      { temperature: { radial: { innerRadius: 0.01, inner: 360, outerRadius: 0.04, outer: 300 } } },
      warm,
    ],
    [
      "at a solved one",
      TUBE,
      {
        "materials.air.thermalConductivity": 0.03,
        "heat.boundaries": { hv: { temperature: 360 }, ground: { temperature: 300 } },
      },
      warm,
    ],
    ["between two insulators", TUBE, SLEEVED, marginAlong(sleeved, 14, 36)],
    [
      "through a second region of the gas",
      TUBE,
      {
        "geometry.curves.seam": upright(11),
        "geometry.regions": { air: [10.5, 2], more: [30, 2] },
        "materials.more": { relativePermittivity: 1, conductivity: 1e-16, gas: { kind: "air", pressure: 1e5 } },
      },
      marginAlong(inTube, 10, 40),
    ],
    [
      "up to a foil",
      TUBE,
      {
        "geometry.curves.foil": upright(12),
        "geometry.regions.air": [
          [11, 2],
          [30, 2],
        ],
        "electrodes.foil": { floating: true },
      },
      Math.min(marginAlong(inTube, 10, 12), marginAlong(inTube, 12, 40)),
    ],
    [
      "along an insulator",
      TUBE,
      {
        "geometry.curves.face": [
          ["a", 2],
          ["b", 2],
        ],
        "geometry.regions": { air: [30, 3], solid: [30, 1] },
        "materials.solid": SLEEVED["materials.solid"],
      },
      marginAlong(inTube, 10, 40),
    ],
    [
      "at the crest of an impulse",
      TUBE,
      { "electrodes.hv": { dc: 1e4, lightning: { crest: -9e4 } }, time: { end: "5 µs" } },
      marginAlong(inTube, 10, 40) / 2,
    ],
    [
      "on a sphere in open space",
      SPHERE,
      { ...MARGIN, "geometry.tolerance": 0.01 },
      marginAlong((r) => 5000 / r ** 2, 50, 100),
    ],
  ])("%s", async (_, text, changes, margin) => {
    const result = await solved(text, changes);
    expect(overStated(result, { margin })).toBeLessThan(2);
    expect([result.errors.margin / margin < 0.01, result.warnings]).toEqual([true, []]);
  });
});

test("the error falls at second order", () => {
  const values = onSplits(studyOf(TUBE, { "geometry.refinement": 1.5 }), "margin");
  expect(orderOf(values, marginAlong(inTube, 10, 40))).toBeCloseTo(2, 0);
});

/** A ball on a post beside a shed, so that the worst lines are bent. */
const BALL = `
geometry:
  unit: mm
  symmetry: axisymmetric
  dimensions: { R: 10 mm, gap: 8 mm, lean: 3 mm }
  curves:
    hv: { centre: [25, 0], radius: R }
    shed: [[0, -R - gap], [60, -R - gap + lean]]
    ground: [[0, -30], [60, -30]]
    walls: [[60, -30], [60, 30], [0, 30], [0, -30]]
  regions: { air: [5, 20], solid: [5, -28] }
materials:
  air: { relativePermittivity: 1, conductivity: 1e-14, gas: { kind: air, pressure: 1 bar, surfaceFactor: 0.9 } }
  solid: { relativePermittivity: 4, conductivity: 1e-13 }
electrodes: { hv: { dc: 25 kV }, ground: { dc: 0 V } }
quantities: { margin: { type: inceptionMargin, region: air } }
variables:
  R: { path: geometry.dimensions.R, min: 5 mm, max: 15 mm }
  gap: { path: geometry.dimensions.gap, min: 3 mm, max: 12 mm }
  lean: { path: geometry.dimensions.lean, min: 0 mm, max: 6 mm }
  sigma: { path: materials.solid.conductivity, min: 1e-14, max: 2e-13 }
  p: { path: materials.air.gas.pressure, min: 0.5 bar, max: 2 bar }
  rough: { path: materials.air.gas.surfaceFactor, min: 0.5, max: 1 }
  K: { path: materials.air.gas.streamerConstant, min: 5, max: 20 }`;

test.each([
  ["on bent lines", {}],
  [
    "on lines that ionize up to their end",
    { "geometry.dimensions.gap": "2.5 mm", "materials.air.gas.pressure": "0.2 bar" },
  ],
  [
    "on lines that start on an insulator",
    {
      "geometry.curves.coat": { centre: [25, 0], radius: "R + 1" },
      "geometry.regions.solid": [
        [5, -28],
        [25, "R + 0.5"],
      ],
    },
  ],
  [
    "in a prescribed temperature",
    { temperature: { radial: { innerRadius: 0.005, inner: 400, outerRadius: 0.06, outer: 290 } } },
  ],
  [
    "in a solved one, over time",
    {
      "materials.air.thermalConductivity": 0.03,
      "materials.air.heatCapacity": 1200,
      "heat.boundaries": { hv: { temperature: 400 }, walls: { temperature: 290 } },
      "variables.hot": variable("heat.boundaries.hv.temperature", 300, 500),
      "electrodes.hv.sine": { amplitude: 1e4, frequency: 1e-3 },
      time: { end: 400, steps: 3 },
    },
  ],
])("gradients by the two methods agree and pass the Taylor test %s", async (_, changes) => {
  expect(await gradientFaults(studyOf(BALL, { ...ROUGH, "geometry.refinement": 0.5, ...changes }))).toEqual([]);
});

test("the gradient of all lines together, some of which graze the axis or a mirror, is that of their differences", () => {
  const study = studyOf(SPHERE, {
    ...ROUGH,
    ...MARGIN,
    "geometry.curves.far": [
      [0, "-w"],
      ["w", "-w"],
      [60, 150],
      [0, 150],
    ],
    "geometry.curves.axis": [
      [
        [0, "-w"],
        [0, "-R"],
      ],
      [
        [0, "R"],
        [0, 150],
      ],
    ],
    "geometry.curves.ground": [
      [0, 150],
      [60, 150],
    ],
    "geometry.regions.air": [60, 0],
    "geometry.open": null,
    "electrodes.ground": { dc: 0 },
    variables: { w: variable("geometry.dimensions.w", 0.08, 0.2), R: variable("geometry.dimensions.R", 0.03, 0.06) },
    "materials.air.gas.streamerConstant": 3000,
  });
  const model = new Model(
    study.cases[""],
    study.variables.map(({ parameter }) => parameter),
  );
  const at = (j, step) =>
    model.solve(model.start.with(j, model.start[j] + step), { sharpness: 4 }).readings.margin.smooth;
  const { margin } = adjoint(model.solve(model.start, { sharpness: 4 })).gradients;
  expect(margin.map((slope, j) => (at(j, 1e-9) - at(j, -1e-9)) / 2e-9 / slope)).toEqual(near([1, 1], 4));
});

describe("two lines that tie", () => {
  const shifted = {
    "geometry.refinement": 0.6,
    "geometry.dimensions": { z: "3 mm" },
    "geometry.curves": {
      hv: { centre: [25, "z"], radius: 8 },
      ground: [
        [
          [0, -20],
          [60, -20],
        ],
        [
          [0, 20],
          [60, 20],
        ],
      ],
      walls: [
        [
          [60, -20],
          [60, 20],
        ],
        [
          [0, -20],
          [0, 20],
        ],
      ],
    },
    "geometry.regions": { air: [5, 0] },
    "materials.solid": null,
    variables: { z: variable("geometry.dimensions.z", -0.006, 0.006) },
    minimize: { margin: -1 },
  };

  test("each have a gradient of their own, the least first", () => {
    const study = studyOf(BALL, { ...shifted, "geometry.dimensions.z": "0.2 mm" });
    const run = new Model(study.cases[""], [study.variables[0].parameter]).solve([2e-4], {
      sharpness: 1000,
      watched: ["margin"],
    });
    const { lows, gradient } = withLeadingPeaks(run, ["margin"], { margin: 0 }).margin;
    expect([lows[0].value, gradient[0]]).toEqual(
      near([run.readings.margin.value, adjoint(run).gradients.margin[0]], 5),
    );
    expect([
      lows.every(({ value }) => value >= lows[0].value),
      lows[0].gradient[0] < 0,
      lows.some((own) => own.gradient[0] > 0),
    ]).toEqual([true, true, true]);
  });

  test("are levelled in a few designs", async () => {
    const { status, design, evaluations, log } = await optimized(
      studyOf(BALL, { ...shifted, "solver.estimate": false }),
    );
    expect([status, Math.abs(design.z) < 2e-4, evaluations < 10, log.at(-1).peaks > 2]).toEqual([
      "converged",
      true,
      true,
      true,
    ]);
  });
});

test("of several load cases the least counts, and its place is that of the highest field", async () => {
  const cases = { low: {}, high: { electrodes: { hv: { dc: 8e4 } } } };
  const { quantities, peaks } = await solved(TUBE, { ...ROUGH, ...SLEEVED, cases });
  expect([quantities.margin, quantities["margin@low"], peaks.margin.point[0]]).toEqual(
    near([quantities["margin@high"], 2 * quantities.margin, 0.014], 6),
  );
});

describe("the edge of a foil that looks milder than a rod on a coarse mesh", () => {
  const FOIL = `
geometry:
  unit: mm
  symmetry: planar
  curves:
    foil: [[-60, 0], [0, 0]]
    ground: [[[-60, 20], [160, 20]], [[-60, -20], [160, -20]]]
    ends: [[[-60, 20], [-60, -20]], [[160, 20], [160, -20]]]
    rod: { centre: [110, 0], radius: 17 }
  regions: { gas: [30, 0] }
  tolerance: 2%
materials: { gas: { relativePermittivity: 1, gas: { kind: sf6, pressure: 5 bar } } }
start: electrostatic
electrodes: { foil: { dc: 50 kV }, ground: { dc: 0 V }, rod: { dc: 100 kV } }
quantities: { margin: { type: inceptionMargin, region: gas } }`;

  test("is found by a mesh that adapts", { tags: "slow" }, async () => {
    // By a conformal map, the field ahead of the edge is (U / d) / √(exp(π x / d) − 1). With x = s², it can be summed.
    const field = (s) => 2.5 / Math.sqrt(Math.expm1((Math.PI * s * s) / 20));
    const growth = (factor) => integral((s) => 10 * s * IONIZATION.sf6((factor * field(s)) / 5), 1e-9, 0.3);
    const result = await solved(FOIL);
    expect(overStated(result, { margin: rootOf((factor) => growth(factor) - 10.5, 0.1, 3) })).toBeLessThan(2);
    expect([Math.hypot(...result.peaks.margin.point) < 1e-5, result.warnings]).toEqual([true, []]);
  });

  test("is warned of on a fixed one", async () => {
    const { warnings } = await solved(FOIL, { "geometry.tolerance": null, "geometry.refinement": 0.3 });
    expect(warnings.join()).toMatch(
      /does not follow the sharp point at \(0, 0\) mm, where a discharge may start first/,
    );
  });
});

test("gas that still ionizes at an open curve is warned of", async () => {
  const { warnings } = await solved(SPHERE, {
    ...ROUGH,
    ...MARGIN,
    "geometry.dimensions.w": "51.5 mm",
    "geometry.regions.air": [45, 60],
  });
  expect(warnings).toEqual([
    expect.stringMatching(/^margin is too high, since the gas still ionizes at the open curve near/),
  ]);
});

test("a gap below 2 mm is warned of", async () => {
  const { warnings } = await solved(TUBE, {
    ...ROUGH,
    "geometry.dimensions.a": "29.5 mm",
    "geometry.dimensions.b": "30.5 mm",
  });
  expect(warnings).toEqual([
    expect.stringMatching(/^The worst field line of margin is only 1 mm long. In gaps below 2 mm/),
  ]);
});

test.each([
  [{ "materials.air.gas": null }, /quantities.margin: "air" is no gas. Add one to its material/],
  [{ "materials.air.gas.kind": "SF6" }, /materials.air.gas.kind: "SF6" is not known. Did you mean "sf6"/],
  [
    {
      "geometry.curves.seam": upright(11),
      "geometry.regions.more": [10.5, 2],
      "materials.more": { relativePermittivity: 1, conductivity: 1, gas: { kind: "air", pressure: 2e5 } },
    },
    /"air" opens into "more", whose gas has other values/,
  ],
  [{ "materials.air.gas.surfaceFactor": 70 }, /surfaceFactor: must be at most 1/],
  [{ "materials.air.gas.pressure": "4 kV" }, /"kV" is not a unit of pressure. Use one such as bar/],
])("%j is refused", (changes, message) => {
  expect(refusalOf(() => studyOf(TUBE, changes))).toMatch(message);
});

test("a bare pressure that was meant in bar is warned of", () => {
  expect(studyOf(TUBE, { "materials.air.gas.pressure": 4 }).warnings.join()).toMatch(
    /a bare number is SI.*Did you mean "4 bar"/,
  );
});
