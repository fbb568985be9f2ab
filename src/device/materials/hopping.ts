import type { Law } from "./law.js";

export const hopping: Law = {
  doc: "base · sinh(E / field) / (E / field)",
  settings: {
    base: { type: "own", above: 0, doc: "The value at zero field." },
    field: { type: "field", above: 0, doc: "E0, above which the value rises." },
  },
  at: (field, { base, field: scale }) => {
    const x = field / scale;
    const rise = Math.exp(x);
    const squared = x * x;
    const fall = 1 / (rise * rise);
    // For a small x the terms of sinh x and of coth x − 1/x cancel, so their series take over.
    const ratio =
      x < 0.02 ? 1 + (squared / 6) * (1 + (squared / 20) * (1 + squared / 42)) : (rise * (1 - fall)) / (2 * x);
    const langevin =
      x < 0.02 ? (x / 3) * (1 - (squared / 15) * (1 - (2 * squared) / 21)) : (1 + fall) / (1 - fall) - 1 / x;
    const logSlope = langevin / scale;
    return { value: base * ratio, logSlope, logPartials: { base: 1 / base, field: -x * logSlope } };
  },
};
