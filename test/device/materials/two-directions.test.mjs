import { expect, test } from "vitest";
import { runSensitivity } from "../../../src/design/commands/sensitivity.ts";
import { runSolve } from "../../../src/design/commands/solve.ts";
import { Formulation } from "../../../src/design/formulation/formulation.ts";
import { linesAlong, profileAt, profileSlopeAt } from "../../../src/device/materials/profile.ts";
import { profileDemands } from "../../../src/physics/accuracy/resolution.ts";
import { coax, dimension, optimized } from "../../support/coax.mjs";
import { relativeError } from "../../support/files.mjs";
import { refusalOf } from "../../support/refusal.mjs";
import { near } from "../../support/reports.mjs";

const EPS = { path: "materials.oil.relativePermittivity", min: 2, max: 12 };
const graded = (relativePermittivity, { refinement = 0.4, ...changes } = {}) =>
  coax({
    geometry: { refinement, symmetry: changes.symmetry ?? "axisymmetric" },
    materials: { oil: { relativePermittivity } },
    quantities: { C: { type: "capacitance", electrode: "hv" } },
    variables: changes.variables ?? { eps: EPS },
    ...changes.more,
  });

test("rows lie along the first direction, and are joined bilinearly", () => {
  const profile = { axis: 1, rowLength: 2, values: [1, 2, 3, 8, 5, 6] };
  expect([linesAlong(profile, 0), linesAlong(profile, 1)]).toEqual([
    [
      [1, 2],
      [3, 8],
      [5, 6],
    ],
    [
      [1, 3, 5],
      [2, 8, 6],
    ],
  ]);
  expect(
    [
      [1, 0.5],
      [0, 1],
      [0.5, 0.25],
    ].map((place) => profileAt(profile, place)),
  ).toEqual([8, 5, 3.5]);
  expect([0, 1].map((axis) => profileSlopeAt(profile, [0.5, 0.25], axis))).toEqual([3, 8]);
});

// With ε = (1 + x)(2 + 2y) between two plates, the field depends on x alone.
test("a product of two ramps gives its closed form, at second order", async () => {
  const exact = (8.8541878128e-12 * 3 * 0.008) / (0.04 * Math.LN2);
  const errors = [];
  for (const refinement of [0.5, 2]) {
    const study = graded(
      {
        along: ["x", "y"],
        values: [
          [2, 4],
          [4, 8],
        ],
      },
      { refinement, symmetry: "planar" },
    );
    errors.push(relativeError((await runSolve(study)).quantities.C, exact));
  }
  expect([errors[0] < 0.01, Math.log(errors[0] / errors[1]) / Math.log(4) > 1.6]).toEqual([true, true]);
});

test("gradients by its control values, and by a dimension that stretches it, are those of differences", async () => {
  const study = graded(
    {
      along: ["z", "r"],
      values: [
        [3, 9, 4],
        [7, 2, 5],
      ],
    },
    { variables: { eps: EPS, a: dimension("a", "5 mm", "15 mm") } },
  );
  const [adjoint, direct, differences] = await Promise.all(
    ["adjoint", "direct", "fd"].map((method) => runSensitivity(study, { method })),
  );
  expect(adjoint.design).toMatchObject({ "eps[0][1]": 9, "eps[1][0]": 7, "eps[1][2]": 5 });
  for (const [name, slope] of Object.entries(adjoint.gradients.C))
    for (const other of [direct, differences])
      expect(relativeError(other.gradients.C[name], slope), name).toBeLessThan(1e-5);
});

test("its smoothness is the mean squared slope in both directions", () => {
  const study = graded(
    { along: ["r", "z"], points: [3, 2], value: 2 },
    { variables: { eps: { ...EPS, smoothness: 2 } }, more: { minimize: { C: 1 } } },
  );
  const readings = { C: { value: 1, smooth: 1 } };
  // A plane that rises by 0.4 along r and by 0.3 along z.
  const { score } = new Formulation(study, study, [], readings).sampleOf(
    Float64Array.of(0, 0.3, 0.2, 0.5, 0.4, 0.7),
    [readings],
    1000,
  );
  expect(score).toEqual(near(1 + 2 * (0.4 ** 2 + 0.3 ** 2)));
});

test("a mesh is asked to follow it in each direction where it changes", () => {
  const { device } = graded({
    along: ["r", "z"],
    values: [
      [2, 2],
      [2, 2],
      [2, 40],
    ],
  }).cases[""];
  const { coordinates, triangles } = device.shape.mesh;
  const [, alongZ] = profileDemands(device, 0);
  const asked = [...alongZ.triangles].filter((_, e) => alongZ.metrics[e][2] > 0);
  const outermost = asked.map((t) => Math.max(...[0, 1, 2].map((k) => coordinates[2 * triangles[3 * t + k]])));
  expect([asked.length > 0, Math.min(...outermost) >= 0.03 - 1e-9]).toEqual([true, true]);
});

test("the best grading of a coaxial insulator leaves its field uniform", async () => {
  const more = {
    geometry: { refinement: 0.6, dimensions: { a: "25 mm" } },
    quantities: { peak: { type: "maxField", region: "oil", radius: "2 mm" } },
    minimize: { peak: 1 },
  };
  const { status, quantities, evaluations } = await optimized(
    graded({ along: ["r", "z"], points: [5, 2], value: 6 }, { more }),
  );
  expect([status, relativeError(quantities.peak, 4e6) < 0.01, evaluations < 25]).toEqual(["converged", true, true]);
});

test.each([
  [{ along: ["r", "z"], points: 3, value: 2 }, "points: must be two numbers, such as [8, 3]"],
  [{ along: "r", values: [[2, 3]] }, "values: must be a plain list"],
  [{ along: ["r", "z"], values: [2, 3] }, "values: must be rows"],
  [{ along: ["r", "z"], values: [[2, 3], [4]] }, "has rows of different lengths. Give each 2 values"],
  [{ along: ["r", "x"], points: [2, 2], value: 2 }, "names one direction twice"],
  [{ along: ["r", "z"], points: [40, 40], value: 2 }, "has 1600 control values, and the limit is 1024"],
])("%j is refused", (profile, message) => {
  expect(refusalOf(() => graded(profile))).toContain(message);
});
