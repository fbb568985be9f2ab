// Whole searches among peaks that tie, against the best designs that are known.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fieldgrade } from "../support/cli.mjs";
import { CASES, relativeError, scratch } from "../support/files.mjs";

const files = scratch();
const optimum = async (path) => (await fieldgrade(["optimize", path, "--json", "--out", files.fresh()])).json;
const ofCase = (name) => optimum(join(CASES, "design", `${name}.yaml`));
const reportOf = ({ folder }) => readFileSync(join(folder, "report.html"), "utf8");

test.each([
  ["four-foils", "axial", 0.821e6, 30],
  ["twenty-foils", "axial", 0.35e6, 60],
  ["borda", "peak", 1.005e6, 30],
  ["graded-both-ways", "peak", 4.06e6, 30],
])("%s brings %s below %d V/m within %d designs", async (name, quantity, most, designs) => {
  const result = await ofCase(name);
  expect(result.status).toBe("converged");
  expect(result.quantities[quantity]).toBeLessThan(most);
  expect(result.evaluations).toBeLessThanOrEqual(designs);
  expect(reportOf(result)).toMatch(/\d+ leading peaks had a gradient each, by the direct method/);
});

test("a limit that is out of reach does not cost the margin against runaway", async () => {
  const { status, conflict, quantities } = await ofCase("unreachable-limit");
  expect([status, conflict.limits, quantities.margin >= 1.1]).toEqual(["infeasible", ["margin", "rubber"], true]);
});

test("barriers that collide are named in the report", async () => {
  expect(reportOf(await ofCase("barriers"))).toContain("the objective falls until b1 and b2 touch");
});

test("a bound's gain ends where a second peak takes over", async () => {
  const { bounds } = await ofCase("power-module");
  expect(bounds.find(({ variable }) => variable === "reach").gainIfMoved).toBeLessThan(0.05);
});

test("the oil barriers end where the closed form of their ducts is level", async () => {
  const { design, quantities } = await optimum("studies/drawings/barriers.yaml");
  const radii = [40, 50, ...Object.values(design).flatMap((r) => [1e3 * r, 1e3 * r + 3]), 250];
  const drops = radii.slice(1).map((r, k) => Math.log(r / radii[k]) / (k === 0 ? 3.5 : k % 2 ? 2.2 : 4.4));
  for (const k of [1, 3, 5, 7]) {
    const width = radii[k + 1] - radii[k];
    const use = (460 * drops[k]) / drops.reduce((a, b) => a + b) / width / (21 * width ** -0.38);
    expect(relativeError(use, quantities.utilization)).toBeLessThan(0.01);
  }
});
