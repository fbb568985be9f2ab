// A shell script stands in for Gmsh. test/system runs the real one.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { parse } from "yaml";
import { InputError, SolveError } from "../../src/base/errors.ts";
import { runScript } from "../../src/node/gmsh.ts";
import { command } from "../support/cli.mjs";
import { scratch } from "../support/files.mjs";
import { gridMesh } from "../support/meshes.mjs";

const files = scratch();
afterEach(() => vi.unstubAllEnvs());
const MESHES = [1, 2].map((across) => files.mesh(gridMesh({ across, up: 1 })));
const saving = (set) => `cp ${MESHES[set]} "$out/${set}.msh"; echo 'w ${set + 1}.5e-3' >"$out/${set}.txt"`;

/** Returns a way to read the driver that it was last given. */
function gmshThat(script, mode = 0o755) {
  const program = files.fresh();
  writeFileSync(program, `#!/bin/sh\nout=$(dirname "$1"); cp "$1" ${program}.geo\n${script}\n`, { mode });
  vi.stubEnv("FIELDGRADE_GMSH", program);
  return () => readFileSync(`${program}.geo`, "utf8");
}
const summaryOf = (results) => results.map(({ file, values }) => [file.nodeTags.length, values.w]);

test("one process sets each set's constants, reads the script, meshes its curves and saves, and leaves no files", () => {
  const driver = gmshThat(`${saving(0)}; ${saving(1)}`);
  expect(summaryOf(runScript("a.geo", [{ w: 3 }, { w: 4 }], { points: 9, asked: ["w"] }))).toEqual([
    [4, 1.5e-3],
    [6, 2.5e-3],
  ]);
  const folder = dirname(/Save "(.*)"/.exec(driver())[1]);
  const linesOf = (set, w) => [
    `w = ${w};`,
    `Include "${join(process.cwd(), "a.geo")}";`,
    `Printf("") > "${folder}/${set}.txt";`,
    `If (Exists(w)) Printf("w %.17g", w) >> "${folder}/${set}.txt"; EndIf`,
    expect.stringMatching(/ElementOrder = 1;.*MshFileVersion = 4\.1;.*SaveAll = 1;/),
    expect.stringMatching(/^Transfinite Curve\{:\} = 9;.* Mesh 1;$/),
    `Save "${folder}/${set}.msh";`,
  ];
  expect(driver().trim().split("\n")).toEqual([...linesOf(0, 3), "Delete All;", ...linesOf(1, 4)]);
  expect(existsSync(folder)).toBe(false);
});

test("a script that cannot be read twice gets a process for each set, and without points its surfaces are meshed", () => {
  const driver = gmshThat(`grep -q Delete "$1" && echo 'Error   : Redefinition of macro'; ${saving(0)}`);
  expect(runScript("a.geo", [{ w: 3 }, { w: 4 }], {})).toHaveLength(2);
  expect(driver()).toMatch(/^w = 4;\n.*\nMesh 2;\n/s);
});

test.each([
  [`${saving(0)}; echo "Error   : '$PWD/a.geo', line 3: No." >&2; echo 'Error   : Later'`, "'a.geo', line 3: No"],
  [`${saving(0)}; exit 3`, "it stopped without a message"],
  ["", "it left before meshing. Remove Exit or Abort"],
])("Gmsh's failure is that of the design, and names its first cause (%#)", (script, cause) => {
  gmshThat(script);
  expect(() => runScript("a.geo", [{}], {})).toThrow(
    new SolveError(`a.geo: Gmsh failed: ${cause}. Open the script in Gmsh to mend it.`),
  );
});

test("a program that cannot be started is bad input", () => {
  gmshThat("", 0o644);
  const run = () => runScript("a.geo", [{}], {});
  expect(run).toThrow(InputError);
  expect(run).toThrow(/^Gmsh is needed for a.geo, and ".*" could not be started \(EACCES\)/);
});

test("a study from a script has its constants, and offers each as a variable within a fifth of itself", async () => {
  gmshThat(`${saving(0)}; printf 'w -10\\nz 0\\n' >"$out/0.txt"`);
  const [geo, path] = [files.write("own.geo", "DefineConstant[ w = -10, z = 0 ];"), join(files.folder, "own.yaml")];
  const { stdout } = await command("init", path, "--geo", geo, "--unit", "cm");
  const text = readFileSync(path, "utf8");
  expect(stdout).toContain(`The constants of ${geo}: w = -10, z = 0.`);
  expect(parse(text).geometry).toEqual({
    geo: "own.geo",
    unit: "cm",
    symmetry: "axisymmetric",
    axis: "y",
    dimensions: { w: -10, z: 0 },
  });
  expect(text).toContain("The mesh is 10 mm across.");
  expect(text.match(/# \w: \{ path.*/g)).toEqual([
    "# w: { path: geometry.dimensions.w, min: -12, max: -8 }",
    "# z: { path: geometry.dimensions.z, min: -0.2, max: 0.2 }",
  ]);
});
