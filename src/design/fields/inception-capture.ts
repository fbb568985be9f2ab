import type { Point } from "../../base/settings.js";
import { formatValue } from "../../base/units.js";
import { clamp, largestAt, sumOf } from "../../base/vectors.js";
import { gapBetween } from "../../device/geometry/curve.js";
import { boundsOf, describePoint, spanOf } from "../../device/geometry/mesh.js";
import { voltageOf } from "../../device/waveforms/electrode.js";
import { type InceptionView, packReals } from "../../formats/run/fields.js";
import type { Solution } from "../../physics/model/model.js";
import { InceptionMargin, type WorstLine } from "../../physics/quantities/inception/margin.js";
import { peakOf } from "./peak-capture.js";

/** In a shorter gap, a discharge starts at a lower field than the criterion says. */
const SHORTEST_GAP = 2e-3;
/** A line is pictured with so many times the stretch that ionizes about it. */
const SURROUNDINGS = 12;

/** The worst line of each of a run's margins against inception. */
export function worstLinesOf({ quantities, trajectory }: Solution): [string, WorstLine][] {
  return Object.entries(quantities).flatMap(([name, quantity]): [string, WorstLine][] =>
    quantity instanceof InceptionMargin ? [[name, quantity.worstLine((stage) => trajectory.at(stage))]] : [],
  );
}

export function inceptionWarnings(key: string, { points, spansGap, cutOffAt }: WorstLine): string[] {
  const length = sumOf(points.slice(1).map((point, i) => gapBetween(points[i], point)));
  const warnings: string[] = [];
  if (cutOffAt)
    warnings.push(
      `${key} is too high, since the gas still ionizes at the open curve near ${describePoint(cutOffAt)}, where field lines end. Move that curve further out.`,
    );
  if (spansGap && length < 0.99 * SHORTEST_GAP)
    warnings.push(
      `The worst field line of ${key} is only ${formatValue(length, "length", 2)} long. In gaps below 2 mm the streamer criterion gives too high a margin. Fill or shield that gap, or confirm it by a test.`,
    );
  return warnings;
}

/** A square about the stretch of a line that ionizes, and within the device as far as it can be. */
function squareOf(
  { points, fields, critical }: WorstLine,
  margin: number,
  device: Point[],
): { centre: Point; reach: number } {
  const ionizes = (i: number): boolean => margin * fields[i] >= critical[i];
  const active = Float64Array.from(points.filter((_, i) => [i - 1, i, i + 1].some(ionizes)).flat());
  const reach = Math.max(
    spanOf(active),
    Math.min(SURROUNDINGS * spanOf(active), 0.6 * spanOf(Float64Array.from(points.flat()))),
  );
  const centre = boundsOf(active).map(([low, high], axis) => {
    const [least, most] = [device[axis][0] + 0.9 * reach, device[axis][1] - 0.9 * reach];
    return least < most ? clamp((low + high) / 2, least, most) : (least + most) / 2;
  });
  return { centre: centre as Point, reach };
}

export function inceptionViewOf(run: Solution, name: string, loadCase: string, line: WorstLine): InceptionView {
  const { system, coupling, model, readings } = run;
  const { value, time = 0 } = readings[name];
  const xy = Float64Array.from(line.points.flat());
  const square = squareOf(line, value, boundsOf(system.coordinates));
  const { gases = {} } = system.device;
  const { kind, parameters } = gases[model.problem.quantities[name].values.region as string];
  const voltages = system.driven.map((electrode) => voltageOf(electrode, time));
  const highest = largestAt(voltages.map(Math.abs));
  return {
    ...peakOf(run, name, loadCase, square),
    centre: square.centre,
    gas: { kind, surfaceFactor: parameters.surfaceFactor },
    line: { points: packReals(xy), field: packReals(line.fields), critical: packReals(line.critical) },
    onset:
      system.isLinear && !coupling
        ? { electrode: system.driven[highest].name, voltage: value * voltages[highest] }
        : undefined,
  };
}
