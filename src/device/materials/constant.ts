import type { Law } from "./law.js";

export const constant: Law = {
  doc: "The same at every field strength.",
  settings: { value: { type: "own", above: 0, doc: "The value." } },
  at: (_field, { value }) => ({ value, logSlope: 0, logPartials: { value: 1 / value } }),
};
