import { describe, expect, test } from "vitest";
import { SolveError } from "../../../../src/base/errors.ts";
import { checkSize, remeshing } from "../../../../src/design/study/geometry/geometry.ts";
import { studyFromText } from "../../../../src/design/study/load.ts";
import { Place } from "../../../../src/design/study/schema/place.ts";
import { boundsOf, MOST_NODES } from "../../../../src/device/geometry/mesh.ts";
import { morphing } from "../../../../src/device/geometry/morph.ts";
import { isotropic } from "../../../../src/device/meshing/metric.ts";
import { spheres } from "../../../support/drawings.mjs";
import { smallJoint } from "../../../support/joint.mjs";
import { refusalOf } from "../../../support/refusal.mjs";
import { near } from "../../../support/reports.mjs";
import { layersWith } from "../../made-up.mjs";

const load = (tree, ...overrides) => studyFromText("s.json", JSON.stringify(tree), overrides);
const shapeOn = (study, meshing) => study.casesOn(meshing)[""].device.shape;
const trianglesOf = ({ mesh }) => mesh.triangles.length / 3;

test("a mesh may have as many nodes as the limit, and no more", () => {
  expect(() => checkSize(MOST_NODES)).not.toThrow();
  expect(() => checkSize(MOST_NODES + 1)).toThrow(`gives about ${MOST_NODES + 1} nodes`);
});

describe("a triangle that can be meshed at any height h", () => {
  /** It is given at h = 1. `made` lists the meshes that were asked for, and none can be made at `failing`. */
  function geometryOf(h, { hint, isGiven, failing } = {}) {
    const made = [];
    const meshAt = (dimensions, finer) => {
      made.push(`${dimensions?.h ?? "given"}${finer ? " finer" : ""}`);
      if (made.at(-1) === failing) throw new SolveError("No mesh.");
      const at = (own) => Float64Array.of(0, 0, 1, 0, 0, own?.h ?? 1);
      const mesh = {
        coordinates: at(dimensions),
        triangles: Int32Array.of(0, 1, 2),
        regions: new Map(),
        curves: new Map(),
      };
      return { ...morphing(mesh, {}), place: at };
    };
    const place = new Place();
    return {
      ...remeshing({ dimensions: { h }, symmetry: {}, meshAt, isGiven }, { meshedAt: hint }, place, place),
      made,
    };
  }

  test.each([
    ["its own dimensions", 1.1, {}, 1.1],
    ["the given mesh, if that suits them", 1.1, { isGiven: true }, undefined],
    ["its own dimensions, if the given mesh does not", 50, { isGiven: true }, 50],
    ["meshedAt before the given mesh", 1.1, { isGiven: true, hint: { h: 1.2 } }, 1.2],
    ["its own dimensions, if meshedAt is far off", 50, { hint: { h: 1.1 } }, 50],
    ["its own dimensions, if there is no mesh at meshedAt", 1.1, { hint: { h: 1.2 }, failing: "1.2" }, 1.1],
  ])("is first meshed by %s", (_, h, options, meshedAt) =>
    expect(geometryOf(h, options).shape.meshedAt?.h).toBe(meshedAt),
  );

  test("is made finer anew where it was meshed, and split if it was given or that fails", () => {
    const finerOf = (options) => {
      const { shapeOf, made } = geometryOf(1.1, options);
      return [trianglesOf(shapeOf({ finer: true })), made.at(-1)];
    };
    expect([{ hint: { h: 1.2 } }, { isGiven: true }, { failing: "1.1 finer" }].map(finerOf)).toEqual([
      [1, "1.2 finer"],
      [4, "given"],
      [4, "1.1 finer"],
    ]);
  });

  test("keeps the three meshes that were used last", () => {
    const { shapeOf, made } = geometryOf(1);
    for (const h of [2, 3, 1, 4, 1, 3, 2]) shapeOf({ meshedAt: { h } });
    expect(made.join()).toBe("1,2,3,4,2");
  });
});

test("a mesh file's refinement splits each side, and a finer mesh once more", () => {
  const study = layersWith({ geometry: { mesh: "layers.msh", unit: "m", symmetry: "planar", refinement: 4 } });
  expect([{}, { finer: true }].map((meshing) => trianglesOf(shapeOn(study, meshing)))).toEqual([16 * 16, 16 * 64]);
});

