import { expect, test } from "vitest";
import { solve } from "../../../src/index.ts";
import { scratch } from "../../support/files.mjs";
import { gridMesh, SIDES } from "../../support/meshes.mjs";

const files = scratch();
const mesh = files.mesh(gridMesh({ across: 1, up: 8, place: (u, v) => [2 * u, 2 * v], curves: SIDES }));
const cooled = { temperature: "20 °C" };

/** A slab between cooled electrodes, whose mean losses at a constant conductivity give it this rise: σÛ²/(16k). */
async function hottestWith(rise, thermal) {
  const study = {
    geometry: { mesh, unit: "mm", symmetry: "planar" },
    materials: { body: { conductivity: 1e-9, relativePermittivity: 3, thermalConductivity: 0.2, thermal } },
    electrodes: { top: { sine: { amplitude: Math.sqrt((16 * 0.2 * rise) / 1e-9), frequency: 50 } }, bottom: { dc: 0 } },
    time: { end: 0.02, steps: 16 },
    start: "periodic",
    heat: { boundaries: { top: cooled, bottom: cooled } },
    quantities: { hottest: { type: "maxTemperature", region: "body" } },
    solver: { estimate: false },
  };
  return (await solve(files.study(study))).quantities.hottest - 273.15;
}

test("a periodic state just below 300 °C is a result", async () => {
  expect(await hottestWith(272)).toBeCloseTo(292, -1);
});

test.each([
  ["just above it", 288, undefined],
  ["whose losses feed their own heat", 40, { law: "exponential", coefficient: 0.05 }],
])("one %s is runaway, with its hot spot", async (_, rise, thermal) => {
  await expect(hottestWith(rise, thermal)).rejects.toThrow(
    /thermal runaway: its mean losses take \(\d, [\d.]+\) mm in "body" above 300 °C/,
  );
});
