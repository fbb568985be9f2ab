import type { SolveResult } from "../../formats/run/results.js";
import type { Solution } from "../../physics/model/model.js";
import { fileStem, writeTimeSeries } from "../fields/time-series.js";
import { type Evaluator, evaluatorOf } from "../session/discrete-study.js";
import { onFiner } from "../session/finer-check.js";
import type { Note } from "../session/notes.js";
import type { Readings } from "../session/readings.js";
import { type SolvedDesign, solveDesign } from "../session/solve-design.js";
import type { Study } from "../study/study.js";
import { startOf } from "../study/study.js";
import { type RunContext, SILENT } from "./context.js";

/** How far a solved design can be trusted. */
export async function assessed(
  study: Study,
  evaluator: Evaluator,
  { solved, readings, warnings }: SolvedDesign,
  check: boolean | undefined,
  note: Note,
): Promise<Pick<SolveResult, "errors" | "finer" | "warnings">> {
  const values = startOf(study.variables);
  const assessment = evaluator.assess(values, readings, note);
  const solveFiner = async (): Promise<[Evaluator, Readings[]]> => {
    const finer = evaluator.finer(values);
    return [finer, [finer.evaluate({ values })]];
  };
  const checked = check ? await onFiner(study, values, note, solveFiner) : undefined;
  return {
    errors: assessment.errors,
    finer: checked?.solved,
    warnings: [...study.warnings, ...warnings, ...assessment.warnings, ...(checked?.warnings(solved.quantities) ?? [])],
  };
}

export interface SolveOptions {
  vtu?: boolean;
  /** Also solves on a finer mesh. */
  check?: boolean;
}

export async function runSolve(
  study: Study,
  { vtu, check }: SolveOptions = {},
  { folder, listener = SILENT }: Partial<RunContext> = {},
): Promise<SolveResult> {
  const inspect = (run: Solution, loadCase: string): void => {
    if (vtu && folder)
      writeTimeSeries(folder.file("vtu"), fileStem(loadCase, Object.keys(study.cases).indexOf(loadCase)), run);
  };
  const evaluator = evaluatorOf(study, [], listener.note);
  const design = solveDesign(study, evaluator, startOf(study.variables), {
    pictures: folder !== undefined,
    inspect,
  });
  folder?.saveFields("result", design.fields);
  return { status: "done", ...design.solved, ...(await assessed(study, evaluator, design, check, listener.note)) };
}
