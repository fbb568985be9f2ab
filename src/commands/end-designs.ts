import type { Point } from "../base/settings.js";
import type { Designs } from "../problem/designs.js";
import type { Evaluator } from "../problem/evaluator.js";
import { rangesAround, type Standpoint } from "../problem/latitude.js";
import { type SearchState, SHARPNESSES } from "../problem/search.js";
import { type SolvedDesign, solveDesign } from "./solve-design.js";

/** The first or the last design of a search. It is plain data, so that another thread can solve it. */
export type EndDesign = { pictures: boolean } & (
  | SearchState["first"]
  | (Standpoint & Pick<SearchState, "layout"> & { converged: boolean })
);

export type SolvedEnd = SolvedDesign & { ranges?: Record<string, Point> };

export const lastDesign = (
  { layout, corners, reference, corrections, point }: SearchState,
  converged: boolean,
  pictures: boolean,
): EndDesign => ({ layout, corners, reference, corrections, point, converged, pictures });

/** What the report says of it. `evaluator` has the design's layout. */
export async function solveEnd(
  designs: Designs,
  evaluator: Evaluator,
  end: EndDesign,
  signal?: AbortSignal,
): Promise<SolvedEnd> {
  const [{ study, scatter }, { pictures }] = [designs, end];
  if ("design" in end) return solveDesign(study, evaluator, scatter.asMade(end.design, []).values, { pictures });
  const solved = solveDesign(study, evaluator, designs.valuesAt(end.point.x), {
    pictures,
    gradients: "adjoint",
    sharpness: SHARPNESSES.at(-1),
  });
  return { ...solved, ranges: end.converged ? await rangesAround(designs, evaluator, end, signal) : undefined };
}
