import { expect, test } from "vitest";
import { maxAbs, sumOf, times } from "../../../src/base/vectors.ts";
import { turnsOf } from "../../../src/device/waveforms/cycle.ts";
import { waveforms } from "../../../src/device/waveforms/index.ts";
import { evenedOut, noiseOf } from "../../../src/device/waveforms/record-noise.ts";
import { cornersAmong, verticesOf } from "../../../src/device/waveforms/record-outline.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

let seed = 11;
const uniform = () => {
  seed = (seed * 16807) % 2147483647;
  return seed / 2147483647 - 0.5;
};
const NORMAL = times(2010, () => sumOf(times(12, uniform)));
const recordOf = (count, valueAt) => ({ x: times(count, (k) => k), y: times(count, valueAt) });
const noisyStep = (count, noiseAt) => recordOf(count, (k) => (k < count / 2 ? 0 : 100) + noiseAt(k));

test("white noise has its deviation, and noise that two samples share has a longer stride", () => {
  expect(noiseOf(noisyStep(2000, (k) => NORMAL[k]))).toEqual({ size: expect.closeTo(1, 0.7), stride: 1 });
  expect(noiseOf(noisyStep(2000, (k) => (NORMAL[k] + NORMAL[k + 1]) / Math.SQRT2))).toEqual({
    size: expect.closeTo(1, 0.7),
    stride: 2,
  });
  // Neighbours in a low-pass of one pole show only 0.61 of its deviation.
  const filtered = (k) => Math.sqrt(0.75) * sumOf(times(10, (lag) => NORMAL[k + lag] / 2 ** lag));
  expect(noiseOf(noisyStep(2000, filtered)).size).toBeGreaterThan(0.75);
});

test.each([
  ["in under a hundred samples", noisyStep(99, (k) => NORMAL[k])],
  ["as small as rounding", noisyStep(400, (k) => 0.01 * NORMAL[k])],
  ["that is all the signal", recordOf(400, (k) => NORMAL[k])],
  ["that is a ripple", noisyStep(400, (k) => Math.sin((2 * Math.PI * k) / 3 + 1))],
  ["that is a smooth wave", noisyStep(400, (k) => 5 * Math.sin(k / 2))],
  ["in uneven samples", { ...noisyStep(150, (k) => NORMAL[k]), x: times(150, (k) => k + 0.6 * (k % 2)) }],
])("scatter %s is no noise", (_, record) => expect(noiseOf(record)).toBeUndefined());

test("evening out keeps an edge and a crest, and takes most noise off a level", () => {
  const noise = { size: 1, stride: 1 };
  const step = noisyStep(400, () => 0);
  expect(evenedOut(step, noise).y).toEqual(near(step.y));
  // A plain mean over the same window would be over 0.3 too low.
  expect(
    evenedOut(
      recordOf(401, (k) => 100 - ((k - 200) / 20) ** 2),
      noise,
    ).y[200],
  ).toBeCloseTo(100, 1);
  const left = evenedOut(
    recordOf(400, (k) => NORMAL[k]),
    noise,
  ).y.map(Math.abs);
  expect(sumOf(left) / 400).toBeLessThan(0.25);
});

test.each([
  [1, 3, 5],
  [4, 5, 9],
])(
  "with a stride of %d, a spike of five deviations is extrapolated from windows of %d and %d",
  (stride, narrow, wide) => {
    // The next window's mean is over three of its own deviations below 5 − 3.
    const { y } = evenedOut(
      recordOf(99, (k) => (k === 50 ? 5 : 0)),
      { size: 1, stride },
    );
    expect(y[50]).toBeCloseTo((4 * (5 / narrow) - 5 / wide) / 3, 12);
  },
);

test("steps land on every sample of a short record, and on what stands out by 1% in a longer one", () => {
  const landmarksOf = (count, bump) =>
    waveforms.recorded.create({
      file: recordOf(count, (k) => 50 + (100 * k) / (count - 1) + (k === 9 ? bump : 0)),
      scale: 1,
    }).landmarks;
  expect([landmarksOf(24, 0).length, landmarksOf(25, 0.9), landmarksOf(25, 1.05)]).toEqual([24, [0, 24], [0, 9, 24]]);
});

test("steps do not follow a record's noise, but its voltage does", () => {
  const file = noisyStep(400, (k) => 2 * NORMAL[k]);
  const { landmarks, corners, voltage, record } = waveforms.recorded.create({ file, scale: 3 });
  const noise = noiseOf(file);
  expect(landmarks).toEqual(expect.arrayContaining([199, 200]));
  expect(landmarks).toEqual(verticesOf(evenedOut(file, noise), 6 * noise.size));
  expect(corners).toEqual([199, 200]);
  expect([landmarks.length < 9, voltage(7), record]).toEqual([true, 3 * file.y[7], { ...file, scale: 3 }]);
});

test("a long straight stretch gets no vertex from being searched in halves", () => {
  const record = recordOf(1001, (k) => k + 50 * Math.max(0, 1 - Math.abs(k - 100) / 100));
  expect(verticesOf(record, 1)).toEqual([0, 100, 200, 1000]);
});

test("a corner is a change of slope that makes twenty misses over the longer side", () => {
  const record = { x: [0, 1, 11], y: [0, 0, -2] };
  expect([0.09, 0.11].map((miss) => cornersAmong(record, [0, 1, 2], miss))).toEqual([[1, 2], []]);
});

test.each([
  ["lightning", 50e-6],
  ["switching", 2500e-6],
])("a %s impulse is at half its crest after %d s, and its outline follows it", (name, half) => {
  const { voltage, outline, corners, landmarks } = waveforms[name].create({ crest: 2, start: 1 });
  expect([voltage(1 + half), voltage(landmarks[0]), ...corners]).toEqual([
    expect.closeTo(1, 2),
    expect.closeTo(2, 9),
    1,
  ]);
  const instants = [1, ...outline()];
  const misses = instants
    .slice(1)
    .map((to, i) => voltage((instants[i] + to) / 2) - (voltage(instants[i]) + voltage(to)) / 2);
  expect([maxAbs(misses) < 0.08, voltage(instants.at(-1)) < 0.01]).toEqual([true, true]);
});

test("a chop on the tail keeps the crest, and a fast cycle gives not far more turns than are asked for", () => {
  const { landmarks, voltage } = waveforms.chopped.create({ crest: 2, start: 0, after: 3e-6, collapse: 1e-7 });
  expect(landmarks.map(voltage)).toEqual(near([2]));
  const { length } = turnsOf(
    {
      points: [
        [0, 1],
        [0.5, 2],
      ],
      period: 1,
    },
    1e4,
    10,
  );
  expect(length).toSatisfy((count) => count > 12 && count < 20);
});
