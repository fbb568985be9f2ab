import { clamp, dot, extent, linearSpace } from "../../base/vectors.js";
import { gapBetween, minus, normalOf } from "../../device/geometry/curve.js";
import { type Change, Part } from "./parts.js";

const PROBES = linearSpace(0, 1, 9);

/** How far one part strays from another between two of its stations, or Infinity beyond `near`. */
function strayingFrom(other: Part, own: Part, from: number, to: number, near: number): number {
  let worst = 0;
  for (let k = 0; k < PROBES.length && worst <= near; k++)
    worst = Math.max(worst, other.gapTo(own.curve(from + PROBES[k] * (to - from)), near));
  return worst;
}

/** The t on each of two parts at which they begin or cease to run together. */
function overlapsOf(a: Part, b: Part, near: number): number[][] {
  const contacts = [0, 1].flatMap((end) =>
    [a, b].flatMap((own) => {
      const [other, point] = [own === a ? b : a, own.curve(end)];
      if (other.gapTo(point, near) > near) return [];
      const foot = clamp(other.track.footOf(point), 0, 1);
      return [own === a ? [end, foot] : [foot, end]];
    }),
  );
  contacts.sort(([s], [t]) => s - t);
  return contacts.slice(1).flatMap((to, i) => {
    const from = contacts[i];
    const isLong = gapBetween(a.curve(from[0]), a.curve(to[0])) > 4 * near;
    return isLong && strayingFrom(b, a, from[0], to[0], near) <= near ? [from, to] : [];
  });
}

/**
 * Which parts run within `near` of an earlier one, and cross it or meet it at both ends. The two faces of a thin
 * layer do neither.
 */
export function areInterwoven(parts: Part[], near: number, touching: number): boolean[] {
  const weaves = (own: Part, other: Part): boolean => {
    const stations = own.mayMeet(other, near) ? overlapsOf(own, other, near).map(([t]) => t) : [];
    if (stations.length === 0) return false;
    const offsets = linearSpace(stations[0], stations[stations.length - 1], PROBES.length).map((t) => {
      const foot = other.track.footOf(own.curve(t));
      return dot(minus(own.curve(t), other.curve(foot)), normalOf(other.curve, foot));
    });
    const [least, most] = extent(offsets);
    const [nearer, further] = extent([offsets[0], offsets[offsets.length - 1]].map(Math.abs));
    // An arc that leaves a line at a tangent is meant, but a wedge of a twentieth of a degree between lines is not.
    const isWedge = own.kind === "line" && other.kind === "line" && further < 1e-3 * Math.min(own.length, other.length);
    return (least < -touching && most > touching) || (isWedge ? nearer : further) <= touching;
  };
  return parts.map((part, k) => parts.some((other, earlier) => earlier < k && weaves(part, other)));
}

/** Cuts that would leave a stub are passed over. */
function cutAt(part: Part, cuts: number[], near: number): Part[] {
  const stations = [0];
  const isApart = (s: number, t: number): boolean => gapBetween(part.curve(s), part.curve(t)) > near;
  for (const t of cuts.sort((a, b) => a - b))
    if (isApart(stations[stations.length - 1], t) && isApart(t, 1)) stations.push(t);
  return stations.map((from, k) => part.between(from, stations[k + 1] ?? 1));
}

/**
 * Keeps one of all that is drawn twice, wholly or in part. It gets the names of both. Two parts are doubles within
 * the larger of their distances in `near`, and that with the smaller stays.
 */
export function withoutDoubles(parts: Part[], near: number[]): { parts: Part[]; dropped: Change[] } {
  const cuts = parts.map((): number[] => []);
  const widths = [...near];
  parts.forEach((part, a) => {
    for (let b = 0; b < a; b++) {
      const within = Math.max(near[a], near[b]);
      if (!part.mayMeet(parts[b], within)) continue;
      for (const stations of overlapsOf(part, parts[b], within)) {
        [a, b].forEach((own, k) => {
          cuts[own].push(stations[k]);
          widths[own] = Math.max(widths[own], within);
        });
      }
    }
  });
  const pieces = parts.flatMap((part, k) =>
    cutAt(part, cuts[k], widths[k]).map((own) => ({ part: own, near: near[k] })),
  );
  const kept: typeof pieces = [];
  const dropped: Change[] = [];
  for (const piece of pieces.toSorted((a, b) => a.near - b.near)) {
    const { part } = piece;
    const gapTo = (other: Part): number =>
      part.mayMeet(other, piece.near)
        ? Math.max(strayingFrom(other, part, 0, 1, 1.5 * piece.near), strayingFrom(part, other, 0, 1, 1.5 * piece.near))
        : Infinity;
    // Two short neighbours in a row are as near to each other as doubles are.
    const twin = kept.find((other) => gapTo(other.part) < part.length / 2);
    if (twin) {
      dropped.push({ at: part.curve(0.5), by: gapTo(twin.part) });
      twin.part = new Part(twin.part.curve, twin.part.kind, [...new Set([...twin.part.names, ...part.names])]);
    } else kept.push(piece);
  }
  const stays = new Set(kept);
  return { parts: pieces.filter((piece) => stays.has(piece)).map(({ part }) => part), dropped };
}
