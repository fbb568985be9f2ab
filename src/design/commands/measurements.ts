/** The streamer criterion against two classic measurements in air, at 25 °C and 760 mmHg. Nothing is fitted. */

import { extent } from "../../base/vectors.js";
import type { Series, ValidateResult } from "../../formats/run/results.js";
import { Session } from "../session/session.js";
import { studyFromText } from "../study/load.js";

/** The AIEE's sphere gaps, with one sphere earthed: by the spheres' diameter in mm, each gap in mm and its crest in kV. */
const SPHERE_GAPS: [diameter: number, gaps: number[], crests: number[]][] = [
  [100, [6.2, 12.9, 20.2, 28.4, 37.5, 47.8], [20, 40, 60, 80, 100, 120]],
  [250, [6.4, 13.2, 20.1, 34.9, 51, 68.4, 87.3, 103], [20, 40, 60, 100, 140, 180, 220, 250]],
];
const WIRE_RADII = [0.1, 0.3, 1, 3, 10, 20];
/** Peek's onset field on a wire, in kV/mm, by its radius in mm. */
const peekField = (radius: number): number => 3.1 * (1 + 0.308 / Math.sqrt(radius / 10));

/** With 1 kV on the live electrode, the margin is the voltage of inception in kV. */
const inAir = (geometry: string): string => `
geometry:
  unit: mm
  symmetry: axisymmetric
${geometry}
materials: { air: { relativePermittivity: 1, gas: { kind: air, pressure: 760 mmHg } } }
temperature: 25 °C
start: electrostatic
electrodes: { live: { dc: 1 kV }, earth: { dc: 0 V } }
quantities: { margin: { type: inceptionMargin, region: air } }`;

const spheres = (radius: number, gap: number): string =>
  inAir(`
  dimensions: { R: ${radius} mm, S: ${gap} mm }
  curves:
    live: [[0, 0], { to: [R, R], centre: [0, R] }, { to: [0, 2 * R], centre: [0, R] }]
    earth: [[0, -S], { to: [R, -S - R], centre: [0, -S - R] }, { to: [0, -S - 2 * R], centre: [0, -S - R] }]
    far: [[0, -S - 3 * R], [3 * R, -S - 3 * R], [3 * R, 3 * R], [0, 3 * R]]
    axis: [[[0, 0], [0, -S]], [[0, 2 * R], [0, 3 * R]], [[0, -S - 2 * R], [0, -S - 3 * R]]]
  regions: { air: [2 * R, 0] }
  open: far`);

/** A tube of this many radii lies far outside the air that ionizes. */
const TUBE = 50;
const wire = (radius: number): string =>
  inAir(`
  dimensions: { a: ${radius} mm, b: ${TUBE * radius} mm }
  curves: { live: [[a, 0], [a, a]], earth: [[b, 0], [b, a]], ends: [[[a, 0], [b, 0]], [[a, a], [b, a]]] }
  regions: { air: [2 * a, a / 2] }`);

async function marginsOf(studies: string[]): Promise<number[]> {
  const margins: number[] = [];
  for (const text of studies) {
    const { solved } = await new Session(studyFromText("measurement", text), { by: "nothing" }).solve({});
    margins.push(solved.quantities.margin);
  }
  return margins;
}

/** The checks of the lowest and the highest difference. */
function checksOf(name: string, [measured, computed]: Series[], [low, high]: number[]): ValidateResult["checks"] {
  const [lowest, highest] = extent(computed.y.map((value, i) => value / measured.y[i] - 1));
  return [
    { name: `${name}: lowest difference`, measured: lowest, target: `at least ${low}`, passed: lowest >= low },
    { name: `${name}: highest difference`, measured: highest, target: `at most ${high}`, passed: highest <= high },
  ];
}

/** The paper's results, with these added. */
export async function withMeasurements(paper: ValidateResult): Promise<ValidateResult> {
  const [checks, sphereGaps] = [[...paper.checks], [] as Series[]];
  for (const [diameter, gaps, crests] of SPHERE_GAPS) {
    const computed = await marginsOf(gaps.map((gap) => spheres(diameter / 2, gap)));
    const pair = Object.entries({ measured: crests, computed }).map(([how, own]) => ({
      label: `${diameter} mm, ${how}`,
      x: gaps.map((gap) => 1e-3 * gap),
      y: own.map((crest) => 1e3 * crest),
    }));
    sphereGaps.push(...pair);
    checks.push(...checksOf(`Spheres of ${diameter} mm against the AIEE's`, pair, [-0.07, 0.03]));
  }
  const fields = (await marginsOf(WIRE_RADII.map(wire))).map((margin, i) => margin / (WIRE_RADII[i] * Math.log(TUBE)));
  const wires = Object.entries({ Peek: WIRE_RADII.map(peekField), computed: fields }).map(([label, own]) => ({
    label,
    x: WIRE_RADII.map((radius) => 1e-3 * radius),
    y: own.map((field) => 1e6 * field),
  }));
  checks.push(...checksOf("Wires against Peek's", wires, [-0.05, 0.05]));
  return {
    ...paper,
    status: checks.every(({ passed }) => passed) ? "done" : "failed",
    checks,
    measurements: { sphereGaps, wires },
  };
}
