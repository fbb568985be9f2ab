import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { posesOf } from "../../src/design/study/geometry/figures.ts";
import { solve } from "../../src/index.ts";
import { fieldgrade } from "../support/cli.mjs";
import { spheres } from "../support/drawings.mjs";
import { relativeError, scratch } from "../support/files.mjs";
import { scriptOf } from "../support/outline-script.mjs";

const files = scratch();
const GROUPS = (hv, ground) =>
  `Physical Surface("gas") = {1}; Physical Curve("hv") = {${hv}}; Physical Curve("ground") = {${ground}};\n`;
const BUILT_IN = `DefineConstant[ a = {10, Name "inner, [mm]"}, b = 100 ];
Point(1) = {0, 0, 0}; Point(2) = {a, 0, 0}; Point(3) = {0, a, 0}; Point(4) = {b, 0, 0}; Point(5) = {0, b, 0};
Circle(1) = {2, 1, 3}; Line(2) = {3, 5}; Circle(3) = {5, 1, 4}; Line(4) = {4, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; ${GROUPS(1, 3)}`;
const CASCADE = `SetFactory("OpenCASCADE"); DefineConstant[ a = 10 ];
Disk(2) = {0, 0, 0, 100}; Disk(3) = {0, 0, 0, a}; Rectangle(4) = {0, 0, 0, 200, 200};
BooleanDifference(5) = { Surface{2}; Delete; }{ Surface{3}; Delete; };
BooleanIntersection(1) = { Surface{5}; Delete; }{ Surface{4}; Delete; };
inner() = Curve In BoundingBox{-1, -1, -1, a + 1, a + 1, 1};
outer() = Curve{:}; outer() -= inner();
outer() -= Curve In BoundingBox{-1, -1, -1, 101, 1, 1}; outer() -= Curve In BoundingBox{-1, -1, -1, 1, 101, 1};
${GROUPS("inner()", "outer()")}`;
let count = 0;
const studyOf = (script, dimensions = { a: "1 cm" }) =>
  files.study(
    spheres({
      geometry: { geo: files.write(`script ${++count}.geo`, script), unit: "mm", symmetry: "axisymmetric", dimensions },
    }),
  );
const run = (command, path, ...flags) => fieldgrade([command, path, ...flags, "--json", "--out", files.fresh()]);

test.each([
  ["the built-in kernel", BUILT_IN],
  ["OpenCASCADE", CASCADE],
  [
    "a macro, and its own meshing",
    `Macro Idle\nx = 1;\nReturn\nCall Idle;\n${BUILT_IN}Mesh.ElementOrder = 2; Recombine Surface{1}; Mesh 2;\n`,
  ],
])("a script with %s gives the closed form, and passes the Taylor test", async (_, script) => {
  const { json, stderr } = await run("sensitivity", studyOf(script), "--verify");
  expect(json?.taylor, stderr).toMatchObject([{ passed: true, order: expect.closeTo(2, 0) }]);
  expect(relativeError(json.quantities.surface, 1e4 / 9e-4)).toBeLessThan(5e-3);
  expect(relativeError(json.gradients.surface.a, (-1e4 * 0.08) / 9e-4 ** 2)).toBeLessThan(0.01);
});

test("a whole circle is one curve of a script", async () => {
  const script = `SetFactory("OpenCASCADE"); DefineConstant[ a = 10 ]; Circle(1) = {0, 0, 0, a}; Circle(2) = {0, 0, 0, 100};
  Curve Loop(1) = {2}; Curve Loop(2) = {1}; Plane Surface(1) = {1, 2}; ${GROUPS(1, 2)}`;
  const { json } = await run("sensitivity", studyOf(script), "--set", "geometry.symmetry=planar");
  expect(relativeError(json.quantities.surface, 1e7 / Math.log(10))).toBeLessThan(5e-3);
  expect(relativeError(json.gradients.surface.a, (1e9 * (1 - Math.log(10))) / Math.log(10) ** 2)).toBeLessThan(0.02);
});

