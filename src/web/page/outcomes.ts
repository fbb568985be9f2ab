/**
 * Keeps a solution beside the study. A quick solve follows every change, and a checked one comes when the study rests.
 * Each result knows which design it is of, so that none is ever shown as more than it is.
 */

import { batch, computed, effect, type ReadonlySignal, signal } from "@preact/signals";
import { messageOf } from "../../base/errors.js";
import type { Layout } from "../../design/session/discrete-study.js";
import type { Numbers } from "../../formats/run/results.js";
import type { Written } from "../worker/service.js";
import type { Slopes, Solving } from "../worker/solving.js";
import { catchingUp, Lane, Superseded } from "./lane.js";
import type { OpenStudy } from "./open-study.js";

/** Milliseconds. */
const REST = 300;
/** Quick solves take over the checked mesh and steps if nodes times steps stay below this. */
const MOST_QUICK_WORK = 2e5;

export type Standing = "none" | "stale" | "provisional" | "checked" | "failed";

/** A design to solve. */
interface Target {
  id: string;
  structure: string;
  design: Numbers;
}

/** Its film's frames are moved to the painter, and are empty from then on. */
export type Shown = Solving & Target & { isChecked: boolean };

export class Outcomes {
  readonly shown = signal<Shown | undefined>(undefined);
  readonly slopes = signal<(Slopes & { id: string }) | undefined>(undefined);
  /** How far the check has come. */
  readonly progress = signal("");
  private readonly failed = signal<{ id: string; message: string; isChecked: boolean } | undefined>(undefined);

  readonly target = computed((): Target | undefined => {
    const { sound, isFaulty, design } = this.study;
    if (!sound.value || isFaulty.value) return undefined;
    const [{ structure }, values] = [sound.value, this.passing.value ?? design.value];
    // The text holds twelve digits.
    return { id: structure + Object.values(values).map((value) => value.toPrecision(10)), structure, design: values };
  });
  private readonly targetId = computed(() => this.target.value?.id);
  private readonly restingId = computed(() =>
    this.study.isSettled.value && !this.passing.value ? this.targetId.value : undefined,
  );

  /** Why the design as it stands has no solution. */
  readonly failure = computed(() => (this.failed.value?.id === this.targetId.value ? this.failed.value : undefined));

  readonly standing = computed((): Standing => {
    const [shown, target] = [this.shown.value, this.target.value];
    if (this.failure.value?.isChecked) return "failed";
    if (!shown) return "none";
    if (shown.isChecked) return shown.id === this.restingId.value ? "checked" : "stale";
    const isFollowing = this.study.isRead.value || Object.keys(this.study.wanted.value).length > 0;
    return shown.structure === target?.structure && isFollowing && !this.failure.value ? "provisional" : "stale";
  });

  private readonly quick = new Lane(() => this.study.files.peek());
  private readonly checker = new Lane(() => this.study.files.peek());
  /** The study that the quick lane should have open, and the one that it has. */
  private base: (Written & { structure: string; layout?: Layout }) | undefined;
  private prepared: Outcomes["base"];
  private checking: string | undefined;

  /** `passing` is a design of a search, which is shown in place of the study's. */
  constructor(
    private readonly study: OpenStudy,
    private readonly passing: ReadonlySignal<Numbers | undefined>,
  ) {
    this.quick.start();
    study.openings.subscribe(() => {
      this.quick.interrupt();
      for (const forgotten of [this.shown, this.slopes, this.failed]) forgotten.value = undefined;
    });
    this.targetId.subscribe((id) => {
      if (id !== this.checking) this.checker.interrupt();
      if (id !== undefined) this.solveQuickly();
    });
    effect(() => {
      const timer = this.restingId.value && window.setTimeout(() => this.check(), REST);
      return () => clearTimeout(timer);
    });
  }

  private take(solving: Solving, target: Target, isChecked: boolean): void {
    batch(() => {
      this.shown.value = { ...solving, ...target, isChecked };
      this.failed.value = undefined;
    });
  }

  private readonly solveQuickly = catchingUp(
    async () => {
      const [target, sound] = [this.target.value, this.study.sound.value];
      if (!target || !sound || this.shown.value?.id === target.id) return;
      const { name, text, structure } = sound;
      if (this.base?.structure !== structure) this.base = { name, text, structure };
      const { base } = this;
      const openings = this.study.openings.value;
      // The check of this design, or of a later one, may come first.
      const isOvertaken = (): boolean =>
        openings !== this.study.openings.value ||
        [this.shown.value, this.failed.value].some((own) => own?.isChecked && own.id === this.targetId.value);
      try {
        if (this.prepared !== base) await this.quick.ask("prepare", { name: base.name, text: base.text }, base.layout);
        this.prepared = base;
        const solving = await this.quick.ask("preview", target.design);
        if (!isOvertaken()) this.take(solving, target, false);
      } catch (error) {
        this.prepared = undefined;
        if (!(error instanceof Superseded) && !isOvertaken())
          this.failed.value = { id: target.id, message: messageOf(error), isChecked: false };
      }
    },
    () => this.quick.interrupt(),
  );

  private async check(): Promise<void> {
    const [target, sound, shown] = [this.target.value, this.study.sound.value, this.shown.value];
    if (!target || !sound || this.checking === target.id) return;
    if (shown?.isChecked && shown.id === target.id && this.slopes.value?.id === target.id) return;
    const written = { name: sound.name, text: sound.text };
    [this.checking, this.progress.value] = [target.id, ""];
    let isSolved = false;
    try {
      const { layout, ...solving } = await this.checker.ask("check", written, (note) => {
        this.progress.value = note;
      });
      isSolved = true;
      this.take(solving, target, true);
      const { nodes, steps } = solving.solved;
      const differs = nodes !== shown?.solved.nodes || steps !== shown.solved.steps;
      if (differs && nodes * (steps + 1) <= MOST_QUICK_WORK)
        this.base = { ...written, structure: target.structure, layout };
      const slopes = sound.variables.length > 0 ? await this.checker.ask("differentiate", written, layout) : undefined;
      this.slopes.value = { quantities: {}, ...slopes, id: target.id };
    } catch (error) {
      // The values stand without their slopes.
      if (error instanceof Superseded || isSolved) return;
      // A quick solve may have found a field for this design, which the check has now disproved.
      batch(() => {
        this.failed.value = { id: target.id, message: messageOf(error), isChecked: true };
        this.shown.value = undefined;
      });
    } finally {
      if (this.checking === target.id) this.checking = undefined;
    }
  }
}
