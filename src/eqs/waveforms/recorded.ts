import type { Table } from "../../base/settings.js";
import { clamp, intervalOf, maxAbs } from "../../base/vectors.js";
import { defineWaveform } from "./waveform.js";

const MOST_LANDMARKS = 24;
/** A sample is a landmark if the polygon through the others misses it by this share of the largest voltage. */
const NOTABLE = 0.02;

/** The samples that shape the record. Landing on every sample of an oscilloscope trace would take too many steps. */
function notableTimes({ x, y }: Table): number[] {
  const crest = y.reduce((best, value, i) => (Math.abs(value) > Math.abs(y[best]) ? i : best), 0);
  const chosen = [...new Set([0, crest, x.length - 1])];
  while (chosen.length < MOST_LANDMARKS) {
    let worst = { miss: NOTABLE * maxAbs(y), sample: -1, after: -1 };
    for (let k = 0; k + 1 < chosen.length; k++) {
      const [a, b] = [chosen[k], chosen[k + 1]];
      for (let i = a + 1; i < b; i++) {
        const miss = Math.abs(y[i] - y[a] - ((y[b] - y[a]) * (x[i] - x[a])) / (x[b] - x[a]));
        if (miss > worst.miss) worst = { miss, sample: i, after: k };
      }
    }
    if (worst.sample < 0) break;
    chosen.splice(worst.after + 1, 0, worst.sample);
  }
  return chosen.map((sample) => x[sample]);
}

export const recorded = defineWaveform({
  doc: "Samples joined by straight lines. The first and last voltages hold before and after the record.",
  settings: {
    file: { type: "voltageTable", doc: "A CSV file of time and voltage, with units in its header." },
    scale: { type: "number", default: 1, doc: "A factor on the voltages, such as a divider's ratio." },
  },
  create: ({ file, scale }) => ({
    voltage: (time) => {
      const { x, y } = file;
      const i = intervalOf(x, time);
      return scale * (y[i] + (y[i + 1] - y[i]) * clamp((time - x[i]) / (x[i + 1] - x[i]), 0, 1));
    },
    corners: [],
    landmarks: file.x.length <= MOST_LANDMARKS ? file.x : notableTimes(file),
  }),
});
