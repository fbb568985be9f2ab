/** Where the outlines of two designs differ. They may have different meshes. */

import type { Point } from "../../base/settings.js";
import { decimated, extent, largestAt } from "../../base/vectors.js";
import { gapBetween, line, minus, turnBetween, wayToSegment } from "../../device/geometry/curve.js";
import { boundsOf, pointOf, spanOf } from "../../device/geometry/mesh.js";
import { pathsOf } from "../../device/geometry/paths.js";
import { colourOf, type Panel, type Picture, tintOf } from "../document.js";
import { type DrawingSheet, type Framing, framing } from "./sheet.js";

const MOST_CHORDS = 300;
/** Where a chord is probed. Its ends alone would miss a barrier that slides along two walls. */
const SHARES = [0, 0.02, 0.25, 0.5, 0.75, 0.98, 1];
/** In radians. A line goes straight on below the first, and has a corner above the second. */
const [STRAIGHT, CORNER] = [1e-3, 0.6];
/** A place that moved by less than this share of the largest move is not worth room in the frame. */
const SLIGHT = 0.03;
/** Single precision blurs a place by less than this share of the device. */
const ROUNDING = 1e-5;

/** A straight stretch of line, and how far the curve that it stands for may lie from it. */
interface Chord {
  from: Point;
  to: Point;
  slack: number;
}

function chordsOf(xy: Float64Array, ends: ArrayLike<number>): Chord[] {
  return pathsOf(ends).flatMap((path) => {
    const points = path.map((node) => pointOf(xy, node));
    const chords: Chord[] = [];
    let [from, before] = [points[0], 0];
    for (let i = 1; i < points.length; i++) {
      const to = points[i];
      const next = points[i + 1];
      const turn = next ? Math.abs(turnBetween(minus(to, from), minus(next, to))) : Infinity;
      if (turn < STRAIGHT) continue;
      const after = turn < CORNER ? turn : 0;
      // A long straight line may end in a bend, but only a side of the mesh cuts across one.
      chords.push({ from, to, slack: (gapBetween(points[i - 1], to) * Math.max(before, after)) / 4 });
      [from, before] = [to, after];
    }
    return chords;
  });
}

/** A place on a line of one design, the nearest one on the same line of the other, and how far they surely are apart. */
interface Probe {
  point: Point;
  foot: Point;
  move: number;
}

function probesOf(own: Chord[], other: Chord[]): Probe[] {
  return decimated(other.length > 0 ? own : [], MOST_CHORDS).flatMap((chord) =>
    SHARES.map(line(chord.from, chord.to)).map((point) => {
      let nearest: Probe = { point, foot: point, move: Infinity };
      for (const { from, to, slack } of other) {
        const [gap, dx, dy] = wayToSegment(from, to, point);
        const move = gap - slack - chord.slack;
        if (move < nearest.move) nearest = { point, foot: [point[0] + dx, point[1] + dy], move };
      }
      return nearest;
    }),
  );
}

const boundsOfAll = (points: Point[]): Panel["view"] => boundsOf(Float64Array.from(points.flat()));

/** The frame about all that moved from the first design to the last, if anything did. */
export function changedPart(sheets: DrawingSheet[]): Framing | undefined {
  const [first, last] = [sheets[0], sheets[sheets.length - 1]];
  if (first.drawing.coordinates === last.drawing.coordinates) return undefined;
  const probes = first.lines.flatMap((_, k) => {
    const [before, after] = [first, last].map(({ xy, lines }) => chordsOf(xy, lines[k]?.ends ?? []));
    return [...probesOf(before, after), ...probesOf(after, before)];
  });
  const [, largest] = extent(probes.map(({ move }) => move));
  if (!(largest > ROUNDING * spanOf(first.xy))) return undefined;
  const moved = probes.flatMap(({ point, foot, move }) => (move > SLIGHT * largest ? [point, foot] : []));
  // A ring in the air needs something that stayed beside it, to show where it is.
  const bounds = boundsOfAll(moved);
  const wayTo = (point: Point): number =>
    Math.hypot(...point.map((at, axis) => Math.max(0, bounds[axis][0] - at, at - bounds[axis][1])));
  const beside = probes.map(({ point }) => point).filter((point) => wayTo(point) > SLIGHT * largest);
  const nearest = beside[largestAt(beside.map((point) => -wayTo(point)))];
  const size = spanOf(Float64Array.from(moved.flat()));
  if (nearest && wayTo(nearest) < 2 * size) moved.push(nearest);
  return framing(boundsOfAll(moved), boundsOf(Float64Array.from([...first.xy, ...last.xy])));
}

/** The outlines of both designs over each other, on the regions of the last. */
export function shapePicture(
  labels: string[],
  [first, last]: DrawingSheet[],
  { view, trueShape, note }: Framing,
): Picture {
  const count = last.xy.length / 2;
  const endsOf = ({ lines }: DrawingSheet, offset: number): number[] =>
    lines.flatMap(({ ends }) => Array.from(ends, (node) => node + offset));
  const colours = ["#56b4e9", colourOf(1)];
  const panel: Panel = {
    xy: Float64Array.from([...last.xy, ...first.xy]),
    triangles: last.triangles,
    values: last.regionOf.map((region) => labels.length + region),
    view,
    lines: [
      { ends: endsOf(first, count), colour: colours[0], width: 9 },
      { ends: endsOf(last, 0), colour: colours[1], width: 3.5 },
    ],
  };
  const legend = [
    ...labels.map((label, d) => ({ label, colour: colours[d] })),
    ...last.drawing.regions.map((label, r) => ({ label, colour: tintOf(r) })),
  ];
  return {
    kind: "picture",
    name: "shape",
    title: `The shape: ${labels.join(" and ")}`,
    caption: `The frame holds what has moved. The broad blue line is the ${labels[0]}, and the thin red one and the regions are the ${labels[1]}.${note}`,
    ...last.axes,
    panels: [panel],
    columns: 1,
    trueShape,
    scale: { legend },
  };
}
