import { doubleExponential, lightning, switching } from "./impulses.js";
import { recorded } from "./recorded.js";
import { reversal } from "./reversal.js";
import { sine } from "./sine.js";
import type { WaveformKind } from "./waveform.js";

export const waveforms: Record<string, WaveformKind> = {
  lightning,
  switching,
  doubleExponential,
  sine,
  reversal,
  recorded,
};
