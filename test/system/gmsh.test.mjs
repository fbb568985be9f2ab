import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { solve } from "../../src/index.ts";
import { fieldgrade } from "../support/cli.mjs";
import { CASES, relativeError, scratch } from "../support/files.mjs";

const files = scratch();
const DRAWING = readFileSync(`${CASES}/resistor.geo`, "utf8");
const STUDY = `${CASES}/resistor.yaml`;

function meshed(drawing, ...flags) {
  const mesh = `${files.fresh()}.msh`;
  execFileSync("gmsh", [files.write("drawing.geo", drawing), "-2", "-v", "1", ...flags, "-o", mesh]);
  return { "geometry.mesh": mesh, "time.steps": 8 };
}

const FORMATS = [["msh22"], ["msh22", "-bin"], ["msh41"], ["msh41", "-bin"]].map((flags) => ["-format", ...flags]);
const VARIATIONS = {
  plain: "",
  quadrangles: "Recombine Surface{1};",
  "second order": "Mesh.ElementOrder = 2;",
  "incomplete second-order quadrangles":
    "Recombine Surface{1, 2}; Mesh.ElementOrder = 2; Mesh.SecondOrderIncomplete = 1;",
  "fourth order": "Mesh.ElementOrder = 4;",
  "a reversed surface": "ReverseMesh Surface{2};",
  "entities in several groups":
    'Physical Surface("all") = {1, 2}; Physical Curve("électrodes à part") = {-1, 6}; Physical Point("corner") = {1};',
};

// The field is uniform in each layer, so every mesh must give the same numbers.
test.each(FORMATS.flatMap((flags) => Object.keys(VARIATIONS).map((name) => [flags.join(" "), name, flags])))(
  "%s, %s",
  async (_, name, flags) => {
    const [result, reference] = [
      await solve(STUDY, { set: meshed(`${DRAWING}${VARIATIONS[name]}\n`, ...flags) }),
      await solve(STUDY, { set: { "time.steps": 8 } }),
    ];
    for (const key of ["energy", "midPotential"])
      expect(relativeError(result.quantities[key], reference.quantities[key])).toBeLessThan(1e-9);
    expect(result.warnings.some((warning) => warning.includes("reduced to their corners"))).toBe(
      name.includes("order"),
    );
  },
);

test.each([[[]], [["-bin"]]])("Save all and parametric nodes in format 4.1 %j", async (flags) => {
  const set = meshed(`${DRAWING}Point(99) = {-1, 0, 0}; Mesh.SaveAll = 1; Mesh.SaveParametric = 1;\n`, ...flags);
  expect((await solve(STUDY, { set })).quantities.midPotential).toBeCloseTo(0.7, 3);
});

test("Save all in format 2.2 drops the groups, so the drawing's numbers stand in", async () => {
  const material = { conductivity: 1, relativePermittivity: 1 };
  const set = {
    ...meshed(DRAWING, "-format", "msh22", "-save_all"),
    materials: { 1: material, 2: material },
    electrodes: { 1: { dc: 0 }, 6: { dc: 4 } },
    variables: null,
  };
  const { quantities, warnings } = await solve(STUDY, { set });
  expect([quantities.midPotential, warnings[0]]).toEqual([
    expect.closeTo(3, 9),
    expect.stringMatching(/"Save all" drops them/),
  ]);
});

test.each([
  [
    "surfaces that were not joined",
    "Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {0.3, 1, 0, 1, 1};",
    /without sharing nodes/,
  ],
  ["a disc drawn over a plate", "Rectangle(1) = {0, 0, 0, 1, 1}; Disk(2) = {0.5, 0.5, 0, 0.2};", /touch or overlap/],
  ["a solid", "Box(1) = {0, 0, 0, 1, 1, 1};", /three-dimensional/],
])("%s is refused", async (_, shapes, message) => {
  await expect(solve(STUDY, { set: meshed(`SetFactory("OpenCASCADE");\n${shapes}\n`) })).rejects.toThrow(message);
});

test("the termination's drawing gives a mesh with the same results as the one shipped", async () => {
  const set = { "geometry.mesh": meshed(readFileSync("studies/termination.geo", "utf8"))["geometry.mesh"] };
  const [remeshed, shipped] = [
    await solve("studies/termination.yaml", { set }),
    await solve("studies/termination.yaml"),
  ];
  expect(relativeError(remeshed.quantities.surfaceField, shipped.quantities.surfaceField)).toBeLessThan(0.01);
});

test("meshio reads the VTU series, whose loss density adds up to the power", async () => {
  const out = files.fresh();
  const { json } = await fieldgrade([
    "solve",
    `${CASES}/joint.yaml`,
    "--set",
    "time.steps=3",
    "--vtu",
    "--json",
    "--out",
    out,
  ]);
  const script = `
import json, sys, meshio, numpy as np, xml.etree.ElementTree as tree
sets = tree.parse(sys.argv[1] + "/fields.pvd").findall(".//DataSet")
meshes = [meshio.read(sys.argv[1] + "/" + entry.get("file")) for entry in sets]
p = meshes[0].points[meshes[0].cells_dict["triangle"]]
volume = np.pi * np.linalg.norm(np.cross(p[:, 1] - p[:, 0], p[:, 2] - p[:, 0]), axis=1) * p[:, :, 0].mean(1)
power = meshes[0].cell_data["lossDensity"][0].ravel() @ volume
print(json.dumps([float(sets[-1].get("timestep")), len(sets), power, meshes[-1].point_data["potential"].max()]))`;
  const [end, count, power, top] = JSON.parse(execFileSync("/usr/bin/python3", ["-c", script, join(out, "vtu")]));
  expect([end, count, Math.round(top / 1e3)]).toEqual([2e-6, 4, 417]);
  expect(relativeError(power, json.quantities.dcPower)).toBeLessThan(1e-6);
});
