import type { Point } from "../../base/settings.js";
import type { Numbers } from "../../formats/run/results.js";
import { Runaway } from "../../physics/coupling/runaway.js";
import type { DiscreteStudy } from "../session/discrete-study.js";
import type { Session } from "../session/session.js";
import { type SolvedDesign, solveDesign } from "../session/solve-design.js";
import { type SearchState, SHARPNESSES } from "./plan.js";
import { rangesAround, type SearchEnd } from "./variable-ranges.js";

/** The first or the last design of a search. It is plain data, so that another thread can solve it. */
export type EndDesign = { pictures: boolean } & (
  | SearchState["first"]
  | (SearchEnd & Pick<SearchState, "layout"> & { converged: boolean })
);

export type SolvedEnd = SolvedDesign & { ranges?: Record<string, Point> };

export const lastDesign = (
  { layout, corners, reference, corrections, point }: SearchState,
  converged: boolean,
  pictures: boolean,
): EndDesign => ({ layout, corners, reference, corrections, point, converged, pictures });

/** A search may start from a design that a finer mesh would find in runaway. That has no errors. */
function errorsAtStart(discrete: DiscreteStudy, values: number[], { readings }: SolvedDesign): Numbers | undefined {
  try {
    return discrete.assess(values, readings).errors;
  } catch (error) {
    if (error instanceof Runaway) return undefined;
    throw error;
  }
}

/** What the report says of it. `discrete` has the design's layout. */
export async function solveEnd(
  session: Session,
  discrete: DiscreteStudy,
  end: EndDesign,
  signal?: AbortSignal,
): Promise<SolvedEnd> {
  const [{ study, space }, { pictures }] = [session, end];
  if ("design" in end) {
    const { values } = space.asMade(end.design, []);
    const first = solveDesign(study, discrete, values, { pictures });
    return { ...first, solved: { ...first.solved, errors: errorsAtStart(discrete, values, first) } };
  }
  const solved = solveDesign(study, discrete, space.valuesAt(end.point.x), {
    pictures,
    gradients: "adjoint",
    sharpness: SHARPNESSES.at(-1),
  });
  // Other threads still have the search's warm starts, unless it was resumed after its last evaluation.
  session.scheduler.forget();
  return { ...solved, ranges: end.converged ? await rangesAround(session, discrete, end, signal) : undefined };
}
