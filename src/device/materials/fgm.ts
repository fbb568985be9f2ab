import type { Law } from "./law.js";

export const fgm: Law = {
  doc: "a1 · (1 + a4^((E − a2)/a2)) / (1 + a4^((E − a3)/a2))",
  settings: {
    a1: { type: "own", above: 0, doc: "The value at low field." },
    a2: { type: "field", above: 0, doc: "The switching field." },
    a3: { type: "field", above: 0, doc: "The saturation field, above a2." },
    a4: { type: "number", above: 1, doc: "The factor by which the value rises over each further a2 of field." },
  },
  fault: ({ a2, a3 }) => (a3 > a2 ? undefined : ["a3", "must be greater than a2"]),
  at: (field, { a1, a2, a3, a4 }) => {
    const steepness = Math.log(a4);
    const perField = steepness / a2;
    const logRange = perField * (a3 - a2);
    const inverseRange = Math.exp(-logRange);
    const x = perField * field - steepness;
    // The powers themselves would overflow at high fields, so both are divided by a4^((E − a2)/a2).
    const decay = Math.exp(-x);
    const inverse = 1 / (decay + inverseRange);
    // How far the law has switched on and how far it has saturated, each from 0 to 1.
    const on = 1 / (1 + decay);
    const off = inverseRange * inverse;
    const switching = on * x - off * (x - logRange);
    return {
      value: a1 * (1 + decay) * inverse,
      logSlope: (on - off) * perField,
      logPartials: {
        a1: 1 / a1,
        a2: -switching / a2 - on * perField,
        a3: off * perField,
        a4: switching / (a4 * steepness),
      },
    };
  },
};
