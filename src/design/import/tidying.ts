/** From a draughtsman's curves to parts that meet exactly. Each step says in `notes` what it changed. */

import { InputError } from "../../base/errors.js";
import { formatNumber } from "../../base/units.js";
import { linearSpace, maxAbs } from "../../base/vectors.js";
import { formOf, polygonLength, splineFit } from "../../device/drawing/forms.js";
import { arc, type Curve, gapBetween, line, spline } from "../../device/geometry/curve.js";
import type { Stretch } from "../../formats/dxf/splines.js";
import { areInterwoven, withoutDoubles } from "./doubles.js";
import { MOST_STEPS_DRAWN, refuseDetail } from "./faces.js";
import { haveLooseEnds, joined } from "./joining.js";
import { ALONGSIDE, type Change, COINCIDENT, HAIRLINE, Part, sizeAround, sizeOfParts } from "./parts.js";
import { placeText } from "./paths.js";

const [MOST_SAMPLES, MOST_TURNS] = [100_000, 3];
/** A curve is followed to this share of the drawing's size, which is below what rounding does later. */
const FOLLOWED = 3e-8;

/** Each curve as a line, an arc or a spline that runs at an even speed. What has no length is counted. */
export function partsOf(path: string, curves: (Stretch & { names: string[] })[], notes: string[]): Part[] {
  const polygons = curves.map(({ curve, spans }) => linearSpace(0, 1, 4 * spans + 5).map(curve));
  const [size, largest] = [sizeAround(polygons.flat()), maxAbs(polygons.flat(2))];
  if (!(largest < 1e12 && size > 1e-7 * Math.max(largest, 1e-2)))
    throw new InputError(
      `${path}: the drawing is ${formatNumber(size)} across, with coordinates of up to ${formatNumber(largest)}. Move it near to the origin, and erase what lies far off.`,
    );
  const real = curves.flatMap((own, k) =>
    polygonLength(polygons[k]) > HAIRLINE * size ? [{ ...own, length: polygonLength(polygons[k]) }] : [],
  );
  if (real.length < curves.length)
    notes.push(
      `Left out: pieces of no length, or shorter than ${formatNumber(HAIRLINE * size, 2)} (${curves.length - real.length}).`,
    );
  let samples = 0;
  return real.flatMap(({ curve, spans, names, length }) => {
    const [tolerance, probes] = [Math.min(FOLLOWED * size, 1e-6 * length) + 1e-14 * largest, 32 + 6 * spans];
    const form = formOf(curve, tolerance, probes);
    const fitted = (): Curve => {
      const { points, straying } = splineFit(curve, tolerance, probes);
      samples += points.length;
      if (samples > MOST_SAMPLES) refuseDetail(path, "very many splines");
      if (straying > HAIRLINE * size)
        throw new InputError(
          `${path}: the curve that begins at ${placeText(curve(0), size)} bends too sharply to be followed. Draw it again.`,
        );
      return spline(points);
    };
    const even =
      form.kind === "arc"
        ? arc(curve(0), form.centre, form.sweep)
        : form.kind === "line"
          ? line(curve(0), curve(1))
          : fitted();
    return new Part(even, form.kind, names).unwound();
  });
}

/** Drops what is drawn twice, and closes gaps. Ends may join `walls` too. */
export function mendedParts(path: string, drawn: Part[], walls: Part[], unit: string, notes: string[]): Part[] {
  const size = sizeOfParts(drawn);
  const [doubles, stubs, moves]: Change[][] = [[], [], []];
  const single = (parts: Part[], areLoose: boolean[] = []): Part[] => {
    const woven = areInterwoven(parts, ALONGSIDE * size, COINCIDENT * size);
    const near = parts.map((_, k) => (areLoose[k] || woven[k] ? ALONGSIDE : HAIRLINE) * size);
    const { parts: kept, dropped } = withoutDoubles(parts, near);
    for (const change of dropped) doubles.push(change);
    return kept;
  };
  // A double hides that an end is loose, and joining can make two curves into doubles, so the two take turns.
  let parts = single(drawn);
  if (parts.length > MOST_STEPS_DRAWN) refuseDetail(path, `more than ${MOST_STEPS_DRAWN} pieces`);
  for (let round = 0, known = -1; round < MOST_TURNS && doubles.length > known; round++) {
    // Of a double that was a little longer, a stub is left.
    const areLoose = haveLooseEnds(parts, walls, size);
    const isStub = ({ length }: Part, k: number): boolean => areLoose[k] && length < ALONGSIDE * size;
    stubs.push(...parts.filter(isStub).map(({ curve, length }) => ({ at: curve(0.5), by: length })));
    const long = parts.filter((part, k) => !isStub(part, k));
    const closed = joined(
      single(long, long.length < parts.length ? haveLooseEnds(long, walls, size) : areLoose),
      walls,
      size,
    );
    const earlier = [...moves];
    for (const { at, by } of closed.moves)
      moves.push({ at, by: by + (earlier.find((move) => gapBetween(move.at, at) < 1.01 * by)?.by ?? 0) });
    known = doubles.length;
    parts = single(closed.parts.filter(({ length }) => length > COINCIDENT * size));
  }

  const tell = (changes: Change[], what: string, measure: string): void => {
    if (changes.length === 0) return;
    const { at, by } = changes.reduce((a, b) => (b.by > a.by ? b : a));
    const most = by < 1e-9 * size ? "" : ` ${measure} is ${formatNumber(by, 2)} ${unit}, at ${placeText(at, size)}.`;
    notes.push(`${what} (${changes.length}).${most}`);
  };
  tell(doubles, "Pieces that lie on others are drawn once", "Their largest distance");
  tell(stubs, "Loose stubs are left out", "The longest");
  tell(moves, "Ends that nearly met were moved to meet", "The longest move");
  return parts;
}
