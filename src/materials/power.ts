import type { Law } from "./law.js";

export const power: Law = {
  doc: "base · (1 + (E / field)^exponent)",
  settings: {
    base: { type: "own", above: 0, doc: "The value at zero field." },
    field: { type: "field", above: 0, doc: "The field at which the value has doubled." },
    exponent: { type: "number", above: 0, doc: "The power of E at high field. A varistor's α is this plus one." },
  },
  bind: ({ base, field: knee, exponent }) => ({
    evaluate: (field, value, logSlope) => {
      for (let e = 0; e < field.length; e++) {
        const rise = (field[e] / knee[e]) ** exponent[e];
        value[e] = base[e] * (1 + rise);
        logSlope[e] = field[e] > 0 ? exponent[e] / (field[e] * (1 + 1 / rise)) : 0;
      }
    },
    logPartials: (field, partials) => {
      for (let e = 0; e < field.length; e++) {
        const share = 1 / (1 + (knee[e] / field[e]) ** exponent[e]);
        partials.base[e] = 1 / base[e];
        partials.field[e] = (-share * exponent[e]) / knee[e];
        partials.exponent[e] = share > 0 ? share * Math.log(field[e] / knee[e]) : 0;
      }
    },
  }),
};
