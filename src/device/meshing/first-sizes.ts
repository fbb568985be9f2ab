import { gapBetween, line, stationsOf } from "../geometry/curve.js";
import { spanOf } from "../geometry/mesh.js";
import type { Outline } from "../geometry/outline.js";
import { gradedSizes, type SizeField } from "./sizes.js";

/** Of a mesh that adapts: the angle that a side may turn through, and the longest side as a share of the device. */
export const [MOST_TURN, LARGEST_SHARE] = [0.15, 1 / 12];
const GROWTH = 0.5;

/** The sizes that adapting starts from. They follow the curves, and know nothing of the field. */
export function firstSizes({ edges }: Outline): SizeField {
  const polygons = edges.map(({ curve }) => stationsOf(curve, MOST_TURN).map(curve));
  const sources = polygons.flatMap((points) =>
    points
      .slice(1)
      .flatMap((to, i) => [0, 0.5, 1].map((t) => ({ point: line(points[i], to)(t), size: gapBetween(points[i], to) }))),
  );
  const largest = LARGEST_SHARE * spanOf(Float64Array.from(polygons.flat(2)));
  return gradedSizes(sources, GROWTH, () => largest);
}
