import { addScaled, dot, times } from "../base/vectors.js";
import type { Medium } from "../eqs/medium.js";
import type { System } from "../eqs/system.js";
import { centreOf } from "../geometry/mesh.js";
import type { Columns } from "../materials/law.js";
import type { Side } from "../materials/material.js";
import type { Gradients, Solution } from "../model/model.js";
import { type Perturbation, perturbationOf } from "../model/parameters.js";
import { HISTORY_DEPTH } from "../time/schemes.js";
import { checkedGradients, Sources } from "./sources.js";
import { TangentSolver } from "./tangent-solver.js";

/**
 * The direct sensitivity method: du/dp is marched forwards for every parameter. All parameters share each
 * stage's factor and are solved in blocks.
 */
export function direct(run: Solution, names: string[] = Object.keys(run.quantities)): Gradients {
  const { system, stages, model } = run;
  const perturbations = model.parameters.map((parameter) => perturbationOf(system, parameter));
  const changedMedia = new Set(perturbations.flatMap(({ changes }) => changes.map((change) => change.medium)));
  const changesCharge = perturbations.map(
    ({ velocity, changes }) => !!velocity || changes.some(({ side }) => side === "permittivity"),
  );
  const sources = new Sources(run, names);
  const solver = new TangentSolver(run);
  const vectors = (): Float64Array[] => perturbations.map(() => system.vector());
  const [loads, responses] = [vectors(), vectors()];
  const chargeRates = times(HISTORY_DEPTH, vectors);
  const ownCharges = changesCharge.map((changes) => (changes ? system.vector() : undefined));
  const rows = names.map(() => perturbations.map(() => 0));

  for (const stage of stages) {
    const potential = sources.moveTo(stage);
    const depends = sources.differentiate(stage, potential);
    const powered = sources.partials.some(({ power }) => power !== 0);
    const logPartials = new Map([...changedMedia].map((medium) => [medium, medium.logPartials()]));
    perturbations.forEach((perturbation, j) => {
      const [load, ownCharge] = [loads[j].fill(0), ownCharges[j]];
      addFluxRate(system, perturbation, "conductivity", logPartials, -1, load);
      const ownPower = powered ? -dot(potential, load) : 0;
      for (let k = 0; k < names.length; k++) rows[k][j] += sources.partials[k].power * ownPower;
      if (ownCharge) {
        addFluxRate(system, perturbation, "permittivity", logPartials, 1, ownCharge.fill(0));
        addScaled(load, -stage.rate, ownCharge);
      }
      for (let back = 0; back < stage.history.length; back++)
        addScaled(load, stage.history[back], chargeRates[back][j]);
    });
    solver.solve(stage, loads, responses);

    const charges = chargeRates.pop() as Float64Array[];
    system.applyCapacitance(responses, charges);
    chargeRates.unshift(charges);
    responses.forEach((response, j) => {
      const ownCharge = ownCharges[j];
      if (ownCharge) addScaled(charges[j], 1, ownCharge);
      for (let k = 0; k < names.length; k++) if (depends[k]) rows[k][j] += dot(sources.partials[k].potential, response);
    });
  }
  sources.partials.forEach(({ nodes }, k) => {
    perturbations.forEach(({ velocity }, j) => {
      if (nodes && velocity) rows[k][j] += dot(nodes, velocity);
    });
  });
  return checkedGradients(names, rows);
}

/** nodal += sign · ∂I/∂p or ∂Q/∂p at the current potential. */
function addFluxRate(
  system: System,
  { velocity, changes }: Perturbation,
  side: Side,
  logPartials: Map<Medium, Columns>,
  sign: number,
  nodal: Float64Array,
): void {
  for (const { medium, column, elements: changed, rates } of changes.filter((change) => change.side === side)) {
    const { elements, secant } = medium;
    const partial = (logPartials.get(medium) as Columns)[column];
    for (let k = 0; k < changed.length; k++) {
      const e = changed[k];
      const rate = sign * secant[e] * partial[e] * rates[k];
      elements.scatter(e, rate * elements.fieldX[e], rate * elements.fieldY[e], nodal);
    }
  }
  if (velocity) for (const region of system.regions) addMotionRate(system, region[side], velocity, sign, nodal);
}

/** Moving nodes change an element's volume, its field and its test gradients. */
function addMotionRate(
  system: System,
  medium: Medium,
  velocity: Float64Array,
  sign: number,
  nodal: Float64Array,
): void {
  const { elements, secant, bend } = medium;
  const { corners, slopes, fieldX, fieldY } = elements;
  const { radial } = system.device.symmetry;
  const slope = (e: number, of: number, by: number): number => {
    const origin = velocity[2 * corners[3 * e] + of];
    return (
      slopes[4 * e + by] * (velocity[2 * corners[3 * e + 1] + of] - origin) +
      slopes[4 * e + 2 + by] * (velocity[2 * corners[3 * e + 2] + of] - origin)
    );
  };
  for (let e = 0; e < elements.count; e++) {
    const xByX = slope(e, 0, 0);
    const xByY = slope(e, 0, 1);
    const yByX = slope(e, 1, 0);
    const yByY = slope(e, 1, 1);
    let swell = xByX + yByY;
    if (radial !== undefined)
      swell += centreOf(velocity, corners, e, radial) / centreOf(system.coordinates, corners, e, radial);
    const ex = fieldX[e];
    const ey = fieldY[e];
    const rateX = -(xByX * ex + yByX * ey);
    const rateY = -(xByY * ex + yByY * ey);
    const along = bend[e] * (rateX * ex + rateY * ey);
    const x = secant[e] * (swell * ex + rateX - xByX * ex - xByY * ey) + along * ex;
    const y = secant[e] * (swell * ey + rateY - yByX * ex - yByY * ey) + along * ey;
    elements.scatter(e, sign * x, sign * y, nodal);
  }
}
