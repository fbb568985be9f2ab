import { afterEach, expect, test, vi } from "vitest";
import { withMeasurements } from "../../../src/design/commands/measurements.ts";
import { Session } from "../../../src/design/session/session.ts";
import { near } from "../../support/reports.mjs";

const PAPER = { status: "done", checks: [{ name: "paper", passed: true }] };

afterEach(() => vi.restoreAllMocks());

test("sphere gaps lie within −7 to +3% of the measured ones, and wires within 5% of Peek's", {
  tags: ["slow"],
}, async () => {
  const { status, checks } = await withMeasurements(PAPER);
  expect([status, checks.slice(1).map(({ measured }) => measured)]).toEqual([
    "done",
    [-0.06, -0.01, -0.055, 0.02, -0.04, 0.03].map((share) => expect.closeTo(share, 2)),
  ]);
});

test("a criterion that always gives 20 kV fails, and is charted beside the measurements", async () => {
  vi.spyOn(Session.prototype, "solve").mockResolvedValue({ solved: { quantities: { margin: 20 } } });
  const { status, checks, measurements } = await withMeasurements(PAPER);
  expect([status, ...checks.map(({ passed }) => passed)]).toEqual([
    "failed",
    true,
    false,
    true,
    false,
    true,
    false,
    false,
  ]);
  expect([checks[1].measured, checks[2].measured]).toEqual(near([20 / 120 - 1, 0]));
  const [measured, computed] = measurements.sphereGaps;
  expect([measured.x[1], measured.y[1], computed.y[1]]).toEqual(near([0.0129, 4e4, 2e4]));
  // On a wire of 1 cm, Peek has 31 · 1.308 kV/cm.
  expect(measurements.wires.map(({ y }) => y[4])).toEqual(near([3.1e6 * 1.308, 2e4 / (0.01 * Math.log(50))]));
});