test("a shape that stretches leaves its rear behind, and one that moves takes it along", () => {
  const boundsAfter = (how) => {
    const geometry = {
      mesh: "layers.msh",
      unit: "m",
      symmetry: "planar",
      shapes: { s: { [how]: "upper", direction: [0, 1] } },
    };
    const { mesh, place } = shapeOn(layersWith({ geometry }), {});
    return ["seam", "top"].map((name) => place({ s: 0.1 })[2 * mesh.curves.get(name)[0] + 1]);
  };
  expect(["stretch", "move"].map(boundsAfter)).toEqual([near([0.5, 1.1]), near([0.6, 1.1])]);
});

test("the template turns about the y axis, counts its copies, and has twice the cells each way when finer", () => {
  const study = load(smallJoint(), "geometry.copies=3");
  expect(study.cases[""].device.symmetry).toEqual({ radial: 0, factor: near(6 * Math.PI) });
  expect(shapeOn(study, { finer: true }).mesh.coordinates).toEqual(
    shapeOn(load(smallJoint(), "geometry.refinement=0.5"), {}).mesh.coordinates,
  );
});

test("the template is tried in each corner of its bounds, also where one is low and another high", () => {
  const variables = {
    length: { path: "geometry.length", min: 0.1, max: 0.3 },
    cone: { path: "geometry.cone", min: 0.06, max: 0.23 },
  };
  expect(refusalOf(() => load(smallJoint({ variables })))).toMatch(
    /variables: with length at its min, cone at its max: cone must be less than/,
  );
  expect(refusalOf(() => load(smallJoint(), "geometry.cableRadius=20 mm"))).toMatch(
    /geometry.cableRadius: must exceed conductorRadius/,
  );
});

describe("a drawing whose mesh adapts", () => {
  const study = load(spheres(), "geometry.tolerance=20%", "geometry.dimensions.a=0.04");
  const dimensions = { a: 0.04, b: 0.1 };

  test("takes a bare number of --set as metres, and splits its triangles for a finer mesh", () => {
    expect([study.cases[""].device.dimensions, study.adaptivity.tolerance]).toEqual([dimensions, 0.2]);
    expect(trianglesOf(shapeOn(study, { finer: true }))).toBe(4 * trianglesOf(shapeOn(study, {})));
  });

  test("carries its sizes to dimensions nearby, with its nodes on the curves there", () => {
    const metrics = Array(shapeOn(study, {}).mesh.coordinates.length / 2).fill(isotropic(0.02));
    const [from, meshedAt] = [{ tiling: study.adaptivity.remeshed({}, metrics) }, { a: 0.03, b: 0.1 }];
    const tiling = study.adaptivity.carried(from, meshedAt);
    const { coordinates: xy, curves } = shapeOn(study, { meshedAt, tiling }).mesh;
    const radii = Array.from(curves.get("hv"), (node) => Math.hypot(xy[2 * node], xy[2 * node + 1]));
    expect(radii).toEqual(near(radii.map(() => 0.03)));
    expect(tiling.points.length / from.tiling.points.length).toEqual(near(1, 0.5));
  });

  test("is meshed at other dimensions on request, and cannot carry a mesh that has no sizes", () => {
    const meshedAt = { a: 0.04, b: 0.09 };
    expect(boundsOf(shapeOn(study, { meshedAt }).mesh.coordinates)[0][1]).toEqual(near(0.09));
    expect([shapeOn(study, {}).meshedAt, study.adaptivity.carried({}, meshedAt)]).toEqual([dimensions, undefined]);
  });
});

test("a drawing's fixed mesh is made finer by twice its refinement", () => {
  const [coarse, fine] = [0.1, 0.2].map((refinement) => load(spheres(), `geometry.refinement=${refinement}`));
  expect(shapeOn(coarse, { finer: true }).mesh.coordinates).toEqual(shapeOn(fine, {}).mesh.coordinates);
  expect(trianglesOf(shapeOn(fine, {}))).toBeGreaterThan(trianglesOf(shapeOn(coarse, {})));
});

test("a template whose mesh folds is refused, though its dimensions meet all rules", () => {
  expect(refusalOf(() => load(smallJoint(), "geometry.cone=360 mm"))).toContain(
    "geometry: the template's mesh folds at",
  );
});
