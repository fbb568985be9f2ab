import type { SolveResult } from "../../formats/run/results.js";
import type { Solution } from "../../physics/model/model.js";
import { fileStem, writeTimeSeries } from "../fields/time-series.js";
import { Session } from "../session/session.js";
import type { Study } from "../study/study.js";
import type { RunContext } from "./context.js";

export interface SolveFlags {
  vtu?: boolean;
  /** Also solves on a finer mesh. */
  check?: boolean;
}

export async function runSolve(
  study: Study,
  { vtu, check }: SolveFlags = {},
  { folder, listener }: Partial<RunContext> = {},
): Promise<SolveResult> {
  const inspect = (run: Solution, loadCase: string): void => {
    const stem = fileStem(loadCase, Object.keys(study.cases).indexOf(loadCase));
    if (vtu && folder) writeTimeSeries((name, text) => folder.write(`vtu/${name}`, text), stem, run);
  };
  const session = new Session(study, { by: "nothing", note: listener?.note });
  const { solved, fields, warnings } = await session.solve({}, { pictures: folder !== undefined, inspect, check });
  folder?.saveFields("result", fields);
  return { status: "done", ...solved, warnings };
}
