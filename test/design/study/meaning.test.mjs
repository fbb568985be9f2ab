import { expect, test } from "vitest";
import { runInfoOf } from "../../../src/design/commands/run-info.ts";
import { nameOf } from "../../../src/design/study/load.ts";
import { scaleOf } from "../../../src/design/study/study.ts";
import { near } from "../../support/reports.mjs";
import { layersWith } from "../made-up.mjs";

const PLAIN = { conductivity: 3, relativePermittivity: 2 };
const geometry = (more) => ({ mesh: "layers.msh", unit: "m", symmetry: "planar", ...more });

test("a load case replaces what it names, and takes the rest from the study", () => {
  const { cases } = layersWith({
    start: "electrostatic",
    temperature: 300,
    time: { end: 2, steps: 3 },
    cases: { same: {}, own: { start: "dc", temperature: 350, time: { end: 5 }, electrodes: { bottom: { dc: -1 } } } },
  });
  const summaryOf = ({ time, device }) => [
    [time.start, time.end, time.steps, time.tolerance],
    [device.temperature.uniform, ...device.electrodes.map(({ dc }) => dc)],
  ];
  expect(summaryOf(cases.same)).toEqual([
    ["electrostatic", 2, 3, undefined],
    [300, 8, 0],
  ]);
  expect(summaryOf(cases.own)).toEqual([
    ["dc", 5, undefined, 0.005],
    [350, 8, -1],
  ]);
});

test("a case's heat boundary replaces the study's of that name, and keeps the others", () => {
  const warm = { ...PLAIN, thermalConductivity: 1 };
  const { cases } = layersWith({
    materials: { upper: warm, lower: warm },
    heat: { boundaries: { top: { temperature: 300 }, bottom: { temperature: 310 } } },
    cases: { a: {}, b: { heat: { boundaries: { top: { temperature: 320 } } } } },
  });
  const temperaturesOf = ({ device: { heat, boundaries } }) =>
    [heat.top, heat.bottom].map((key) => boundaries[key].temperature);
  expect([cases.a, cases.b].flatMap(temperaturesOf)).toEqual([300, 310, 320, 310]);
});

test("without a time span, a changing voltage is held at its first value", () => {
  const top = { dc: 8, sine: { amplitude: 3, frequency: 1, phase: "-90 deg" } };
  const { device } = layersWith({ time: { end: 0 }, electrodes: { top, bottom: { dc: 0 } } }).cases[""];
  expect(device.electrodes[0]).toMatchObject({ dc: near(5), parts: [] });
});

test("a quantity, a term and a limit have only the cases in which they can be measured", () => {
  const study = layersWith({
    quantities: { W: { type: "jouleEnergy", label: "losses" }, U: { type: "potential", point: [0.5, 0.5] } },
    cases: { still: {}, long: { time: { end: 1, steps: 1 } } },
    minimize: { U: 0, W: 2, "U@still": -1 },
    constraints: { U: { min: "-2 kV", max: 0 } },
  });
  expect(Object.keys(study.cases.still.quantities)).toEqual(["U"]);
  expect(study.terms.map(({ name, cases, weight }) => [name, cases, weight])).toEqual([
    ["W", ["long"], 2],
    ["U@still", ["still"], -1],
  ]);
  expect(runInfoOf({ command: "solve", name: "other", study, options: {}, arguments: [] }, {})).toMatchObject({
    title: "layers",
    minimized: ["W", "U@still"],
    limits: [
      { name: "U", bound: "max", limit: 0 },
      { name: "U", bound: "min", limit: -2e3 },
    ],
    labels: { quantities: { W: "losses" } },
    variables: [{ name: "sigma", min: 0.1, start: 1, max: 30, log: true }],
  });
});

test.each([
  [{ depth: 3, copies: 2 }, "y", undefined, 6, 1],
  [{ symmetry: "axisymmetric", copies: 2 }, "z", 0, 4 * Math.PI, 1],
  [{ symmetry: "axisymmetric", axis: "x" }, "r", 1, 2 * Math.PI, 1],
  [{ symmetry: "axisymmetric", axis: "x" }, "z", 1, 2 * Math.PI, 0],
])("placed as %j, a profile along %s follows its coordinate", (placement, along, radial, factor, axis) => {
  const { cases, variables } = layersWith({
    geometry: geometry(placement),
    materials: { upper: { ...PLAIN, conductivity: { along, values: [2, 5] } }, lower: PLAIN },
  });
  const { symmetry, materials } = cases[""].device;
  expect([symmetry, materials.upper.conductivity.parameters.value.axis]).toEqual([{ radial, factor }, axis]);
  expect(variables.map(({ name, group, start }) => [name, group, start])).toEqual([
    ["sigma[0]", "sigma", 2],
    ["sigma[1]", "sigma", 5],
  ]);
});

test("a shape's direction counts for its way alone, not its length", () => {
  const shapes = { lift: { move: "seam", direction: [0, -5] } };
  const { shape } = layersWith({ geometry: geometry({ shapes }) }).cases[""].device;
  const [node] = shape.mesh.curves.get("seam");
  expect(shape.place({ lift: 0.1 })[2 * node + 1]).toEqual(near(0.4));
});

