/** Values along a curve that may have several pieces. */

import { formatValue } from "../../base/units.js";
import type { AlongCurve } from "../../formats/run/fields.js";
import { showPoint } from "./wording.js";

const MOST_NAMED_PIECES = 6;

/** The index of the piece that each position lies on. */
export const pieceOfEach = ({ positions, pieces }: AlongCurve): number[] =>
  pieces?.flatMap(({ count }, p) => Array<number>(count).fill(p)) ?? positions.map(() => 0);

/** Positions and rows of values for drawing: between two pieces lies a blank, so that nothing joins them. */
export function withBreaks(along: AlongCurve): { places: number[]; broken(values: ArrayLike<number>): number[] } {
  const pieceOf = pieceOfEach(along);
  const parted = (values: ArrayLike<number>, between: (i: number) => number): number[] =>
    pieceOf.flatMap((piece, i) => (i > 0 && piece !== pieceOf[i - 1] ? [between(i), values[i]] : values[i]));
  const { positions } = along;
  return {
    places: parted(positions, (i) => (positions[i - 1] + positions[i]) / 2),
    broken: (values) => parted(values, () => Number.NaN),
  };
}

/** For a caption: where the distances lie in one design. */
export function describeCourse({ pieces = [] }: AlongCurve, design?: string): string {
  const courses = pieces.slice(0, MOST_NAMED_PIECES).map(({ from, to, offset }) => {
    const way = String(from) === String(to) ? "anticlockwise" : `to ${showPoint(to)}`;
    return `${pieces.length > 1 ? `at ${formatValue(offset, "length")} ` : ""}from ${showPoint(from)} ${way}`;
  });
  const whose = design ? ` (${design})` : "";
  if (pieces.length < 2) return courses.map((course) => `The distance runs ${course}${whose}.`).join("");
  const more = pieces.length > courses.length ? `; and ${pieces.length - courses.length} more` : "";
  return `The curve's ${pieces.length} pieces follow one another${whose}: ${courses.join("; ")}${more}.`;
}
