import fc from "fast-check";
import { expect, test } from "vitest";
import { SILENT } from "../../../src/design/commands/context.ts";
import { runOptimize } from "../../../src/design/commands/optimize.ts";
import { cableJoint, cableJointSettings } from "../../../src/device/geometry/cable-joint.ts";
import { areaInDisc } from "../../../src/device/geometry/disc.ts";
import { signedArea } from "../../../src/device/geometry/mesh.ts";
import { meshFault } from "../../../src/formats/gmsh/soundness.ts";
import { solve } from "../../../src/index.ts";
import { loadStudy } from "../../../src/node/host.ts";
import { relativeError, scratch } from "../../support/files.mjs";
import { smallJoint } from "../../support/joint.mjs";
import { layers, layersStudy, SIDES } from "../../support/meshes.mjs";
import { NO_ESTIMATE } from "../../support/values.mjs";

const files = scratch();
const DEFAULTS = Object.fromEntries(
  Object.entries(cableJointSettings).map(([name, setting]) => [name, setting.default]),
);
const between = (min, max) => fc.oneof(fc.constantFrom(min, max), fc.double({ min, max, noNaN: true }));

test("the template is sound and has the drawn area everywhere in its bounds", () => {
  const shape = cableJoint(DEFAULTS, 0.6);
  const designs = fc.record({
    thickness: between(1.5e-3, 6e-3),
    length: between(0.15, 0.35),
    nose: between(4e-3, 0.02),
    cone: between(0.06, 0.16),
  });
  const property = fc.property(designs, ({ thickness, length, nose, cone }) => {
    const coordinates = shape.place({ ...DEFAULTS, thickness, length, nose, cone });
    expect(meshFault({ ...shape.mesh, coordinates })).toBeUndefined();
    const areaOf = (region) =>
      [...shape.mesh.regions.get(region)].reduce((sum, t) => sum + signedArea(coordinates, shape.mesh.triangles, t), 0);
    const silicone =
      (0.055 - thickness) * (0.12 + length - cone / 2) - nose * (0.12 - nose) - (Math.PI * nose ** 2) / 4;
    expect(relativeError(areaOf("fgm"), thickness * length)).toBeLessThan(1e-9);
    expect(relativeError(areaOf("sir"), silicone)).toBeLessThan(1e-3);
  });
  fc.assert(property, { seed: 5, numRuns: 150 });
});

test("the template takes another cable, whose far end is a plain coaxial line", async () => {
  const geometry = {
    template: "cable-joint",
    conductorRadius: "9 mm",
    cableRadius: "19 mm",
    jointRadius: "45 mm",
    connectorEnd: "30 mm",
    deflectorEnd: "55 mm",
    cableEnd: "300 mm",
    length: "110 mm",
    cone: "50 mm",
    nose: "4 mm",
    refinement: 2,
  };
  const quantities = { far: { type: "potential", point: ["14 mm", "290 mm"] } };
  const result = await solve(
    files.study(smallJoint({ geometry, quantities, variables: {}, minimize: {}, constraints: {}, time: { end: 0 } })),
    { set: NO_ESTIMATE },
  );
  expect(relativeError(result.quantities.far, (320e3 * Math.log(19 / 14)) / Math.log(19 / 9))).toBeLessThan(3e-3);
});

test("the parts of a disc in a fan of triangles make up the disc", () => {
  const rim = [
    [3, 0],
    [0.5, 0.6],
    [-2, 2],
    [-0.9, -0.1],
    [0.2, -4],
  ];
  const inner = rim.map((point, i) => [0, 0, ...point, ...rim[(i + 1) % 5]]);
  const outer = rim.flatMap((point, i) => {
    const [next, far, nextFar] = [rim[(i + 1) % 5], point.map((x) => 9 * x), rim[(i + 1) % 5].map((x) => 9 * x)];
    return [
      [...point, ...far, ...nextFar],
      [...point, ...nextFar, ...next],
    ];
  });
  const total = [...inner, ...outer].reduce(
    (sum, corners) => sum + areaInDisc(Float64Array.from(corners), 1.5, new Float64Array(6)),
    0,
  );
  expect(total).toBeCloseTo(Math.PI * 1.5 ** 2, 12);
});

const movable = (changes) =>
  layersStudy(files.mesh(layers({ across: 4, up: 8, curves: { ...SIDES, seam: (_, v) => v === 0.5 } })), changes);

test("a moved interface gives the resistance of the moved layers", async () => {
  const study = movable();
  study.geometry.shapes = { raise: { move: "seam", direction: [0, 2], by: "0.2 m" } };
  const { quantities } = await solve(files.study(study));
  expect(relativeError(quantities.power, 64 / (0.3 / 1 + 0.7 / 3))).toBeLessThan(1e-9);
});

test.each(["sqp", "lbfgsb"])("the mesh does not stop a shape that %s moves", async (optimizer) => {
  const study = movable({
    variables: { raise: { path: "geometry.shapes.raise.by", min: -0.1, max: 0.48 } },
    minimize: { power: -1 },
  });
  study.geometry.shapes = { raise: { move: "seam", direction: [0, 1] } };
  const result = await runOptimize(loadStudy(files.study(study)), { optimizer }, { listener: SILENT });
  expect([result.status, result.design.raise, result.warnings]).toEqual(["converged", 0.48, []]);
  const set = { "geometry.shapes.raise.by": 0.48 };
  for (const { quantities } of [result, await solve(files.study(study), { set })])
    expect(relativeError(quantities.power, 64 / (0.02 / 1 + 0.98 / 3))).toBeLessThan(1e-9);
});
