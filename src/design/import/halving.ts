/** A body of revolution is modelled by one half of its section, with the axis at a radius of 0. */

import { InputError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { extent, maxAbs, sumOf } from "../../base/vectors.js";
import { line } from "../../device/geometry/curve.js";
import type { Axis } from "../../device/geometry/mesh.js";
import { COINCIDENT, HAIRLINE, Part, REACH, sizeOfParts } from "./parts.js";

/** The line on which the coordinate `radial` has the value `at`. */
export interface AxisLine {
  radial: Axis;
  at: number;
}

export function axisLineOf(text: string): AxisLine {
  const [, letter, number] = /^\s*([xy])\s*=\s*([-+−]?[\d.,]+(?:e[-+]?\d+)?)\s*$/i.exec(text) ?? [];
  const at = Number(number?.replace("−", "-").replace(",", "."));
  if (!Number.isFinite(at))
    throw new InputError(
      `--axis: "${text}" is no line. Write x=0 for an upright axis or y=200 for a level one, in the drawing's own numbers.`,
    );
  return { radial: letter.toLowerCase() === "x" ? 0 : 1, at };
}

const withRadius = (part: Part, radial: Axis, change: (radius: number) => number): Part =>
  new Part(
    (t) => {
      const [x, y] = part.curve(t);
      return radial === 0 ? [change(x), y] : [x, change(y)];
    },
    part.kind,
    part.names,
  );

function cutByAxis(part: Part, radial: Axis): Part[] {
  const { stations, points } = part.track;
  const isBelow = (t: number): boolean => part.curve(t)[radial] < 0;
  const cuts = stations.slice(1).flatMap((to, i) => {
    const side = points[i][radial] < 0;
    if (side === points[i + 1][radial] < 0) return [];
    let [low, high] = [stations[i], to];
    for (let round = 0; round < 55; round++) {
      if (isBelow((low + high) / 2) === side) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    return low > 1e-9 && high < 1 - 1e-9 ? [high] : [];
  });
  return [0, ...cuts].map((from, k) => part.between(from, cuts[k] ?? 1));
}

/** The parts on one side of an axis, at their distance from it. */
export function halved(whole: Part[], { radial, at }: AxisLine, notes: string[]): Part[] {
  const [size, letter] = [sizeOfParts(whole), "xy"[radial]];
  const pieces = whole.flatMap((part) =>
    cutByAxis(
      withRadius(part, radial, (own) => own - at),
      radial,
    ),
  );
  const radiiOf = ({ track }: Part): number[] => track.points.map((point) => point[radial]);
  const isOnAxis = (part: Part): boolean => maxAbs(radiiOf(part)) <= HAIRLINE * size;
  const [above, below] = [1, -1].map((sign) =>
    pieces.filter((part) => !isOnAxis(part) && sign * sumOf(radiiOf(part)) > 0),
  );
  const lengthOf = (parts: Part[]): number => sumOf(parts.map(({ length }) => length));
  const isTurnedOver = lengthOf(above) < lengthOf(below) / 2;
  const mirrored = below.map((part) => withRadius(part, radial, (own) => -own));
  const [kept, rest] = isTurnedOver ? [mirrored, above] : [above, mirrored];
  // Ends that overshoot the axis a little are no second half.
  const cut = rest.filter((part) => maxAbs(radiiOf(part)) > REACH * size);

  const isIn = (parts: Part[], { curve }: Part): boolean =>
    [0.23, 0.71].every((t) => parts.some((part) => part.gapTo(curve(t), REACH * size) < Infinity));
  const areAlike = cut.every((part) => isIn(kept, part)) && kept.every((part) => isIn(cut, part));
  const [low, high] = [`${letter} < ${at}`, `${letter} > ${at}`];
  const [keptSide, cutSide] = isTurnedOver ? [low, high] : [high, low];
  const beside = pieces
    .filter((part) => !isOnAxis(part) && part.length > 0.05 * size && maxAbs(radiiOf(part)) < 1e-3 * size)
    .map(({ curve }) => Number((at + curve(0.5)[radial]).toPrecision(9)));
  const remarks: [boolean, string][] = [
    [at !== 0 || isTurnedOver, `The study's ${letter} is the distance from the axis at ${letter} = ${at}.`],
    [cut.length === 0 && rest.length > 0, `Ends that overshoot the axis are cut off (${rest.length}).`],
    [cut.length > 0 && areAlike, `The half at ${cutSide} mirrors the other, and is cut away.`],
    [
      cut.length > 0 && !areAlike,
      `The two halves differ. That at ${keptSide} is kept, and that at ${cutSide} is cut away. Check --axis, or erase the wrong half in your CAD program.`,
    ],
    [
      pieces.some((part) => isOnAxis(part) && part.length > HAIRLINE * size),
      "Lines on the axis are left out, since the axis is a curve of its own.",
    ],
    [
      beside.length > 0,
      `A line runs just beside the axis, at ${letter} = ${beside[0]}. If that is the axis, give it to --axis.`,
    ],
  ];
  notes.push(...remarks.flatMap(([holds, note]) => (holds ? [note] : [])));
  return kept;
}

/** The axis between the outermost parts that end on it or, with a `margin`, along all of them and that much further. */
export function axisAlong(parts: Part[], radial: Axis, names: string[], margin?: number): Part[] {
  const size = sizeOfParts(parts);
  const points = parts.flatMap(({ curve }) => [curve(0), curve(1)]);
  const [low, high] = extent(
    points.filter((point) => margin || Math.abs(point[radial]) <= COINCIDENT * size).map((point) => point[1 - radial]),
  );
  const pointAt = (along: number): Point => (radial === 0 ? [0, along] : [along, 0]);
  const [from, to] = [low - (margin ?? 0), high + (margin ?? 0)];
  return to - from > HAIRLINE * size ? [new Part(line(pointAt(from), pointAt(to)), "line", names)] : [];
}
