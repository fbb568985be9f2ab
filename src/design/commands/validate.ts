import { linearSpace, logSlope, logSpace, maxAbs } from "../../base/vectors.js";
import { fgm } from "../../device/materials/fgm.js";
import { sampleLaw } from "../../device/materials/laws.js";
import type { Series, ValidateResult } from "../../formats/run/results.js";
import { type Gradients, Model } from "../../physics/model/model.js";
import { adjoint } from "../../physics/sensitivity/adjoint.js";
import { continuousAdjoint } from "../../physics/sensitivity/continuous.js";
import { direct } from "../../physics/sensitivity/direct.js";
import { studyFromText } from "../study/load.js";
import type { Listener } from "./context.js";
import { exactSlope, PAPER_RESISTOR, type Resistor, resistorModel } from "./paper-resistor.js";

/** The template refined by this factor has the paper's 52,000 nodes. */
export const PAPER_REFINEMENT = 3.33;
const PAPER_LAW = { a1: 1e-10, a2: 0.7e6, a3: 2.4e6, a4: 1864 };
const RESISTOR_STEPS = [400, 800, 1600, 3200, 6400];
const JOINT_STEPS = [25, 50, 100, 200, 400, 800];

/** The paper's joint, with our dimensions and linear materials, up to the crest of its impulse. */
const jointStudy = (refinement: number): string => `
geometry: { template: cable-joint, refinement: ${refinement} }
materials:
  xlpe: { conductivity: 1e-15, relativePermittivity: 2.3 }
  sir: { conductivity: 5e-13, relativePermittivity: 2.9 }
  fgm: { conductivity: ${JSON.stringify({ law: "fgm", ...PAPER_LAW })}, relativePermittivity: 10 }
electrodes:
  hv: { dc: 320 kV, doubleExponential: { amplitude: 100 kV, tau1: ${1.2e-6 / 2.96}, tau2: ${50e-6 / 0.73} } }
  ground: { dc: 0 }
time: { end: 2 µs, steps: 400 }
quantities:
  W: { type: jouleEnergy }
  Ec: { type: meanField, from: [50 mm, 121 mm], to: [50 mm, 123 mm], at: 2 µs }
variables:
  a2: { path: materials.fgm.conductivity.a2, min: 0.4 kV/mm, max: 2 kV/mm }`;

const ADJOINTS: Record<string, (model: Model) => Gradients> = {
  discrete: (model) => adjoint(model.solve()).gradients,
  continuous: (model) => continuousAdjoint(model.solve(), model.start),
};

class Checks {
  readonly all: ValidateResult["checks"] = [];

  below(name: string, measured: number, limit: number): void {
    this.all.push({ name, measured, target: `below ${limit}`, passed: measured < limit });
  }

  /** The order is fitted to the finest three grids. */
  firstOrder(name: string, { x, y }: Series): void {
    const measured = -logSlope(x.slice(-3), y.slice(-3));
    this.all.push({ name: `${name}: order`, measured, target: "1 ± 0.1", passed: Math.abs(measured - 1) <= 0.1 });
  }
}

function resistorFigures(
  checks: Checks,
  title: string,
  quantity: "energy" | "potential",
  by: keyof Resistor,
): [Series[], Series[]] {
  const values = logSpace(1, 1000, 13);
  const resistors = values.map((value) => ({ ...PAPER_RESISTOR, [by]: value }));
  const exact = resistors.map((resistor) => exactSlope(resistor, quantity, by));
  const curves: Series[] = [{ label: "closed form", x: values, y: exact }];
  const errors = Object.entries(ADJOINTS).map(([label, method]) => {
    const slope = (resistor: Resistor, steps: number): number =>
      method(resistorModel(resistor, steps))[quantity][by === "sigma1" ? 0 : 1];
    const y = resistors.map((resistor) => slope(resistor, 1000));
    curves.push({ label, x: values, y });
    checks.below(
      `${title}, ${label}: worst error from 1 to 1000`,
      maxAbs(y.map((value, i) => value / exact[i] - 1)),
      0.01,
    );
    const slopeThere = exactSlope(PAPER_RESISTOR, quantity, by);
    const errors = RESISTOR_STEPS.map((steps) => Math.abs(slope(PAPER_RESISTOR, steps) / slopeThere - 1));
    const error = { label, x: RESISTOR_STEPS, y: errors };
    checks.firstOrder(`${title}, ${label}`, error);
    return error;
  });
  return [curves, errors];
}

function lawFigure(checks: Checks): Series[] {
  const fields = linearSpace(0, 4e6, 161);
  const errors: number[] = [];
  const curves = [0.5e6, 0.7e6, 1e6, 1.4e6].map((a2) => {
    const { a1, a3, a4 } = PAPER_LAW;
    const y = [...sampleLaw(fgm, { ...PAPER_LAW, a2 }, fields).values];
    errors.push(
      ...fields.map(
        (field, i) => (y[i] * (1 + a4 ** ((field - a3) / a2))) / (a1 * (1 + a4 ** ((field - a2) / a2))) - 1,
      ),
    );
    return { label: `a2 = ${a2 / 1e6} kV/mm`, x: fields, y };
  });
  checks.below("σ(E): worst difference from the formula as printed", maxAbs(errors), 1e-12);
  return curves;
}

function jointFigure(checks: Checks, refinement: number, listener: Listener): { nodes: number; errors: Series[] } {
  const study = studyFromText("joint", jointStudy(refinement));
  const [problem] = Object.values(study.cases);
  const parameters = study.variables.map(({ parameter }) => parameter);
  const converged = new Model(problem, parameters);
  const reference = direct(converged.solve());
  const gradients = JOINT_STEPS.map((steps, i) => {
    const model = new Model({ ...problem, time: { ...problem.time, scheme: "euler", steps } }, parameters);
    const both = Object.values(ADJOINTS).map((method) => method(model));
    listener.jobs(2 ** i, 2 ** (JOINT_STEPS.length - 1));
    return both;
  });
  const errors = Object.keys(reference).flatMap((name) =>
    Object.keys(ADJOINTS).map((method, m) => {
      const error = {
        label: `d${name}/da2, ${method}`,
        x: JOINT_STEPS,
        y: gradients.map((both) => Math.abs(both[m][name][0] / reference[name][0] - 1)),
      };
      checks.firstOrder(`Joint ${error.label}`, error);
      checks.below(`Joint ${error.label}: error at 200 steps`, error.y[JOINT_STEPS.indexOf(200)], 0.01);
      return error;
    }),
  );
  return { nodes: converged.discretization.dofOf.length, errors };
}

/** Every result of Ruppert et al., by their continuous adjoint and by our discrete one. */
export function runValidate(refinement: number, listener: Listener): ValidateResult {
  const checks = new Checks();
  const [potentialByPermittivity, potentialError] = resistorFigures(checks, "Resistor dφ/dε1", "potential", "epsilon1");
  const [energyByConductivity, energyError] = resistorFigures(checks, "Resistor dW/dσ1", "energy", "sigma1");
  const law = lawFigure(checks);
  const { nodes, errors: jointError } = jointFigure(checks, refinement, listener);
  return {
    status: checks.all.every(({ passed }) => passed) ? "done" : "failed",
    nodes,
    checks: checks.all,
    figures: { potentialByPermittivity, potentialError, energyByConductivity, energyError, law, jointError },
    warnings: [],
  };
}
