import { linearSpace } from "../../base/vectors.js";
import { sin } from "../../numerics/kernels/elementary.js";
import { defineWaveform } from "./waveform.js";

const POINTS_PER_PERIOD = 10;

export const sine = defineWaveform({
  doc: "amplitude · sin(2π · frequency · t + phase)",
  settings: {
    amplitude: { type: "voltage", doc: "The crest, not the r.m.s. value." },
    frequency: { type: "frequency", above: 0, doc: "The frequency." },
    phase: { type: "angle", default: 0, doc: "The phase at t = 0." },
  },
  create: ({ amplitude, frequency, phase }) => ({
    voltage: (time) => amplitude * sin(2 * Math.PI * frequency * time + phase),
    period: 1 / frequency,
    corners: [],
    landmarks: [],
    outline: (from, to, most) =>
      linearSpace(from, to, Math.min(most, 1 + Math.ceil(POINTS_PER_PERIOD * frequency * (to - from)))),
  }),
});
