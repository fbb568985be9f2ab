import type { Numbers } from "../../formats/run/results.js";
import type { Parameter } from "../../physics/model/parameters.js";
import type { MemoryPlan } from "../cost/gradient-cost.js";
import { type EndDesign, type SolvedEnd, solveEnd } from "../search/end-designs.js";
import { EvaluationLog, type LogOpener } from "../search/evaluation-log.js";
import type { SearchPlan, SearchResult } from "../search/plan.js";
import { searchOptimum } from "../search/search.js";
import type { Assessment } from "../session/assessment.js";
import type { CaseBatch } from "../session/case-scheduler.js";
import { DiscreteStudy, type SolveAnswer } from "../session/discrete-study.js";
import { quantitiesOf, type Readings } from "../session/readings.js";
import { Session } from "../session/session.js";
import type { Study } from "../study/study.js";

/** A piece of work that depends on nothing but its study, so its result is the same wherever it runs. */
export type Job = { name: string } & (
  | { kind: "solve"; values: number[]; scattered?: boolean }
  | { kind: "search"; plan: SearchPlan }
  | { kind: "cost"; plan: MemoryPlan }
);

type ResultOf<J extends Job> = { solve: Numbers; search: SearchResult; cost: number }[J["kind"]];
export type JobOutcome<J extends Job> = { result?: ResultOf<J>; failure?: string } & Partial<Assessment>;

/** Does what another thread or process is asked about one study, and analyses each mesh once for all of that. */
export class SessionWorker {
  private readonly sessions = new Map<boolean, Session>();
  /** The latest on the study's mesh, and on the finer one. They hold the warm starts. */
  private readonly latest = new Map<boolean | undefined, { key: string; discrete: DiscreteStudy }>();

  constructor(readonly study: Study) {}

  solveCases({ parameters, layout, tasks }: CaseBatch): SolveAnswer[] {
    const key = JSON.stringify(layout);
    const known = this.latest.get(layout.finer);
    const discrete = known?.key === key ? known.discrete : DiscreteStudy.of(this.study, parameters, layout);
    this.latest.set(layout.finer, { key, discrete });
    return tasks.map((task) => discrete.answer(...task));
  }

  solveEndDesign([parameters, end]: [Parameter[], EndDesign]): Promise<SolvedEnd> {
    return solveEnd(this.sessionFor(false), DiscreteStudy.of(this.study, parameters, end.layout), end);
  }

  /** A search logs through `openLog`. A measurement of memory is left to the host, which alone can take it. */
  async runJob(job: Exclude<Job, { kind: "cost" }>, openLog?: LogOpener): Promise<JobOutcome<Job>> {
    const { study } = this;
    if (job.kind === "search") {
      const log = new EvaluationLog<Readings[]>({ openLog, mostEvaluations: study.data.optimizer.maxEvaluations });
      return { result: await searchOptimum(this.sessionFor(job.plan.robust ?? false), job.plan, log) };
    }
    const { values, scattered = false } = job;
    const session = this.sessionFor(scattered);
    // Samples of a tolerance keep one mesh and one grid, so that their spread is the design's alone.
    const discrete = scattered ? session.initial.meshedFor(values) : session.discreteFor(values);
    const readings = discrete.evaluate({ values });
    return { result: quantitiesOf(study, readings), ...(!scattered && discrete.assess(values, readings)) };
  }

  private sessionFor(scattered: boolean): Session {
    const session = this.sessions.get(scattered) ?? new Session(this.study, { by: scattered ? "inputs" : "variables" });
    this.sessions.set(scattered, session);
    return session;
  }
}
