import { sumOf } from "../../base/vectors.js";
import { type Faces, OUTSIDE } from "../../device/drawing/faces.js";
import { gapBetween } from "../../device/geometry/curve.js";
import { ELECTRODE_NAMES } from "../study/starter.js";
import { bodiesOf } from "./faces.js";

const MOST_TRIED = 40;

/**
 * Two curves that could be the high-voltage and the earthed electrode: they do not touch, and faces lie between them.
 * Names decide first. Otherwise earth is what lies on the outside, and long curves come before short ones.
 */
export function guessElectrodes(faces: Faces, candidates: string[]): [high: string, low: string] | undefined {
  const { edges } = faces;
  const bodyOf = bodiesOf(faces, (face) => face !== OUTSIDE);
  const curves = candidates.map((name) => {
    const own = edges.filter(({ names }) => names.includes(name));
    const lengths = own.map(({ curve }) => gapBetween(curve(0), curve(0.5)) + gapBetween(curve(0.5), curve(1)));
    return {
      name,
      vertices: new Set(own.flatMap(({ ends }) => ends)),
      bodies: new Set(own.flatMap(({ faces }) => faces.filter((face) => face !== OUTSIDE).map((face) => bodyOf[face]))),
      length: sumOf(lengths),
      outside: sumOf(lengths.filter((_, k) => own[k].faces.includes(OUTSIDE))),
    };
  });
  const [highs, lows] = ELECTRODE_NAMES.map((pattern, k) => {
    const rankOf = (name: string): number => Number(pattern.test(name)) - Number(ELECTRODE_NAMES[1 - k].test(name));
    return curves
      .toSorted((a, b) => rankOf(b.name) - rankOf(a.name) || k * (b.outside - a.outside) || b.length - a.length)
      .slice(0, MOST_TRIED);
  });
  for (const low of lows) {
    const high = highs.find(
      ({ vertices, bodies }) =>
        ![...vertices].some((vertex) => low.vertices.has(vertex)) && [...bodies].some((body) => low.bodies.has(body)),
    );
    if (high) return [high.name, low.name];
  }
  return undefined;
}
