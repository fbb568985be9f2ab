// The entry of a worker thread. A pool serves one run folder or one study.
import { workerData } from "piscina";
import { SessionWorker } from "../../design/commands/jobs.js";
import { loadStudy } from "../host.js";
import { JobRunner } from "./job-runner.js";

let runner: JobRunner | undefined;
let worker: SessionWorker | undefined;

export default function work({ folder, name }: { folder: string; name: string }): Promise<string> {
  runner ??= new JobRunner(folder);
  return runner.run(name);
}

function opened(): SessionWorker {
  worker ??= new SessionWorker(loadStudy(...(workerData as Parameters<typeof loadStudy>)));
  return worker;
}

export const solveCases: SessionWorker["solveCases"] = (batch) => opened().solveCases(batch);
export const solveEndDesign: SessionWorker["solveEndDesign"] = (question) => opened().solveEndDesign(question);
