// maxField on a mesh so large that its discs are thinned out. Here that is forced on a small one.
import { describe, expect, test } from "vitest";
import { BoxTree } from "../../../src/device/geometry/box-tree.ts";
import { Discs } from "../../../src/device/geometry/discs.ts";
import { Model } from "../../../src/physics/model/model.ts";
import { RegionDiscs } from "../../../src/physics/quantities/max-field.ts";
import { Peak } from "../../../src/physics/quantities/peak.ts";
import { Thinning } from "../../../src/physics/quantities/thinning.ts";
import { samplesWithin } from "../../../src/physics/quantities/zone.ts";
import { adjoint } from "../../../src/physics/sensitivity/adjoint.ts";
import { direct } from "../../../src/physics/sensitivity/direct.ts";
import { dimension, studyOfTree } from "../../support/coax.mjs";
import { relativeError } from "../../support/files.mjs";

describe("on a square grid", () => {
  const SIDE = 41;
  const nodes = [...Array(SIDE * SIDE).keys()];
  const xy = Float64Array.from(nodes.flatMap((k) => [k % SIDE, Math.floor(k / SIDE)]));
  const cells = nodes.filter((k) => xy[2 * k] < SIDE - 1 && xy[2 * k + 1] < SIDE - 1);
  const triangles = Int32Array.from(cells.flatMap((k) => [k, k + 1, k + SIDE + 1, k, k + SIDE + 1, k + SIDE]));
  const summitsOf = (height, floor, counted = nodes) => {
    const thinning = new Thinning(xy, triangles, 8, counted);
    const heightOf = (k) => height(xy[2 * k], xy[2 * k + 1]);
    const values = Float64Array.from(nodes, (k) => (thinning.leaders[k] === k ? heightOf(k) : 0));
    return thinning.summitsAbove(floor, values, heightOf).map(({ sample }) => [xy[2 * sample], xy[2 * sample + 1]]);
  };
  const hill = (top, a, b) => (x, y) => top - ((x - a) ** 2 + (y - b) ** 2) / 100;

  test("the boundary's nodes and the middle of each square lead", () => {
    const leaders = new Set(new Thinning(xy, triangles, 8, nodes).leaders);
    const isLeader = (k) => [xy[2 * k], xy[2 * k + 1]].some((at) => at % 40 === 0) || isMiddle(k);
    const isMiddle = (k) => xy[2 * k] % 8 === 4 && xy[2 * k + 1] % 8 === 4;
    expect([...leaders].sort((a, b) => a - b)).toEqual(nodes.filter(isLeader));
  });

  test("a summit between leaders is found, though another hill has the highest leader", () => {
    const hills = (x, y) => Math.max(hill(100, 12, 12)(x, y), hill(100.1, 31, 25)(x, y));
    expect(summitsOf(hills, 100)).toEqual([
      [12, 12],
      [31, 25],
    ]);
    expect([summitsOf(hills, 110), summitsOf(() => 1, 0)]).toEqual([[], []]);
  });

  test("a climb follows a ridge that no edge does, and keeps to the nodes that count", () => {
    const ridge = (x, y) => hill(9000, 15, 9)(x, y) - (x + y - 24) ** 2;
    expect(summitsOf(ridge, 0)[0]).toEqual([15, 9]);
    const left = nodes.filter((k) => xy[2 * k] <= 18);
    expect(summitsOf(hill(100, 31, 25), 0, left)).toEqual([[18, 25]]);
  });

  test("discs have their areas, also once there is no room to keep them", () => {
    const discs = new Discs(xy, triangles, new BoxTree(xy, triangles, triangles, xy), 7.3, 400);
    const centres = [0, 20, 20 * SIDE + 20, 21 * SIDE + 19];
    const shares = [...centres, ...centres].map((centre) => {
      const { items, areas, rim, end, area } = discs.about(centre);
      expect(new Set(items.subarray(rim, end)).size).toBe(end - rim);
      expect(areas.subarray(rim, end).every((part) => part > 0 && part <= 0.5)).toBe(true);
      return area / (Math.PI * 7.3 ** 2);
    });
    expect(shares).toEqual([0.25, 0.5, 1, 1, 0.25, 0.5, 1, 1].map((share) => expect.closeTo(share, 12)));
    const last = centres.map((centre) => discs.about(centre));
    expect(centres.map((centre, k) => discs.about(centre) === last[k])).toEqual([true, true, true, false]);
  });
});

