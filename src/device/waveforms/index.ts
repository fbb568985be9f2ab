import { chopped, doubleExponential, lightning, switching } from "./impulses.js";
import { pulses } from "./pulses.js";
import { recorded } from "./recorded.js";
import { reversal } from "./reversal.js";
import { sine } from "./sine.js";
import type { WaveformKind } from "./waveform.js";

export const waveforms: Record<string, WaveformKind> = {
  lightning,
  chopped,
  switching,
  doubleExponential,
  sine,
  pulses,
  reversal,
  recorded,
};
