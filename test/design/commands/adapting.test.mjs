import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { spheres } from "../../support/drawings.mjs";
import { readLines, scratch } from "../../support/files.mjs";
import { searchIn } from "../../support/search.mjs";

const files = scratch();
const STUDY = files.study(spheres({ geometry: { ...spheres().geometry, tolerance: "10%" } }));

test("a search whose mesh adapts to its dimensions resumes exactly, and solves no stored design anew", {
  tags: "slow",
}, async () => {
  const [whole, broken] = [files.fresh(), files.fresh()];
  const unbroken = await searchIn({ out: whole }, STUDY);
  const log = readLines(whole, "evaluations.jsonl");
  const meshes = log.map(({ question }) => String(JSON.parse(question).adaptedTo));
  // It is cut off after its first design on a second mesh.
  const kept = 1 + meshes.findIndex((mesh) => mesh !== meshes[0]);
  const cut = await searchIn({ out: broken }, STUDY, [`optimizer.maxEvaluations=${kept}`]);
  const stored = readLines(broken, "evaluations.jsonl");
  expect([unbroken.status, cut.status, stored.length]).toEqual(["converged", "evaluation-limit", kept]);

  expect(await searchIn({ out: broken, resume: true }, STUDY)).toEqual(unbroken);
  // A design that was solved anew would be in the log twice.
  const timeless = (entries) => entries.map(({ seconds: _, ...entry }) => entry);
  const resumed = readLines(broken, "evaluations.jsonl");
  expect([resumed.slice(0, kept), timeless(resumed)]).toEqual([stored, timeless(log)]);
  const optimumIn = (out) => readFileSync(join(out, "optimum.yaml"), "utf8");
  expect(optimumIn(broken)).toBe(optimumIn(whole));
  expect(optimumIn(whole)).not.toMatch(/refinement|meshedAt/);
});
