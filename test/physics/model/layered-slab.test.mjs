import { expect, test } from "vitest";
import { utf8Bytes } from "../../../src/base/bytes.ts";
import { morphing } from "../../../src/device/geometry/morph.ts";
import { parseGmsh } from "../../../src/formats/gmsh/parse.ts";
import { readGmsh } from "../../../src/formats/gmsh/read.ts";
import { frozen } from "../../../src/physics/accuracy/mesh-error.ts";
import { discretize, Model } from "../../../src/physics/model/model.ts";
import { quantityKinds } from "../../../src/physics/quantities/kinds.ts";
import { layers, SIDES } from "../../support/meshes.mjs";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

const fixed = (value) => ({ law: "constant", parameters: { value }, factor: 1 });
const text = layers({ place: (u, v) => [1 + 3 * u, 2 * v], curves: { ...SIDES, seam: (_, v) => v === 0.5 } });
const { mesh } = readGmsh("m.msh", parseGmsh("m.msh", utf8Bytes(text)), 1, () => {});
const measure = (type, values) => ({ kind: quantityKinds[type], values });
/** Two layers, each 1 m thick, on 3 m by 2 m. At −8 V the lower one has 2 V/m and the upper one 6 V/m. */
const problemOf = (quantities, time = {}, changes = {}) => ({
  device: {
    shape: morphing(mesh, {}),
    symmetry: { radial: undefined, factor: 2 },
    dimensions: {},
    temperature: { uniform: 300, regions: {} },
    thermalMaterials: {},
    boundaries: {},
    materials: {
      lower: { conductivity: fixed(3), permittivity: fixed(1) },
      upper: { conductivity: fixed(1), permittivity: fixed(4) },
    },
    electrodes: [
      { name: "bottom", floating: false, dc: 0, parts: [] },
      { name: "top", floating: false, dc: -8, parts: [] },
    ],
    ...changes,
  },
  quantities,
  time: { end: 0, scheme: "sdirk2", ...time },
  solver: { tolerance: 1e-10, memory: 1e6 },
});

function valuesOf(problem) {
  const { readings, release } = new Model(problem, []).solve();
  release();
  return Object.values(readings).map(({ value }) => value);
}
test("at a negative voltage, each field is read in its own region and on its own side", () => {
  const quantities = [
    ...["lower", "upper", undefined].map((region) => measure("maxSurfaceField", { curve: "seam", region })),
    ...["lower", "upper"].map((region) => measure("maxField", { region, radius: 0.7 })),
    measure("maxSurfaceField", { curve: "left", region: "lower" }),
  ];
  expect(valuesOf(problemOf({ ...quantities }))).toEqual(near([2, 6, 6, 2, 6, 2], 7));
});

test("charges, currents, losses and energy are those of the two layers in series", () => {
  const quantities = [
    ...["charge", "current"].flatMap((type) =>
      ["bottom", "top"].map((electrode) => measure(type, { electrode, at: 0 })),
    ),
    ...["lower", "upper", undefined].map((region) => measure("joulePower", { region, at: 0 })),
    measure("storedEnergy", { at: 0 }),
  ];
  expect(valuesOf(problemOf({ ...quantities }))).toEqual(near([12, -144, 36, -36, 72, 216, 288, 444], 6));
});

test("an electrostatic start divides by permittivity, and first relaxes with the shortest ε/σ", () => {
  const problem = problemOf(
    { seam: measure("potential", { point: [2, 1], at: 0 }) },
    { start: "electrostatic", end: 1, steps: 1 },
  );
  expect(valuesOf(problem)).toEqual(near([-6.4], 7));
  expect(new Model(problem, []).firstRelaxation([])).toBeCloseTo(1 / 3, 9);
  expect(new Model({ ...problem, time: { ...problem.time, start: "dc" } }, []).firstRelaxation([])).toBe(Infinity);
});

test("a frozen design has its own values and nodes, and no internal quantity", () => {
  const problem = problemOf(
    { shown: measure("joulePower", { at: 0 }), hidden: { kind: { internal: true } } },
    {},
    { shape: morphing(mesh, { size: mesh.coordinates }), dimensions: { size: 0 } },
  );
  const { device, quantities, morphs } = frozen(
    { problem: { ...problem, morphs: true }, parameters: [{ kind: "dimension", name: "size" }] },
    [1],
  );
  expect([Object.keys(quantities), morphs]).toEqual([["shown"], false]);
  expect(device.shape.place({ size: 5 })).toEqual(mesh.coordinates.map((at) => 2 * at));
});

test("each region has its own temperature at a node that they share, and the node shows the higher", () => {
  const conducting = { thermalConductivity: fixed(1), heatCapacity: fixed(1) };
  const { heat } = discretize(
    [problemOf({}, {}, { heat: {}, thermalMaterials: { lower: conducting, upper: conducting } })],
    [],
  );
  for (const hot of heat.regions) {
    const temperature = new Float64Array(heat.size).fill(300);
    for (const vertex of hot.vertices) temperature[vertex] = 350;
    expect([...heat.atNodes(temperature)]).toEqual(
      Array.from({ length: 15 }, (_, node) => (hot.corners.includes(node) ? 350 : 300)),
    );
  }
  expect([heat.size, heat.contacts.length]).toEqual([19, 3]);
});