test.each([
  ["is fixed", ["--set", "geometry.refinement=1"], ({ quantities }) => 1e-7 * quantities.surface],
  // A saved optimum has its mesh adapted anew.
  ["adapts", [], ({ errors }) => errors.surface],
])("a script whose mesh %s is optimized, and its run folder holds what it includes", async (_, flags, allowedBy) => {
  mkdirSync(join(files.folder, "parts"), { recursive: true });
  files.write("parts/body.geo", BUILT_IN);
  const out = files.fresh();
  const { json } = await fieldgrade([
    "optimize",
    studyOf('Include "parts/body.geo";\n'),
    ...flags,
    "--json",
    "--out",
    out,
  ]);
  expect([json.status, json.design.a]).toEqual(["converged", expect.closeTo(0.05, 2)]);
  const again = await solve(join(out, "optimum.yaml"));
  expect(Math.abs(again.quantities.surface - json.quantities.surface)).toBeLessThan(allowedBy(json));
});

test.each([
  [BUILT_IN.replace(/DefineConstant.*/, "a = 10; b = 100;"), /dimensions.a: is not a DefineConstant/],
  [BUILT_IN.replace("Point(1)", "a = 20; Point(1)"), /dimensions.a: .* assigns it another value, 20/],
  [BUILT_IN.replace("Line(2)", "Lime(2)"), /geometry.geo: .*Gmsh failed: .*line 3/],
])("a fault of a script is named", async (script, message) => {
  expect(await run("solve", studyOf(script))).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

test("so is a missing Gmsh", async () => {
  const { status, stderr } = await fieldgrade(["solve", studyOf(BUILT_IN), "--out", files.fresh()], {
    env: { PATH: files.folder },
  });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/"gmsh" was not found.*FIELDGRADE_GMSH/)]);
});

test("and a change of topology", async () => {
  const { json } = await run(
    "check",
    studyOf(`${BUILT_IN}If (a > 60) Point(9) = {70, 70, 0}; Line(9) = {9, 4}; EndIf\n`),
  );
  expect(json.warnings).toEqual([expect.stringMatching(/topology changes at a = 90 mm/)]);
});

test("init lists a script's constants, and writes a study that runs", async () => {
  const path = join(files.folder, "new.yaml");
  const { stdout } = await fieldgrade(["init", path, "--geo", files.write("listed.geo", BUILT_IN), "--unit", "mm"]);
  expect(stdout).toContain("a = 10, b = 100");
  expect((await run("check", path)).json.status).toBe("done");
});

test.each(["termination", "bushing", "corona-ring", "spacer", "stress-cone"])(
  "the optimum of the %s agrees to one percent with Gmsh's mesh of it",
  async (name) => {
    const [path, out] = [join(files.folder, `${name}.yaml`), files.fresh()];
    await fieldgrade(["init", path, "--template", name]);
    const { json } = await fieldgrade(["optimize", path, "--json", "--out", out]);
    expect([json.status, json.warnings]).toEqual(["converged", []]);
    const [{ figure }] = posesOf("optimum.yaml", readFileSync(join(out, "optimum.yaml"), "utf8"), []);
    const mesh = join(out, "by-gmsh.msh");
    execFileSync("gmsh", [files.write(`${name}.geo`, scriptOf(figure.outline)), "-2", "-v", "1", "-o", mesh]);
    const { geometry, variables: _, ...study } = parse(readFileSync(join(out, "optimum.yaml"), "utf8"));
    const { symmetry, copies, open, curves } = geometry;
    // A mesh file has no dimensions for formulas, and each copy of a floating curve is named by itself.
    const measured = Object.entries(study.quantities).filter(([, { type }]) => type !== "formula");
    const electrodes = Object.entries(study.electrodes).flatMap(([key, own]) =>
      curves[key]?.repeat ? Array.from({ length: curves[key].repeat }, (_, i) => [`${key}[${i}]`, own]) : [[key, own]],
    );
    const { quantities } = await solve(
      files.study({
        ...study,
        geometry: { mesh, unit: "mm", symmetry, copies, open },
        electrodes: Object.fromEntries(electrodes),
        quantities: Object.fromEntries(measured),
        minimize: {},
      }),
      // The reference's own error in time must not count.
      { set: study.time && !study.time.steps ? { "time.tolerance": 5e-4 } : {} },
    );
    const gaps = Object.keys(quantities).map((key) => relativeError(json.quantities[key], quantities[key]));
    expect(Math.max(...gaps)).toBeLessThan(0.01);
  },
);
