// The entry of the thread that solves a search's first and last designs ahead.
import { workerData } from "piscina";
import { type EndDesign, type SolvedEnd, solveEnd } from "../../design/search/end-designs.js";
import { CaseScheduler } from "../../design/session/case-scheduler.js";
import { DiscreteStudy } from "../../design/session/discrete-study.js";
import { Designs } from "../../design/session/session.js";
import { studyFromText } from "../../design/study/load.js";
import type { Study } from "../../design/study/study.js";
import type { Parameter } from "../../physics/model/parameters.js";

let study: Study | undefined;

export default function work([parameters, end]: [Parameter[], EndDesign]): Promise<SolvedEnd> {
  study ??= studyFromText(...(workerData as Parameters<typeof studyFromText>));
  return solveEnd(new Designs(study, new CaseScheduler()), DiscreteStudy.of(study, parameters, end.layout), end);
}
