import type { Law } from "./law.js";

/** coth x − 1/x, whose two terms cancel for a small x. */
const langevin = (x: number): number =>
  x < 0.02 ? (x / 3) * (1 - ((x * x) / 15) * (1 - (2 * x * x) / 21)) : 1 / Math.tanh(x) - 1 / x;

export const hopping: Law = {
  doc: "base · sinh(E / field) / (E / field)",
  settings: {
    base: { type: "own", above: 0, doc: "The value at zero field." },
    field: { type: "field", above: 0, doc: "E0, above which the value rises." },
  },
  bind: ({ base, field: scale }) => ({
    evaluate: (field, value, logSlope) => {
      for (let e = 0; e < field.length; e++) {
        const x = field[e] / scale[e];
        value[e] = x > 0 ? (base[e] * Math.sinh(x)) / x : base[e];
        logSlope[e] = langevin(x) / scale[e];
      }
    },
    logPartials: (field, partials) => {
      for (let e = 0; e < field.length; e++) {
        partials.base[e] = 1 / base[e];
        partials.field[e] = (-langevin(field[e] / scale[e]) * field[e]) / scale[e] ** 2;
      }
    },
  }),
};
