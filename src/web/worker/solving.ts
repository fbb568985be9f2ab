/** The three solves behind the page's values: a quick one, a checked one, and one for the slopes. */

import { sumOf } from "../../base/vectors.js";
import { SHARPNESSES } from "../../design/search/plan.js";
import type { Layout } from "../../design/session/discrete-study.js";
import type { Note } from "../../design/session/notes.js";
import { byQuantity, governingCase, type Readings, relativeSlopes } from "../../design/session/readings.js";
import { Session } from "../../design/session/session.js";
import { leadingQuantityOf, type SolvedDesign } from "../../design/session/solve-design.js";
import { designOf, keyOf, type Study, startOf, worstSign } from "../../design/study/study.js";
import type { Numbers, Solved } from "../../formats/run/results.js";
import { type CaseView, type Film, FilmMaker } from "./film.js";

/** The numbers that the frames of all load cases may hold. A quick film must cost little beside its solve. */
const ROOM = { quick: 1e6, checked: 3e7 };

export interface Solving {
  solved: Solved;
  /** Without those about the study's text. */
  warnings: string[];
  cases: CaseView[];
  /** The load case in which the leading quantity is worst. */
  governing: string;
  film: Film;
}

/** Relative changes per whole range of each variable, to first order. */
export interface Slopes {
  objective?: Numbers;
  quantities: Record<string, Numbers>;
}

const filmMakerFor = (study: Study, room: number): FilmMaker =>
  new FilmMaker(leadingQuantityOf(study), room / Object.keys(study.cases).length);

function solvingOf(study: Study, { solved, readings, warnings }: SolvedDesign, maker: FilmMaker): Solving {
  const name = leadingQuantityOf(study);
  const quantity = study.quantities[name];
  return {
    solved,
    warnings: warnings.filter((warning) => !study.warnings.includes(warning)),
    cases: maker.views,
    governing: governingCase(readings, name, quantity.cases, worstSign(quantity)),
    film: maker.film as Film,
  };
}

export function quickSolve(session: Session, design: Numbers, layout?: Layout): Solving {
  const maker = filmMakerFor(session.study, ROOM.quick);
  return solvingOf(session.study, session.preview(design, { inspect: maker.record }, layout), maker);
}

/** What `fieldgrade solve` does, with the mesh and steps that it has found. */
export async function checkedSolve(study: Study, note?: Note): Promise<Solving & { layout: Layout }> {
  const maker = filmMakerFor(study, ROOM.checked);
  const session = new Session(study, { by: "nothing", note });
  const solved = await session.solve({}, { inspect: maker.record });
  return { ...solvingOf(study, solved, maker), layout: session.initial.layout };
}

export function slopesOf(study: Study, layout: Layout): Slopes {
  const { variables, terms } = study;
  const { readings } = new Session(study).preview({}, { gradients: "adjoint", sharpness: SHARPNESSES[0] }, layout);
  const relative = (reading: Readings[string]): number[] => relativeSlopes(study, startOf(variables), reading);
  const weighted = terms.map(({ quantity, cases, weight }) =>
    relative(readings[keyOf(quantity, governingCase(readings, quantity, cases, Math.sign(weight)))]).map(
      (slope) => weight * slope,
    ),
  );
  const sizeOfWeights = sumOf(terms.map(({ weight }) => Math.abs(weight)));
  const objective = variables.map((_, j) => sumOf(weighted.map((slopes) => slopes[j])) / sizeOfWeights);
  return {
    objective: terms.length > 0 ? designOf(variables, objective) : undefined,
    quantities: byQuantity(study, readings, (reading) => designOf(variables, relative(reading))),
  };
}
