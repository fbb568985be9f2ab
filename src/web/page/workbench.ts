/** The page's state as a whole, and what happens when a study is opened or saved. */

import { effect, signal } from "@preact/signals";
import { messageOf } from "../../base/errors.js";
import { type PackedProject, packProject, pageWith, unpackProject } from "../page-file.js";
import type { Project } from "../project.js";
import type { Foreign } from "../worker/importing.js";
import type { PlanPart } from "../worker/plan.js";
import { type Draft, DraftKeeper, projectOfDraft, storedDrafts } from "./drafts.js";
import { embedded, embeddedText, pristinePage } from "./embedded.js";
import { Lane } from "./lane.js";
import { OpenStudy } from "./open-study.js";
import { Outcomes } from "./outcomes.js";
import { download, stemOf } from "./outputs.js";
import { SearchRun } from "./search-run.js";
import { Viewing } from "./viewing.js";

export type Asking =
  | { kind: "open" | "files" | "commands" }
  | { kind: "name"; part: PlanPart }
  | { kind: "import"; foreign: Foreign }
  | { kind: "table"; name: string };

export interface Notice {
  lines: string[];
  isError?: boolean;
  action?: { label: string; run(): void };
}

/** Tells this page from others, and from itself with another study in it. */
function originOfPage(): string {
  const text = embeddedText("project");
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return `${location.pathname} ${hash}`;
}

export class Workbench {
  /** It paints, completes and edits, all of which is quick. */
  readonly helper = new Lane();
  readonly study = new OpenStudy(this.helper, (message) => this.complain(message));
  readonly search = new SearchRun(this.study);
  readonly outcomes = new Outcomes(this.study, this.search.passing);
  readonly viewing = new Viewing(this.study, this.outcomes.shown, this.helper);
  readonly asking = signal<Asking | undefined>(undefined);
  readonly notice = signal<Notice | undefined>(undefined);
  readonly isReporting = signal(false);

  private readonly origin = originOfPage();
  private keeper = new DraftKeeper(this.origin);
  /** The state that needs no draft, since it is in a file or is a draft already. */
  private kept: Project | undefined;

  constructor() {
    this.helper.start();
    effect(() => {
      const { project } = this.study;
      if (project.name === "" || (project.text === this.kept?.text && project.files === this.kept.files)) return;
      this.kept = undefined;
      this.keeper.keep(project);
    });
    // The browser asks before it closes a tab with changes that it has not stored, or with a search under way.
    addEventListener("beforeunload", (event) => {
      if (this.keeper.state !== "stored" || this.search.phase.value !== "idle") event.preventDefault();
    });
  }

  /** Opens the page's own study, as it was last changed here. */
  async begin(): Promise<void> {
    const packed = embedded<PackedProject | null>("project");
    const openOwn = (): void => this.open(unpackProject(packed as PackedProject));
    const draft = storedDrafts().find(({ origin }) => origin === this.origin);
    if (draft) {
      await this.openDraft(draft);
      const lines = [`This is ${draft.name} as you left it on ${new Date(draft.time).toLocaleString()}.`];
      this.notice.value = { lines, action: packed ? { label: "Open the page's own study", run: openOwn } : undefined };
    } else if (packed) openOwn();
  }

  /** `isNew` if the study exists nowhere else. */
  open(project: Project, { isNew, parent, notes }: { isNew?: boolean; parent?: Draft; notes?: string[] } = {}): void {
    if (
      this.keeper.state === "refused" &&
      !confirm(`This browser could not keep your changes to ${this.study.name}. Drop them?`)
    )
      return;
    if (this.search.phase.value !== "idle" && !confirm("A search is under way. Drop it, and open the other study?"))
      return;
    const text = project.text.replace(/\r\n?/g, "\n");
    [this.keeper, this.kept] = [new DraftKeeper(this.origin, parent), isNew ? undefined : { ...project, text }];
    [this.asking.value, this.notice.value] = [undefined, notes && { lines: notes }];
    this.viewing.chosen.value = isNew ? "drawing" : "field";
    this.study.open({ ...project, text });
  }

  async openDraft(draft: Draft): Promise<void> {
    this.open(await projectOfDraft(draft), { parent: draft });
  }

  /** Opens a dialog or, without `asking`, closes it. */
  ask(asking?: Asking): void {
    this.asking.value = asking;
  }

  complain(message: string): void {
    this.notice.value = { lines: [message], isError: true };
  }

  /** Runs a step that the user has asked for, and shows why it fails. */
  async attempt(step: () => unknown): Promise<void> {
    try {
      await step();
    } catch (error) {
      this.complain(messageOf(error));
    }
  }

  /** Throws if the file cannot be imported. */
  async importForeign(foreign: Foreign): Promise<void> {
    const { text, notes } = await this.helper.ask("importFile", foreign);
    const files = new Map(foreign.kind === "mesh" ? [[foreign.name, foreign.bytes]] : []);
    this.open({ name: `${stemOf(foreign.name)}.yaml`, text, files }, { isNew: true, notes });
  }

  saveStudy(): void {
    const { name, text } = this.study.project;
    download(name, text);
    const named = new Set(this.study.reading.value?.contents?.files.map(({ written }) => written));
    const action = { label: "Save its files", run: () => this.ask({ kind: "files" }) };
    if (named.size > 0) this.notice.value = { lines: [`${name} needs ${[...named].join(" and ")} beside it.`], action };
  }

  savePage(): void {
    const { project } = this.study;
    download(`${stemOf(project.name)}-workbench.html`, pageWith(pristinePage, packProject(project)));
  }

  async saveReport(): Promise<void> {
    const name = `${stemOf(this.study.name.value)}-report.html`;
    this.isReporting.value = true;
    await this.attempt(async () => download(name, await this.search.report()));
    this.isReporting.value = false;
  }
}