describe("by the edges of two foils", () => {
  const path = (...ends) => [ends.slice(0, 2), ends.slice(2)];
  const discs = (within) => ({ type: "maxField", region: "resin", radius: "2 mm", within });
  const study = studyOfTree({
    geometry: {
      unit: "mm",
      symmetry: "planar",
      refinement: 0.6,
      dimensions: { a: "8 mm" },
      curves: {
        ground: [path(0, 0, 60, 0), path(0, 30, 60, 30)],
        sides: [path(0, 0, 0, 30), path(60, 0, 60, 30)],
        foil: [path(12, "a", 48, 8.02)],
      },
      regions: { resin: [30, 20] },
    },
    materials: { resin: { relativePermittivity: 4 } },
    start: "electrostatic",
    electrodes: { foil: { dc: "20 kV" }, ground: { dc: 0 } },
    quantities: { whole: discs(), boxed: discs(path("33 mm", "1 mm", "55 mm", "20 mm")) },
    variables: { a: dimension("a", "5 mm", "15 mm") },
  });
  const [problem] = Object.values(study.cases);
  const parameters = study.variables.map(({ parameter }) => parameter);
  const create = ({ region, radius, within }, system, sharpness) =>
    new Peak(samplesWithin(within, new RegionDiscs(system, region, radius, 0)), sharpness);
  const specs = Object.entries(problem.quantities).filter(([name]) => name in study.data.quantities);
  const quantities = Object.fromEntries(
    specs.flatMap(([name, spec]) => [
      [name, spec],
      [`${name}Thinned`, { ...spec, kind: { ...spec.kind, create } }],
    ]),
  );
  const model = new Model({ ...problem, quantities }, parameters);
  const NAMES = ["whole", "boxed"];

  test("the value, its place and its gradient are those of all discs", () => {
    const run = model.solve();
    const { gradients } = adjoint(run);
    for (const name of NAMES) {
      expect(run.readings[`${name}Thinned`]).toEqual(run.readings[name]);
      expect(gradients[`${name}Thinned`]).toEqual(gradients[name]);
    }
  });

  test("the p-norm is of fewer discs, and its gradient by both methods is that of differences", {
    tags: "slow",
  }, () => {
    const [run, above, below] = [0, 1e-8, -1e-8].map((step) => model.solve([0.008 + step], { sharpness: 100 }));
    const methods = [adjoint(run).gradients, direct(run)];
    for (const name of NAMES) {
      const own = `${name}Thinned`;
      expect(run.readings[own].value).toBe(run.readings[name].value);
      expect(run.readings[own].smooth).toBeLessThan(0.999 * run.readings[name].smooth);
      const slope = (above.readings[own].smooth - below.readings[own].smooth) / 2e-8;
      for (const gradients of methods) expect(relativeError(gradients[own][0], slope)).toBeLessThan(1e-5);
    }
  });

  test("tied peaks are told apart, each with its exact height", () => {
    const run = model.solve(undefined, { sharpness: 1000, watched: Object.keys(quantities) });
    const heights = (name) => run.quantities[name].peaks(11).flatMap(({ value, isFlank }) => (isFlank ? [] : [value]));
    expect(heights("wholeThinned")[0]).toBe(run.readings.whole.value);
    expect(heights("wholeThinned").slice(1)).toContain(run.readings.boxed.value);
    expect(heights("boxedThinned")[0]).toBe(run.readings.boxed.value);
    expect(run.readings.boxed.value / run.readings.whole.value).toBeCloseTo(0.998, 2);
  });
});
