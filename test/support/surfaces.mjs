// Devices with coatings, open space and gas, and answers that owe nothing to a mesh.
import { runSensitivity } from "../../src/design/commands/sensitivity.ts";
import { runSolve } from "../../src/design/commands/solve.ts";
import { studyFromText } from "../../src/design/study/load.ts";
import { frozen, SplitMesh } from "../../src/physics/accuracy/mesh-error.ts";
import { Model } from "../../src/physics/model/model.ts";
import { adjoint } from "../../src/physics/sensitivity/adjoint.ts";
import { direct } from "../../src/physics/sensitivity/direct.ts";
import { rootOf } from "../physics/small-problems.mjs";

/** `changes` are by dotted path. */
export const studyOf = (text, changes = {}) =>
  studyFromText(
    "device.yaml",
    text,
    Object.entries(changes).map(
      ([path, value]) => `${path}=${typeof value === "string" ? value : JSON.stringify(value)}`,
    ),
  );

export const solved = (text, changes) => runSolve(studyOf(text, changes));

/** A quantity on a study's own mesh, and on that mesh split once and twice. */
export function onSplits(study, name) {
  const model = new Model(study.cases[""], []);
  const split = new SplitMesh({ "": frozen(model, []) });
  return [model, split.modelOf("", model.times), split.next.modelOf("", model.times)].map(
    (own) => own.solve().readings[name].value,
  );
}

export const orderOf = (values, exact) => Math.log2(Math.abs((values.at(-2) - exact) / (values.at(-1) - exact)));

/** What is wrong with a study's gradients: those on which the two methods differ, and those that fail the Taylor test. */
export async function gradientFaults(study) {
  const parameters = study.variables.map(({ parameter }) => parameter);
  const run = new Model(study.cases[""], parameters).solve();
  const [backwards, forwards] = [adjoint(run).gradients, direct(run)];
  const differences = Object.entries(backwards).flatMap(([name, row]) =>
    study.variables.flatMap(({ name: variable, min, max }, j) => {
      const floor = (1e-3 * Math.abs(run.readings[name].value)) / (max - min);
      return Math.abs(row[j] - forwards[name][j]) <= 1e-6 * (Math.abs(row[j]) + floor)
        ? []
        : [`${name} by ${variable} differs`];
    }),
  );
  const { taylor } = await runSensitivity(study, { method: "adjoint", verify: true });
  const groups = [...new Set(study.variables.map(({ group }) => group))];
  const idle = groups.filter((group) =>
    Object.values(backwards).every((row) => row.every((slope, j) => slope === 0 || study.variables[j].group !== group)),
  );
  return [
    ...differences,
    ...taylor.flatMap(({ passed, quantity, variable }) => (passed ? [] : [`${quantity} by ${variable} fails`])),
    ...idle.map((group) => `${group} changes nothing`),
  ];
}

/** Simpson's rule. */
export function integral(integrand, from, to, panels = 2000) {
  const step = (to - from) / panels;
  let sum = integrand(from) + integrand(to);
  for (let k = 1; k < panels; k++) sum += (k % 2 ? 4 : 2) * integrand(from + k * step);
  return (sum * step) / 3;
}

/** α/p in 1/(mm·bar), by E/p in kV/(mm·bar). */
export const IONIZATION = {
  air: (x) => (x <= 2.588 ? 0 : x <= 7.943 ? 1.6053 * (x - 2.165) ** 2 - 0.2873 : 16.7766 * x - 80.0006),
  sf6: (x) => (x <= 8.9246 ? 0 : x <= 12.36 ? 27.9 * (x - 8.9246) : 22.3595 * (x - 8.0579)),
};

/** The margin of a straight line from `from` to `to` in mm, with a field in kV/mm and a pressure in bar along it. */
export function marginAlong(
  field,
  from,
  to,
  { kind = "air", pressure = () => 1, constant = { air: 9.15, sf6: 10.5 }[kind] } = {},
) {
  const growth = (factor) =>
    integral((s) => pressure(s) * IONIZATION[kind]((factor * field(s)) / pressure(s)), from, to, 6000) - constant;
  return rootOf(growth, 0.01, 100);
}

/** A coating on a disc between two cylinders, which carries all the current. */
export const DISC = `
geometry:
  unit: mm
  symmetry: axisymmetric
  dimensions: { b: 60 mm, lift: 0 mm }
  curves:
    hv: [[20, -15], [20, 15]]
    ground: [[b, -15], [b, 15]]
    paint: [[20, 0], [b, lift]]
    ends: [[[20, -15], [b, -15]], [[20, 15], [b, 15]]]
  regions: { epoxy: [30, -10], gas: [30, 10] }
materials:
  epoxy: { conductivity: 1e-20 S/m, relativePermittivity: 4 }
  gas: { conductivity: 1e-20 S/m, relativePermittivity: 1 }
  paint: { thickness: 50 µm, conductivity: 1e-9 S/m, relativePermittivity: 12 }
electrodes: { hv: { dc: 80 kV }, ground: { dc: 0 V } }
quantities:
  I: { type: current, electrode: hv }
  middle: { type: potential, point: [40 mm, 0 mm] }
  P: { type: joulePower, region: paint }`;

/** A sphere of 50 mm in open space, whose box reaches to w. */
export const SPHERE = `
geometry:
  unit: mm
  symmetry: axisymmetric
  dimensions: { R: 50 mm, w: 100 mm }
  curves:
    hv: [[0, -R], { to: [R, 0], centre: [0, 0] }, { to: [0, R], centre: [0, 0] }]
    far: [[0, -w], [w, -w], [w, 1.5 * w], [0, 1.5 * w]]
    axis: [[[0, -w], [0, -R]], [[0, R], [0, 1.5 * w]]]
  regions: { air: [80, 0] }
  open: far
materials: { air: { relativePermittivity: 1, conductivity: 1e-12 S/m, gas: { kind: air, pressure: 1 bar } } }
start: electrostatic
electrodes: { hv: { dc: 100 kV } }
quantities: { C: { type: capacitance, electrode: hv } }`;

/** A short piece of a coaxial line of air. */
export const TUBE = `
geometry:
  unit: mm
  symmetry: axisymmetric
  dimensions: { a: 10 mm, b: 40 mm }
  curves:
    hv: [[a, 0], [a, 4]]
    ground: [[b, 0], [b, 4]]
    ends: [[[a, 0], [b, 0]], [[a, 4], [b, 4]]]
  regions: { air: [30, 2] }
materials: { air: { relativePermittivity: 1, conductivity: 1e-16 S/m, gas: { kind: air, pressure: 1 bar } } }
electrodes: { hv: { dc: 40 kV }, ground: { dc: 0 V } }
quantities: { margin: { type: inceptionMargin, region: air } }`;

export const EPSILON_0 = 8.8541878128e-12;
export const ROUGH = { "geometry.refinement": 0.3, "solver.estimate": false };
export const variable = (path, min, max) => ({ path, min, max });

/** Each value's true error over its stated one. It must be below 2. */
export const overStated = ({ quantities, errors }, exact) =>
  Math.max(...Object.entries(exact).map(([name, value]) => Math.abs(quantities[name] - value) / errors[name]));
