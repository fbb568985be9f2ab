import { DISTORTION_LIMIT } from "../geometry/distortion.js";
import type { Solution } from "../sensitivity/model.js";
import type { Study } from "../study/study.js";
import { evaluatorOf } from "./evaluator.js";
import { writeFields } from "./fields.js";
import type { RunFolder } from "./folder.js";
import type { Solved, SolveResult } from "./records.js";
import { startOf } from "./scaling.js";
import { survey } from "./survey.js";
import { fileStem, writeTimeSeries } from "./vtu.js";

export function warningsAbout(study: Study, { quantities }: Solved): string[] {
  const distorted = quantities.meshDistortion > DISTORTION_LIMIT * 1.01;
  return [
    ...study.warnings,
    ...(distorted
      ? ["The shape is far from the mesh as drawn, and its elements are distorted. Redraw the mesh at this shape."]
      : []),
  ];
}

export function runSolve(study: Study, folder?: RunFolder, vtu: boolean = false): SolveResult {
  const inspect = (run: Solution, loadCase: string): void => {
    if (vtu && folder)
      writeTimeSeries(folder.file("vtu"), fileStem(loadCase, Object.keys(study.cases).indexOf(loadCase)), run);
  };
  const { solved, fields } = survey(study, evaluatorOf(study, []), startOf(study.variables), {
    pictures: folder !== undefined,
    inspect,
  });
  if (folder && fields) writeFields(folder.path, "result", fields);
  return { status: "done", ...solved, warnings: warningsAbout(study, solved) };
}
