import type { Point } from "../../base/settings.js";
import { clamp, times } from "../../base/vectors.js";
import { type Panel, shortened } from "../document.js";
import { FONT } from "./canvas.js";
import { contourSegments, type Frame, inFrame, toPixels } from "./raster.js";
import { tickLabel, ticksBetween } from "./ticks.js";

export const PICTURE_WIDTH = 1800;
const TEXT = 24;
/** A line covers at most this share of the way to its neighbour, so that the colour between them shows. */
const [MOST_COVER, THINNEST] = [0.22, 0.4];
/** A browser lacks our font, and takes one of a like width. */
const FONTS = `${FONT}, "DejaVu Sans", Verdana, sans-serif`;

function isFree(own: Frame, frame: Frame, taken: Frame[]): boolean {
  const meets = (other: Frame): boolean =>
    own.left < other.left + other.width &&
    other.left < own.left + own.width &&
    own.top < other.top + other.height &&
    other.top < own.top + own.height;
  return (
    own.left > 0 &&
    own.left + own.width < frame.width &&
    own.top > 0 &&
    own.top + own.height < frame.height &&
    !taken.some(meets)
  );
}

/** Draws the parts of a picture: its colours, lines, marks and axes. */
export class Painter {
  constructor(private readonly pen: CanvasRenderingContext2D) {}

  text(content: string, x: number, y: number, align: CanvasTextAlign = "center", style: string = `${TEXT}px`): void {
    const { pen } = this;
    pen.font = `${style} ${FONTS}`;
    pen.fillStyle = "#222222";
    pen.textAlign = align;
    pen.textBaseline = "middle";
    pen.fillText(content, x, y);
  }

