import { expect, test } from "vitest";
import { gmshText } from "../../../src/formats/gmsh/write.ts";
import { solve } from "../../../src/index.ts";
import { loadStudy } from "../../../src/node/host.ts";
import { GAS, plates, spheres } from "../../support/drawings.mjs";
import { relativeError, scratch } from "../../support/files.mjs";
import { refusalOf } from "../../support/refusal.mjs";
import { quantitiesOf } from "../../support/values.mjs";

const files = scratch();

async function errorsOf(study, exact, refinements) {
  const path = files.study(study);
  const results = await Promise.all(
    refinements.map((refinement) => solve(path, { set: { "geometry.refinement": refinement } })),
  );
  expect(results.flatMap(({ warnings }) => warnings)).toEqual([]);
  return results.map(({ quantities }) => relativeError(quantities.surface, exact));
}
const orderOf = ([coarse, fine]) => Math.log(coarse / fine) / Math.log(4);

test("on a sphere it converges at second order", async () => {
  const errors = await errorsOf(spheres(), 1e4 / 9e-4, [0.5, 1, 2]);
  expect(errors[1]).toBeLessThan(5e-3);
  expect(orderOf([errors[0], errors[2]])).toBeGreaterThan(1.7);
});

test("a coarse mesh is refined along its curves; the flaws of its triangles remain, and cost half an order", async () => {
  const { mesh } = loadStudy(files.study(spheres()), ["geometry.refinement=0.5"]).cases[""].device.shape;
  const geometry = { mesh: files.mesh(gmshText(mesh, 1e-3)), unit: "mm", symmetry: "axisymmetric" };
  expect(orderOf(await errorsOf(spheres({ geometry, variables: {} }), 1e4 / 9e-4, [1, 4]))).toBeGreaterThan(1.4);
});

test("it converges faster than first order in a nonlinear material, which holds space charge", async () => {
  // With σ ∝ E, the current gives E ∝ 1/r between spheres.
  const gas = { ...GAS, conductivity: { law: "power", base: 1e-15, field: "1 V/m", exponent: 1 } };
  const errors = await errorsOf(spheres({ materials: { gas } }), 1e7 / Math.log(10), [0.5, 2]);
  expect(errors[1]).toBeLessThan(3e-3);
  expect(orderOf(errors)).toBeGreaterThan(1.4);
});

test("on an interface it is read on one side, with its tangential part", async () => {
  const rod = { curves: { rim: { centre: [50, 50], radius: 1 } }, regions: { gas: [3, 3], rod: [50, 50] } };
  const quantities = Object.fromEntries(
    [
      ["gas", "gas"],
      ["rod", "rod"],
      ["both", undefined],
    ].map(([name, region]) => [name, { type: "maxSurfaceField", curve: "rim", region }]),
  );
  const fieldsFor = (ratio) =>
    quantitiesOf(
      files.study(plates(rod, { materials: { gas: GAS, rod: { ...GAS, conductivity: ratio * 1e-15 } }, quantities })),
      { "geometry.refinement": 1 },
    );
  const [better, worse] = [await fieldsFor(4), await fieldsFor(0.25)];
  for (const [got, wanted] of [
    [better.gas, 1.6e6],
    [better.rod, 0.4e6],
    [better.both, 1.6e6],
    [worse.gas, 1.6e6],
  ])
    expect(relativeError(got, wanted)).toBeLessThan(5e-3);
});

test("a sharp corner and the edge of a foil earn a warning, and a fillet does not", () => {
  const warningsFor = (bump) =>
    loadStudy(
      files.study(
        plates(
          { curves: { bump } },
          {
            electrodes: { hv: { dc: 1 }, ground: { dc: 0 }, bump: { dc: 0 } },
            quantities: { e: { type: "maxSurfaceField", curve: "bump" } },
          },
        ),
      ),
    ).warnings;
  expect(
    warningsFor([
      [20, 0],
      [30, 20],
      [40, 0],
    ]),
  ).toEqual([expect.stringMatching(/sharp corner or edge at \(30, 20\) mm\./)]);
  expect(
    warningsFor([
      [20, 0],
      [20, 20],
    ]),
  ).toEqual([expect.stringMatching(/at \(20, 20\) mm\./)]);
  expect(warningsFor([[20, 0], { to: [30, 20], fillet: 2 }, [40, 0]])).toEqual([]);
});

test("a curve that does not border the region is refused", () => {
  const study = plates(
    {
      curves: {
        seam: [
          [0, 50],
          [100, 50],
        ],
      },
      regions: { gas: [3, 3], oil: [3, 97] },
    },
    { quantities: { e: { type: "maxSurfaceField", curve: "hv", region: "gas" } } },
  );
  expect(refusalOf(() => loadStudy(files.study(study)))).toMatch(
    /quantities.e: the curve "hv" does not border the region "gas"/,
  );
});
