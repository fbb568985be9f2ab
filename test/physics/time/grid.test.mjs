import { expect, test } from "vitest";
import { linearSpace, logSpace } from "../../../src/base/vectors.ts";
import { waveforms } from "../../../src/device/waveforms/index.ts";
import { solve } from "../../../src/index.ts";
import { fixedGrid, landmarksOf } from "../../../src/physics/time/grid.ts";
import { relativeError, scratch } from "../../support/files.mjs";
import { smallJoint } from "../../support/joint.mjs";
import { layers, layersStudy } from "../../support/meshes.mjs";
import { NO_ESTIMATE } from "../../support/values.mjs";

const files = scratch();

function crossings({ voltage }, crest) {
  const times = logSpace(1e-8, 1e-2, 200_000);
  const shares = times.map((time) => voltage(time) / crest);
  const top = shares.indexOf(shares.reduce((a, b) => Math.max(a, b)));
  const rising = (share) => times[shares.findIndex((value) => value >= share)];
  return {
    height: shares[top],
    top: times[top],
    rising,
    half: times[shares.findIndex((value, i) => i > top && value <= 0.5)],
  };
}

test("a lightning impulse has its crest, a front time of 1.2 µs and a time to half value of 50 µs", () => {
  const { height, rising, half } = crossings(waveforms.lightning.create({ crest: -5e5, start: 0 }), -5e5);
  const front = (rising(0.9) - rising(0.3)) / 0.6;
  expect(height).toBeCloseTo(1, 8);
  expect(relativeError(front, 1.2e-6)).toBeLessThan(1e-3);
  expect(relativeError(half - (rising(0.3) - 0.3 * front), 50e-6)).toBeLessThan(1e-3);
});

test("a switching impulse crests at 250 µs and halves at 2500 µs", () => {
  const { height, top, half } = crossings(waveforms.switching.create({ crest: 3, start: 0 }), 3);
  expect(height).toBeCloseTo(1, 8);
  expect(relativeError(top, 250e-6)).toBeLessThan(1e-3);
  expect(relativeError(half, 2500e-6)).toBeLessThan(1e-3);
});

test("steps land on corners, crests and instants, and start small again after a corner", () => {
  const parts = [
    waveforms.reversal.create({ from: 1, duration: 10, start: 5 }),
    waveforms.switching.create({ crest: 1, start: 40 }),
  ];
  const times = fixedGrid(landmarksOf([{ parts }], [33.3], 1000), 120, 1e-3);
  for (const instant of [0, 5, 15, 33.3, 40, parts[1].landmarks[0], 1000]) expect(times).toContain(instant);
  expect(times.every((time, n) => n === 0 || time > times[n - 1])).toBe(true);
  expect(times[times.indexOf(15) + 1] - 15).toBeLessThan(2e-3);
  expect(times.length).toBeLessThanOrEqual(123);
});

test("an even grid stays even when its instants fall on steps", () => {
  const times = fixedGrid(landmarksOf([], [5e-3], 20e-3), 8);
  expect(times.map((time) => Math.round(time * 1e12))).toEqual(linearSpace(0, 20e9, 9));
});

test("a recorded trace drives an electrode, and a step lands on its crest", async () => {
  const rows = linearSpace(0, 10, 1001).map((time) => `${time},${(4 * Math.exp(-((time - 3.37) ** 2))).toFixed(9)}`);
  const file = files.write("trace.csv", ["t (ms),U (kV)", ...rows].join("\n"));
  const quantities = { peak: { type: "maxTangentialField", curve: "left", window: 0.25 } };
  const study = layersStudy(files.mesh(layers()), {
    electrodes: { top: { recorded: { file, scale: 2 } }, bottom: { dc: 0 } },
    time: { end: "10 ms", steps: 7 },
    quantities,
  });
  const result = await solve(files.study(study));
  expect(result.peaks.peak.time).toBeCloseTo(3.37e-3, 12);
  expect(relativeError(result.quantities.peak, (8000 * 0.75) / 0.5)).toBeLessThan(1e-6);
});

test.each([
  ["an impulse with its whole tail", { dc: "320 kV", lightning: { crest: "100 kV" } }, 1e-3, 1e-9],
  ["a reversal that relaxes over a day", { reversal: { from: "320 kV", duration: "2 min" } }, 86400, 0.05],
])("a grid chosen to a tolerance meets it in a few hundred steps: %s", async (_, hv, end, firstStep) => {
  const { losses, peakField } = smallJoint().quantities;
  const quantities = {
    losses,
    peakField,
    late: { type: "meanField", from: ["30 mm", "150 mm"], to: ["49 mm", "150 mm"], at: end },
  };
  const study = files.study(
    smallJoint({ electrodes: { hv, ground: { dc: 0 } }, quantities, variables: {}, constraints: {} }),
  );
  const chosen = await solve(study, { set: { ...NO_ESTIMATE, time: { end, tolerance: "0.1%" } } });
  const converged = await solve(study, { set: { ...NO_ESTIMATE, time: { end, steps: 1500, firstStep } } });
  expect(chosen.steps).toBeLessThan(300);
  for (const name of Object.keys(quantities))
    expect(relativeError(chosen.quantities[name], converged.quantities[name])).toBeLessThan(1e-3);
});
