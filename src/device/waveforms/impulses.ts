import { linearSpace } from "../../base/vectors.js";
import { exp, log } from "../../numerics/kernels/elementary.js";
import { defineWaveform, startSetting, type Waveform, type WaveformKind } from "./waveform.js";

function difference(factor: number, rise: number, fall: number, start: number): Waveform {
  return {
    voltage: (time) => (time > start ? factor * (exp((start - time) / fall) - exp((start - time) / rise)) : 0),
    corners: [start],
    landmarks: [],
    outline: () =>
      linearSpace(log(rise / 4), log(6 * fall), Math.ceil(Math.log2((48 * fall) / rise))).map(
        (own) => start + exp(own),
      ),
  };
}

export const doubleExponential = defineWaveform({
  doc: "amplitude · τ2/(τ2 − τ1) · (exp(−t/τ2) − exp(−t/τ1)). Its crest is below the amplitude.",
  settings: {
    amplitude: { type: "voltage", doc: "Û in the formula." },
    tau1: { type: "time", above: 0, plausible: [0, 0.01], doc: "The time constant of the front." },
    tau2: { type: "time", above: 0, plausible: [0, 1], doc: "The time constant of the tail." },
    start: startSetting,
  },
  fault: ({ tau1, tau2 }) => (tau2 > tau1 ? undefined : ["tau2", "must be greater than tau1"]),
  create: ({ amplitude, tau1, tau2, start }) => difference((amplitude * tau2) / (tau2 - tau1), tau1, tau2, start),
});

/** The time constants are those that give the nominal front time and time to half value. */
function standardImpulse(doc: string, rise: number, fall: number): WaveformKind {
  const toCrest = (log(fall / rise) * rise * fall) / (fall - rise);
  const unitCrest = difference(1, rise, fall, 0).voltage(toCrest);
  return defineWaveform({
    doc,
    settings: {
      crest: { type: "voltage", doc: "The true crest, added to any DC. Its sign is the polarity." },
      start: startSetting,
    },
    create: ({ crest, start }) => ({
      ...difference(crest / unitCrest, rise, fall, start),
      landmarks: [start + toCrest],
    }),
  });
}

export const lightning = standardImpulse("The 1.2/50 µs lightning impulse.", 0.405034e-6, 68.217e-6);
export const switching = standardImpulse("The 250/2500 µs switching impulse.", 62.4829e-6, 3155.02e-6);

export const chopped = defineWaveform({
  doc: "A lightning impulse that a gap chops: it falls along a straight line to nothing.",
  settings: {
    crest: { type: "voltage", doc: "The crest that it has, or would have had, without the chop." },
    after: { type: "time", default: 3e-6, above: 0, plausible: [0, 1e-3], doc: "The time from its start to the chop." },
    collapse: { type: "time", default: 1e-7, above: 0, plausible: [0, 1e-3], doc: "How long the fall takes." },
    start: startSetting,
  },
  create: ({ crest, after, collapse, start }) => {
    const whole = lightning.create({ crest, start });
    const chop = start + after;
    const before = (instants: number[]): number[] => instants.filter((instant) => instant < chop);
    return {
      voltage: (time) =>
        time < chop ? whole.voltage(time) : whole.voltage(chop) * Math.max(0, 1 - (time - chop) / collapse),
      corners: [start, chop, chop + collapse],
      landmarks: before(whole.landmarks),
      outline: (...span) => before(whole.outline?.(...span) ?? []),
    };
  },
});
