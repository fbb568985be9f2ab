// The entry of a worker thread. A pool serves one run folder or one study.
import { workerData } from "piscina";
import type { Shift } from "../../design/session/case-scheduler.js";
import { type Answer, Evaluator } from "../../design/session/discrete-study.js";
import { studyFromText } from "../../design/study/load.js";
import type { Study } from "../../design/study/study.js";
import { JobRunner } from "./jobs.js";

let runner: JobRunner | undefined;

export default function work({ folder, name }: { folder: string; name: string }): Promise<string> {
  runner ??= new JobRunner(folder);
  return runner.run(name);
}

let study: Study | undefined;
/** The latest on the study's mesh, and on the finer one. */
const evaluators = new Map<boolean | undefined, { key: string; evaluator: Evaluator }>();

export function help({ parameters, layout, tasks }: Shift): Answer[] {
  study ??= studyFromText(...(workerData as Parameters<typeof studyFromText>));
  const key = JSON.stringify(layout);
  const known = evaluators.get(layout.finer);
  const evaluator = known?.key === key ? known.evaluator : Evaluator.of(study, parameters, layout);
  evaluators.set(layout.finer, { key, evaluator });
  return tasks.map((task) => evaluator.answer(...task));
}
