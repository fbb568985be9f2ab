import { SolveError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { formatValue } from "../../base/units.js";
import { describePoint, pointOf } from "../../device/geometry/mesh.js";
import { curvePieces, isClosed, isShorter } from "../../device/geometry/paths.js";
import { lengthUpTo } from "../../device/geometry/routes.js";
import type { System } from "../electric/system.js";
import { PathWindows } from "./path-windows.js";
import { Peak } from "./peak.js";
import { defineQuantity } from "./quantity.js";
import { RouteWindows } from "./route-windows.js";
import type { Samples } from "./samples.js";
import { samplesWithin, withinSetting } from "./zone.js";

/** The windows on all pieces of a curve, as one list. */
function windowsOn(system: System, curve: string, width: number, within: Point[] | undefined): Samples {
  const pieces = curvePieces(system.device.shape.mesh, curve);
  const branched = pieces.filter((piece) => piece.length > 1);
  if (within && branched.length > 0)
    throw new SolveError(
      `the curve "${curve}" branches, so a window on it has no one place, and within cannot be used. Measure each route as a curve of its own, and take the max of those in a formula`,
    );
  const parts = [
    new PathWindows(system, pieces.filter((piece) => piece.length === 1).flat(), width),
    ...branched.map((piece) => new RouteWindows(system, piece, width)),
  ];
  const starts = [0];
  for (const { count } of parts) starts.push(starts[starts.length - 1] + count);
  if (starts[parts.length] === 0) throw new SolveError(`The curve ${curve} is shorter than its window.`);
  if (parts.length === 1) return samplesWithin(within, parts[0]);
  return {
    count: starts[parts.length],
    links: () => ({
      pairs: parts.flatMap((part, k) => Array.from(part.links().pairs ?? [], (own) => starts[k] + own)),
    }),
    valuesAt: (potential) => {
      const values = new Float64Array(starts[parts.length]);
      for (const [k, part] of parts.entries()) values.set(part.valuesAt(potential), starts[k]);
      return values;
    },
    addDerivatives: (potential, weights, partials) => {
      for (const [k, part] of parts.entries())
        part.addDerivatives(potential, weights.subarray(starts[k], starts[k + 1]), partials);
    },
    placeOf: (sample) => {
      const k = starts.findIndex((start) => start > sample) - 1;
      return parts[k].placeOf(sample - starts[k]);
    },
  };
}

export const maxTangentialField = defineQuantity({
  doc: "The largest |φ(s) − φ(s + window)| / window along a curve, by any route through its junctions, over all steps. A piece that is shorter than the window is measured over its own length.",
  settings: {
    curve: { type: "curve", doc: "The interface, or a list of curves that count as one." },
    window: { type: "length", above: 0, plausible: [0, 0.2], doc: "The length over which the field is averaged." },
    within: { ...withinSetting, doc: "Two opposite corners of the box in which the middle of the window must lie." },
  },
  dimension: "field",
  positive: true,
  maximum: true,
  warnings: ({ curve, window }, { shape, dimensions }) => {
    const xy = shape.place(dimensions);
    const short = curvePieces(shape.mesh, curve)
      .map((piece) => ({ piece, length: lengthUpTo(xy, piece, window) }))
      .filter(({ length }) => isShorter(length, window))
      .sort((a, b) => a.length - b.length);
    // Loops and open pieces fare differently, so the shortest of each is named.
    return [false, true].flatMap((isLoop) => {
      const alike = short.filter(({ piece }) => (piece.length === 1 && isClosed(piece[0])) === isLoop);
      if (alike.length === 0) return [];
      const [{ piece, length }] = alike;
      const more = alike.length > 1 ? `, like ${alike.length - 1} more` : "";
      const which = `"${curve}" has a ${isLoop ? "closed " : ""}piece at ${describePoint(pointOf(xy, piece[0][0]))} that is shorter than the window${more}`;
      const effect = isLoop
        ? "The mean field all the way round it is 0, so it adds nothing"
        : `Its field is averaged over its own ${formatValue(length, "length")} instead`;
      const most = formatValue(isLoop ? length / 2 : length, "length");
      return [`${which}. ${effect}. Shorten the window to ${most} or less, or make the piece a curve of its own`];
    });
  },
  create: ({ curve, window, within }, system, sharpness) =>
    new Peak(windowsOn(system, curve, window, within), sharpness),
});
