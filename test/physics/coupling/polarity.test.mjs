import { expect, test } from "vitest";
import { utf8Bytes } from "../../../src/base/bytes.ts";
import { parseGmsh } from "../../../src/formats/gmsh/parse.ts";
import { readGmsh } from "../../../src/formats/gmsh/read.ts";
import { Runaway } from "../../../src/physics/coupling/runaway.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { maxTemperature, runawayMargin } from "../../../src/physics/quantities/temperatures.ts";
import { gridMesh, SIDES } from "../../support/meshes.mjs";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

const fixed = (value, thermal) => ({ law: "constant", parameters: { value }, factor: 1, thermal });
const THERMAL = { law: "exponential", parameters: { coefficient: 0.1, reference: 300 } };
const text = gridMesh({ across: 1, up: 1, place: (u, v) => [2 + u, 5 + v], curves: SIDES });
const { mesh } = readGmsh("m.msh", parseGmsh("m.msh", utf8Bytes(text)), 1, () => {});
/**
 * A unit cube that conducts heat so well that it has one temperature. Its rise θ obeys 10 θ = V² exp(θ / 10), which has
 * a fold at θ = 10 K and V = 10/√e.
 */
function solved(dc, ambient = 300) {
  const device = {
    shape: { mesh, place: () => mesh.coordinates },
    symmetry: { radial: undefined, factor: 1 },
    dimensions: {},
    temperature: { uniform: 300, regions: {} },
    materials: { body: { conductivity: fixed(1, THERMAL), permittivity: fixed(1e-11) } },
    thermalMaterials: { body: { thermalConductivity: fixed(1e5), heatCapacity: fixed(1) } },
    boundaries: { air: { transfer: 10, ambient } },
    heat: { top: "air" },
    electrodes: [
      { name: "left", floating: false, dc: 0, parts: [] },
      { name: "right", floating: false, dc, parts: [] },
    ],
  };
  const quantities = {
    margin: { kind: runawayMargin, values: {} },
    hottest: { kind: maxTemperature, values: { region: "body" } },
  };
  try {
    const { readings, release } = new Model(
      { device, quantities, time: { end: 0, scheme: "euler" }, solver: { tolerance: 1e-9, memory: 1e6 } },
      [],
    ).solve();
    release();
    return readings;
  } catch (error) {
    if (error instanceof Runaway) return error;
    throw error;
  }
}
const FOLD = 10 / Math.sqrt(Math.E);

test("a negative voltage heats as a positive one does, and has the same margin", () => {
  const voltage = Math.sqrt(50 * Math.exp(-0.5));
  const { margin, hottest } = solved(-voltage);
  expect([margin.value, hottest.value]).toEqual(near([FOLD / voltage, 305], 2));
});

test("a runaway at a negative voltage states that voltage, the last steady one, the place and the temperature", () => {
  const { message, curve } = solved(-10);
  expect(message).toMatch(
    /runaway at -10 V: .* lost at -6\.065 V, .* margin of 0\.6065\. .* \([23]000, 5000\) mm in "body", .* 36\.85 °C/,
  );
  expect([curve.given, curve.voltages.at(-1), curve.hottest[0], curve.hottest.at(-1)]).toEqual(
    near([-10, -FOLD, 300, 310], 2),
  );
  expect(curve.voltages).toEqual(curve.voltages.toSorted((a, b) => b - a));
});

test("surroundings above 300 °C are blamed on the boundaries", () => {
  expect(solved(1e-9, 580).message).toContain("The heat boundaries alone");
});
