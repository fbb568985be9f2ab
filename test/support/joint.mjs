import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { CASES } from "./files.mjs";

/** The template joint, coarse enough for many solves. */
export function smallJoint(changes = {}) {
  const study = parse(readFileSync(`${CASES}/joint-template.yaml`, "utf8"));
  const { a2, a4, thickness } = study.variables;
  return {
    ...study,
    geometry: { ...study.geometry, refinement: 0.25 },
    time: { end: "2 µs", steps: 5 },
    variables: { a2, a4, thickness },
    ...changes,
  };
}
