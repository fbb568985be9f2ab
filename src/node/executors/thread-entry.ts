// The entry of a worker thread. A pool serves one run folder or one study.
import { workerData } from "piscina";
import type { CaseBatch } from "../../design/session/case-scheduler.js";
import { type Answer, DiscreteStudy } from "../../design/session/discrete-study.js";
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
const discretes = new Map<boolean | undefined, { key: string; discrete: DiscreteStudy }>();

export function help({ parameters, layout, tasks }: CaseBatch): Answer[] {
  study ??= studyFromText(...(workerData as Parameters<typeof studyFromText>));
  const key = JSON.stringify(layout);
  const known = discretes.get(layout.finer);
  const discrete = known?.key === key ? known.discrete : DiscreteStudy.of(study, parameters, layout);
  discretes.set(layout.finer, { key, discrete });
  return tasks.map((task) => discrete.answer(...task));
}
