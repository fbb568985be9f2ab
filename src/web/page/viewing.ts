/** What the stage shows: which field, load case and instant. It keeps a painting of that, made by a worker. */

import { computed, effect, type ReadonlySignal, signal } from "@preact/signals";
import type { Point } from "../../base/settings.js";
import { largestAt } from "../../base/vectors.js";
import type { Film } from "../worker/film.js";
import type { PlanPart } from "../worker/plan.js";
import type { Painting, PaintRequest, Showing, Sighting } from "../worker/projector.js";
import { Camera } from "./camera.js";
import { catchingUp, type Lane } from "./lane.js";
import type { OpenStudy } from "./open-study.js";
import type { Shown } from "./outcomes.js";

/** A larger painting would take longer than it looks better. */
const MOST_PIXELS = 3e6;

export const partKey = ({ kind, name, point }: PlanPart): string => `${kind} ${name || point}`;

export class Viewing {
  readonly camera = new Camera();
  readonly chosen = signal<Showing | "drawing">("field");
  /** Left out, they follow the leading peak. */
  readonly caseName = signal<string | undefined>(undefined);
  readonly time = signal<number | undefined>(undefined);
  readonly isLog = signal<Partial<Record<string, boolean>>>({});
  readonly heldRange = signal<Point | undefined>(undefined);
  readonly painting = signal<(Painting & { request: PaintRequest }) | undefined>(undefined);
  /** The place on the stage whose value is wanted, and that value. */
  readonly probe = signal<Point | undefined>(undefined);
  readonly sighting = signal<Sighting | undefined>(undefined);
  /** The key of the part that is pointed at on the stage. */
  readonly pointedKey = signal<string | undefined>(undefined);

  readonly loadCase = computed(() => {
    const { cases = [], governing } = this.shown.value ?? {};
    return cases.find(({ name }) => name === this.caseName.value) ?? cases.find(({ name }) => name === governing);
  });
  readonly instant = computed(() => {
    const [{ instants = [], pictured = 0 } = {}, wanted] = [this.loadCase.value, this.time.value];
    return wanted === undefined ? pictured : largestAt(instants.map(({ time }) => -Math.abs(time - wanted)));
  });
  /** The drawing stands in for a field that there is not. */
  readonly showing = computed((): Showing | "drawing" => {
    const loadCase = this.loadCase.value;
    if (!loadCase) return "drawing";
    return this.chosen.value === "temperature" && !loadCase.hasHeat ? "field" : this.chosen.value;
  });
  readonly log = computed(() => this.isLog.value[this.showing.value] ?? this.showing.value === "losses");

  /** That under the pointer on the stage, or else the one that the text speaks of at the pointer or the cursor. */
  readonly pointed = computed((): PlanPart | undefined => {
    const { plan, pointer, cursor, isRead } = this.study;
    const parts = plan.value?.parts ?? [];
    const offset = isRead.value ? (pointer.value ?? cursor.value) : undefined;
    const holds = ([from, to]: [number, number]): boolean => offset !== undefined && from <= offset && offset <= to;
    return (
      parts.find((part) => partKey(part) === this.pointedKey.value) ??
      parts.find(({ spans }) => spans.slice(0, 1).some(holds)) ??
      parts.find(({ spans }) => spans.some(holds))
    );
  });

  private readonly request = computed((): PaintRequest | undefined => {
    const [showing, loadCase, [width, height]] = [this.showing.value, this.loadCase.value, this.camera.size.value];
    if (showing === "drawing" || !loadCase || Math.min(width, height) < 2) return undefined;
    const density = Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (width * height)));
    return {
      showing,
      loadCase: this.shown.value?.cases.indexOf(loadCase) ?? 0,
      instant: this.instant.value,
      turned: this.camera.turned.value,
      view: this.camera.view.value,
      width: Math.round(density * width),
      height: Math.round(density * height),
      density,
      log: this.log.value,
      range: this.heldRange.value,
    };
  });

  /** The one that the painter has. */
  private film: Film | undefined;

  constructor(
    private readonly study: OpenStudy,
    private readonly shown: ReadonlySignal<Shown | undefined>,
    private readonly painter: Lane,
  ) {
    const { camera } = this;
    let isNew = true;
    study.openings.subscribe(() => {
      isNew = true;
      for (const forgotten of [this.caseName, this.time, this.heldRange, this.painting]) forgotten.value = undefined;
    });
    study.plan.subscribe((plan) => {
      if (!plan) return;
      if (!isNew) return camera.follow(plan);
      isNew = false;
      camera.begin(plan);
      // Where a small device takes nearly all the stress, a linear scale would leave the room black.
      this.isLog.value = { field: plan.detail !== undefined };
    });
    // A range means nothing for another quantity.
    computed(() => `${this.showing.value} ${this.log.value}`).subscribe(() => {
      this.heldRange.value = undefined;
    });
    this.request.subscribe(this.paint);
    effect(() => {
      if (this.probe.value && this.painting.value) queueMicrotask(this.sight);
      else this.sighting.value = undefined;
    });
  }

  private readonly paint = catchingUp(async () => {
    const [request, film] = [this.request.value, this.shown.value?.film];
    if (!request || !film) return;
    if (film !== this.film) void this.painter.ask("project", film);
    this.film = film;
    const painting = await this.painter.ask("paint", request);
    const old = this.painting.value;
    this.painting.value = painting && this.request.value && { ...painting, request };
    old?.bitmap.close();
  });

  private readonly sight = catchingUp(async () => {
    const place = this.probe.value;
    const [x, y] = this.camera.placed(this.camera.fromStage(place ?? [0, 0]));
    const sighting = await this.painter.ask("probe", [x / 1e3, y / 1e3]);
    this.sighting.value = this.probe.value && sighting;
  });
}
