// npm run bench [-- NAME…]. Run it on a machine that is otherwise idle.
import { cpus } from "node:os";
import { accuracy } from "./accuracy.mjs";
import { heat, periodic, showcase } from "./coupled.mjs";
import { devices, estimate, layers } from "./errors.mjs";
import { flagship, graded, gradients, pareto, validate, workers } from "./jobs.mjs";
import { drawings, meshing } from "./meshing.mjs";
import { infeasible, slsqp, starts, verdicts } from "./optimizer.mjs";
import { getdp, numpy, scipy } from "./peers.mjs";
import { memory, profile } from "./profile.mjs";
import { record } from "./records.mjs";
import { optimizations, release } from "./release.mjs";
import { scale } from "./scale.mjs";
import { coating, margin } from "./surfaces.mjs";
import { steps, trust } from "./trust.mjs";
import { workbench } from "./workbench.mjs";

const usual = { numpy, scipy, slsqp, profile, accuracy, flagship };
const all = {
  ...usual,
  scale,
  memory,
  gradients,
  graded,
  pareto,
  workers,
  validate,
  getdp,
  trust,
  steps,
  layers,
  devices,
  estimate,
  release,
  optimizations,
  starts,
  infeasible,
  verdicts,
  drawings,
  meshing,
  heat,
  showcase,
  periodic,
  record,
  coating,
  margin,
  workbench,
};
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(usual);
if (!names.every((name) => Object.hasOwn(all, name))) {
  console.error(`Choose from: ${Object.keys(all).join(" ")}`);
  process.exit(2);
}
console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}`);
for (const name of names) {
  console.log(name);
  await all[name]();
}
