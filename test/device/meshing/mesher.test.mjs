import { expect, test } from "vitest";
import { times } from "../../../src/base/vectors.ts";
import { distance } from "../../../src/device/geometry/mesh.ts";
import { solve } from "../../../src/index.ts";
import { loadStudy } from "../../../src/node/host.ts";
import { plates } from "../../support/drawings.mjs";
import { relativeError, scratch } from "../../support/files.mjs";
import { tryDrawing } from "../../support/random-drawings.mjs";

const files = scratch();
const meshOf = (study) => loadStudy(files.study(study)).cases[""].device.shape.mesh;

test("random drawings give a sound mesh of the right area, or a message that names the place", { tags: "slow" }, () => {
  const tried = times(70, tryDrawing);
  expect(tried.filter(({ fault, error }) => fault || error > 0.01)).toEqual([]);
  expect(tried.filter(({ refusal, family }) => refusal && !(family === "scribble" && /\) mm/.test(refusal)))).toEqual(
    [],
  );
});

test("a thin conductor on the axis is resolved, though its outline is straight", async () => {
  const curves = {
    hv: [
      [5, 0],
      [5, 300],
    ],
    ground: [
      [120, 0],
      [120, 300],
    ],
    sides: [0, 300].map((z) => [
      [5, z],
      [120, z],
    ]),
  };
  const quantities = { mean: { type: "maxField", region: "gas", radius: "0.2 mm" }, power: { type: "joulePower" } };
  const { mean, power } = (
    await solve(files.study(plates({ symmetry: "axisymmetric", curves, regions: { gas: [50, 50] } }, { quantities })))
  ).quantities;
  // The middle of a half disc is 4r / 3π from its straight side.
  expect(relativeError(mean, 1e5 / (5.085e-3 * Math.log(24)))).toBeLessThan(0.02);
  expect(relativeError(power, (2 * Math.PI * 0.3e-5) / Math.log(24))).toBeLessThan(3e-3);
});

test("triangles are well shaped, small at the end of a foil, and follow the refinement", () => {
  const study = (refinement) =>
    plates(
      {
        refinement,
        curves: {
          foil: [
            [0, 50],
            [40, 50],
          ],
        },
      },
      { electrodes: { hv: { dc: 1 }, ground: { dc: 0 }, foil: { floating: true } } },
    );
  const { coordinates: xy, triangles, curves } = meshOf(study(1));
  const leastAngles = times(triangles.length / 3, (t) => {
    const [a, b, c] = [0, 1, 2]
      .map((k) => distance(xy, triangles[3 * t + k], triangles[3 * t + ((k + 1) % 3)]))
      .sort((p, q) => p - q);
    return (Math.acos((b * b + c * c - a * a) / (2 * b * c)) * 180) / Math.PI;
  });
  expect(Math.min(...leastAngles)).toBeGreaterThan(20);
  const foil = curves.get("foil");
  expect(distance(xy, foil.at(-1), foil.at(-2))).toBeLessThan(0.2 * distance(xy, foil[0], foil[1]));
  expect(meshOf(study(2)).coordinates.length / xy.length).toBeCloseTo(3.8, 0);
});
