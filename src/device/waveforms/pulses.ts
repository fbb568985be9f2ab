import { clamp } from "../../base/vectors.js";
import { defineWaveform } from "./waveform.js";

export const pulses = defineWaveform({
  doc: "A train of pulses with straight edges, from 0 to the amplitude. The first begins to rise at t = 0.",
  settings: {
    amplitude: { type: "voltage", doc: "The height. Add dc to shift the whole train." },
    frequency: { type: "frequency", above: 0, doc: "Pulses per second." },
    rise: { type: "time", above: 0, plausible: [0, 0.1], doc: "How long each whole edge takes, up and down." },
    duty: { type: "number", default: 0.5, above: 0, doc: "The share of the period above half the height." },
  },
  fault: ({ frequency, rise, duty }) => {
    if (duty >= 1) return ["duty", "must be less than 1. Write a percentage with its sign, such as 30%"];
    return rise * frequency > Math.min(duty, 1 - duty)
      ? ["rise", "is longer than a pulse or a pause. Shorten it"]
      : undefined;
  },
  create: ({ amplitude, frequency, rise, duty }) => ({
    voltage: (time) => {
      const within = time - Math.floor(time * frequency) / frequency;
      return amplitude * (clamp(within / rise, 0, 1) - clamp((within - duty / frequency) / rise, 0, 1));
    },
    period: 1 / frequency,
    corners: [0, rise, duty / frequency, duty / frequency + rise],
    landmarks: [],
  }),
});
