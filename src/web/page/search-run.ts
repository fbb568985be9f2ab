/** An optimization that runs beside the page, and the reports. */

import { batch, computed, signal } from "@preact/signals";
import { messageOf } from "../../base/errors.js";
import type { IterationRecord, Numbers, RunInfo } from "../../formats/run/results.js";
import type { StudyFiles } from "../project.js";
import type { Optimized, SearchNews } from "../worker/runs.js";
import { embedded } from "./embedded.js";
import { Lane, Superseded } from "./lane.js";
import type { OpenStudy } from "./open-study.js";

/** How a search has ended. One that was quit has no `text` and no report. */
export type Ending = Pick<Optimized, "answer"> & Partial<Optimized>;

const QUIT = "Quit. This is the best design that the search had reached. It is not an optimum.";

export class SearchRun {
  readonly phase = signal<"idle" | "running" | "stopping">("idle");
  readonly iterations = signal<IterationRecord[]>([]);
  readonly progress = signal({ done: 0, note: "" });
  readonly ending = signal<Ending | undefined>(undefined);
  /** The study that is or was optimized. */
  readonly subject = signal<{ text: string; files: StudyFiles; problem: string; info: RunInfo } | undefined>(undefined);

  /** More than the variables' values has been changed, so what the search has found holds for another study. */
  readonly isOutdated = computed(() => {
    const [{ files, sound }, subject] = [this.study, this.subject.value];
    return subject !== undefined && (subject.files !== files.value || subject.problem !== sound.value?.problem);
  });
  private readonly isUnchanged = computed(
    () => this.subject.value?.text === this.study.text.value && !this.isOutdated.value,
  );
  /** The design that the search is at, unless the study has been changed under it. */
  readonly passing = computed((): Numbers | undefined =>
    this.phase.value !== "idle" && this.isUnchanged.value ? this.iterations.value.at(-1)?.design : undefined,
  );
  /** The study is just as the search has left it. */
  readonly hasReport = computed(() => {
    const { text } = this.ending.value ?? {};
    return this.study.text.value === text && !this.isOutdated.value;
  });

  private readonly searcher = new Lane(() => this.study.files.peek());
  private readonly reporter = new Lane(() => this.study.files.peek());

  constructor(private readonly study: OpenStudy) {
    study.openings.subscribe(() => this.forget());
  }

  forget(): void {
    this.searcher.interrupt();
    [this.subject.value, this.iterations.value, this.ending.value] = [undefined, [], undefined];
  }

  async start(): Promise<void> {
    const sound = await this.study.settled();
    if (!sound || this.phase.value !== "idle") return;
    const { name, text, problem, info } = sound;
    const subject = { text, problem, info, files: this.study.files.value };
    batch(() => {
      [this.phase.value, this.subject.value, this.iterations.value] = ["running", subject, []];
      [this.ending.value, this.progress.value] = [undefined, { done: 0, note: "Solving the start" }];
    });
    const ending = await this.searcher
      .ask("optimize", { name, text }, this.hear)
      .catch((error) => this.endingAfter(error));
    const isOpen = this.subject.value === subject;
    if (isOpen) this.ending.value = ending;
    try {
      if (isOpen && this.isUnchanged.value) await this.take();
    } finally {
      this.phase.value = "idle";
    }
  }

  /** The first time, the search ends after the design that it is solving. The second time, it is cut off. */
  stop(): void {
    if (this.phase.value === "stopping" || this.iterations.value.length === 0) this.searcher.interrupt();
    else {
      this.phase.value = "stopping";
      void this.searcher.ask("stop").catch(() => {});
    }
  }

  /** Writes the design that was found into the text, also if that has been changed since. */
  async take(): Promise<void> {
    const { study } = this;
    const { text, design } = this.ending.value ?? {};
    if (text && this.isUnchanged.value) study.editor.rewrite(text);
    else if (design) await study.apply({ kind: "design", variables: study.sound.value?.variables ?? [], design });
  }

  /** The report of the optimization, while the study is its result, and otherwise that of a solve. */
  async report(): Promise<string> {
    await this.study.settled();
    const { name, text } = this.study.project;
    const viewer = embedded<string>("viewer");
    return this.hasReport.value
      ? this.searcher.ask("report", undefined, viewer)
      : this.reporter.ask("report", { name, text }, viewer);
  }

  private readonly hear = (news: SearchNews): void => {
    if ("note" in news) this.progress.value = { ...this.progress.value, note: news.note };
    else if (!("failure" in news.record)) {
      this.iterations.value = [...this.iterations.value, news.record];
      this.progress.value = { done: news.done, note: `Iteration ${news.record.iteration}` };
    }
  };

  private endingAfter(error: unknown): Ending | undefined {
    if (!(error instanceof Superseded)) return { answer: [{ kind: "text", text: messageOf(error), tone: "bad" }] };
    const [best] = this.iterations.value.toSorted((a, b) => a.violation - b.violation || a.objective - b.objective);
    return best && { design: best.design, answer: [{ kind: "text", text: QUIT, tone: "warning" }] };
  }
}
