import { expect, test } from "vitest";
import { sumOf, times } from "../../../src/base/vectors.ts";
import { runSolve } from "../../../src/design/commands/solve.ts";
import { solve } from "../../../src/index.ts";
import { loadStudy } from "../../../src/node/host.ts";
import { frozen, meshErrors, SplitMesh } from "../../../src/physics/accuracy/mesh-error.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { trace } from "../../../src/physics/model/trace.ts";
import { plates, spheres } from "../../support/drawings.mjs";
import { relativeError, scratch } from "../../support/files.mjs";
import { refusalOf } from "../../support/refusal.mjs";

const files = scratch();

/** Half of a strip 80 mm wide, midway between two earthed planes 20 mm apart. The field at its edge is singular. */
function stripLine(geometry, quantities = { C: { type: "capacitance", electrode: "strip" } }) {
  const along = (y, to = 100) => [0, to].map((x) => [x, y]);
  const sides = [0, 100].map((x) => [0, 20].map((y) => [x, y]));
  const curves = { hv: along(20), ground: along(0), strip: along(10, 40), sides };
  const electrodes = { strip: { dc: 1 }, hv: { dc: 0 }, ground: { dc: 0 } };
  return files.study(plates({ curves, ...geometry }, { electrodes, quantities, start: "electrostatic" }));
}

const arithmeticGeometricMean = (a, b) =>
  Math.abs(a - b) < 1e-15 ? a : arithmeticGeometricMean((a + b) / 2, Math.sqrt(a * b));

// By conformal mapping it is 2ε K(k) / K(k′), with k = tanh(π w / 2b).
const STRIP_CAPACITANCE =
  (2 * 8.8541878128e-12 * arithmeticGeometricMean(1, Math.tanh(2 * Math.PI))) /
  arithmeticGeometricMean(1, 1 / Math.cosh(2 * Math.PI));

test("at a singular edge the error still falls as one over the nodes, and is stated within a factor of three", {
  tags: "slow",
}, async () => {
  const runs = [];
  for (const tolerance of [2.5e-3, 2.5e-4]) {
    const { quantities, errors, nodes } = await solve(stripLine({ tolerance }));
    const off = Math.abs(quantities.C - STRIP_CAPACITANCE);
    expect(errors.C / quantities.C).toBeLessThan(1.01 * tolerance);
    expect(errors.C / off).toBeGreaterThan(0.9);
    expect(errors.C / off).toBeLessThan(3);
    runs.push({ off, nodes });
  }
  // Uniform refinement has an exponent of a half here.
  expect(Math.log(runs[0].off / runs[1].off) / Math.log(runs[1].nodes / runs[0].nodes)).toBeGreaterThan(0.85);
});

test("a peak at a singular edge ends the adapting, and is named with its place and the mend", async () => {
  const { warnings, errors, quantities, nodes } = await solve(
    stripLine(
      {},
      { edge: { type: "maxSurfaceField", curve: "strip" }, C: { type: "capacitance", electrode: "strip" } },
    ),
  );
  expect(warnings.join("\n")).toMatch(/edge may be off by .* \(40, 10\) mm grows without bound.*fillet/);
  expect(errors.edge / quantities.edge).toBeGreaterThan(0.1);
  expect(relativeError(quantities.C, STRIP_CAPACITANCE)).toBeLessThan(0.005);
  expect(nodes).toBeLessThan(20_000);
});

test("the triangles' parts add up to the change on the split mesh", () => {
  const quantities = { power: { type: "joulePower" }, middle: { type: "potential", point: [0, 0.03] } };
  const study = spheres({ quantities, minimize: undefined });
  const { cases } = loadStudy(files.study(study), ["geometry.refinement=1"]);
  const model = new Model(cases[""], []);
  const own = trace(model, [], 1e-3);
  const split = new SplitMesh({ "": frozen(model, []) });
  const { reading, indicator } = meshErrors(split, "", model, own, { share: 1e-3, adapts: true }).estimates.power;
  // The parts are those of the whole error, of which splitting removes three quarters.
  const change = reading.value - own.readings.power.value;
  expect(Math.abs(sumOf(indicator.parts) / change)).toBeGreaterThan(0.9);
  expect(Math.abs(sumOf(indicator.parts) / change)).toBeLessThan(1.8);
});

