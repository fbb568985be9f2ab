import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { command } from "../../support/cli.mjs";
import { scratch } from "../../support/files.mjs";
import { layersStudy } from "../../support/meshes.mjs";

// What is told of a Gmsh script without running it.
const files = scratch();
beforeEach(() => vi.stubEnv("FIELDGRADE_GMSH", join(files.folder, "no-gmsh")));
afterEach(() => vi.unstubAllEnvs());

files.write("more.geo", "DefineConstant[ included = 1 ];");
const geo = files.write(
  "device.geo",
  `DefineConstant[ gap = {2, Min 1, Name "a = b"}, label = {"text"}, width = 3 ];
  // DefineConstant[ remark = 1 ];
  /* DefineConstant[ old = 1 ]; */
  plain = 4;
  Include "more.geo";`,
);

async function refusalWith(name) {
  const geometry = { geo, unit: "mm", symmetry: "planar", dimensions: { [name]: "1 mm" } };
  const { status, stderr } = await command("solve", files.study(layersStudy("", { geometry })), "--out", files.fresh());
  expect(status).toBe(2);
  return stderr;
}

test.each(["gap", "width", "included"])("%s is a constant, so only Gmsh is missing", async (name) => {
  expect(await refusalWith(name)).toMatch(/Gmsh is needed for .*no-gmsh" was not found/);
});

test.each(["label", "remark", "old", "plain", "a"])("%s is none", async (name) => {
  expect(await refusalWith(name)).toMatch(new RegExp(`geometry.dimensions.${name}: .*DefineConstant`));
});
