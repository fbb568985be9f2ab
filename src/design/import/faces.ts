/** The faces of an imported drawing, found just as they will be when the study is read. */

import { InputError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { sumOf, times } from "../../base/vectors.js";
import { arrange } from "../../device/drawing/arrangement.js";
import { Faces, OUTSIDE } from "../../device/drawing/faces.js";
import { DrawingFault, type Piece, type Step, type Stroke, strokePieces } from "../../device/drawing/strokes.js";
import { cross, minus, normalOf } from "../../device/geometry/curve.js";
import { connectedParts } from "../../numerics/kernels/routines.js";
import { Part } from "./parts.js";
import { roundedTo, type WrittenStep, type WrittenStroke } from "./paths.js";

/** As many as a study may have. */
export const MOST_STEPS_DRAWN = 2000;
/** Beyond these, reading the study would take minutes. */
const [MOST_NEAR_PAIRS, MOST_CROSSINGS, MOST_FACES, MOST_SPLINE_POINTS] = [30_000, 2000, 500, 20_000];

export function refuseDetail(path: string, what: string): never {
  throw new InputError(
    `${path}: the drawing has ${what}, which is too much for a study. Keep the cross-section alone, without frames or exploded hatching and text, or mesh it in Gmsh.`,
  );
}

function stepFrom(step: WrittenStep): Step {
  if (Array.isArray(step)) return { key: [], to: () => step };
  return "to" in step
    ? { key: [], to: () => step.to, centre: () => step.centre }
    : { key: [], spline: step.spline.map((point) => () => point) };
}

const strokeFrom = (name: string, stroke: WrittenStroke): Stroke =>
  Array.isArray(stroke)
    ? { name, key: [], start: () => stroke[0], steps: stroke.slice(1).map(stepFrom) }
    : { name, key: [], centre: () => stroke.centre, radius: () => stroke.radius };

function crossingsBetween(a: Point[], b: Point[]): number {
  const parts = (from: Point, to: Point, first: Point, second: Point): boolean =>
    cross(minus(to, from), minus(first, from)) * cross(minus(to, from), minus(second, from)) < 0;
  let count = 0;
  for (let i = 1; i < a.length; i++)
    for (let k = 1; k < b.length; k++)
      if (parts(a[i - 1], a[i], b[k - 1], b[k]) && parts(b[k - 1], b[k], a[i - 1], a[i])) count++;
  return count;
}

/** Refuses parts that lie in such a heap that sorting them out would not end soon. A long polygon counts as several. */
export function checkCrowding(path: string, parts: Part[]): void {
  let [pairs, crossings] = [0, 0];
  parts.forEach((part, k) => {
    for (let other = 0; other < k; other++) {
      if (!part.mayMeet(parts[other], 0)) continue;
      const [a, b] = [part.track.points, parts[other].track.points];
      pairs += Math.max(1, (a.length * b.length) / 2000);
      if (pairs > MOST_NEAR_PAIRS)
        refuseDetail(path, `more than ${MOST_NEAR_PAIRS} pairs of curves that lie across each other`);
      crossings += crossingsBetween(a, b);
      if (crossings > MOST_CROSSINGS) refuseDetail(path, `more than ${MOST_CROSSINGS} crossings`);
    }
  });
}

export function facesOf(path: string, curves: Map<string, WrittenStroke[]>): Faces {
  const strokes = [...curves].flatMap(([name, own]) => own.map((stroke) => strokeFrom(name, stroke)));
  const steps = strokes.flatMap((stroke): (Step | undefined)[] =>
    "steps" in stroke ? stroke.steps : [undefined, undefined],
  );
  if (steps.length > MOST_STEPS_DRAWN) refuseDetail(path, `more than ${MOST_STEPS_DRAWN} steps`);
  if (sumOf(steps.map((step) => (step && "spline" in step ? step.spline.length : 0))) > MOST_SPLINE_POINTS)
    refuseDetail(path, `more than ${MOST_SPLINE_POINTS} points in its splines`);
  const pieces = strokes.flatMap((stroke): Piece[] => {
    try {
      return strokePieces(stroke, {}, undefined);
    } catch (error) {
      if (!(error instanceof DrawingFault)) throw error;
      throw new InputError(
        `${path}: the curve "${stroke.name}" has a detail near (${error.point?.join(", ")}) that is too small to draw. Remove it.`,
      );
    }
  });
  const faces = new Faces(arrange(pieces));
  if (faces.count > MOST_FACES + 1) refuseDetail(path, `more than ${MOST_FACES} faces`);
  return faces;
}

export const closedFaces = ({ count }: Faces): number[] =>
  times(count, (face) => face).filter((face) => face !== OUTSIDE);

/** A point with few digits that is deep inside a face, and so stays inside when dimensions change. A sliver may have none. */
export function heartOf(faces: Faces, face: number): Point | undefined {
  const rim = faces.edges
    .filter((edge) => edge.faces.includes(face))
    .map(({ curve, faces: [left] }) => ({ part: new Part(curve, "spline", []), side: left === face ? 1 : -1 }))
    .sort((a, b) => b.part.length - a.part.length);
  const clearanceAt = (point: Point, most: number): number =>
    rim.reduce((least, { part }) => Math.min(least, part.gapTo(point, least)), most);
  // The middle of a disc that touches the rim on the face's side, and holds none of it, is in the face.
  let [best, clearance]: [Point | undefined, number] = [undefined, 0];
  for (const { part, side } of rim.slice(0, 6)) {
    const [[x, y], [nx, ny]] = [part.curve(0.4321), normalOf(part.curve, 0.4321)];
    for (let way = part.length / 2; way > Math.max(clearance, 1e-7 * part.length); way /= 3) {
      const point: Point = [x + side * way * nx, y + side * way * ny];
      if (clearanceAt(point, way) > (1 - 1e-7) * way) [best, clearance] = [point, way];
    }
  }
  if (!best) return undefined;
  // No step is as long as the clearance, so none leaves the face.
  for (let round = 0, share = 0.8; round < 20 && share > 0.15; round++) {
    const [[x, y], step, before]: [Point, number, number] = [best, share * clearance, clearance];
    for (let k = 0; k < 8; k++) {
      const point: Point = [x + step * Math.cos((k * Math.PI) / 4), y + step * Math.sin((k * Math.PI) / 4)];
      const own = clearanceAt(point, 2 * before);
      if (own > 1.01 * clearance) [best, clearance] = [point, own];
    }
    if (clearance === before) share /= 2;
  }
  const rounded = roundedTo(best, Math.min(20, Math.max(0, Math.ceil(-Math.log10(clearance / 3)))));
  return faces.at(rounded) === face ? rounded : undefined;
}

/** For each face, a number that it shares with all that it is joined to through faces that are `isFilled`. */
export const bodiesOf = ({ count, edges }: Faces, isFilled: (face: number) => boolean): Int32Array =>
  connectedParts(
    count,
    edges.flatMap(({ faces }) => (faces.every(isFilled) ? faces : [])),
    2,
  );
