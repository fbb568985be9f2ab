/** The materials, voltages and quantities of a FEMM problem, as a study's text. */

import { formatNumber } from "../../base/units.js";
import { VACUUM_PERMITTIVITY } from "../../device/materials/material.js";
import type { FemmMaterial, FemmProblem, Phasor } from "../../formats/femm.js";
import { quoted } from "../study/starter.js";
import type { FemmLayout } from "./femm-layout.js";

/** A study needs a conductivity wherever current flows at all. This share of all else that conducts stands for none. */
const AS_NONE = 1e-6;

/** Without the noise of seventeen digits. */
const digitsOf = (value: number): string => formatNumber(value, 12);

function checkMaterial(
  layout: FemmLayout,
  { name, permittivity, conductivity, lossTangent, chargeDensity }: FemmMaterial,
): void {
  const { kind, frequency } = layout.problem;
  const alternating = frequency > 0 ? { permittivity, "loss tangent": lossTangent } : {};
  for (const [what, [x, y]] of Object.entries(
    kind === "electrostatic" ? { permittivity } : { conductivity, ...alternating },
  )) {
    if (Math.abs(x - y) > 1e-9 * Math.abs(x))
      layout.refuse(
        `the material "${name}" is anisotropic, with a ${what} of ${digitsOf(x)} and ${digitsOf(y)}, which cannot be modelled. Make the two equal`,
      );
    if (x < 0 || (x === 0 && kind === "electrostatic"))
      layout.refuse(`the material "${name}" has a ${what} of ${digitsOf(x)}. Give it a positive one`);
  }
  if (chargeDensity !== 0)
    layout.refuse(
      `the material "${name}" has a volume charge density, and a given charge cannot be modelled. Set it to 0`,
    );
}

/** Each material's keys, and whether any conducts. */
function materialKeys(layout: FemmLayout, materials: FemmMaterial[]): { keys: string[]; conducts: boolean } {
  const { kind, frequency } = layout.problem;
  const perPermittivity = 2 * Math.PI * frequency * VACUUM_PERMITTIVITY;
  const values = materials.map((material) => {
    checkMaterial(layout, material);
    const { name, permittivity, conductivity, lossTangent } = material;
    // FEMM turns ε by the loss angle, and keeps its size.
    const angle = frequency > 0 ? Math.atan(lossTangent[0]) : 0;
    if (angle > 0)
      layout.notes.push(
        `The loss tangent of "${name}" is written as a conductivity, which is right at ${digitsOf(frequency)} Hz alone.`,
      );
    const sigma = conductivity[0] + perPermittivity * permittivity[0] * Math.sin(angle);
    if (permittivity[0] > 0) return { name, sigma, epsilon: permittivity[0] * Math.cos(angle) };
    if (perPermittivity > AS_NONE * sigma) layout.refuse(`the material "${name}" has no permittivity. Give it one`);
    layout.notes.push(`"${name}" has no permittivity, and is given that of air, which changes nothing here.`);
    return { name, sigma, epsilon: 1 };
  });
  const conducts = values.some(({ sigma }) => sigma > 0);
  if (!conducts && kind === "current flow" && frequency === 0)
    layout.refuse(
      "no material conducts, and the frequency is 0, so there is no current. Give a conductivity or a frequency",
    );
  const least = Math.min(
    ...values.map(({ sigma, epsilon }) => Math.hypot(sigma, perPermittivity * epsilon) || Infinity),
    ...values.map(({ sigma }) => sigma || Infinity),
  );
  const none = 10 ** Math.floor(Math.log10(AS_NONE * least));
  const keys = values.map(({ name, sigma, epsilon }) => {
    if (conducts && sigma === 0)
      layout.notes.push(
        `"${name}" does not conduct. It is given ${digitsOf(none)} S/m, a millionth of the rest or less, since a study needs some.`,
      );
    return `{ ${conducts ? `conductivity: ${digitsOf(sigma || none)} S/m, ` : ""}relativePermittivity: ${digitsOf(epsilon)} }`;
  });
  const shells = values.filter(({ epsilon }) => epsilon < 1 && kind === "electrostatic").map(({ name }) => `"${name}"`);
  if (shells.length > 0)
    layout.notes.push(
      `A permittivity below 1, in ${shells.join(", ")}, probably makes a shell that stands for open space. It is kept. geometry.open does that without shells.`,
    );
  return { keys, conducts };
}

/** A phasor is a crest, and its real part is the voltage at t = 0. Without one, the electrode floats. */
export function electrodeKeys({ frequency }: FemmProblem, voltage: Phasor | undefined): string {
  if (!voltage) return "{ floating: true }";
  const [real, imaginary] = voltage;
  if (frequency === 0 || !voltage.some(Boolean)) return `{ dc: ${digitsOf(real)} V }`;
  const phase = 90 + (Math.atan2(imaginary, real) * 180) / Math.PI;
  return `{ sine: { amplitude: ${digitsOf(Math.hypot(real, imaginary))} V, frequency: ${digitsOf(frequency)} Hz, phase: ${digitsOf(phase)} deg } }`;
}

/** `materials` and `electrodes` are by their names in the study. */
export function physicsText(
  layout: FemmLayout,
  materials: Map<string, FemmMaterial>,
  electrodes: Map<string, Phasor | undefined>,
): string {
  const { problem } = layout;
  const { frequency } = problem;
  const { keys, conducts } = materialKeys(layout, [...materials.values()]);
  const [[highest]] = [...electrodes]
    .filter(([, voltage]) => voltage)
    .sort(([, a = [0]], [, b = [0]]) => Math.hypot(...b) - Math.hypot(...a));
  const terminal = (type: string): string => `${type}: { type: ${type}, electrode: ${quoted(highest)} }`;
  const quantities = !conducts
    ? ["energy: { type: storedEnergy }", terminal("charge")]
    : frequency > 0
      ? ["energy: { type: storedEnergy }", "lossPerPeriod: { type: jouleEnergy }"]
      : ["losses: { type: joulePower }", terminal("current")];
  if (frequency > 0)
    layout.notes.push(
      "One period is solved. Each voltage is a crest, and t = 0 gives the real parts of FEMM's phasors.",
    );
  return [
    "materials:",
    ...[...materials.keys()].map((name, k) => `  ${quoted(name)}: ${keys[k]}`),
    "",
    "electrodes:",
    ...[...electrodes].map(([name, voltage]) => `  ${quoted(name)}: ${electrodeKeys(problem, voltage)}`),
    "",
    `start: ${!conducts ? "electrostatic" : frequency > 0 ? "periodic" : "dc"}`,
    ...(frequency > 0 ? [`time: { end: ${digitsOf(1 / frequency)} s }`] : []),
    "",
    "quantities:",
    ...quantities.map((line) => `  ${line}`),
  ].join("\n");
}
