import { mapValues } from "../../base/vectors.js";
import type { Optimum } from "../../formats/run/results.js";
import type { Outcome } from "../../numerics/optimize/sample.js";
import { Runaway } from "../../physics/coupling/runaway.js";
import { standingOf } from "../formulation/limits.js";
import type { Assessment } from "../session/assessment.js";
import { checkRepeatable, quantitiesOf } from "../session/readings.js";
import type { FinerCheck } from "./optimum-check.js";
import type { Trial, Trials } from "./trials.js";

const KEEP_CLEAR = "Limit a temperature or runawayMargin, to keep the search clear of that.";
const RETREATED = `The search ended on a design that cannot be solved from a cold start, as on the brink of thermal runaway. This one lies a little way back towards the start, and is no optimum. ${KEEP_CLEAR}`;

/** `runaway` says why a design has no solution on a finer mesh. */
function assessed({ session }: Trials, { discrete, x, readings }: Trial): Assessment & { runaway?: string } {
  try {
    return discrete.assess(session.space.valuesAt(x), readings[0], session.note);
  } catch (error) {
    if (error instanceof Runaway) return { warnings: [], runaway: error.message };
    throw error;
  }
}

/**
 * Checks the design that a search has ended on, and sums it up. That is the optimizer's if it has a `verdict`, and
 * otherwise the best that was seen. `last` differs from it if the way had to lead back towards the `start`.
 */
export async function conclusionOf(
  trials: Trials,
  finerCheck: FinerCheck | undefined,
  start: number[],
  status: Optimum["status"],
  verdict?: Outcome<Trial>,
): Promise<{ optimum: Optimum; last: Trial }> {
  const { session, log } = trials;
  const { study } = session;
  const end = verdict?.sample ?? (trials.best as Trial);
  const { formulation } = end;
  const { corners } = formulation;
  // The result comes from a cold start, as the report's tables and charts do. On the brink of runaway there is none.
  const { last, cold } = await trials.retreating(end, start, async (x, discrete) => {
    const cold = await session.scenariosAt(discrete, x, x === end.x ? { corners } : trials.wanted(corners));
    return { cold, last: x === end.x ? end : trials.of(x, cold, { discrete, formulation }) };
  });
  const readings = last.readings.map((own, scenario) => {
    checkRepeatable(study, last.discrete.models, own, cold[scenario]);
    return mapValues(own, (reading, key) => ({ ...reading, value: cold[scenario][key].value }));
  });
  const trial = trials.of(last.x, readings, last);
  const standing = last === end ? verdict : undefined;
  const isChecked = status !== "interrupted";
  const finer = isChecked ? await finerCheck?.at(last.discrete, last.x, corners) : undefined;
  const { errors, warnings = [], runaway = finer?.runaway } = isChecked ? assessed(trials, trial) : {};
  const quantities = quantitiesOf(study, readings[0]);
  const optimum: Optimum = {
    status: (runaway && status === "converged") || verdict !== standing ? "stalled" : status,
    evaluations: log.work.forwardSolves,
    iterations: Math.max(0, log.iterations - 1),
    objective: trial.score,
    design: session.space.namedAt(last.x),
    quantities,
    errors,
    ...standingOf(study, formulation, trial, standing, finer?.readings),
    finer: finer?.solved,
    warnings: [
      ...warnings,
      ...(last === end ? [] : [RETREATED]),
      ...(runaway
        ? [`This design has no solution on a finer mesh, so it is no optimum. ${runaway} ${KEEP_CLEAR}`]
        : (finer?.warnings(quantities) ?? [])),
    ],
  };
  return { optimum, last };
}
