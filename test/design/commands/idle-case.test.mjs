import { expect, test } from "vitest";
import { runSolve } from "../../../src/design/commands/solve.ts";
import { coax, fieldAt } from "../../support/coax.mjs";

test("a load case in which nothing is measured is solved, and a peak says whether its own case starts from DC", async () => {
  const study = coax({
    materials: { oil: { relativePermittivity: 2.2, conductivity: 1e-12 } },
    cases: { ac: {}, dc: { start: "dc" } },
    quantities: { peak: { type: "maxSurfaceField", curve: "hv", cases: "ac" } },
    solver: { estimate: true },
  });
  const { quantities, peaks, withoutDc } = await runSolve(study, {}, { listener: {} });
  expect(quantities.peak / fieldAt(0.01)).toBeCloseTo(1, 1);
  expect([Object.keys(quantities), peaks.peak.withoutDc, withoutDc]).toEqual([["peak", "peak@ac"], true, undefined]);
});
