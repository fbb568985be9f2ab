import type { Law } from "./law.js";

export const exponential: Law = {
  doc: "base · exp(E / field)",
  settings: {
    base: { type: "own", above: 0, doc: "The value at zero field." },
    field: { type: "field", above: 0, doc: "The field that raises the value by a factor e." },
  },
  at: (field, { base, field: scale }) => {
    const logSlope = 1 / scale;
    const x = field * logSlope;
    return { value: base * Math.exp(x), logSlope, logPartials: { base: 1 / base, field: -x * logSlope } };
  },
};
