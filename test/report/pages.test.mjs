import { expect, test } from "vitest";
import { runCheck } from "../../src/design/commands/check.ts";
import { runSolve } from "../../src/design/commands/solve.ts";
import { loadStudy } from "../../src/node/host.ts";
import { finishRun } from "../../src/node/store/finish.ts";
import { RunFolder } from "../../src/node/store/run-folder.ts";
import { sectionsOf } from "../../src/report/content/index.ts";
import { scratch } from "../support/files.mjs";
import { smallJoint } from "../support/joint.mjs";

const files = scratch();

/** A slab that its own losses heat. */
const slab = (geometry) =>
  files.study({
    geometry: {
      unit: "mm",
      symmetry: "planar",
      dimensions: { w: "4 mm" },
      curves: {
        hv: [
          [0, 0],
          ["w", 0],
        ],
        ground: [
          [0, 2],
          ["w", 2],
        ],
        sides: [
          [
            [0, 0],
            [0, 2],
          ],
          [
            ["w", 0],
            ["w", 2],
          ],
        ],
      },
      regions: { a: [2, 1] },
      ...geometry,
    },
    materials: { a: { conductivity: 1e-9, relativePermittivity: 3, thermalConductivity: 0.2, heatCapacity: 2e6 } },
    electrodes: { hv: { dc: "123.456 kV" }, ground: { dc: 0 } },
    heat: { boundaries: { ground: { temperature: "20 °C" } } },
    quantities: { E: { type: "maxField", region: "a", radius: "0.5 mm" }, T: { type: "maxTemperature", region: "a" } },
  });

async function stored(command, path, work) {
  const study = loadStudy(path);
  const folder = new RunFolder({ out: files.fresh() }, { command, name: "slab", study, arguments: [], options: {} });
  try {
    return (await finishRun(folder, await work(study, folder), false)).run;
  } finally {
    folder.release();
  }
}

const blocksOf = (run) => sectionsOf(run).flatMap(({ blocks }) => blocks);

test.each([
  ["a drawing", () => slab(), true],
  ["a drawing with a tolerance", () => slab({ tolerance: "1%" }), true],
  ["a drawing with refinement", () => slab({ refinement: 1 }), false],
  ["a drawing with meshedAt", () => slab({ meshedAt: { w: 0.004 } }), false],
  ["a template", () => files.study(smallJoint()), false],
  ["a mesh file", () => "test/samples/study-1/study.yaml", false],
])("checking %s says whether its mesh is the one that is solved on", async (_, pathOf, adapts) => {
  const run = await stored("check", pathOf(), runCheck);
  const blocks = blocksOf(run);
  expect(blocks[0].text.includes("Only the first, coarse mesh is shown")).toBe(adapts);
  expect(blocks[0].text.includes(`Its mesh has ${run.result.nodes} nodes`)).toBe(!adapts);
  expect(blocks.find(({ name }) => name === "mesh").title).toBe(
    adapts ? "The first mesh, before it adapts" : "The mesh",
  );
});

test("a solve shows its errors, and its pictures mark only the digits that those support", async () => {
  const run = await stored("solve", slab(), (study, folder) => runSolve(study, {}, { folder }));
  const { rows } = blocksOf(run).find(({ kind }) => kind === "table");
  expect(rows.map(([, value]) => value)).toEqual([
    expect.stringMatching(/^61\.73 ± 0\.0\d kV\/mm$/),
    expect.stringMatching(/^58\.\d+ °C ± 0\.\d+ K$/),
  ]);
  run.result.errors = { E: 2e6, T: 3 };
  const markIn = (picture) => blocksOf(run).find(({ name }) => name === picture).panels[0].marks[0].label;
  expect(["field", "peak-1", "temperature"].map(markIn)).toEqual(["E: 62 kV/mm", "62 kV/mm", "58 °C"]);
});