/** The argument between 0 and `high` at which a rising function has a value. */
function inverse(rising, value, high) {
  let low = 0;
  while (high - low > 1e-9 * high) {
    const middle = (low + high) / 2;
    [low, high] = rising(middle) < value ? [middle, high] : [low, middle];
  }
  return low;
}

test("each load case is met, though a law grades the field in only one of them", { tags: "slow" }, async () => {
  const conductivity = { law: "power", base: 1e-15, field: 20e6, exponent: 4 };
  const study = spheres({
    cases: { mild: {}, steep: { electrodes: { hv: { dc: "400 kV" } } } },
    materials: { gas: { relativePermittivity: 1, conductivity } },
  });
  // The same current crosses every sphere.
  const flux = (field) => field * (1 + (field / 20e6) ** 4);
  const radii = times(900, (k) => 0.01 + (k + 0.5) * 1e-4);
  const voltageAt = (surface) =>
    1e-4 * sumOf(radii.map((r) => inverse(flux, flux(surface) * (0.01 / r) ** 2, surface)));
  const { quantities, errors } = await solve(files.study(study));
  for (const [key, voltage] of Object.entries({ "surface@mild": 1e5, "surface@steep": 4e5 })) {
    expect(errors[key] / quantities[key], key).toBeLessThan(0.0051);
    expect(Math.abs(quantities[key] - inverse(voltageAt, voltage, 1e8)), key).toBeLessThan(2 * errors[key]);
  }
  expect(errors.surface).toBeGreaterThanOrEqual(errors["surface@steep"]);
});

test("adapting tells how far it has come, and gives the same mesh each time", async () => {
  const notes = [];
  const path = files.study(spheres({ geometry: { ...spheres().geometry, tolerance: "3%" } }));
  const study = loadStudy(path);
  const first = await runSolve(study, {}, { listener: { note: (note) => notes.push(note) } });
  expect(notes.at(-1)).toMatch(new RegExp(`^Adapting the mesh: ${first.nodes} nodes leave about [0-2](\\.\\d+)?%$`));
  expect(await solve(path)).toEqual(first);
});

test.each([
  [{ tolerance: 0.01, refinement: 2 }, /geometry: takes either refinement or tolerance/],
  [{ tolerance: 1 }, /geometry.tolerance: must be at most 20%/],
])("%o is refused", (geometry, message) => {
  expect(refusalOf(() => loadStudy(stripLine(geometry)))).toMatch(message);
});

test("a probe between a hollow electrode and its chords is in the device, and one beyond it is not", async () => {
  const probeAt = (r) => {
    const point = [r * Math.cos(0.3), r * Math.sin(0.3)];
    return files.study(spheres({ quantities: { near: { type: "potential", point } }, minimize: undefined }));
  };
  const { quantities, errors } = await solve(probeAt(0.09999));
  expect(Math.abs(quantities.near - (1e5 * (1 / 0.09999 - 10)) / 90)).toBeLessThan(2 * errors.near);
  expect(refusalOf(() => loadStudy(probeAt(0.1006)))).toMatch(/outside the mesh/);
});

test("a fixed mesh that passes over a narrow dip of a profile does not call its result good", async () => {
  const values = times(201, (k) => (k === 30 ? 0.9e-12 : 1e-12));
  const study = plates(
    { refinement: 1 },
    {
      materials: { gas: { relativePermittivity: 1, conductivity: { along: "y", values } } },
      quantities: { side: { type: "maxSurfaceField", curve: "sides" } },
    },
  );
  const { quantities, errors, warnings } = await solve(files.study(study));
  expect(Math.abs(quantities.side - 1.1105e6)).toBeLessThan(2 * errors.side);
  expect(warnings.join()).toMatch(/too coarse: side may be off/);
});

test("a current that is a ten millionth of its amplitude is given up on a small mesh, with a warning", async () => {
  const study = plates(
    {},
    {
      electrodes: { hv: { sine: { amplitude: 1e4, frequency: 50 } }, ground: { dc: 0 } },
      time: { end: 0.005, tolerance: "3%" },
      quantities: { crest: { type: "current", electrode: "hv", at: 0.005 } },
    },
  );
  const { quantities, errors, nodes, warnings } = await solve(files.study(study));
  expect(nodes).toBeLessThan(1000);
  expect(Math.abs(quantities.crest - 1e-11)).toBeLessThan(2 * errors.crest);
  expect(warnings.join()).toMatch(/crest may be off .* nearly cancels/);
});
