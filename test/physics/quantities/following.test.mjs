// Quantities whose points and boxes follow the dimensions.
import { expect, test } from "vitest";
import { runSensitivity } from "../../../src/design/commands/sensitivity.ts";
import { runSolve } from "../../../src/design/commands/solve.ts";
import { Session } from "../../../src/design/session/session.ts";
import { coax, dimension, fieldAt, potentialAt } from "../../support/coax.mjs";
import { relativeError } from "../../support/files.mjs";
import { refusalOf } from "../../support/refusal.mjs";

const box = (from, to = "60 mm") => [
  [from, "2.3 mm"],
  [to, "5.9 mm"],
];
const discs = (within) => ({ type: "maxField", region: "oil", radius: "0.4 mm", within });
const QUANTITIES = {
  probe: { type: "potential", point: ["a + c", 0.0031] },
  mean: { type: "meanField", from: ["a + 1.1", "3.1 mm"], to: ["2 * a + c", "c / 3"] },
  discs: discs(box("a + c")),
  tiny: discs([
    ["2 * a + c", "3.11 mm"],
    ["2 * a + c + 0.01", "3.12 mm"],
  ]),
  surface: { type: "maxSurfaceField", curve: "cut", within: box("a + c", "40 mm") },
  windows: { type: "maxTangentialField", curve: "cut", window: "2 mm", within: box("a + c") },
};
const following = (refinement, quantities = QUANTITIES, changes) =>
  coax({
    geometry: {
      refinement,
      dimensions: { c: "7.3 mm" },
      curves: {
        cut: [
          ["a + 1", 4],
          ["b - 1", 4],
        ],
      },
    },
    quantities,
    variables: { a: dimension("a", "5 mm", "15 mm"), c: dimension("c", "1 mm", "9 mm") },
    ...changes,
  });
const EXACT = {
  probe: potentialAt(0.0173),
  mean: (potentialAt(0.0111) - potentialAt(0.0273)) / Math.hypot(0.0162, 0.0031 - 0.0073 / 3),
  discs: fieldAt(0.0173),
  tiny: fieldAt(0.0273),
  surface: fieldAt(0.0173),
  windows: (potentialAt(0.0163) - potentialAt(0.0183)) / 0.002,
};

test("they have their closed forms, and their gradients by every method are those of differences", async () => {
  const study = following(0.5);
  expect(study.warnings).toEqual([]);
  const [adjoint, direct, differences] = await Promise.all(
    ["adjoint", "direct", "fd"].map((method) => runSensitivity(study, { method })),
  );
  for (const [name, value] of Object.entries(EXACT)) {
    expect(relativeError(adjoint.quantities[name], value), name).toBeLessThan(0.02);
    for (const by of ["a", "c"])
      for (const other of [direct, differences])
        expect(relativeError(other.gradients[name][by], adjoint.gradients[name][by]), `${name} by ${by}`).toBeLessThan(
          1e-4,
        );
  }
  expect(adjoint.peaks.discs.point[0]).toBeCloseTo(0.0173, 9);
});

test("a maximum on the side of its box converges at second order", async () => {
  const errors = [];
  for (const refinement of [0.25, 1]) {
    const boxes = [14, 17.3, 21, 25.2, 31].map((r) => [r, { ...QUANTITIES.surface, within: box(`${r} mm`) }]);
    const { quantities } = await runSolve(following(refinement, Object.fromEntries(boxes)));
    errors.push(Math.hypot(...boxes.map(([r]) => relativeError(quantities[r], fieldAt(r / 1000)))));
  }
  expect(Math.log(errors[0] / errors[1]) / Math.log(4)).toBeGreaterThan(1.6);
});

test("the error of another design is estimated where its points then are", async () => {
  const { solved } = await new Session(following(0.5, { probe: QUANTITIES.probe }, { solver: {} })).solve({ c: 0.002 });
  const off = Math.abs(solved.quantities.probe - potentialAt(0.012));
  expect([off < 2 * solved.errors.probe, solved.errors.probe < 1e3]).toEqual([true, true]);
});

test("the hottest place within a box is on its side, and moves with it", async () => {
  const { quantities, gradients } = await runSensitivity(
    following(
      0.5,
      { hot: { type: "maxTemperature", region: "oil", within: box("a + c") } },
      {
        materials: { oil: { relativePermittivity: 2, thermalConductivity: 1 } },
        heat: { boundaries: { hv: { temperature: 400 }, ground: { temperature: 300 } } },
      },
    ),
    { method: "adjoint" },
  );
  expect(relativeError(quantities.hot - 300, potentialAt(0.0173) / 1000)).toBeLessThan(0.01);
  expect(relativeError(gradients.hot.c, -fieldAt(0.0173) / 1000)).toBeLessThan(0.08);
});

test.each([
  [discs(box("60 mm", "70 mm")), 'within: no part of "oil" lies within the box from (60, 2.3) mm to (70, 5.9) mm'],
  [discs(box("20 mm", "20 mm")), "within: has no area"],
  [discs([1, 2]), "within.0: must be [x, y]"],
  [discs(box("a + k")), 'within.0.0: there is no dimension "k"'],
  [{ type: "potential", point: ["b + 1", 0.001] }, "point: the probe at (51, 1) mm is outside the mesh"],
])("%j is refused", (quantity, message) => {
  expect(refusalOf(() => following(0.2, { quantity }))).toContain(message);
});
