/**
 * Closes the gaps that drafting leaves. Only a loose end moves by choice, so a thin layer that is drawn exactly stays.
 * Ends that lie on a curve follow it. `walls` are curves that ends may join, and that never move.
 */

import type { Point } from "../../base/settings.js";
import { clamp } from "../../base/vectors.js";
import { crossingOf, gapBetween } from "../../device/geometry/curve.js";
import { type Change, COINCIDENT, type Junctions, junctionsOf, type Part, REACH } from "./parts.js";

const MOST_ROUNDS = 20;

/** Which parts each junction lies on. */
interface Contacts extends Junctions {
  hosts: (number | undefined)[];
  isLoose: boolean[];
}

function nearestPart(
  parts: Part[],
  point: Point,
  within: number,
  suits: (part: number) => boolean,
): number | undefined {
  let [least, nearest]: [number, number?] = [Infinity];
  parts.forEach((part, k) => {
    const gap = part.gapTo(point, within);
    if (gap < least && suits(k)) [least, nearest] = [gap, k];
  });
  return nearest;
}

function contactsOf(parts: Part[], walls: Part[], size: number): Contacts {
  const junctions = junctionsOf(parts, COINCIDENT * size);
  const all = [...parts, ...walls];
  const { points, visitors } = junctions;
  const hosts = points.map((point, j) => nearestPart(all, point, COINCIDENT * size, (k) => !visitors[j].includes(k)));
  return { ...junctions, hosts, isLoose: hosts.map((host, j) => host === undefined && visitors[j].length === 1) };
}

export function haveLooseEnds(parts: Part[], walls: Part[], size: number): boolean[] {
  const { ends, isLoose } = contactsOf(parts, walls, size);
  return ends.map((own) => own.some((junction) => isLoose[junction]));
}

/** The junctions that lie only a short way back along the drawing from one. Joining them would make a tiny loop. */
function neighboursOf(start: number, { ends, visitors }: Junctions, parts: Part[], way: number): Set<number> {
  const left = new Map([[start, way]]);
  for (const [junction, rest] of left)
    for (const part of visitors[junction])
      for (const next of ends[part])
        if (!left.has(next) && parts[part].length < rest) left.set(next, rest - parts[part].length);
  return new Set(left.keys());
}

export function joined(parts: Part[], walls: Part[], size: number): { parts: Part[]; moves: Change[] } {
  const [reach, all] = [REACH * size, [...parts, ...walls]];
  const contacts = contactsOf(parts, walls, size);
  const { points, ends, visitors, hosts, isLoose } = contacts;
  const loose = points.flatMap((_, junction) => (isLoose[junction] ? [junction] : []));
  const neighbours = new Map(loose.map((junction) => [junction, neighboursOf(junction, contacts, parts, 2 * reach)]));
  /** The part that ends at a loose junction, and its t there. */
  const stationAt = (junction: number): [Part, number] => [
    parts[visitors[junction][0]],
    ends[visitors[junction][0]].indexOf(junction),
  ];
  // A foil ends beside the next one, and must not be joined to it.
  const runsBeside = (junction: number, other: Part): boolean => {
    const [part, end] = stationAt(junction);
    if (part === other || part.length < 4 * reach) return false;
    const gapAt = (way: number): number => other.gapTo(part.curve(Math.abs(end - way / part.length)), 2 * reach);
    const gaps = [2 * reach, Math.min(part.length, other.length) / 2].map(gapAt);
    return (
      gaps.every((gap) => gap < Math.min(2 * gaps[0], 2 * reach)) &&
      gaps[0] > 0.5 * other.gapTo(points[junction], reach)
    );
  };

  const pairs = loose.flatMap((own) =>
    points.flatMap((point, other) => {
      const gap = gapBetween(point, points[own]);
      if (gap > reach || neighbours.get(own)?.has(other)) return [];
      return visitors[other].some((part) => runsBeside(own, parts[part])) ? [] : [{ own, other, gap }];
    }),
  );
  const groups = points.map((_, junction) => [junction]);
  for (const { own, other } of pairs.sort((a, b) => a.gap - b.gap)) {
    if (groups[own] === groups[other]) continue;
    const merged = [...groups[own], ...groups[other]].sort((a, b) => a - b);
    const fits = (a: number): boolean =>
      merged.every((b) => a === b || (gapBetween(points[a], points[b]) <= 1.5 * reach && !neighbours.get(a)?.has(b)));
    if (merged.filter((junction) => !isLoose[junction]).length > 1 || !merged.every(fits)) continue;
    for (const junction of merged) groups[junction] = merged;
  }

  /** Where a loose end's own curve, drawn further or less far, meets another. Neither then changes its course. */
  const crossingNear = (junction: number, other: Part, guess: number): Point | undefined => {
    const [part, end] = stationAt(junction);
    const point = [crossingOf(part.curve, other.curve, [end, guess])?.[0] ?? Infinity].map(part.curve)[0];
    return gapBetween(point, points[junction]) <= reach ? point : undefined;
  };
  const meetings = [...new Set(groups)].map((group) => {
    const isOwn = (part: number): boolean =>
      group.some((own) => [...(neighbours.get(own) ?? [own])].some((near) => visitors[near].includes(part)));
    const firm = group.find((junction) => !isLoose[junction]);
    if (firm !== undefined) {
      const host = hosts[firm];
      return { group, point: points[firm], host: host === undefined || isOwn(host) ? undefined : host };
    }
    // An arc's end stays rather than a line's, so that the arc keeps its centre.
    const [first, second] = group.toSorted(
      (a, b) => Number(stationAt(a)[0].kind === "line") - Number(stationAt(b)[0].kind === "line"),
    );
    const suits = (part: number): boolean => !isOwn(part) && !group.some((own) => runsBeside(own, all[part]));
    const host = nearestPart(all, points[first], reach, suits);
    const crossing =
      host !== undefined
        ? crossingNear(first, all[host], all[host].track.footOf(points[first]))
        : second !== undefined
          ? crossingNear(first, ...stationAt(second))
          : undefined;
    return { group, point: crossing ?? points[first], host };
  });

  const placed = [...points];
  const partAt = (k: number): Part =>
    k < parts.length ? parts[k].withEnds(placed[ends[k][0]], placed[ends[k][1]]) : all[k];
  for (const { group, point } of meetings) for (const junction of group) placed[junction] = point;
  for (let round = 0, isSettled = false; round < MOST_ROUNDS && !isSettled; round++) {
    isSettled = true;
    for (const { group, host } of meetings) {
      if (host === undefined) continue;
      const { curve, track } = partAt(host);
      const foot = curve(clamp(track.footOf(placed[group[0]]), 0, 1));
      if (gapBetween(foot, placed[group[0]]) < 1e-10 * size) continue;
      for (const junction of group) placed[junction] = foot;
      isSettled = false;
    }
  }
  const moves = points.map((point, junction) => ({ at: placed[junction], by: gapBetween(point, placed[junction]) }));
  return { parts: parts.map((_, k) => partAt(k)), moves: moves.filter(({ by }) => by > COINCIDENT * size) };
}
