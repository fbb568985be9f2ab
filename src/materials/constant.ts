import type { Law } from "./law.js";

export const constant: Law = {
  doc: "The same at every field strength.",
  settings: { value: { type: "own", above: 0, doc: "The value." } },
  bind: (parameters) => ({
    evaluate: (_field, value, logSlope) => {
      value.set(parameters.value);
      logSlope.fill(0);
    },
    logPartials: (field, partials) => {
      for (let e = 0; e < field.length; e++) partials.value[e] = 1 / parameters.value[e];
    },
  }),
};
