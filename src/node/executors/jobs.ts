import { join } from "node:path";
import { InputError, SolveError } from "../../base/errors.js";
import { type MemoryPlan, peakMegabytes } from "../../design/cost/gradient-cost.js";
import { EvaluationLog, type LogOptions } from "../../design/search/evaluation-log.js";
import { type SearchPlan, type SearchResult, searchOptimum } from "../../design/search/search.js";
import type { Assessment } from "../../design/session/assessment.js";
import { CaseScheduler } from "../../design/session/case-scheduler.js";
import { Scatter } from "../../design/session/design-space.js";
import { DiscreteStudy, discreteOf } from "../../design/session/discrete-study.js";
import { quantitiesOf, type Readings } from "../../design/session/readings.js";
import { Designs } from "../../design/session/session.js";
import { loadStudy } from "../../design/study/load.js";
import type { Study } from "../../design/study/study.js";
import type { Numbers } from "../../formats/run/results.js";
import { readJson, StorageError, writeJson } from "../files.js";
import { jobStamp, type Stamped, studyStamp } from "./stamps.js";

/** A piece of work that depends on nothing but its run folder, so its result is the same wherever it runs. */
export type Job = { name: string } & (
  | { kind: "solve"; values: number[]; scattered?: boolean }
  | { kind: "search"; plan: SearchPlan }
  | { kind: "cost"; plan: MemoryPlan }
);

export type ResultOf<J extends Job> = { solve: Numbers; search: SearchResult; cost: number }[J["kind"]];
export type JobOutcome<J extends Job> = { result?: ResultOf<J>; failure?: string } & Partial<Assessment>;

export const jobFile = (folder: string, name: string): string => join(folder, "jobs", `${name}.json`);
export const outcomeFile = (folder: string, name: string): string => join(folder, "jobs", `${name}.result.json`);

/** Calls `check` between each solve and its entry, so that a task that outlived its run cannot add to another's log. */
class CheckedLog extends EvaluationLog<Readings[]> {
  constructor(
    options: LogOptions,
    private readonly check: () => void,
  ) {
    super(options);
  }

  override answer(...[about, discrete, solve]: Parameters<EvaluationLog<Readings[]>["answer"]>): Promise<Readings[]> {
    return super.answer(about, discrete, () => solve().finally(this.check));
  }
}

/** Does the jobs of one run folder, and analyses its mesh once for all of them. */
export class JobRunner {
  readonly studyStamp: string;
  private readonly study: Study;
  private readonly discretes = new Map<boolean, DiscreteStudy>();

  constructor(private readonly folder: string) {
    this.studyStamp = studyStamp(folder);
    this.study = loadStudy(join(folder, "study.json"));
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
    const { study } = this;
    if (job.kind === "cost") return { result: peakMegabytes(study, job.plan) };
    if (job.kind === "solve" && job.scattered) {
      // Samples of a tolerance keep one mesh and one grid, so that their spread is the design's alone.
      const readings = this.discreteWith(true).meshedFor(job.values).evaluate({ values: job.values });
      return { result: quantitiesOf(study, readings) };
    }
    if (job.kind === "solve") {
      const { values } = job;
      const parameters = study.variables.map(({ parameter }) => parameter);
      const first = study.adaptivity ? DiscreteStudy.of(study, parameters) : this.discreteWith(false);
      const suited = first.suitedTo(values).steppedFor(values);
      const readings = suited.evaluate({ values });
      return { result: quantitiesOf(study, readings), ...suited.assess(values, readings) };
    }
    const log = new CheckedLog(
      {
        folder: join(this.folder, "jobs", job.name),
        mostEvaluations: study.data.optimizer.maxEvaluations,
      },
      checkOwn,
    );
    return {
      result: await searchOptimum(
        new Designs(study, new CaseScheduler()),
        this.discreteWith(job.plan.robust ?? false),
        job.plan,
        log,
      ),
    };
  }

  /** For the study's own design. */
  private discreteWith(scatter: boolean): DiscreteStudy {
    const { study, discretes } = this;
    const discrete = discretes.get(scatter) ?? discreteOf(study, scatter ? new Scatter(study).inputs : study.variables);
    discretes.set(scatter, discrete);
    return discrete;
  }
}
