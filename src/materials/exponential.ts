import type { Law } from "./law.js";

export const exponential: Law = {
  doc: "base · exp(E / field)",
  settings: {
    base: { type: "own", above: 0, doc: "The value at zero field." },
    field: { type: "field", above: 0, doc: "The field that raises the value by a factor e." },
  },
  bind: ({ base, field: scale }) => ({
    evaluate: (field, value, logSlope) => {
      for (let e = 0; e < field.length; e++) {
        logSlope[e] = 1 / scale[e];
        value[e] = base[e] * Math.exp(field[e] / scale[e]);
      }
    },
    logPartials: (field, partials) => {
      for (let e = 0; e < field.length; e++) {
        partials.base[e] = 1 / base[e];
        partials.field[e] = -field[e] / scale[e] ** 2;
      }
    },
  }),
};
