/** Which part of the device is in view. Lengths are millimetres, and places on the stage are pixels from its top left. */

import { computed, signal } from "@preact/signals";
import type { Point } from "../../base/settings.js";
import { clamp } from "../../base/vectors.js";
import type { DevicePlan } from "../worker/plan.js";

type Bounds = [Point, Point];

/** The share of the stage that a fitted device takes. */
const FILL = 0.9;
/** Relative to the fitted view. Single precision ends soon after the closest. */
const [WIDEST, CLOSEST] = [0.02, 2e4];

export class Camera {
  readonly size = signal<Point>([1, 1]);
  /** x and y are swapped, so that a long device lies level, as in the reports. */
  readonly turned = signal(false);
  /** What was fitted last, as the study has it. */
  private readonly fitted = signal<Bounds>([
    [0, 1],
    [0, 1],
  ]);
  private showsRoom = true;
  /** Set once the user has moved away from that. */
  private readonly moved = signal<{ centre: Point; scale: number } | undefined>(undefined);

  private readonly fitting = computed(() => {
    const bounds = this.placed(this.fitted.value);
    const scales = bounds.map(([low, high], axis) => (FILL * this.size.value[axis]) / (high - low || 1));
    return { centre: bounds.map(([low, high]) => (low + high) / 2) as Point, scale: Math.min(...scales) };
  });
  /** The middle of the stage as turned, and the pixels per millimetre. */
  readonly pose = computed(() => this.moved.value ?? this.fitting.value);
  readonly view = computed(() => {
    const { centre, scale } = this.pose.value;
    return centre.map((at, axis) => [-0.5, 0.5].map((side) => at + (side * this.size.value[axis]) / scale)) as Bounds;
  });

  /** A pair as turned. Turning it again gives it back. */
  placed<T>([first, second]: [T, T]): [T, T] {
    return this.turned.value ? [second, first] : [first, second];
  }

  toStage(point: Point): Point {
    const [[x, y], [[left], [, top]], { scale }] = [this.placed(point), this.view.value, this.pose.value];
    return [(x - left) * scale, (top - y) * scale];
  }

  /** As turned. */
  fromStage([x, y]: Point): Point {
    const [[[left], [, top]], { scale }] = [this.view.value, this.pose.value];
    return [left + x / scale, top - y / scale];
  }

  pan([dx, dy]: Point): void {
    const { centre, scale } = this.pose.value;
    this.moved.value = { centre: [centre[0] - dx / scale, centre[1] + dy / scale], scale };
  }

  /** The place on the stage stays where it is. */
  zoom(factor: number, place: Point = [this.size.value[0] / 2, this.size.value[1] / 2]): void {
    const [{ centre, scale }, fixed, whole] = [this.pose.value, this.fromStage(place), this.fitting.value.scale];
    const next = clamp(factor * scale, WIDEST * whole, CLOSEST * whole);
    this.moved.value = {
      centre: fixed.map((at, axis) => at + ((centre[axis] - at) * scale) / next) as Point,
      scale: next,
    };
  }

  /** Goes close to a point of the study. */
  approach(point: Point): void {
    this.moved.value = {
      centre: this.placed(point),
      scale: Math.max(this.pose.value.scale, 12 * this.fitting.value.scale),
    };
  }

  /** Shows the device or, if it does that already, all of the room around it. */
  fit({ bounds, detail = bounds }: DevicePlan): void {
    this.showsRoom = detail === bounds || (!this.moved.value && !this.showsRoom);
    [this.fitted.value, this.moved.value] = [this.showsRoom ? bounds : detail, undefined];
  }

  turn(): void {
    const moved = this.moved.value;
    this.turned.value = !this.turned.value;
    this.moved.value = moved && { ...moved, centre: [moved.centre[1], moved.centre[0]] };
  }

  /** For the first plan of a study. */
  begin({ bounds, detail = bounds }: DevicePlan): void {
    const [[left, right], [bottom, top]] = detail;
    this.showsRoom = detail === bounds;
    [this.turned.value, this.fitted.value, this.moved.value] = [top - bottom > 1.2 * (right - left), detail, undefined];
  }

  /** Keeps a changing device in a view that the user has not moved. Small changes are easier to see if the view stays. */
  follow({ bounds, detail = bounds }: DevicePlan): void {
    const span = Math.max(...this.fitted.value.map(([low, high]) => high - low));
    const isNear = (own: Bounds): boolean =>
      own.every((ends, axis) =>
        ends.every((end, k) => {
          const outwards = (2 * k - 1) * (end - this.fitted.value[axis][k]);
          return outwards < 0.05 * span && outwards > -0.4 * span;
        }),
      );
    const wanted = this.showsRoom ? bounds : detail;
    if (!isNear(wanted)) this.fitted.value = wanted;
  }
}
