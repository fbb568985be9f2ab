import type { Table } from "../../base/settings.js";
import { clamp, extent, intervalOf } from "../../base/vectors.js";
import { evenedOut, noiseOf } from "./record-noise.js";
import { cornersAmong, verticesOf } from "./record-outline.js";
import { defineWaveform, type Waveform } from "./waveform.js";

/** Steps land on every sample of a record this short. */
const SHORT = 24;
/** Otherwise on those without which a polygon would miss the record by this share of its range. */
const NOTABLE = 0.01;
/** Or by this many standard deviations of its noise, if that is more. */
const ABOVE_NOISE = 6;

function polygon({ x, y }: Table, scale: number): Waveform["voltage"] {
  return (time) => {
    const i = intervalOf(x, time);
    return scale * (y[i] + (y[i + 1] - y[i]) * clamp((time - x[i]) / (x[i + 1] - x[i]), 0, 1));
  };
}

function waveformOf(record: Table, scale: number): Waveform {
  const { x, y } = record;
  const noise = noiseOf(record);
  const shape = noise ? evenedOut(record, noise) : record;
  const [low, high] = extent(y);
  const miss = Math.max(NOTABLE * (high - low), ABOVE_NOISE * (noise?.size ?? 0));
  const vertices = verticesOf(shape, miss);
  const timesOf = (samples: number[]): number[] => samples.map((sample) => x[sample]);
  return {
    voltage: polygon(record, scale),
    corners: timesOf(cornersAmong(shape, vertices, miss)),
    landmarks: x.length <= SHORT ? x : timesOf(vertices),
    record: { x, y, scale },
    span: [x[0], x[x.length - 1]],
    noise: noise && { size: Math.abs(scale) * noise.size, evenedOut: polygon(shape, scale) },
  };
}

export const recorded = defineWaveform({
  doc: "Samples joined by straight lines. The first and last voltages hold before and after the record. One that begins before t = 0 starts the run there.",
  settings: {
    file: { type: "voltageTable", doc: "A CSV or .xlsx file of time and voltage." },
    column: { type: "text", optional: true, doc: "The column of voltages, by its heading or its number from 1." },
    unit: { type: "text", optional: true, doc: "Their unit, such as kV, in place of the file's." },
    timeColumn: { type: "text", optional: true, doc: "The column of times, by its heading or its number from 1." },
    timeUnit: { type: "text", optional: true, doc: "Their unit, such as µs, in place of the file's." },
    interval: {
      type: "time",
      optional: true,
      above: 0,
      doc: "Instead of a column of times: the time from row to row.",
    },
    firstTime: {
      type: "time",
      optional: true,
      doc: "The time of the first sample. Without it, that is 0 with an interval, and otherwise the file's own.",
    },
    scale: { type: "number", default: 1, doc: "A factor on the voltages, such as a divider's ratio." },
  },
  create: ({ file, scale }) => waveformOf(file, scale),
});
