import { expect, test } from "vitest";
import { solve } from "../../src/index.ts";
import { command } from "../support/cli.mjs";
import { scratch } from "../support/files.mjs";
import { gridMesh, SIDES } from "../support/meshes.mjs";
import { near } from "../support/reports.mjs";

const files = scratch();
const mesh = files.mesh(gridMesh({ across: 1, up: 2, curves: SIDES }));

/** The conductivity that a study takes from a table at a field in kV/mm, and the warnings. */
async function measured(table, field) {
  const study = {
    geometry: { mesh, unit: "mm", symmetry: "planar" },
    materials: {
      body: { conductivity: { law: "table", file: files.write("law.csv", table) }, relativePermittivity: 1 },
    },
    electrodes: { top: { dc: 1e3 * field }, bottom: { dc: 0 } },
    quantities: { power: { type: "joulePower" } },
    solver: { estimate: false },
  };
  const { quantities, warnings } = await solve(files.study(study));
  return [(1e12 * quantities.power) / (1e3 * field) ** 2, ...warnings];
}
const HEAD = "E (kV/mm),sigma (pS/m)\n";

test.each([
  ["a repeated field gets the geometric mean", `${HEAD}1,1\n2,4\n3,50\n2,9\n`, 2, 6, /:5: .* also in line 3/],
  ["a point that is repeated exactly is no news", `${HEAD}1,1\n2,4\n3,50\n2,4\n`, 2, 4],
  ["a gentle dip is kept", `${HEAD}1,10\n2,9\n3,50\n`, 2, 9],
  ["a steep one shares its mean", `${HEAD}1,1\n2,12.1\n2.1,10\n3,50\n`, 2.1, 11, /:4: .* by at most 10%/],
  ["bare numbers are SI", "E,sigma\n1e6,1e-12\n2e6,4e-12\n", 2, 4, /has no unit in its heading/],
  ["negative fields count by their size", "E (kV/mm),J (µA/m²)\n-1,-1\n-2,-8\n", 2, 4],
  ["old line ends and a DOS end mark are read", `${HEAD}1,1\n2,4\n\u001a`.replaceAll("\n", "\r"), 2, 4],
])("%s", async (_, table, field, picosiemens, ...warnings) => {
  expect(await measured(table, field)).toEqual([
    near(picosiemens),
    ...warnings.map((words) => expect.stringMatching(words)),
  ]);
});

test.each([
  ["one field", `${HEAD}1,1\n1,2\n`, /at least two different points/],
  ["a dip of a third", `${HEAD}1,1\n2,16.9\n2.1,10\n3,50\n`, /current would fall.*Remove the point/],
  ["a conductivity of 0", `${HEAD}1,0\n2,1\n`, /:2: the conductivity is not positive/],
  ["voltages", "U (V),I (A)\n1,1\n2,4\n", /Fit a law with `fieldgrade fit`, adding --thickness and --area/],
  ["the bytes of an old workbook", Buffer.from("d0cf11e0a1b1", "hex"), /old or a protected workbook/],
])("a table with %s is refused", async (_, table, message) => {
  await expect(measured(table, 1)).rejects.toThrow(message);
});

test("temperatures without a unit are refused, and so is a folder", async () => {
  const stderrOf = async (path) => (await command("fit", path, "--out", files.fresh())).stderr;
  const bare = files.write("bare.csv", "E (kV/mm),sigma (S/m),temperature\n1,1,20\n2,3,70\n");
  expect(await stderrOf(bare)).toMatch(/the temperatures have no unit/);
  expect(await stderrOf(files.folder)).toMatch(/it is a folder/);
});
