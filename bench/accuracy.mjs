import { writeFileSync } from "node:fs";
import { createCanvas } from "@napi-rs/canvas";
import { importSource } from "../scripts/import-source.mjs";
import { fieldgrade, gap, judge, OUT, sets, show, typical } from "./support.mjs";

const a2 = { path: "materials.fgm.conductivity.a2", min: 4e5, max: 2e6 };
const ONLY_NEEDED = {
  variables: { a2 },
  "quantities.dcPower": null,
  "quantities.peakField": null,
  minimize: null,
  constraints: null,
};

function gradientsWith(scheme, steps, changes = {}) {
  const run = fieldgrade(
    "sensitivity",
    "test/cases/joint-template.yaml",
    ...sets({ ...ONLY_NEEDED, "time.scheme": scheme, "time.steps": steps, ...changes }),
  );
  const { quantities, gradients } = run.result;
  return {
    ...run,
    values: [quantities.losses, quantities.criticalField, gradients.losses.a2, gradients.criticalField.a2],
  };
}

/** The worst error of losses, critical field and their a2 gradients, against the time of the whole process. */
export async function accuracy() {
  const errorOf = ({ values }, reference) => Math.max(...values.map((value, k) => gap(value, reference.values[k])));
  const inTime = gradientsWith("sdirk2", 1600);
  const inBoth = gradientsWith("sdirk2", 400, { "geometry.refinement": 4 });
  const chosen = typical(5, () => gradientsWith("sdirk2", 12));
  judge("sdirk2 with 12 steps, as a whole process", chosen.seconds, "s", { most: 1 });
  judge("its worst error, against 1600 steps", 100 * errorOf(chosen, inTime), "%", { most: 0.1 });
  judge("its worst error, against 400 steps on 16 times the nodes", 100 * errorOf(chosen, inBoth), "%", { most: 0.1 });

  const series = Object.entries({
    sdirk2: [5, 10, 20, 40, 80, 160, 320],
    euler: [10, 25, 50, 100, 200, 400, 800, 1600, 3200],
  }).map(([scheme, counts]) => {
    const runs = counts.map((steps) => typical(3, () => gradientsWith(scheme, steps)));
    const first = runs.findIndex((run) => errorOf(run, inTime) < 1e-3);
    show(`${scheme} is first within 0.1% at ${counts[first]} steps, in`, runs[first].seconds, "s");
    return {
      label: scheme,
      x: runs.map(({ seconds }) => seconds),
      y: runs.map((run) => 100 * errorOf(run, inTime)),
      style: "both",
    };
  });
  const { drawChart, encoded } = await importSource("src/report/render/canvas.ts", "src/node/canvas.ts");
  const axes = { x: { label: "time of the whole process (s)", log: true }, y: { label: "worst error (%)", log: true } };
  const canvas = createCanvas(1, 1);
  drawChart({ title: "Values and gradients: error against time", ...axes, series }, canvas);
  writeFileSync(`${OUT}/error-against-time.png`, await encoded(canvas));
  console.log(`  Chart: ${OUT}/error-against-time.png`);
}
