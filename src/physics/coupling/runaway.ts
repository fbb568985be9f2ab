import { SolveError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { largestAt } from "../../base/vectors.js";
import { describePoint, pointOf } from "../../device/geometry/mesh.js";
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

export const marginOf = ({ voltages, given }: SteadyCurve): number => voltages[voltages.length - 1] / given;

/** A finding: the losses outgrow what can be carried away. It has a curve if the start is lost, and a time if a step is. */
export class Runaway extends SolveError {
  constructor(
    message: string,
    readonly curve?: SteadyCurve,
    readonly time?: number,
  ) {
    super(message);
  }

  /** The share of the given voltage at which the steady state is lost. NaN without a curve. */
  get margin(): number {
    return this.curve ? marginOf(this.curve) : Number.NaN;
  }

  /** The same finding, with a sentence after it. */
  remarked(remark: string): Runaway {
    return new Runaway(`${this.message} ${remark}`, this.curve, this.time);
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
