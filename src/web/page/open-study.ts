/** The study that is being worked on. Its text is the truth: all else here is read from that, or is on its way into it. */

import { batch, computed, effect, signal } from "@preact/signals";
import { messageOf } from "../../base/errors.js";
import type { Numbers } from "../../formats/run/results.js";
import type { Project, StudyFiles } from "../project.js";
import type { StudyEdit } from "../worker/edits.js";
import type { DevicePlan, PlanPart } from "../worker/plan.js";
import type { SoundStudy, TextReading } from "../worker/reading.js";
import type { Written } from "../worker/service.js";
import { Editor } from "./editor.js";
import { catchingUp, Lane, Superseded } from "./lane.js";

/** The text is read again once the keys have rested this long, in milliseconds. */
const TYPING_PAUSE = 120;
const NO_FILES: StudyFiles = new Map();

export class OpenStudy {
  /** Empty while no study is open. */
  readonly name = signal("");
  readonly text = signal("");
  readonly files = signal(NO_FILES);
  /** Counts the studies that have been opened. */
  readonly openings = signal(0);
  readonly reading = signal<(TextReading & Project) | undefined>(undefined);
  /** The last reading without faults, and the last plan. They stay while the text is being mended. */
  readonly sound = signal<(SoundStudy & Written) | undefined>(undefined);
  readonly plan = signal<DevicePlan | undefined>(undefined);
  /** Values that sliders have been given, and that `sound` does not have yet. */
  readonly wanted = signal<Numbers>({});
  /** Where the pointer is in the text, or else the cursor, and what the key at the cursor means. */
  readonly pointer = signal<number | undefined>(undefined);
  readonly cursor = signal<number | undefined>(undefined);
  readonly meaning = signal("");

  readonly isRead = computed(
    () => this.reading.value?.text === this.text.value && this.reading.value.files === this.files.value,
  );
  readonly isFaulty = computed(() => this.reading.value !== undefined && !this.reading.value.sound);
  /** `sound` is the study as it stands. */
  readonly isSettled = computed(
    () => this.isRead.value && !this.isFaulty.value && Object.keys(this.wanted.value).length === 0,
  );
  readonly design = computed(
    (): Numbers => ({
      ...Object.fromEntries((this.sound.value?.variables ?? []).map(({ name, start }) => [name, start])),
      ...this.wanted.value,
    }),
  );

  readonly editor: Editor;
  private readonly reader = new Lane(() => this.files.peek());
  private writtenDown: Numbers | undefined;
  private isNewMove = true;
  private pause: number | undefined;
  /** Rises whenever the files change, as they also do with another study. */
  private revision = 0;

  /** `helper` is a lane that is never interrupted. `complain` shows a message. */
  constructor(
    private readonly helper: Lane,
    private readonly complain: (message: string) => void,
  ) {
    const namesOf = (kind: PlanPart["kind"]): string[] =>
      (this.plan.value?.parts ?? []).flatMap((part) => (part.kind === kind && part.name ? [part.name] : []));
    this.editor = new Editor({
      onChange: (text, isTyped) => {
        batch(() => {
          this.text.value = text;
          if (isTyped) this.wanted.value = {};
        });
        clearTimeout(this.pause);
        this.pause = window.setTimeout(this.read, isTyped ? TYPING_PAUSE : 0);
      },
      onCursor: (offset) => {
        this.cursor.value = offset;
        this.explain();
      },
      onPointer: (offset) => {
        this.pointer.value = offset;
      },
      complete: (text, offset) =>
        helper.ask("complete", text, offset, { curves: namesOf("curve"), regions: namesOf("face") }),
      explain: (text, offset) => helper.ask("explain", text, offset),
    });
    this.reader.start();
  }

  get project(): Project {
    return { name: this.name.value, text: this.text.value, files: this.files.value };
  }