test("a tolerance is relative only as a percentage, and may begin with its sign", () => {
  const { tolerances } = layersWith({ tolerances: { sigma: "+/- 5 %", "materials.lower.conductivity": "±0.05" } });
  expect(tolerances).toMatchObject([
    { size: 0.05, relative: true, inputs: [{ start: 1 }] },
    { size: 0.05, relative: false, inputs: [{ start: 3 }] },
  ]);
});

test("a study is named by its file, without the last extension", () => {
  expect(["a.b/c.d.yaml", "C:\\e\\f.json", "g/.yaml", "h"].map(nameOf)).toEqual(["c.d", "f", ".yaml", "h"]);
});

test("what a study leaves out has the default that the manual gives", () => {
  const { cases, data, variables } = layersWith({
    time: { end: 1 },
    variables: { v: { path: "materials.upper.conductivity", min: 1, max: 2 } },
  });
  expect(cases[""]).toMatchObject({
    time: { scheme: "sdirk2", tolerance: 0.005 },
    solver: { tolerance: 2e-10, memory: 4e8 },
    morphs: false,
    device: { temperature: { uniform: 293.15 }, symmetry: { factor: 1 } },
  });
  expect([data.optimizer, variables[0].log, variables[0].smoothness]).toEqual([
    { tolerance: 1e-3, maxEvaluations: 1000 },
    false,
    0,
  ]);
});

test("each kind of path names its own parameter, and starts at its own value", () => {
  const upper = {
    ...PLAIN,
    thermalConductivity: 7,
    heatCapacity: 2e6,
    thermal: { law: "exponential", coefficient: 0.02 },
  };
  const paths = ["relativePermittivity", "thermalConductivity", "heatCapacity", "thermal.coefficient"].map(
    (key) => `materials.upper.${key}`,
  );
  const { variables } = layersWith({
    materials: { upper, lower: PLAIN },
    cases: { a: { heat: { boundaries: { top: { transfer: 9, ambient: 300 } } } } },
    variables: Object.fromEntries(
      [...paths, "cases.a.heat.boundaries.top.transfer"].map((path, k) => [`v${k}`, { path, min: 1e-3, max: 1e7 }]),
    ),
  });
  expect(
    variables.map(({ parameter: { kind, side, key, name }, dimension, start }) =>
      [kind, side ?? key, name, dimension, start].join(" "),
    ),
  ).toEqual([
    "law permittivity value number 2",
    "law thermalConductivity value thermalConductivity 7",
    "law heatCapacity value heatCapacity 2000000",
    "thermal  coefficient perKelvin 0.02",
    "boundary cases.a.heat.boundaries.top transfer heatTransfer 9",
  ]);
});

test("the resolved study has its bounds, limits and absolute tolerances in SI, and its percentages as written", () => {
  const { data, variables } = layersWith({
    materials: { upper: { ...PLAIN, conductivity: { along: "x", points: 2, value: 3 } }, lower: PLAIN },
    variables: { sigma: { path: "materials.upper.conductivity", min: "2 mS/m", max: "5 S/m", smoothness: 4 } },
    constraints: { power: { max: "2 kW" } },
    tolerances: { sigma: "5%", "materials.lower.conductivity": "±4 mS/m" },
  });
  expect([data.variables.sigma.min, data.constraints.power, Object.values(data.tolerances)]).toEqual([
    0.002,
    { max: 2000 },
    ["5%", 0.004],
  ]);
  expect(variables).toMatchObject(Array(2).fill({ start: 3, min: 0.002, max: 5, smoothness: 4 }));
});

test("a large change is a variable's range, but at most five times a material parameter", () => {
  const scaleFor = (kind, start, log) => scaleOf({ parameter: { kind }, min: 1, max: 21, start, log });
  expect([scaleFor("law", 2), scaleFor("law", 5), scaleFor("dimension", 2), scaleFor("law", 2, true)]).toEqual(
    near([10, 20, 20, 2 * Math.log(21)]),
  );
});

test("an electrode's body with thermal constants alone conducts heat, and has no field", () => {
  const { device } = layersWith({
    materials: { upper: { thermalConductivity: 400 }, lower: { ...PLAIN, thermalConductivity: 1 } },
    electrodes: { upper: { dc: 8 }, bottom: { dc: 0 } },
    heat: { boundaries: { bottom: { temperature: 300 } } },
    variables: {},
  }).cases[""];
  expect([device.materials, device.thermalMaterials].map(Object.keys)).toEqual([["lower"], ["upper", "lower"]]);
});

test("a mesh that can change its shape has its distortion watched, in the first load case", () => {
  const shapes = { lift: { move: "seam", direction: [0, 1], by: "3 mm" } };
  const study = layersWith({ geometry: geometry({ shapes }), cases: { a: {}, b: {} } });
  expect([study.quantities.meshDistortion.cases, study.cases.b.morphs, study.cases.b.device.dimensions]).toEqual([
    ["a"],
    true,
    { lift: 0.003 },
  ]);
  expect(runInfoOf({ study, options: {} }).internal).toEqual(["meshDistortion"]);
});
