import { times } from "../../base/vectors.js";
import type { Mesh } from "../../device/geometry/mesh.js";
import { morphing } from "../../device/geometry/morph.js";
import { type Material, SIDES } from "../../device/materials/material.js";
import { sine } from "../../device/waveforms/sine.js";
import { Model } from "../../physics/model/model.js";
import type { Parameter } from "../../physics/model/parameters.js";
import { jouleEnergy } from "../../physics/quantities/joule.js";
import { potential } from "../../physics/quantities/probes.js";

/** The layered resistor of Ruppert et al.: two square layers in series under one period of 1 V at 50 Hz. */
export interface Resistor {
  sigma1: number;
  epsilon1: number;
}

export const PAPER_RESISTOR: Resistor = { sigma1: 10, epsilon1: 40 };
const [SIGMA_2, EPSILON_2, SIDE, FREQUENCY] = [20, 60, 0.01, 50];
const PERIOD = 1 / FREQUENCY;
const OMEGA = 2 * Math.PI * FREQUENCY;

/** The field is uniform in each layer, so two triangles a layer are exact. */
const MESH: Mesh = {
  coordinates: Float64Array.from([0, -1, 1, -1, 0, 0, 1, 0, 0, 1, 1, 1], (value) => value * SIDE),
  triangles: Int32Array.of(0, 1, 3, 0, 3, 2, 2, 3, 5, 2, 5, 4),
  regions: new Map([
    ["lower", Int32Array.of(0, 1)],
    ["upper", Int32Array.of(2, 3)],
  ]),
  curves: new Map([
    ["bottom", Int32Array.of(0, 1)],
    ["top", Int32Array.of(4, 5)],
  ]),
};

/** Its parameters are σ1 and ε1. Its quantities are `energy` and `potential`, mid-way up the upper layer at a quarter period. */
export function resistorModel({ sigma1, epsilon1 }: Resistor, steps: number): Model {
  const linear = (sigma: number, epsilon: number): Material => ({
    conductivity: { law: "constant", parameters: { value: sigma }, factor: 1 },
    permittivity: { law: "constant", parameters: { value: epsilon }, factor: 1 },
  });
  const device = {
    shape: morphing(MESH, {}),
    dimensions: {},
    symmetry: { radial: undefined, factor: 1 },
    materials: { upper: linear(sigma1, epsilon1), lower: linear(SIGMA_2, EPSILON_2) },
    electrodes: [
      { name: "top", floating: false, dc: 0, parts: [sine.create({ amplitude: 1, frequency: FREQUENCY, phase: 0 })] },
      { name: "bottom", floating: false, dc: 0, parts: [] },
    ],
    thermalMaterials: {},
    boundaries: {},
    temperature: { uniform: 293.15, regions: {} },
  };
  const quantities = {
    energy: { kind: jouleEnergy, values: {} },
    potential: { kind: potential, values: { point: [SIDE / 2, SIDE / 2], at: PERIOD / 4 } },
  };
  const time = { end: PERIOD, steps, scheme: "euler" } as const;
  const parameters = SIDES.map((side): Parameter => ({ kind: "law", region: "upper", side, name: "value" }));
  const solver = { tolerance: 1e-13, memory: Infinity };
  return new Model({ device, quantities, time, morphs: false, solver }, parameters);
}

/** The interface's potential v solves (σ1 + σ2)·v + (ε1 + ε2)·v′ = σ1·U + ε1·U′ with v(0) = 0. */
function closedForm({ sigma1, epsilon1 }: Resistor): { energy: number; potential: number } {
  const [conductance, susceptance] = [sigma1 + SIGMA_2, OMEGA * (epsilon1 + EPSILON_2)];
  const squared = conductance ** 2 + susceptance ** 2;
  const inPhase = (sigma1 * conductance + OMEGA * epsilon1 * susceptance) / squared;
  const lagging = (OMEGA * epsilon1 * conductance - sigma1 * susceptance) / squared;
  const between = (t: number): number =>
    inPhase * Math.sin(OMEGA * t) +
    lagging * (Math.cos(OMEGA * t) - Math.exp((-OMEGA * conductance * t) / susceptance));
  const power = (t: number): number => sigma1 * (Math.sin(OMEGA * t) - between(t)) ** 2 + SIGMA_2 * between(t) ** 2;
  const intervals = 2000;
  const simpson = times(
    intervals + 1,
    (i) => (i % intervals === 0 ? 1 : 2 + 2 * (i % 2)) * power((i * PERIOD) / intervals),
  );
  return {
    energy: (simpson.reduce((sum, term) => sum + term) * PERIOD) / (3 * intervals),
    potential: (1 + between(PERIOD / 4)) / 2,
  };
}

/** A fourth-order difference of the closed form, good to about ten digits. */
export function exactSlope(resistor: Resistor, quantity: "energy" | "potential", by: keyof Resistor): number {
  const step = 2e-3 * resistor[by];
  const at = (count: number): number => closedForm({ ...resistor, [by]: resistor[by] + count * step })[quantity];
  return (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * step);
}
