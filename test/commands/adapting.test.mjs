import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fieldgrade } from "../support/cli.mjs";
import { spheres } from "../support/drawings.mjs";
import { readLines, scratch } from "../support/files.mjs";

const files = scratch();
const STUDY = files.study(spheres({ geometry: { ...spheres().geometry, tolerance: "2%" } }));

async function run(command, out, ...flags) {
  const { json } = await fieldgrade([command, STUDY, "--out", out, "--json", ...flags]);
  const { seconds: _, folder: __, ...result } = json;
  return result;
}

test("a search whose mesh adapts to its dimensions resumes exactly, and solves no stored design anew", async () => {
  const [whole, broken] = [files.fresh(), files.fresh()];
  const unbroken = await run("optimize", whole, "--workers", "1");
  const log = readLines(whole, "evaluations.jsonl");
  const meshes = log.map(({ question }) => String(JSON.parse(question).adaptedTo));
  // It is cut off after its first design on a second mesh.
  const kept = 1 + meshes.findIndex((mesh) => mesh !== meshes[0]);
  expect([unbroken.status, kept > 1, kept < log.length]).toEqual(["converged", true, true]);

  cpSync(whole, broken, { recursive: true });
  for (const name of ["result.json", "optimum.yaml", "iterations.jsonl"]) rmSync(join(broken, name));
  const lines = readFileSync(join(whole, "evaluations.jsonl"), "utf8").split(/(?<=\n)/);
  writeFileSync(join(broken, "evaluations.jsonl"), lines.slice(0, kept).join(""));

  expect(await run("optimize", broken, "--resume", "--workers", "2")).toEqual(unbroken);
  // A design that was solved anew would be in the log twice.
  const timeless = (entries) => entries.map(({ seconds: _, ...entry }) => entry);
  const resumed = readLines(broken, "evaluations.jsonl");
  expect([resumed.slice(0, kept), timeless(resumed)]).toEqual([log.slice(0, kept), timeless(log)]);
  const optimumIn = (out) => readFileSync(join(out, "optimum.yaml"), "utf8");
  expect(optimumIn(broken)).toBe(optimumIn(whole));
  expect(optimumIn(whole)).not.toMatch(/refinement|meshedAt/);
});

test("a sweep adapts its mesh to each point, and is the same on one thread and on two", async () => {
  const sweep = (workers) =>
    run("sweep", files.fresh(), "--vary", "a=20 mm..50 mm", "--points", "4", "--workers", workers);
  const [one, two] = [await sweep("1"), await sweep("2")];
  expect([two, one.points.length]).toEqual([one, 4]);
  for (const { design, quantities, errors } of one.points) {
    const exact = 1e4 / (design.a * (0.1 - design.a));
    expect(Math.abs(quantities.surface - exact)).toBeLessThan(errors.surface);
    expect(errors.surface).toBeLessThan(0.021 * exact);
  }
});
