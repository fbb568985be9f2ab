import type { Law } from "./law.js";

export const power: Law = {
  doc: "base · (1 + (E / field)^exponent)",
  settings: {
    base: { type: "own", above: 0, doc: "The value at zero field." },
    field: { type: "field", above: 0, doc: "The field at which the value has doubled." },
    exponent: { type: "number", above: 0, doc: "The power of E at high field. A varistor's α is this plus one." },
  },
  at: (field, { base, field: knee, exponent }) => {
    const logRatio = Math.log(field / knee);
    const rise = Math.exp(exponent * logRatio);
    const share = 1 / (1 + 1 / rise);
    return {
      value: base * (1 + rise),
      logSlope: field > 0 ? (share * exponent) / field : 0,
      logPartials: { base: 1 / base, field: (-share * exponent) / knee, exponent: share > 0 ? share * logRatio : 0 },
    };
  },
};
