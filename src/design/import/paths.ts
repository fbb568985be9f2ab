/** Strings parts together into the paths and circles of a study's drawing, with rounded numbers. */

import type { Point } from "../../base/settings.js";
import { clamp, times } from "../../base/vectors.js";
import { formOf, splineFit } from "../../device/drawing/forms.js";
import { gapBetween, minus, wayToSegment } from "../../device/geometry/curve.js";
import type { StudyNames } from "./names.js";
import { COINCIDENT, junctionsOf, type Part } from "./parts.js";

/** As they are written in a study. */
export type WrittenStep = Point | { to: Point; centre: Point } | { spline: Point[] };
export type WrittenStroke = [Point, ...WrittenStep[]] | { centre: Point; radius: number };

/** A step is the shorter arc, so it must stay clear of a half circle. */
const WIDEST_ARC = 0.95 * Math.PI;
/** A spline may stray by these shares of the drawing's size and of its own length, whichever is less. */
const [SPLINE_OF_DRAWING, SPLINE_OF_LENGTH] = [5e-7, 2e-5];

/** The decimals that keep a number to 10⁻⁷ of the drawing's size. */
export const decimalsFor = (size: number): number => clamp(Math.ceil(7 - Math.log10(size) - 1e-9), 0, 20);
export const roundedTo = (point: Point, decimals: number): Point =>
  point.map((value) => Number(value.toFixed(decimals)) + 0) as Point;

/** A point for a message, in the file's own numbers. */
export const placeText = (point: Point, size: number): string =>
  `(${roundedTo(point, Math.max(0, decimalsFor(size) - 2)).join(", ")})`;

/** A part, and whether a path runs through it backwards. */
type Link = [part: Part, isReversed: boolean];

/** Chains end where parts branch. Those that have no name end at any other part too. */
function chainsIn(parts: Part[], size: number): { name?: string; links: Link[] }[] {
  const { ends, visitors } = junctionsOf(parts, COINCIDENT * size);
  const groups = new Map<string | undefined, Set<number>>();
  parts.forEach(({ names }, part) => {
    for (const name of names.length > 0 ? names : [undefined])
      groups.set(name, (groups.get(name) ?? new Set()).add(part));
  });
  return [...groups].flatMap(([name, members]) => {
    const left = new Set(members);
    /** The links that lead on from a junction, with the way of each. */
    const onFrom = (start: number, isBackwards: boolean): Link[] => {
      const links: Link[] = [];
      for (let junction = start; ; ) {
        const there = visitors[junction].filter((part) => name === undefined || members.has(part));
        const next = there.length === 2 ? there.find((part) => left.delete(part)) : undefined;
        if (next === undefined) return links;
        const isReversed = ends[next][0] !== junction;
        links.push([parts[next], isReversed !== isBackwards]);
        junction = ends[next][isReversed ? 0 : 1];
      }
    };
    return [...members].flatMap((part) => {
      if (!left.delete(part)) return [];
      const after = onFrom(ends[part][1], false);
      return [{ name, links: [...onFrom(ends[part][0], true).reverse(), [parts[part], false] as Link, ...after] }];
    });
  });
}

const pointOfStep = (step: WrittenStep): Point =>
  Array.isArray(step) ? step : "to" in step ? step.to : step.spline[step.spline.length - 1];

/** A part's start and its steps. It is always fitted forwards, so that two curves which share it get the same numbers. */
function stepsOf([{ curve, kind, length }, isReversed]: Link, size: number): [Point, ...WrittenStep[]] {
  const decimals = decimalsFor(size);
  const inOrder = (points: Point[]): Point[] =>
    (isReversed ? points.toReversed() : points).map((point) => roundedTo(point, decimals));
  const tolerance = Math.min(SPLINE_OF_DRAWING * size, SPLINE_OF_LENGTH * length);
  const form = kind === "line" ? { kind } : formOf(curve, tolerance / 5);
  if (form.kind === "arc") {
    const count = Math.ceil(Math.abs(form.sweep) / WIDEST_ARC);
    const [start, ...points] = inOrder(times(count + 1, (k) => curve(k / count)));
    return [start, ...points.map((to) => ({ to, centre: roundedTo(form.centre, decimals) }))];
  }
  if (form.kind === "line") return inOrder([curve(0), curve(1)]) as [Point, Point];
  const [start, ...rest] = inOrder(splineFit(curve, tolerance).points).filter(
    (point, i, all) => i === 0 || gapBetween(point, all[i - 1]) > 0,
  );
  return [start, { spline: rest }];
}

/** Rounding is felt by a tiny arc, whose centre then needs more digits to be as far from one end as from the other. */
function evened(from: Point, step: WrittenStep, decimals: number): WrittenStep {
  if (!("to" in step)) return step;
  const { to, centre } = step;
  const [first, last] = [gapBetween(from, centre), gapBetween(to, centre)];
  if (Math.abs(first - last) <= 1e-4 * first) return step;
  const [chord, shift] = [minus(to, from), (last ** 2 - first ** 2) / (2 * gapBetween(from, to) ** 2)];
  return { to, centre: roundedTo([centre[0] + shift * chord[0], centre[1] + shift * chord[1]], decimals + 4) };
}

function strokeOf(links: Link[], size: number): WrittenStroke {
  const runs = links.map((link) => stepsOf(link, size));
  const [start, decimals] = [runs[0][0], decimalsFor(size)];
  const steps = runs.flatMap((run) => run.slice(1) as WrittenStep[]);
  const isClosed = steps.length > 1 && gapBetween(start, pointOfStep(steps[steps.length - 1])) <= 2 * COINCIDENT * size;
  const centres = steps.flatMap((step) => ("centre" in step ? [step.centre] : []));
  if (
    isClosed &&
    centres.length === steps.length &&
    centres.every((own) => gapBetween(own, centres[0]) <= COINCIDENT * size)
  )
    return { centre: centres[0], radius: Number(gapBetween(links[0][0].curve(0), centres[0]).toFixed(decimals)) };
  const path: [Point, ...WrittenStep[]] = [start];
  for (const step of steps) {
    const [before, last] = [path.at(-2), path[path.length - 1]];
    const goesStraightOn =
      before &&
      Array.isArray(last) &&
      Array.isArray(step) &&
      wayToSegment(pointOfStep(before), step, last)[0] < 1e-12 * size;
    if (goesStraightOn) path[path.length - 1] = step;
    else path.push(evened(pointOfStep(last), step, decimals));
  }
  return path;
}

/** The strokes of each curve. A chain without a name gets `stem` and a number. */
export function curvesOfParts(
  parts: Part[],
  size: number,
  names: StudyNames,
  stem: string,
): Map<string, WrittenStroke[]> {
  const curves = new Map<string, WrittenStroke[]>();
  for (const { name = names.numbered(stem), links } of chainsIn(parts, size))
    curves.set(name, [...(curves.get(name) ?? []), strokeOf(links, size)]);
  return curves;
}
