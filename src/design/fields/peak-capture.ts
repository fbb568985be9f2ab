import type { Point } from "../../base/settings.js";
import { pointOf, spanOf } from "../../device/geometry/mesh.js";
import { type Packed, type PeakView, packIntegers, packReals, unpackIntegers } from "../../formats/run/fields.js";
import { cornersOf, steepnessOf, trianglesNear } from "../../numerics/kernels/routines.js";
import type { Solution } from "../../physics/model/model.js";
import { settingsOfType } from "../../physics/quantities/quantity.js";
import { drawingOf } from "./device-drawing.js";
import { ElementFields } from "./element-fields.js";
import { surfaceProfileOf } from "./surface-capture.js";

/** A peak is shown with so many of its averaging lengths about it, or this share of the device if it has none. */
const [LENGTHS, SHARE] = [4, 1 / 80];

/** The field about one of a run's maxima or, if one is given, in another square. */
export function peakOf(
  run: Solution,
  name: string,
  loadCase: string,
  square?: { centre: Point; reach: number },
): PeakView {
  const { device, coordinates } = run.system;
  const { value, time = 0, point = [0, 0] } = run.readings[name];
  const [length] = settingsOfType<number>(run.model.problem.quantities[name], "length");
  const { centre, reach } = square ?? { centre: point, reach: LENGTHS * length || SHARE * spanOf(coordinates) };
  const fields = new ElementFields(run).take(run.stages.findIndex((stage) => stage.isStep && stage.time === time));
  const { triangles, regionOf, potential } = fields;
  const near = trianglesNear(coordinates, triangles, ...centre, 1.3 * reach);
  const corners = cornersOf(triangles, near);
  const nodes = [...new Set(corners)];
  const numberOf = new Map(nodes.map((node, number) => [node, number]));
  const renumbered = (own: Int32Array): number[] => Array.from(own, (node) => numberOf.get(node) as number);
  const { electrodes, coatings, open, ...drawing } = drawingOf(device, coordinates, {}, fields);
  const cutOut = ({ name: curve, ends }: { name: string; ends: Packed }): { name: string; ends: Packed } => ({
    name: curve,
    ends: packIntegers(
      renumbered(unpackIntegers(ends).filter((node, k, all) => numberOf.has(node) && numberOf.has(all[k ^ 1]))),
    ),
  });
  return {
    ...drawing,
    coordinates: packReals(nodes.flatMap((node) => pointOf(coordinates, node))),
    triangles: packIntegers(renumbered(corners)),
    regionOf: packIntegers(near.map((t) => regionOf[t])),
    electrodes: electrodes.map(cutOut),
    coatings: coatings?.map(cutOut),
    open: open?.map(cutOut),
    potential: packReals(nodes.map((node) => potential[node])),
    field: packReals(steepnessOf(coordinates, corners, potential)),
    name,
    value,
    point,
    case: loadCase,
    time,
    reach,
    surface: surfaceProfileOf(run.system, run.model.problem.quantities[name], potential),
  };
}
