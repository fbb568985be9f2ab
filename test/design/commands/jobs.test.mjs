import { expect, test } from "vitest";
import { SessionWorker } from "../../../src/design/commands/jobs.ts";
import { near } from "../../support/reports.mjs";
import { layersWith } from "../made-up.mjs";

test("a point of a sweep has its errors, and a sample has the toleranced numbers too and no errors", async () => {
  const worker = new SessionWorker(layersWith({ solver: {}, tolerances: { "materials.lower.conductivity": "10%" } }));
  const point = await worker.runJob({ kind: "solve", values: [5] });
  expect([point.result.middle, Object.keys(point.errors)]).toEqual([near(5), ["power", "middle"]]);
  expect(await worker.runJob({ kind: "solve", values: [5, 15], scattered: true })).toEqual({
    result: { power: near(480), middle: near(2) },
  });
});
