import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { optimize } from "../../../src/index.ts";
import { command } from "../../support/cli.mjs";
import { readJson, scratch } from "../../support/files.mjs";
import { layers, tunableLayers } from "../../support/meshes.mjs";
import { near } from "../../support/reports.mjs";
import { quickCommand } from "../shortcuts.mjs";

const files = scratch();
const tree = tunableLayers(files.write("layers.msh", layers()), {
  quantities: { power: { type: "joulePower", label: "Losses" } },
  minimize: { power: 1 },
});
const STUDY = files.write("mine.json", JSON.stringify(tree));
const refusal = (message) => ({ status: 2, stderr: expect.stringMatching(message) });

test("run.json says what was run, without where it was written", async () => {
  const out = files.fresh();
  const words = ["solve", STUDY, "--check", "--set", "constraints.power.min=5"];
  const { json } = await command(...words, "--out", out, "--json", "--overwrite");
  expect([json.folder, json.finer.nodes]).toEqual([out, 45]);
  expect(readJson(out, "run.json")).toMatchObject({
    command: "solve",
    title: "mine",
    arguments: words,
    options: { check: true },
    variables: [{ name: "sigma", dimension: "conductivity", start: 1, min: 0.1, max: 30, log: true }],
    limits: [{ name: "power", bound: "min", limit: 5 }],
    minimized: ["power"],
    labels: { quantities: { power: "Losses" } },
  });
  expect(readJson(out, "study.json").geometry.mesh).toBe("inputs/layers.msh");
  expect(existsSync(join(out, "report.html"))).toBe(false);
  expect(await quickCommand("solve", join(out, "study.json"), "--out", out, "--overwrite")).toMatchObject(
    refusal(/would remove the study itself/),
  );
});

test("a folder with things of the user's that a run would overwrite is left alone, and so is a file", async () => {
  const out = files.fresh();
  mkdirSync(join(out, "tables"), { recursive: true });
  expect(await quickCommand("solve", STUDY, "--out", out, "--overwrite")).toMatchObject(
    refusal(/its "tables" would be/),
  );
  expect(readdirSync(out)).toEqual(["tables"]);
  expect(await quickCommand("solve", STUDY, "--out", STUDY)).toMatchObject(refusal(/this is a file/));
});

test("--resume without a folder needs an earlier run of that study", async () => {
  expect(await quickCommand("optimize", STUDY, "--resume")).toMatchObject(
    refusal(/there is no run reports\/mine-optimize-/),
  );
});

describe("a stopped search of a profile", async () => {
  const out = files.fresh();
  const profile = { along: "y", points: 2, value: 2 };
  const path = files.study({
    ...tree,
    materials: { ...tree.materials, upper: { conductivity: profile, relativePermittivity: 2 } },
  });
  const { design } = await optimize(path, { out, set: { "optimizer.maxEvaluations": 3 } });

  test("saves its best design as a study, with each control value", () => {
    const { along, values } = parse(readFileSync(join(out, "best.yaml"), "utf8")).materials.upper.conductivity;
    expect([along, values.map(Number.parseFloat)]).toEqual([
      "y",
      near([design["sigma[0]"], design["sigma[1]"]], 1e-10),
    ]);
  });

  test.each([
    [["optimize", path, "--set", "electrodes.top.dc=9"], /have changed: electrodes.top.dc\. /],
    [["optimize", path, "--optimizer", "cg"], /have changed: the option optimizer\. /],
    [["sweep", path, "--vary", "sigma[0]"], /have changed: the command \(it was optimize\)/],
  ])("is not resumed as something else (%#)", async (words, message) => {
    expect(await quickCommand(...words, "--out", out, "--resume")).toMatchObject(refusal(message));
  });

  test("leaves nothing behind when it is overwritten", async () => {
    writeFileSync(join(out, "mine.txt"), "");
    await command("solve", path, "--out", out, "--overwrite", "--json");
    expect(readdirSync(out).sort().join(" ")).toBe("fields inputs mine.txt result.json run.json study.json tables");
  });
});
