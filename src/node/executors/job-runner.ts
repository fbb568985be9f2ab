import { join } from "node:path";
import { InputError, SolveError } from "../../base/errors.js";
import { type Job, type JobOutcome, SessionWorker } from "../../design/commands/jobs.js";
import { modelFor, timeMethods } from "../../design/cost/gradient-cost.js";
import { LineLog, readJson, StorageError, writeJson } from "../files.js";
import { loadStudy } from "../host.js";
import { jobStamp, type Stamped, studyStamp } from "./stamps.js";

export const jobFile = (folder: string, name: string): string => join(folder, "jobs", `${name}.json`);
export const outcomeFile = (folder: string, name: string): string => join(folder, "jobs", `${name}.result.json`);

/** Does the jobs of one run folder. */
export class JobRunner {
  readonly studyStamp: string;
  private readonly worker: SessionWorker;

  constructor(private readonly folder: string) {
    this.studyStamp = studyStamp(folder);
    this.worker = new SessionWorker(loadStudy(join(folder, "study.json")));
  }

  /** Gives the message of a StorageError, whose class would be lost between threads and processes. */
  async run(name: string): Promise<string> {
    const stored = (): Stamped<Job> | undefined => readJson(jobFile(this.folder, name));
    const { stamp: _, ...job } = stored() ?? ({} as Stamped<Job>);
    const stamp = jobStamp(this.studyStamp, job);
    const checkOwn = (): void => {
      const now = stored();
      if (!now || (now.stamp ?? stamp) !== stamp)
        throw new Error(`${this.folder} holds another run now, so ${name} is dropped.`);
    };
    checkOwn();
    try {
      const outcome = await this.outcomeOf(job, checkOwn).catch((error) => {
        if (error instanceof SolveError || error instanceof InputError) return { failure: error.message };
        throw error;
      });
      checkOwn();
      writeJson(outcomeFile(this.folder, name), { ...outcome, stamp });
      return "";
    } catch (error) {
      if (error instanceof StorageError) return error.message;
      throw error;
    }
  }

  private async outcomeOf(job: Job, checkOwn: () => void): Promise<JobOutcome<Job>> {
    if (job.kind === "cost") {
      timeMethods(modelFor(this.worker.study, job.plan, job.plan), [job.plan.method]);
      return { result: process.resourceUsage().maxRSS / 1024 };
    }
    // A task that has outlived its run must not add to another's log.
    return this.worker.runJob(job, (name) => new LineLog(join(this.folder, "jobs", job.name, name), checkOwn));
  }
}
