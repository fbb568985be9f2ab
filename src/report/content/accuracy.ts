/** What a report says of how far its numbers can be trusted. */

import type { Numbers } from "../../formats/run/results.js";
import type { StoredRun } from "../../formats/run/stored-run.js";
import { type Block, say } from "../document.js";
import { ownQuantities } from "./wording.js";

type Run = Pick<StoredRun, "info" | "study">;

/** What matters here of study.json. */
type Stored = { geometry?: object; solver?: { estimate?: boolean } } | undefined;

/** Any of these keys of `geometry` fixes the mesh. Releases whose meshes never adapted always stored `refinement`. */
const FIXING = ["template", "mesh", "refinement", "meshedAt"];

export function meshAdapts({ study }: Run): boolean {
  const geometry = (study as Stored)?.geometry;
  return geometry !== undefined && !FIXING.some((key) => key in geometry);
}

/** What ± means, or that it is missing. `errors` has an entry for each design that is shown. */
export function errorsNote(run: Run, errors: (Numbers | undefined)[]): Block[] {
  const stated = errors.flatMap((own) => ownQuantities(run.info).map((name) => own?.[name] !== undefined));
  if (stated.length === 0) return [];
  if (!stated.includes(true)) {
    const reason = (run.study as Stored)?.solver?.estimate === false ? ", as solver.estimate is false" : "";
    return [say(`This run has no error estimates${reason}. Not all the digits shown may be right.`)];
  }
  const mesh = meshAdapts(run)
    ? "The mesh adapts to geometry.tolerance."
    : "The mesh is fixed by the study and does not adapt.";
  const gaps = stated.includes(false) ? " Some values have no estimate, and so no ±." : "";
  return [
    say(
      `± is the estimated error from the mesh and the time steps together. It is not a bound, and leaves out the material data and the model. ${mesh}${gaps}`,
    ),
  ];
}
