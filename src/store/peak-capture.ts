import { cornersOf, pointOf, spanOf } from "../geometry/mesh.js";
import type { Solution } from "../model/model.js";
import { settingsOfType } from "../quantities/quantity.js";
import type { Peak } from "../run-format/fields.js";
import { packIntegers, packReals, unpackIntegers } from "../run-format/fields.js";
import { drawingOf, ElementFields, materialTriangles } from "./device-drawing.js";

/** A peak is shown with so many of its averaging lengths about it, or this share of the device if it has none. */
const [LENGTHS, SHARE] = [4, 1 / 80];

/** The field about one of a run's maxima. */
export function peakOf(run: Solution, name: string, loadCase: string): Peak {
  const { device, coordinates } = run.system;
  const { value, time = 0, point = [0, 0] } = run.readings[name];
  const [length] = settingsOfType<number>(run.model.problem.quantities[name], "length");
  const reach = LENGTHS * length || SHARE * spanOf(coordinates);
  const fields = new ElementFields(device, coordinates);
  const potential = fields.take(
    run,
    run.stages.findIndex((stage) => stage.isStep && stage.time === time),
  );
  const { triangles, regionOf } = materialTriangles(device);
  const isNear = (t: number): boolean =>
    [0, 1].every((axis) => {
      const [a, b, c] = [
        coordinates[2 * triangles[3 * t] + axis],
        coordinates[2 * triangles[3 * t + 1] + axis],
        coordinates[2 * triangles[3 * t + 2] + axis],
      ];
      return Math.min(a, b, c) < point[axis] + 1.3 * reach && Math.max(a, b, c) > point[axis] - 1.3 * reach;
    });
  const near = regionOf.map((_, t) => t).filter(isNear);
  const corners = cornersOf(triangles, near);
  const nodes = [...new Set(corners)];
  const numberOf = new Map(nodes.map((node, number) => [node, number]));
  const renumbered = (own: Int32Array): number[] => Array.from(own, (node) => numberOf.get(node) as number);
  const { field } = fields;
  const { electrodes, ...drawing } = drawingOf(device, coordinates, {});
  return {
    ...drawing,
    coordinates: packReals(nodes.flatMap((node) => pointOf(coordinates, node))),
    triangles: packIntegers(renumbered(corners)),
    regionOf: packIntegers(near.map((t) => regionOf[t])),
    electrodes: electrodes.map((electrode) => ({
      name: electrode.name,
      ends: packIntegers(
        renumbered(
          unpackIntegers(electrode.ends).filter((node, k, all) => numberOf.has(node) && numberOf.has(all[k ^ 1])),
        ),
      ),
    })),
    potential: packReals(nodes.map((node) => potential[node])),
    field: packReals(Array.from(near, (t) => field[t])),
    name,
    value,
    point,
    case: loadCase,
    time,
    reach,
  };
}
