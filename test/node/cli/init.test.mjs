import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { command } from "../../support/cli.mjs";
import { circleOn, dxfText, record } from "../../support/dxf.mjs";
import { femmText, platesWith } from "../../support/femm.mjs";
import { relativeError, scratch } from "../../support/files.mjs";
import { gridMesh, SIDES } from "../../support/meshes.mjs";

const files = scratch();

async function written(...words) {
  const path = join(files.fresh(), "own.yaml");
  const { status, stdout, stderr } = await command("init", path, ...words);
  expect([status, stdout], stderr).toEqual([0, expect.stringMatching(/Next:\n {2}fieldgrade check .*own.yaml/)]);
  expect(existsSync(join(dirname(path), "study.schema.json"))).toBe(true);
  return parse(readFileSync(path, "utf8"));
}

const meshOf = (place, regionOf) => {
  const curves = { earth: SIDES.left, HV: SIDES.right, fgm_surface: (u) => u === 0.5 };
  return files.mesh(gridMesh({ across: 2, up: 1, place, regionOf, curves }));
};

test("a new study is the joint, or the example that is named", async () => {
  expect(await written()).toMatchObject({ version: 1, geometry: { template: "cable-joint" } });
  const example = parse(readFileSync("studies/drawings/bushing.yaml", "utf8"));
  expect(await written("--template", "bushing")).toEqual({ version: 1, ...example });
});

test("a mesh's electrodes, grading layer and interface are guessed from their names", async () => {
  const mesh = meshOf(
    (u, v) => [400 * u, 100 * v],
    (u) => (u < 0.5 ? "oil" : "stress layer"),
  );
  expect(await written("--mesh", mesh, "--unit", "mm")).toMatchObject({
    geometry: { mesh: expect.stringMatching(/^\.\.\/mesh-\d+\.msh$/), unit: "mm" },
    electrodes: { HV: { dc: "100 kV" }, earth: { dc: "0 V" } },
    materials: { oil: { conductivity: "1e-15 S/m" }, "stress layer": { conductivity: { law: "fgm" } } },
    quantities: { peakField: { curve: "fgm_surface", window: "2 mm" } },
    variables: { a2: { path: "materials.stress layer.conductivity.a2" } },
  });
});

test.each([
  [0, -1, { symmetry: "axisymmetric", axis: "y" }],
  [-1, 0, { symmetry: "axisymmetric", axis: "x" }],
  [-1, -1, { symmetry: "planar" }],
])("a mesh that begins at (%d, %d) is taken for %j", async (x, y, geometry) => {
  const mesh = meshOf((u, v) => [x + 2 * u, y + 2 * v]);
  expect(await written("--mesh", mesh, "--unit", "m")).toMatchObject({ geometry });
});

test("two spheres from CAD solve to their capacitance, and init says what it left out", async () => {
  const entities = [circleOn("0", [80, 200], 30), circleOn("0", [80, 200], 70), record("HATCH")];
  const [drawing, path] = [
    files.write("spheres.dxf", dxfText(entities, { header: [] })),
    join(files.fresh(), "own.yaml"),
  ];
  const { stdout } = await command("init", path, "--dxf", drawing, "--unit", "mm", "--axis", "y=200");
  expect(stdout).toMatch(/Left out: hatching.*"c1" and "c2" are guesses.*fieldgrade solve /s);
  const { json } = await command("solve", path, "--json", "--out", files.fresh());
  const capacitance = (4 * Math.PI * 8.8541878e-12) / (1 / 0.03 - 1 / 0.07);
  expect(relativeError(json.quantities.energy, (capacitance * 1e10) / 2)).toBeLessThan(0.005);
});

test("a FEMM problem keeps its names and voltages", async () => {
  expect(await written("--femm", files.write("plates.fee", femmText(platesWith())))).toMatchObject({
    materials: { paper: { relativePermittivity: 4 } },
    electrodes: { top: { dc: "100 V" }, earth: { dc: "0 V" } },
  });
});

test.each([
  [["--axis", "x=0"], /--axis is the axis of a DXF drawing/],
  [["--femm", "a.fee", "--unit", "mm"], /cannot be used with/],
  [["--dxf", "package.json"], /package.json: this is not a DXF file/],
  [["--mesh", "a.msh"], /does not say its unit/],
  [["--mesh", "a.msh", "--unit", "kV"], /--unit: "kV" is not a unit of length/],
  [["--mesh", "a.msh", "--template", "joint"], /cannot be used with/],
])("%j is refused", async (words, message) => {
  const path = join(files.fresh(), "own.yaml");
  expect(await command("init", path, ...words)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(existsSync(path)).toBe(false);
});