  open({ name, text, files }: Project): void {
    this.reader.interrupt();
    this.editor.open(text);
    this.revision++;
    batch(() => {
      [this.name.value, this.text.value, this.files.value] = [name, this.editor.text, files];
      for (const forgotten of [this.reading, this.sound, this.plan, this.cursor]) forgotten.value = undefined;
      [this.wanted.value, this.meaning.value] = [{}, ""];
      this.openings.value++;
    });
    this.read();
  }

  /** Adds or replaces a file or, without `bytes`, removes it. */
  setFile(name: string, bytes: Uint8Array | undefined): void {
    const files = new Map(this.files.value);
    if (bytes) files.set(name, bytes);
    else files.delete(name);
    this.revision++;
    this.files.value = files;
    this.read();
  }

  /** Gives variables other values. The text follows. A move that `goesOn` is undone with the one before. */
  want(design: Numbers, goesOn: boolean = false): void {
    this.isNewMove ||= !goesOn;
    this.wanted.value = { ...this.wanted.value, ...design };
    this.read();
  }

  /** The study once all changes have been written and read, unless it has faults. */
  settled(): Promise<OpenStudy["sound"]["value"]> {
    return new Promise((resolve) => {
      const stop = effect(() => {
        if (!this.isSettled.value && !(this.isRead.value && this.isFaulty.value)) return;
        resolve(this.isSettled.value ? this.sound.value : undefined);
        queueMicrotask(() => stop());
      });
    });
  }

  /** Changes the text, and gives what is to be said about that. Throws if it cannot. */
  async apply(edit: StudyEdit, goesOn: boolean = false): Promise<string[]> {
    const written = { name: this.name.value, text: this.text.value };
    const { text, notes } = await this.helper.ask("edit", written, edit);
    if (this.text.value !== written.text) throw new Superseded("The text was changed meanwhile. Try again.");
    this.editor.rewrite(text, goesOn);
    return notes;
  }

  private async writeDown(wanted: Numbers): Promise<void> {
    const variables = this.sound.value?.variables ?? [];
    const groups = variables.filter(({ name }) => Object.hasOwn(wanted, name));
    // A profile is written as a whole.
    const changed = variables.filter(({ path }) => groups.some((own) => String(own.path) === String(path)));
    const design = Object.fromEntries(changed.map(({ name }) => [name, this.design.value[name]]));
    try {
      const goesOn = !this.isNewMove;
      this.isNewMove = false;
      await this.apply({ kind: "design", variables, design }, goesOn);
      this.writtenDown = wanted;
    } catch (error) {
      if (error instanceof Superseded) return;
      this.wanted.value = {};
      this.complain(messageOf(error));
    }
  }

  private readonly read = catchingUp(
    async () => {
      const wanted = this.wanted.value;
      if (wanted !== this.writtenDown && Object.keys(wanted).length > 0) await this.writeDown(wanted);
      const [{ name, text, files }, revision] = [this.project, this.revision];
      const reading = this.isRead.value
        ? (this.reading.value as TextReading)
        : await this.reader.ask("read", { name, text }).catch((error): TextReading => {
            if (error instanceof Superseded) throw error;
            return { problems: [{ severity: "error", message: messageOf(error) }] };
          });
      if (revision !== this.revision) return;
      const { sound, plan, problems } = reading;
      batch(() => {
        this.reading.value = { ...reading, name, text, files };
        if (plan) this.plan.value = plan;
        if (sound) this.sound.value = { ...sound, name, text, structure: revision + sound.structure };
        if (sound && this.wanted.value === wanted && wanted === this.writtenDown) this.wanted.value = {};
      });
      if (text === this.text.value) this.editor.showProblems(problems);
    },
    () => this.reader.interrupt(),
  );

  private readonly explain = catchingUp(async () => {
    const { text, cursor } = this;
    this.meaning.value = (await this.helper.ask("explain", text.value, cursor.value ?? 0))?.text ?? "";
  });
}
