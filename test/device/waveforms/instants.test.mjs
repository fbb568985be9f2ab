import { expect, test } from "vitest";
import { levelAt, turnsOf } from "../../../src/device/waveforms/cycle.ts";
import { waveforms } from "../../../src/device/waveforms/index.ts";
import { noiseOf } from "../../../src/device/waveforms/record-noise.ts";
import { cornersAmong, verticesOf } from "../../../src/device/waveforms/record-outline.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

const { pulses, reversal, chopped, lightning, sine, recorded, doubleExponential } = waveforms;

test("uneven pulses have their edges at their corners, in every period", () => {
  const { voltage, corners, period } = pulses.create({ amplitude: -8, frequency: 0.1, rise: 1, duty: 0.3 });
  expect([...corners, period]).toEqual(near([0, 1, 3, 4, 10]));
  expect([0.25, 2, 3.25, 7, 20.5, -8].map(voltage)).toEqual(near([-2, -8, -6, 0, -4, -8]));
});

test("an edge must fit both the pulse and the pause", () => {
  expect([0.1, 0.5, 0.9, 1].map((duty) => pulses.fault({ frequency: 2, rise: 0.1, duty })?.[0])).toEqual([
    "rise",
    undefined,
    "rise",
    "duty",
  ]);
});

test("a late reversal ramps between its corners", () => {
  const { voltage, corners } = reversal.create({ from: -6, duration: 4, start: 1 });
  expect([corners, [0, 2, 9].map(voltage)]).toEqual([
    [1, 5],
    [-6, -3, 6],
  ]);
});

test("a late impulse has its crest at its landmark, which a chop on the front removes", () => {
  const whole = lightning.create({ crest: -5, start: 1e-5 });
  expect([9e-6, ...whole.landmarks].map(whole.voltage)).toEqual(near([0, -5]));
  const cut = chopped.create({ crest: -5, start: 1e-5, after: 1e-6, collapse: 4e-7 });
  expect([cut.corners, cut.landmarks]).toEqual([near([1e-5, 1.1e-5, 1.14e-5], 15), []]);
  expect([1.11e-5, 2e-5].map(cut.voltage)).toEqual(near([0.75 * whole.voltage(1.1e-5), 0]));
  expect(Math.min(...cut.outline())).toBeGreaterThan(1e-5);
  expect(Math.max(...cut.outline())).toBeLessThan(1.1e-5);
  expect(doubleExponential.fault({ tau1: 1, tau2: 1 })[0]).toBe("tau2");
});

test("a sine leads by its phase, and is outlined by ten points a period", () => {
  const { voltage, outline } = sine.create({ amplitude: 2, frequency: 0.25, phase: Math.PI / 6 });
  expect([0, 1].map(voltage)).toEqual(near([1, Math.sqrt(3)]));
  expect([outline(-4, 4, 99).length, outline(-4, 4, 5)]).toEqual([21, [-4, -2, 0, 2, 4]]);
});

test("a record is scaled, and holds its ends", () => {
  const { voltage, span, landmarks } = recorded.create({ file: { x: [-1, 1, 5], y: [1, 3, 7] }, scale: -2 });
  expect([[-9, 0, 4, 9].map(voltage), span, landmarks]).toEqual([
    [-2, -4, -12, -14],
    [-1, 5],
    [-1, 1, 5],
  ]);
});

test("a record's outline keeps its kinks and both its extremes, however slight", () => {
  const record = { x: [0, 1, 2, 3, 4, 5, 6, 7, 8], y: [0, 0, -0.01, 0, 5, 10, 10.01, 10, 10] };
  expect(verticesOf(record, 0.1)).toEqual([0, 2, 3, 5, 6, 8]);
  expect(cornersAmong(record, [0, 3, 5, 8], 0.1)).toEqual([3, 5]);
  expect(cornersAmong({ x: [0, 1], y: [5, 0] }, [0, 1], 0.1)).toEqual([0, 1]);
});

test("noise has its own deviation at either polarity, and a clean record has none", () => {
  let seed = 7;
  const uniform = () => {
    seed = (seed * 16807) % 2147483647;
    return seed / 2147483647 - 0.5;
  };
  const x = Array.from({ length: 2000 }, (_, k) => k);
  const clean = x.map((time) => (time < 1000 ? 0 : 100));
  expect(noiseOf({ x, y: clean })).toBeUndefined();
  const { noise } = recorded.create({
    file: { x, y: clean.map((level) => level + 2 * (uniform() + uniform() + uniform())) },
    scale: -3,
  });
  expect(noise.size / 3).toBeCloseTo(1, 0);
  expect([500, 1500].map((time) => noise.evenedOut(time) / 3)).toEqual(near([0, -100], 0));
});

test("a cycle that begins late closes on its first value, and one without a period holds its ends", () => {
  const points = [
    [2, 10],
    [4, 30],
  ];
  expect([0, 3, 9].map((time) => levelAt({ points }, time))).toEqual([10, 20, 30]);
  expect([0, 3, 8, 23].map((time) => levelAt({ points, period: 10 }, time))).toEqual([15, 20, 20, 20]);
  expect(turnsOf({ points, period: 10 }, 13, 99)).toEqual([-8, -6, 2, 4, 12, 14]);
});
