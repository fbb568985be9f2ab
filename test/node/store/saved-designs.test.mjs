import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { loadStudy } from "../../../src/node/host.ts";
import { RunFolder } from "../../../src/node/store/run-folder.ts";
import { readJson, scratch } from "../../support/files.mjs";
import { layers, SIDES, tunableLayers } from "../../support/meshes.mjs";

const files = scratch();
const mesh = files.write("layers.msh", layers({ curves: { ...SIDES, seam: (_, v) => v === 0.5 } }));
const tree = tunableLayers(mesh);
tree.materials.upper.conductivity = { along: "y", points: 3, value: "1000 mS/m" };
tree.geometry.shapes = { lift: { move: "seam", direction: [0, 1] } };
tree.variables.lift = { path: "geometry.shapes.lift.by", min: -0.1, max: 0.1 };
const purpose = { command: "optimize", name: "s", study: loadStudy(files.study(tree)), arguments: [], options: {} };

function inFolder(destination, use) {
  const folder = new RunFolder(destination, purpose);
  try {
    return use(folder);
  } finally {
    folder.release();
  }
}

test("a saved design has each control value, twelve digits, its mesh, and a way to its inputs from its own folder", () => {
  const design = { "sigma[0]": 2, "sigma[1]": 1 / 3, "sigma[2]": 5, lift: -0.02 };
  const { geometry, materials } = inFolder({ out: files.fresh() }, (folder) =>
    parse(readFileSync(folder.file(folder.saveDesign("studies/a.yaml", design, { meshedAt: { lift: 0.01 } })), "utf8")),
  );
  expect(materials.upper.conductivity).toEqual({
    along: "y",
    values: ["2000 mS/m", "333.333333333 mS/m", "5000 mS/m"],
  });
  expect(geometry).toMatchObject({
    mesh: "../inputs/layers.msh",
    meshedAt: { lift: 0.01 },
    shapes: { lift: { by: "-20 mm" } },
  });
});

test("long fields are stored whole, and resuming drops the verdict but keeps the work", () => {
  const [out, fields] = [files.fresh(), { absent: undefined, text: 'ab"\\\n'.repeat(20_000), list: [1] }];
  const names = ["result.json", "best.yaml", "report.html", "evaluations.jsonl"];
  inFolder({ out }, (folder) => {
    folder.saveFields("start", fields);
    for (const name of names) folder.write(name, "");
  });
  const kept = inFolder({ out, resume: true }, (folder) => names.filter((name) => existsSync(folder.file(name))));
  expect([kept, readJson(out, "fields/start.json")]).toEqual([["evaluations.jsonl"], fields]);
});
