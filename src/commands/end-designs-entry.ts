// The entry of the thread that solves a search's first and last designs ahead.
import { workerData } from "piscina";
import type { Parameter } from "../model/parameters.js";
import { Crew } from "../problem/crew.js";
import { Designs } from "../problem/designs.js";
import { Evaluator } from "../problem/evaluator.js";
import { studyFromText } from "../study/load.js";
import type { Study } from "../study/study.js";
import { type EndDesign, type SolvedEnd, solveEnd } from "./end-designs.js";

let study: Study | undefined;

export default function work([parameters, end]: [Parameter[], EndDesign]): Promise<SolvedEnd> {
  study ??= studyFromText(...(workerData as Parameters<typeof studyFromText>));
  return solveEnd(new Designs(study, new Crew()), Evaluator.of(study, parameters, end.layout), end);
}
