import type { SolveResult } from "../../formats/run/results.js";
import type { Solution } from "../../physics/model/model.js";
import { fileStem, writeTimeSeries } from "../fields/time-series.js";
import { type DiscreteStudy, discreteOf } from "../session/discrete-study.js";
import { onFiner } from "../session/finer-check.js";
import type { Note } from "../session/notes.js";
import type { Readings } from "../session/readings.js";
import { type SolvedDesign, solveDesign } from "../session/solve-design.js";
import { type Study, startOf } from "../study/study.js";
import { type RunContext, SILENT } from "./context.js";

/** How far a solved design can be trusted. */
export async function assessed(
  study: Study,
  discrete: DiscreteStudy,
  { solved, readings, warnings }: SolvedDesign,
  check: boolean | undefined,
  note: Note,
): Promise<Pick<SolveResult, "errors" | "finer" | "warnings">> {
  const values = startOf(study.variables);
  const assessment = discrete.assess(values, readings, note);
  const solveFiner = async (): Promise<[DiscreteStudy, Readings[]]> => {
    const finer = discrete.finer(values);
    return [finer, [finer.evaluate({ values })]];
  };
  const checked = check ? await onFiner(study, values, note, solveFiner) : undefined;
  return {
    errors: assessment.errors,
    finer: checked?.solved,
    warnings: [...study.warnings, ...warnings, ...assessment.warnings, ...(checked?.warnings(solved.quantities) ?? [])],
  };
}

export interface SolveFlags {
  vtu?: boolean;
  /** Also solves on a finer mesh. */
  check?: boolean;
}

export async function runSolve(
  study: Study,
  { vtu, check }: SolveFlags = {},
  { folder, listener = SILENT }: Partial<RunContext> = {},
): Promise<SolveResult> {
  const inspect = (run: Solution, loadCase: string): void => {
    if (vtu && folder)
      writeTimeSeries(folder.file("vtu"), fileStem(loadCase, Object.keys(study.cases).indexOf(loadCase)), run);
  };
  const discrete = discreteOf(study, [], listener.note);
  const design = solveDesign(study, discrete, startOf(study.variables), {
    pictures: folder !== undefined,
    inspect,
  });
  folder?.saveFields("result", design.fields);
  return { status: "done", ...design.solved, ...(await assessed(study, discrete, design, check, listener.note)) };
}
