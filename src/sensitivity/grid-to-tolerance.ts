import { SolveError } from "../base/errors.js";
import { chooseSteps } from "../eqs/adaptive-grid.js";
import { Integrator, voltageScale } from "../eqs/integrator.js";
import { Jacobian, noWork } from "../eqs/jacobian.js";
import { stagesOf } from "../eqs/schemes.js";
import type { System } from "../eqs/system.js";
import { fixedGrid, halveSteps, type Landmarks, MOST_STEPS } from "../eqs/time-grid.js";
import { spanOf } from "../geometry/mesh.js";
import type { Problem } from "./model.js";

/** A signed quantity that passes near zero is judged against this share of its natural size instead of itself. */
const NEAR_ZERO = 1e-3;

/** A time grid on which the quantities, as `valuesOn` gives them, are within the problem's time tolerance. */
export function gridToTolerance(
  system: System,
  { time, solver, quantities }: Problem,
  landmarks: Landmarks,
  valuesOn: (grid: number[]) => number[],
): number[] {
  const { scheme, tolerance = 0 } = time;
  const voltage = voltageScale(system, stagesOf(scheme, fixedGrid(landmarks, 97)));
  const integrator = new Integrator(
    system,
    new Jacobian(system, noWork()),
    Math.max(solver.tolerance, 1e-4 * tolerance) * voltage,
  );
  const floors = Object.values(quantities).map(({ kind }) =>
    kind.positive ? 0 : (NEAR_ZERO * voltage) / (kind.dimension === "field" ? spanOf(system.coordinates) : 1),
  );

  // Small errors per step do not promise small errors in the quantities. Halving the steps removes this share of those.
  const removed = scheme === "euler" ? 1 / 2 : 3 / 4;
  let times = chooseSteps(system, integrator, scheme, landmarks, tolerance / 4);
  for (let rough = valuesOn(times); 2 * times.length <= MOST_STEPS; times = halveSteps(times)) {
    const fine = valuesOn(halveSteps(times));
    if (
      fine.every((value, k) => Math.abs(value - rough[k]) <= removed * tolerance * Math.max(Math.abs(value), floors[k]))
    )
      return times;
    rough = fine;
  }
  throw new SolveError(`time.tolerance needs over ${MOST_STEPS} steps. Loosen it, or give time.steps instead.`);
}
