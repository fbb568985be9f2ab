import { SolveError } from "../../base/errors.js";
import { largestAt, maxAbs } from "../../base/vectors.js";
import { type HeatFields, packIntegers, packReals } from "../../formats/run/fields.js";
import { concatenate } from "../../numerics/sparse/graph.js";
import type { Coupling } from "../../physics/coupling/coupling.js";
import { isCoating } from "../../physics/electric/device.js";
import type { Solution } from "../../physics/model/model.js";

export function curveOf({ branch }: Solution): HeatFields["curve"] {
  try {
    return branch && maxAbs(branch.steady.voltages) > 0 ? branch.curve : undefined;
  } catch (error) {
    // The run itself does not depend on it.
    if (error instanceof SolveError) return undefined;
    throw error;
  }
}

/** The temperatures of a run with heat, at its hottest step. */
export function heatFieldsOf(run: Solution, loadCase: string): HeatFields {
  const {
    heat: { layout },
    offset,
  } = run.coupling as Coupling;
  const steps = run.stages.filter(({ isStep }) => isStep);
  const { index, time } = steps[largestAt(steps.map((stage) => run.hottest[stage.index]))];
  return {
    case: loadCase,
    time,
    triangles: packIntegers(
      concatenate(layout.regions.flatMap(({ name, corners }) => (isCoating(run.system.device, name) ? [] : [corners]))),
    ),
    temperature: packReals(layout.atNodes(run.trajectory.at(index).subarray(offset))),
  };
}
