import { describe, expect, test } from "vitest";
import { coatingWarnings } from "../../../src/design/session/coating-check.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { studyOnMesh } from "../../support/cells.mjs";
import { layers, layersStudy, SIDES } from "../../support/meshes.mjs";
import { refusalOf } from "../../support/refusal.mjs";
import { EPSILON_0 } from "../../support/surfaces.mjs";

const CURVES = { ...SIDES, seam: (_, v) => v === 0.5, patch: (u, v) => v === 1 && u < 0.5 };
const MESH = layers({ up: 2, curves: CURVES });
const PAINT = { thickness: 1e-3, conductivity: 1, relativePermittivity: 1 };

/** The two layers at 8 V, through which 12 A/m² flow. `materials` are added to theirs. */
function layered({ materials = {}, mesh = MESH, ...changes }) {
  const tree = layersStudy("", { geometry: {}, ...changes });
  for (const [name, own] of Object.entries(materials))
    tree.materials[name] = own && { ...tree.materials[name], ...own };
  return studyOnMesh(mesh, tree);
}

describe("the drop across a coating", () => {
  const warningsOf = (seam, { materials, ...changes } = {}, loadCase = "") => {
    const study = layered({ materials: { seam: { ...PAINT, ...seam }, ...materials }, ...changes });
    return coatingWarnings(new Model(study.cases[""], []).solve(), loadCase).join();
  };

  test("is J t / σ, and is warned of from 1% of the voltage", () => {
    expect(warningsOf({ conductivity: 0.16 })).toBe("");
    expect(warningsOf({ conductivity: 0.125 }, {}, "hot")).toContain(
      'about 1.2% of the voltage of the case "hot" would',
    );
    expect(warningsOf({ conductivity: 1e-3 })).toContain("but most of the voltage would");
  });

  test("follows a nonlinear law at the field across", () => {
    // This law passes 12 A/m² at 160 V/m, which is 0.16 V.
    const conductivity = { law: "exponential", base: 12 / 160 / Math.E ** 4, field: 40 };
    expect(warningsOf({ conductivity })).toContain("about 2% of the voltage");
  });

  test("is D t / ε at first, and grows by the charge that arrives", () => {
    // In 1 s the current brings twice the flux that there is at the start.
    const leaky = { conductivity: 4 * EPSILON_0 };
    const seam = { thickness: 0.02, conductivity: 1e-20, relativePermittivity: 2 };
    const changes = { materials: { upper: leaky, lower: leaky }, start: "electrostatic" };
    expect(warningsOf(seam, changes)).toContain("about 2% of the voltage");
    expect(warningsOf(seam, { ...changes, time: { end: 1, steps: 4 } })).toContain("about 6% of the voltage");
  });

  test("is warned of for its losses only if those are measured", () => {
    const quantities = { P: { type: "joulePower", region: "seam" } };
    expect([warningsOf({}), warningsOf({}, { quantities })]).toEqual([
      "",
      expect.stringContaining("100% of its losses"),
    ]);
  });
});

describe("a coating", () => {
  test("may end on the axis, but not lie on it", () => {
    const around = (name) => layered({ geometry: { symmetry: "axisymmetric" }, materials: { [name]: PAINT } });
    expect(around("seam").warnings).toEqual([]);
    expect(refusalOf(() => around("left"))).toContain("materials.left: lies on the axis at (0, 0) mm");
  });

  test("needs a material beside each of its sides", () => {
    const changes = {
      electrodes: { upper: { dc: 8 }, bottom: { dc: 0 } },
      materials: { upper: undefined, right: PAINT },
    };
    expect(refusalOf(() => layered(changes))).toContain("materials.right: borders no material at (1000, 500) mm");
  });

  test("is warned of if it lies wholly on an electrode, and not if it ends on one", () => {
    expect(layered({ materials: { patch: PAINT, right: PAINT } }).warnings).toEqual([
      expect.stringContaining('materials.patch: lies wholly on "top"'),
    ]);
  });

  test("borrows the thermal constants of the better conductor beside it, and says so where they matter", () => {
    const heated = (upper, lower, changes) =>
      layered({
        materials: {
          upper: { thermalConductivity: upper, heatCapacity: 1e6 },
          lower: { thermalConductivity: lower, heatCapacity: 2e6 },
          seam: PAINT,
        },
        heat: { boundaries: { bottom: { temperature: 300 } } },
        ...changes,
      });
    const lentIn = ({ cases }) => {
      const { thermalConductivity, heatCapacity } = cases[""].device.thermalMaterials.seam;
      return [thermalConductivity, heatCapacity].map(({ parameters }) => parameters.value);
    };
    const [steady, warming] = [heated(3, 2), heated(2, 5, { time: { end: 1, steps: 2 } })];
    expect([lentIn(steady), lentIn(warming), steady.warnings]).toEqual([[3, 1e6], [5, 2e6], []]);
    expect(warming.warnings).toContainEqual(expect.stringContaining('so it takes those of "lower"'));
  });
});

describe("a total without end", () => {
  // The layers go on to the right, and a block at the left has a region of its own.
  const regionOf = (u, v) => (u < 0.5 && v < 0.5 ? "lower" : "upper");
  const mesh = layers({ up: 2, regionOf, curves: { ...CURVES, shelf: (u, v) => v === 0.5 && u < 0.5 } });
  const quantities = {
    all: { type: "joulePower" },
    outer: { type: "joulePower", region: "upper" },
    inner: { type: "joulePower", region: "lower" },
    plate: { type: "current", electrode: "top" },
    shelf: { type: "current", electrode: "shelf" },
    probe: { type: "potential", point: [0.7, 0.7] },
  };
  const warnedOf = (top, changes) =>
    layered({
      mesh,
      geometry: { open: "right" },
      electrodes: { top, bottom: { dc: 0 }, shelf: { dc: 3 } },
      quantities,
      ...changes,
    }).warnings.flatMap((warning) => /quantities\.(\w+): takes in a field without end/.exec(warning)?.[1] ?? []);

  test("is one over all space, or over a region or an electrode that goes on", () => {
    expect(warnedOf({ dc: 8 })).toEqual(["all", "outer", "plate"]);
  });

  test("needs the conductors that go on to differ, at some time and in some case", () => {
    const endless = ["all", "outer", "plate"];
    expect(warnedOf({ dc: 0 })).toEqual([]);
    expect(warnedOf({ sine: { amplitude: 8, frequency: 1 } }, { time: { end: 1, steps: 40 } })).toEqual(endless);
    expect(warnedOf({ dc: 0 }, { cases: { off: {}, on: { electrodes: { top: { dc: 8 } } } } })).toEqual(endless);
  });
});
