import { expect, test } from "vitest";
import { solve } from "../../../src/index.ts";
import { scratch } from "../../support/files.mjs";
import { gridMesh, SIDES } from "../../support/meshes.mjs";

const files = scratch();
const mesh = files.mesh(gridMesh({ across: 2, up: 2, curves: SIDES }));

/** The warnings of a cube of 1 m that takes this power. */
async function warningsAt(watts, changes, material) {
  const study = {
    geometry: { mesh, unit: "m", symmetry: "planar" },
    materials: { body: { conductivity: watts, relativePermittivity: 1, ...material } },
    electrodes: { top: { dc: 1 }, bottom: { dc: 0 } },
    quantities: { power: { type: "joulePower" } },
    solver: { estimate: false },
    ...changes,
  };
  return (await solve(files.study(study))).warnings;
}

test("steady losses earn a warning once the best cooling would leave 100 K", async () => {
  // Each watt gives 1/400 K at its 4 m² of faces, and 1/32 K inside.
  expect(await warningsAt(2900)).toEqual([]);
  expect(await warningsAt(3000)).toEqual([expect.stringMatching(/^The losses, 3 kW in "body", would overheat it/)]);
});

test("those of a transient earn one once they fill its heat capacity", async () => {
  const lasting = (end) => warningsAt(1e6, { start: "electrostatic", time: { end, steps: 2 } });
  expect(await lasting(290)).toEqual([]);
  expect(await lasting(310)).toEqual([expect.stringMatching(/^The losses, 310 MJ in "body"/)]);
});

test("a temperature that is solved for earns one beyond 300 °C", async () => {
  const heatedFor = async (end) => {
    const changes = { heat: {}, time: { end, steps: 2 } };
    const warnings = await warningsAt(1e6, changes, { thermalConductivity: 1, heatCapacity: 1e6 });
    return warnings.filter((warning) => !warning.includes("no heat can leave"));
  };
  expect(await heatedFor(270)).toEqual([]);
  expect(await heatedFor(290)).toEqual([expect.stringMatching(/^The temperature reaches 310 °C, far beyond/)]);
});
