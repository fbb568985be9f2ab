import { clamp } from "../../base/vectors.js";
import { defineWaveform, startSetting } from "./waveform.js";

export const reversal = defineWaveform({
  doc: "A polarity reversal: a DC voltage that ramps to its opposite and stays there.",
  settings: {
    from: { type: "voltage", doc: "The voltage before the reversal." },
    duration: { type: "time", above: 0, doc: "How long the ramp takes." },
    start: startSetting,
  },
  create: ({ from, duration, start }) => ({
    voltage: (time) => from * (1 - 2 * clamp((time - start) / duration, 0, 1)),
    corners: [start, start + duration],
    landmarks: [],
  }),
});
