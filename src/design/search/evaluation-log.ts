import { SolveError } from "../../base/errors.js";
import { nextTurn } from "../../base/event-loop.js";
import type { FailureRecord, IterationRecord, LogRecord } from "../../formats/run/results.js";
import { addWork, noWork, type Work } from "../../physics/electric/jacobian.js";

/**
 * Warm starts leave a trace within the solver's tolerance, which an optimizer's path can magnify. So every so many
 * designs start cold, and a resumed run solves those since then again, to go on from the very same state.
 */
const WARM_STREAK = 10;

interface Entry<Answer> {
  question: string;
  readings?: Answer;
  failure?: string;
  work: Work;
  seconds: number;
}

/** Ends an optimization from inside its objective. */
export class Stop extends Error {
  constructor(readonly status: "interrupted" | "evaluation-limit" | "stalled") {
    super(status);
  }
}

/** A list of records that outlasts the run. */
export interface RecordLog<T> {
  /** Those that were there when it was opened. */
  readonly earlier: T[];
  append(record: T): void;
  /** Drops the earlier ones after so many. */
  keepFirst(count: number): void;
}

export type LogOpener = <T>(name: string) => RecordLog<T>;

export interface LogOptions {
  /** Without it, nothing is stored. */
  openLog?: LogOpener;
  mostEvaluations: number;
  signal?: AbortSignal;
  onRecord?(record: LogRecord, done: number): void;
}

/**
 * Stores every evaluation and iteration of an optimization as it ends. The optimizer is deterministic, so a resumed
 * run goes through the stored evaluations again without solving, and that restores its memory and multipliers exactly.
 */
export class EvaluationLog<Answer> {
  readonly work: Work = noWork();
  iterations = 0;
  /** Time spent solving, over all resumptions. */
  seconds = 0;
  private designs = 0;
  private records = 0;
  private readonly entries: RecordLog<Entry<Answer>> | undefined;
  private readonly log: RecordLog<LogRecord> | undefined;
  /** In the order of asking. A question that is asked again has another warm start, and so another answer. */
  private readonly known = new Map<string, Entry<Answer>[]>();
  /** The solver's count after the last answer. */
  private metered = 0;
  /** The solves since the last cold start whose answers came from the store. */
  private skipped: (() => Promise<Answer>)[] = [];
  /** Set once something had to be solved: every record from then on is new. */
  private solving = false;

  constructor(private readonly options: LogOptions) {
    this.entries = options.openLog?.("evaluations.jsonl");
    this.log = options.openLog?.("iterations.jsonl");
    for (const entry of this.entries?.earlier ?? [])
      this.known.set(entry.question, [...(this.known.get(entry.question) ?? []), entry]);
  }

  /** The stored answer to a question, or else that of `solve`, which works with `solver`. */
  async answer(about: unknown, solver: { work: Work; forget(): void }, solve: () => Promise<Answer>): Promise<Answer> {
    if (this.designs >= this.options.mostEvaluations && this.iterations > 0) throw new Stop("evaluation-limit");
    // A solve that passes the log by, as the finer check does, may cost the solver its warm starts. A resumed run makes
    // that solve before those that it has skipped, so it would still have them.
    if (this.designs++ % WARM_STREAK === 0 || solver.work.forwardSolves !== this.metered) {
      solver.forget();
      this.skipped = [];
    }
    const question = JSON.stringify(about);
    const stored = this.known.get(question)?.shift();
    if (stored) this.skipped.push(solve);
    const entry = stored ?? (await this.solve(question, solver.work, solve));
    this.metered = solver.work.forwardSolves;
    addWork(this.work, entry.work);
    this.seconds += entry.seconds;
    if (!entry.readings) throw new SolveError(entry.failure);
    return entry.readings;
  }

  recordIteration(
    record: Omit<IterationRecord, "iteration" | "evaluations" | "solves" | "seconds">,
    done: number,
  ): void {
    const { forwardSolves: evaluations, solves } = this.work;
    this.record({ iteration: this.iterations++, ...record, evaluations, solves, seconds: this.seconds }, done);
  }

  recordFailure(failure: string, design: FailureRecord["design"]): void {
    this.record({ iteration: this.iterations, failure, design }, 0);
  }

  private record(record: LogRecord, done: number): void {
    if (this.solving || this.records++ >= (this.log?.earlier.length ?? 0)) this.log?.append(record);
    this.options.onRecord?.(record, done);
  }

  private async solve(question: string, meter: Work, solve: () => Promise<Answer>): Promise<Entry<Answer>> {
    for (const earlier of this.skipped.splice(0)) await this.attempt(earlier);
    const before = { ...meter };
    const started = performance.now();
    const outcome = await this.attempt(solve);
    // Where rounding has led the optimizer off its stored path, the rest of that path is no part of this run.
    if (!this.solving) this.log?.keepFirst(this.records);
    this.solving = true;
    const work = addWork({ ...meter }, before, -1);
    const entry = { question, ...outcome, work, seconds: (performance.now() - started) / 1000 };
    this.entries?.append(entry);
    return entry;
  }

  private async attempt(solve: () => Promise<Answer>): Promise<Pick<Entry<Answer>, "readings" | "failure">> {
    // Lets a pending Ctrl-C be seen.
    await nextTurn();
    if (this.options.signal?.aborted && this.iterations > 0) throw new Stop("interrupted");
    try {
      return { readings: await solve() };
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
      return { failure: error.message };
    }
  }
}