  segments(points: ArrayLike<number>, colour: string, width: number): void {
    const { pen } = this;
    pen.beginPath();
    for (let k = 0; k < points.length; k += 4) {
      pen.moveTo(points[k], points[k + 1]);
      // A canvas may drop a line of no length, which stands for a dot.
      pen.lineTo(points[k + 2] + 1e-2, points[k + 3]);
    }
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineCap: "round" });
    pen.stroke();
  }

  fill({ left, top, width, height }: Frame, bytes: Uint8ClampedArray): void {
    const image = this.pen.createImageData(width, height);
    image.data.set(bytes);
    this.pen.putImageData(image, left, top);
  }

  /** Ticks under a frame or, if `upright`, beside it. Labels that would run into each other are thinned. */
  axis({ left, top, width, height }: Frame, [low, high]: Point, log: boolean | undefined, upright: boolean): void {
    const count = clamp(Math.floor(upright ? height / 75 : width / 130), 3, 10);
    const values = log ? ticksBetween(10 ** low, 10 ** high, count, true) : ticksBetween(low, high, count);
    let taken = -Infinity;
    for (const value of values) {
      const along = (((log ? Math.log10(value) : value) - low) / (high - low)) * (upright ? height : width);
      const label = tickLabel(value);
      const reach = upright ? 0.6 * TEXT : 0.36 * TEXT * label.length;
      if (along - reach < taken) continue;
      taken = along + reach;
      if (upright) {
        this.segments([left - 7, top + height - along, left, top + height - along], "#222222", 1.5);
        this.text(label, left - 12, top + height - along, "right", `${label.length > 5 ? 18 : TEXT}px`);
      } else {
        this.segments([left + along, top + height, left + along, top + height + 7], "#222222", 1.5);
        this.text(label, Math.min(left + along, PICTURE_WIDTH - reach), top + height + 26);
      }
    }
    Object.assign(this.pen, { strokeStyle: "#222222", lineWidth: 1.5 });
    this.pen.strokeRect(left, top, width, height);
  }

  overlay(panel: Panel, pixels: Float64Array, frame: Frame): void {
    const { pen } = this;
    pen.save();
    pen.translate(frame.left, frame.top);
    pen.beginPath();
    pen.rect(0, 0, frame.width, frame.height);
    pen.clip();
    const triangles = inFrame(panel.triangles, 3, pixels, frame);
    const named: [label: string, segments: number[]][] = [];
    for (const { values, levels, colour, width, labels: names } of panel.contours ?? []) {
      levels.forEach((level, k) => {
        const segments = contourSegments(triangles, values, pixels, level);
        this.segments(segments, colour, width);
        if (names) named.push([names[k], segments]);
      });
    }
    for (const { ends: all, colour, width, spacing } of panel.lines ?? []) {
      const [[x0, x1], [y0, y1]] = panel.view;
      const room = spacing
        ? Math.hypot((spacing[0] * frame.width) / (x1 - x0), (spacing[1] * frame.height) / (y1 - y0))
        : Infinity;
      const ends = inFrame(all, 2, pixels, frame);
      this.segments(
        new Float64Array(2 * ends.length).map((_, k) => pixels[2 * ends[k >> 1] + (k & 1)]),
        colour,
        Math.min(width, Math.max(THINNEST, MOST_COVER * room)),
      );
    }
    const labels: Frame[] = [];
    for (const { point, label, colour = "#d55e00" } of panel.marks ?? []) {
      const [x, y] = toPixels(point, panel.view, frame);
      if (x >= 0 && x <= frame.width && y >= 0 && y <= frame.height)
        this.mark(x, y, shortened(label, 44), colour, frame, labels);
    }
    for (const [k, [label, segments]] of named.entries())
      this.nameLine(label, segments, 0.2 + 0.2 * (k % 4), frame, labels);
    pen.restore();
  }

  /** An arrow at one end of a colour bar, and how far the values go beyond it. */
  overflow(bar: Frame, side: number, colour: number, words: string): void {
    const { pen } = this;
    const [edge, outwards] = [bar.left + side * bar.width, 2 * side - 1];
    pen.beginPath();
    for (const [x, y] of [
      [edge, bar.top],
      [edge + 30 * outwards, bar.top + bar.height / 2],
      [edge, bar.top + bar.height],
    ])
      pen.lineTo(x, y);
    Object.assign(pen, {
      fillStyle: `#${colour.toString(16).padStart(6, "0")}`,
      strokeStyle: "#222222",
      lineWidth: 1.5,
    });
    pen.fill();
    pen.stroke();
    this.text(words, edge + 42 * outwards, bar.top + bar.height / 2, side ? "left" : "right");
  }

  /** Puts a contour's value on it, at the free place that is nearest to a `share` of the way across the frame. */
  private nameLine(label: string, segments: number[], share: number, frame: Frame, labels: Frame[]): void {
    this.pen.font = `17px ${FONTS}`;
    const [width, height] = [this.pen.measureText(label).width + 8, 20];
    const offCentre = ({ left, top }: Frame): number => Math.hypot(left - share * frame.width, top - frame.height / 2);
    const box = times(segments.length / 4, (k) => ({
      left: segments[4 * k] - width / 2,
      top: segments[4 * k + 1] - height / 2,
      width,
      height,
    }))
      .sort((a, b) => offCentre(a) - offCentre(b))
      .find((own) => isFree(own, frame, labels));
    if (!box) return;
    labels.push({ ...box, left: box.left - 12, width: width + 24 });
    this.pen.fillStyle = "#ffffffcc";
    this.pen.fillRect(box.left, box.top, width, height);
    this.text(label, box.left + width / 2, box.top + height / 2, "center", "17px");
  }

  /** A ring or a dot, and its name in the first place that is inside the frame and free of other names. */
  private mark(x: number, y: number, label: string, colour: string | null, frame: Frame, labels: Frame[]): void {
    const { pen } = this;
    labels.push({ left: x - 11, top: y - 11, width: 22, height: 22 });
    for (const [strokeStyle, lineWidth] of [
      ["#ffffff", 7],
      [colour ?? "#222222", 4],
    ] as const) {
      pen.beginPath();
      pen.arc(x, y, colour ? 11 : 2, 0, 2 * Math.PI);
      Object.assign(pen, { strokeStyle, lineWidth });
      pen.stroke();
    }
    pen.font = `20px ${FONTS}`;
    const [width, height] = [pen.measureText(label).width + 12, 28];
    const corners = [
      [14, -40],
      [14, 12],
      [-14 - width, -40],
      [-14 - width, 12],
      [-width / 2, -72],
      [-width / 2, 44],
      // The many names of an imported drawing need room further off.
      ...[75, 120, 165].flatMap((way) =>
        times(12, (k) => [Math.cos((k * Math.PI) / 6), Math.sin((k * Math.PI) / 6)]).map(([cos, sin]) => [
          (way + width / 2) * cos - width / 2,
          way * sin - height / 2,
        ]),
      ),
    ].map(([dx, dy]) => ({ left: x + dx, top: y + dy, width, height }));
    const box = corners.find((own) => isFree(own, frame, labels));
    if (!box) return;
    labels.push(box);
    this.segments([x, y, clamp(x, box.left, box.left + width), clamp(y, box.top, box.top + height)], "#222222", 1);
    pen.fillStyle = "#ffffffe6";
    pen.fillRect(box.left, box.top, width, height);
    this.text(label, box.left + 6, box.top + height / 2, "left", "20px");
  }
}
