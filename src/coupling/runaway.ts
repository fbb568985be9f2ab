import { SolveError } from "../base/errors.js";
import type { Point } from "../base/settings.js";
import { largestAt } from "../base/vectors.js";
import { describePoint, pointOf } from "../geometry/mesh.js";
import type { Coupling } from "./coupling.js";

/** No insulation has a steady state above 300 °C. */
export const HOTTEST_STEADY = 573.15;
/** And no run is followed beyond 1000 °C. */
export const HOTTEST_FOLLOWED = 1273.15;

/** The steady states from no voltage up to the one at which they are lost. */
export interface SteadyCurve {
  /** Of the electrode with the largest. */
  voltages: number[];
  hottest: number[];
  /** The voltage that the study gives it. */
  given: number;
}

/** A finding: the losses outgrow what can be carried away. It has a curve if the start is lost, and a time if a step is. */
export class Runaway extends SolveError {
  constructor(
    message: string,
    readonly curve?: SteadyCurve,
    readonly time?: number,
  ) {
    super(message);
  }
}

/** Where a vertex is, by default the hottest, for a message. */
export function describeHotSpot(
  { heat: { layout }, system }: Coupling,
  temperature: Float64Array,
  vertex: number = largestAt(temperature),
): string {
  const region = layout.regions.find(({ vertices }) => vertices.includes(vertex));
  return `${describePoint(pointOf(system.coordinates, layout.nodeOf[vertex]).map((at) => Number(at.toPrecision(4))) as Point)} in "${region?.name}"`;
}
