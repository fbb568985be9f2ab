import { appendFileSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { solve } from "../../src/index.ts";
import { command } from "../support/cli.mjs";
import { readJson, readLines, relativeError, scratch } from "../support/files.mjs";
import { quantitiesOf } from "../support/values.mjs";

// test/samples holds what each format version wrote. Add to it; never change it.
const files = scratch();
const copyOf = (name) => {
  const folder = files.fresh();
  cpSync(`test/samples/${name}`, folder, { recursive: true });
  return folder;
};

test("a study of format 1 gives the values that it gave then", async () => {
  // The sample's own tolerance takes twice the steps, for digits that are not compared.
  const quantities = await quantitiesOf("test/samples/study-1/study.yaml", { "cases.reversal.time.tolerance": 1e-6 });
  for (const [name, value] of Object.entries(readJson("test/samples/study-1/quantities.json"))) {
    expect(relativeError(quantities[name], value), name).toBeLessThan(1e-6);
  }
});

test.each(readdirSync("test/samples").filter((name) => name.startsWith("run-")))("%s is drawn again", async (name) => {
  const folder = copyOf(name);
  expect((await command("report", folder)).status).toBe(0);
  expect(readFileSync(join(folder, "report.html"), "utf8")).toMatch(/class="good".*<figure/s);
});

test("a run of format 1 that was killed in the middle of a line can be reported and resumed", {
  tags: "slow",
}, async () => {
  const folder = copyOf("run-1-optimize");
  const { design } = readJson(folder, "result.json");
  rmSync(join(folder, "result.json"));
  for (const [name, lines] of [
    ["iterations.jsonl", 26],
    ["evaluations.jsonl", 37],
  ]) {
    writeFileSync(
      join(folder, name),
      readLines(folder, name)
        .slice(0, lines)
        .map((record) => `${JSON.stringify(record)}\n`)
        .join(""),
    );
    appendFileSync(join(folder, name), '{"iterat');
  }
  await command("report", folder);
  expect(readFileSync(join(folder, "report.html"), "utf8")).toContain("has not ended");
  const { json } = await command("optimize", join(folder, "study.json"), "--out", folder, "--resume", "--json");
  expect(relativeError(json.design.a2, design.a2)).toBeLessThan(1e-3);
  const log = readLines(folder, "iterations.jsonl");
  expect(log.map(({ iteration }) => iteration)).toEqual([...log.keys()]);
});

test("an optimum of format 3 gives its values again, within the errors of two meshes that adapt", async () => {
  const stored = readJson("test/samples/run-3-optimize/result.json");
  const { quantities, errors } = await solve("test/samples/run-3-optimize/optimum.yaml");
  for (const name of ["surface", "power"]) {
    expect(Math.abs(quantities[name] - stored.quantities[name]), name).toBeLessThan(errors[name] + stored.errors[name]);
    expect(errors[name] / quantities[name], name).toBeLessThan(0.021);
  }
});

test("a run of a later format is refused", async () => {
  const folder = copyOf("run-1-optimize");
  writeFileSync(join(folder, "run.json"), JSON.stringify({ ...readJson(folder, "run.json"), format: 99 }));
  expect(await command("report", folder)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/Update fieldgrade/),
  });
});
