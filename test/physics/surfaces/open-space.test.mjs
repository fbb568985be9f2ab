import { describe, expect, test } from "vitest";
import { refusalOf } from "../../support/refusal.mjs";
import {
  EPSILON_0,
  gradientFaults,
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

const FREE = 4 * Math.PI * EPSILON_0 * 0.05;
const overPlane = (far) => ({
  "geometry.dimensions.w": `${far} mm`,
  "geometry.curves.ground": [
    [0, -80],
    ["w", -80],
  ],
  "geometry.curves.far": [
    ["w", -80],
    ["w", "w"],
    [0, "w"],
  ],
  "geometry.curves.axis": [
    [
      [0, -80],
      [0, "-R"],
    ],
    [
      [0, "R"],
      [0, "w"],
    ],
  ],
  "electrodes.ground": { dc: 0 },
});

/** Two wires of 10 mm, 60 mm apart, in a box. */
const WIRES = `
geometry:
  unit: mm
  symmetry: planar
  dimensions: { w: 60 mm, tilt: 0 mm }
  curves:
    left: { centre: [-30, 0], radius: 10 }
    right: { centre: [30, 0], radius: 10 }
    far: [[-w, -30], [w, -30], [w, 40], [-w, 40], [-w, -30]]
  regions: { air: [0, 0] }
  open: far
materials: { air: { relativePermittivity: 1 } }
start: electrostatic
electrodes: { left: { dc: 1 kV }, right: { dc: 0 V } }
quantities: { Q: { type: charge, electrode: left }, other: { type: charge, electrode: right } }`;
const ON_INTERFACE = {
  "geometry.curves.surface": [
    [
      ["-w", "-tilt"],
      [-40, 0],
    ],
    [
      [-20, 0],
      [20, 0],
    ],
    [
      [40, 0],
      ["w", "tilt"],
    ],
  ],
  "geometry.regions": { air: [0, 20], soil: [0, -20] },
  "materials.soil": { relativePermittivity: 5 },
};
const BETWEEN_WIRES = (1e3 * Math.PI * EPSILON_0) / Math.acosh(3);

describe("is within its stated error", () => {
  const imageSum = Array.from(
    { length: 60 },
    (_, n) => Math.sinh(Math.acosh(1.6)) / Math.sinh((n + 1) * Math.acosh(1.6)),
  ).reduce((a, b) => a + b);

  test.each([
    ["a sphere alone", SPHERE, {}, { C: FREE }],
    [
      "its conduction and its losses",
      SPHERE,
      {
        start: "dc",
        quantities: { I: { type: "current", electrode: "hv" }, P: { type: "joulePower", region: "air" } },
      },
      { I: (1e-7 * FREE) / EPSILON_0, P: (0.01 * FREE) / EPSILON_0 },
    ],
    [
      "half of it on a mirror",
      SPHERE,
      {
        "geometry.copies": 2,
        "geometry.regions.air": [80, 5],
        "geometry.curves": {
          hv: [["R", 0], { to: [0, "R"], centre: [0, 0] }],
          far: [["w", 0], { to: [0, "w"], centre: [0, 0] }],
          cuts: [
            [
              ["R", 0],
              ["w", 0],
            ],
            [
              [0, "R"],
              [0, "w"],
            ],
          ],
        },
      },
      { C: FREE },
    ],
    ["a sphere over a plane", SPHERE, overPlane(100), { C: FREE * imageSum }],
    [
      "the same with the plane live",
      SPHERE,
      {
        ...overPlane(100),
        "electrodes.hv.dc": 1e3,
        "electrodes.ground.dc": 5e3,
        quantities: { Q: { type: "charge", electrode: "hv" } },
      },
      { Q: -4e3 * FREE * imageSum },
    ],
    ["two wires, whose charges cancel", WIRES, {}, { Q: BETWEEN_WIRES, other: -BETWEEN_WIRES }],
    ["two wires in an interface", WIRES, ON_INTERFACE, { Q: 3 * BETWEEN_WIRES }],
    [
      "a coaxial line that goes on",
      TUBE,
      { "geometry.open": "ends", quantities: { phi: { type: "potential", point: ["20 mm", "4 mm"] } } },
      { phi: 2e4 },
    ],
  ])("%s", async (_, text, changes, exact) => {
    const result = await solved(text, changes);
    const [name] = Object.keys(exact);
    expect(overStated(result, exact)).toBeLessThan(2);
    expect(result.errors[name] / Math.abs(exact[name])).toBeLessThan(0.006);
  });
});

test("the error falls at second order", () => {
  expect(orderOf(onSplits(studyOf(SPHERE, { "geometry.refinement": 0.4 }), "C"), FREE)).toBeCloseTo(2, 0.5);
});

test("an open curve three times as far changes nothing by more than its stated error", { tags: "slow" }, async () => {
  const quantities = {
    C: { type: "capacitance", electrode: "hv" },
    E: { type: "maxSurfaceField", curve: "hv" },
    phi: { type: "potential", point: ["90 mm", "90 mm"] },
    margin: { type: "inceptionMargin", region: "air" },
  };
  const near = await solved(SPHERE, { ...overPlane(100), quantities });
  const far = await solved(SPHERE, { ...overPlane(300), quantities, "geometry.tolerance": 5e-4 });
  expect(overStated(near, far.quantities)).toBeLessThan(1);
});

test.each([
  [
    "a sphere that conducts, warm in its middle",
    SPHERE,
    {
      ...overPlane(100),
      start: "dc",
      time: { end: 20, steps: 3 },
      "electrodes.hv.sine": { amplitude: 3e4, frequency: 0.02 },
      temperature: { radial: { innerRadius: 0.01, inner: 350, outerRadius: 0.5, outer: 290 } },
      "materials.air.thermal": { law: "exponential", coefficient: 0.02 },
      "materials.air.conductivity": { law: "power", base: 1e-12, field: 2e5, exponent: 1 },
      quantities: { W: { type: "jouleEnergy", region: "air" }, Q: { type: "charge", electrode: "hv", at: 20 } },
      variables: {
        R: variable("geometry.dimensions.R", 0.03, 0.06),
        w: variable("geometry.dimensions.w", 0.09, 0.2),
        eps: variable("materials.air.relativePermittivity", 1, 3),
        knee: variable("materials.air.conductivity.field", 1e5, 1e6),
      },
    },
  ],
  [
    "an interface that turns",
    WIRES,
    {
      ...ON_INTERFACE,
      "geometry.dimensions.tilt": "4 mm",
      variables: {
        tilt: variable("geometry.dimensions.tilt", -0.01, 0.01),
        eps: variable("materials.soil.relativePermittivity", 1, 9),
      },
    },
  ],
])("gradients by the two methods agree and pass the Taylor test: %s", async (_, text, changes) => {
  expect(await gradientFaults(studyOf(text, { ...ROUGH, ...changes }))).toEqual([]);
});

test("heat that ends at an open curve is warned of, unless that has a boundary", () => {
  const warningsWith = (boundaries) =>
    studyOf(SPHERE, {
      "materials.air.thermalConductivity": 1,
      heat: { boundaries: { hv: { temperature: 350 }, ...boundaries } },
    }).warnings;
  expect(warningsWith({})).toEqual([
    expect.stringMatching(/geometry.open: lets the field go on but not the heat in "air"/),
  ]);
  expect(warningsWith({ far: { temperature: 300 } })).toEqual([]);
});

test("a total over conductors that go on for ever is warned of", () => {
  const quantities = {
    C: { type: "capacitance", electrode: "hv" },
    phi: { type: "potential", point: ["20 mm", "4 mm"] },
  };
  expect(studyOf(TUBE, { "geometry.open": "ends", quantities }).warnings).toEqual([
    expect.stringMatching(/quantities.C: takes in a field without end, since "(hv|ground)" and "(hv|ground)" go on/),
  ]);
  expect(studyOf(SPHERE, overPlane(100)).warnings).toEqual([]);
});

test.each([
  [SPHERE, { "geometry.open": "fra" }, /geometry.open: the mesh has no curve "fra". Did you mean "far"/],
  [SPHERE, { "geometry.open": "axis" }, /"axis" lies on the axis/],
  [SPHERE, { "geometry.open": ["far", "hv"] }, /"hv" is also an electrode/],
  [SPHERE, { "geometry.open": null }, /no two electrodes differ in voltage/],
  [
    SPHERE,
    { "materials.air.relativePermittivity": { along: "r", values: [1, 2] } },
    /"air" has a profile, which cannot go on for ever/,
  ],
  [WIRES, { "electrodes.right.dc": "1 kV" }, /no two electrodes differ in voltage/],
  [WIRES, { ...ON_INTERFACE, "geometry.open": "surface" }, /"surface" has material on both sides/],
  [
    WIRES,
    {
      "geometry.curves.part": [
        [-10, 40],
        [10, 40],
      ],
      "geometry.open": "part",
    },
    /space cannot go on beyond \(10, 40\) mm. Draw the open curve as a box or an arc/,
  ],
])("an open curve that cannot be is refused: %#", (text, changes, message) => {
  expect(refusalOf(() => studyOf(text, changes))).toMatch(message);
});
