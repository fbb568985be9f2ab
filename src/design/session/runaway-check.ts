import { SolveError } from "../../base/errors.js";
import { canSplit, frozen, SplitMesh } from "../../physics/accuracy/mesh-error.js";
import { Runaway } from "../../physics/coupling/runaway.js";
import type { Model } from "../../physics/model/model.js";
import { chooseSteps } from "../../physics/model/step-choice.js";
import { trace } from "../../physics/model/trace.js";
import type { Study } from "../study/study.js";
import { meshMend } from "./assessment.js";
import { inCase } from "./notes.js";

/** No mesh is so wrong that it loses the steady state at this share of the true voltage. */
const CERTAIN_RUNAWAY = 0.7;
/** Steps that are chosen to this tolerance follow the heating. */
const ROUGH = 0.2;

function runsAway(model: Model, values: ArrayLike<number>): boolean {
  try {
    if (model.times.length > 1) chooseSteps(model, values, ROUGH);
    else trace(model, values, ROUGH);
    return false;
  } catch (error) {
    // A solve that fails in another way does not speak against a runaway.
    if (error instanceof SolveError) return true;
    throw error;
  }
}

/** Runs a solve. Before a runaway is believed, it is looked for on chosen steps and on a finer mesh. */
export function confirmingRunaway<T>(
  study: Study,
  model: Model,
  values: ArrayLike<number>,
  loadCase: string,
  solve: () => T,
): T {
  try {
    return solve();
  } catch (error) {
    if (!(error instanceof Runaway) || error.margin < CERTAIN_RUNAWAY) throw error;
    const { problem, times } = model;
    if (error.time !== undefined && !problem.time.tolerance && !runsAway(model, values))
      throw new SolveError(
        `The ${times.length - 1} time steps${inCase(loadCase)} are too long to follow the heating. Give time its end alone, to have them chosen.`,
      );
    if (
      !canSplit(problem) ||
      runsAway(new SplitMesh({ [loadCase]: frozen(model, values) }).modelOf(loadCase, times), [])
    )
      throw error;
    throw new SolveError(
      `This design${inCase(loadCase)} is on the brink of thermal runaway: it runs away on its own mesh, and not on a finer one. ${meshMend(study)}.`,
    );
  }
}
