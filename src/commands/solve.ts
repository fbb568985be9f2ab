import { type RunContext, SILENT } from "../executors/context.js";
import { DISTORTION_LIMIT } from "../geometry/distortion.js";
import type { Solution } from "../model/model.js";
import { type Evaluator, evaluatorOf } from "../problem/evaluator.js";
import type { Note } from "../problem/time-steps.js";
import type { SolveResult } from "../run-format/results.js";
import { fileStem, writeTimeSeries } from "../store/time-series.js";
import type { Study } from "../study/study.js";
import { startOf } from "../study/study.js";
import { checkOnFiner } from "./finer-check.js";
import { type SolvedDesign, solveDesign } from "./solve-design.js";

/** How far a solved design can be trusted. */
export function assessed(
  study: Study,
  evaluator: Evaluator,
  { solved, warnings }: SolvedDesign,
  check: boolean | undefined,
  note: Note,
): Pick<SolveResult, "finer" | "warnings"> {
  const distorted = solved.quantities.meshDistortion > DISTORTION_LIMIT * 1.01;
  const checked = check ? checkOnFiner(study, evaluator, solved, note) : undefined;
  return {
    finer: checked?.finer,
    warnings: [
      ...study.warnings,
      ...warnings,
      ...(checked?.warnings ?? []),
      ...(distorted
        ? ["The shape is far from the mesh as drawn, and its elements are distorted. Redraw the mesh at this shape."]
        : []),
    ],
  };
}

export interface SolveOptions {
  vtu?: boolean;
  /** Also solves on a finer mesh. */
  check?: boolean;
}

export function runSolve(
  study: Study,
  { vtu, check }: SolveOptions = {},
  { folder, listener = SILENT }: Partial<RunContext> = {},
): SolveResult {
  const inspect = (run: Solution, loadCase: string): void => {
    if (vtu && folder)
      writeTimeSeries(folder.file("vtu"), fileStem(loadCase, Object.keys(study.cases).indexOf(loadCase)), run);
  };
  const evaluator = evaluatorOf(study, [], listener.note);
  const design = solveDesign(study, evaluator, startOf(study.variables), {
    pictures: folder !== undefined,
    checkSteps: true,
    inspect,
  });
  folder?.saveFields("result", design.fields);
  return { status: "done", ...design.solved, ...assessed(study, evaluator, design, check, listener.note) };
}
