import { expect, onTestFinished, test, vi } from "vitest";
import { undrawnCommand } from "../../node/shortcuts.mjs";
import { scratch } from "../../support/files.mjs";
import { layers, tunableLayers } from "../../support/meshes.mjs";
import { csvOf } from "../../support/reports.mjs";

const files = scratch();

test("a comparison counts each method's solves, and finds that their gradients agree", { tags: "slow" }, async () => {
  const study = files.study(tunableLayers(files.mesh(layers()), { time: { end: 1, steps: 2, scheme: "euler" } }));
  const out = files.fresh();
  // On a clock that runs a thousand times too fast, there is time for the least turns alone.
  const now = performance.now.bind(performance);
  const clock = vi.spyOn(performance, "now").mockImplementation(() => 1e3 * now());
  onTestFinished(() => clock.mockRestore());
  const { status, json } = await undrawnCommand("compare", study, "--max-variables", "3", "--json", "--out", out);
  expect([status, json.nodes, json.steps, json.warnings]).toEqual([0, 15, 2, []]);
  const rowsOf = (series, method) => json.rows.filter((row) => row.series === series && row.method === method);
  const sizesOf = (rows) => rows.map(({ variables, quantities }) => `${variables}×${quantities}`).join(" ");
  expect([rowsOf("variables", "fd"), rowsOf("quantities", "fd"), json.own].map(sizesOf)).toEqual([
    "1×2 2×2 3×2",
    "3×1 3×2 3×4 3×8",
    "1×2 1×2 1×2",
  ]);

  const growthOf = (...which) => rowsOf(...which).map(({ solves }, _, rows) => solves - rows[0].solves);
  const [direct, fd] = ["direct", "fd"].map((method) => growthOf("variables", method));
  expect(growthOf("variables", "adjoint")).toEqual([0, 0, 0]);
  expect([direct[1] > 0, direct[2], fd[1] > 0]).toEqual([true, 2 * direct[1], true]);
  expect(growthOf("quantities", "direct")).toEqual([0, 0, 0, 0]);
  expect(growthOf("quantities", "adjoint")[3]).toBeGreaterThan(0);

  const all = [...json.own, ...json.rows];
  for (const { method, variables, disagreement, extrapolated, peakMegabytes, seconds, spread } of all) {
    expect(disagreement).toBeLessThan(1e-5);
    expect(extrapolated).toBe(method === "fd" && variables > 1);
    expect(peakMegabytes).toSatisfy((megabytes) => megabytes > 10 && megabytes < 4000);
    expect([spread[0], seconds, spread[1]]).toEqual([...spread, seconds].sort((a, b) => a - b));
  }
  expect(csvOf(out, "cost")).toMatchObject(
    all.map(({ method, solves, spread: [fastest, slowest] }) => ({ method, solves, fastest, slowest })),
  );
});
