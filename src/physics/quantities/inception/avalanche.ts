import { criticalOf, FIELD_UNIT, type GasKind, LENGTH_UNIT, meanIonization } from "../../../device/materials/gas.js";
import type { Station } from "./field-lines.js";

const MOST_ITERATIONS = 200;
const slopes = new Float64Array(2);

/** The growth of an avalanche along one line, with the reduced field linear from station to station. */
export class Avalanche {
  private readonly reduced: number[];
  private readonly lengths: number[];
  /** The derivative of the last `growthAt` by its factor. */
  private byFactor = 0;

  /** `pressures` are the reduced ones at the stations. */
  constructor(
    private readonly kind: GasKind,
    private readonly stations: Station[],
    private readonly pressures: number[],
  ) {
    this.reduced = stations.map(({ field }, i) => field / (FIELD_UNIT * pressures[i]));
    this.lengths = stations
      .slice(1)
      .map(({ x, y }, i) => Math.sqrt((x - stations[i].x) ** 2 + (y - stations[i].y) ** 2) / LENGTH_UNIT);
  }

  /** ∫ α dl, with the field times a factor. */
  growthAt(factor: number): number {
    const { kind, reduced, lengths, pressures } = this;
    const least = criticalOf(kind) / factor;
    let sum = 0;
    this.byFactor = 0;
    for (let i = 0; i < lengths.length; i++) {
      if (reduced[i] <= least && reduced[i + 1] <= least) continue;
      const size = (lengths[i] * (pressures[i] + pressures[i + 1])) / 2;
      sum += size * meanIonization(kind, factor * reduced[i], factor * reduced[i + 1], slopes);
      this.byFactor += size * (slopes[0] * reduced[i] + slopes[1] * reduced[i + 1]);
    }
    return sum;
  }

  /** The factor at which the growth reaches `constant`. It is infinite if that would be beyond `most`. */
  factorFor(constant: number, most: number = Infinity): number {
    let low = criticalOf(this.kind) / this.reduced.reduce((a, b) => Math.max(a, b));
    if (!(low < most) || !this.lengths.some((length) => length > 0)) return Infinity;
    if (most < Infinity && this.growthAt(most) < constant) return Infinity;
    let [high, factor] = [most, Math.min(most, 1.3 * low)];
    for (let count = 0; count < MOST_ITERATIONS; count++) {
      const excess = this.growthAt(factor) - constant;
      const next = factor - excess / this.byFactor;
      if (Math.abs(next - factor) < 1e-9 * factor) return next;
      if (excess > 0) high = factor;
      else low = factor;
      // α has small jumps between its pieces, on which Newton's method alone could circle.
      if (high - low < 1e-14 * low) break;
      factor = next > low && next < high ? next : Math.min((low + high) / 2, 2 * low);
    }
    return factor;
  }

  /** The derivatives of ln of that factor: by the constant, and by each station's place, field and pressure. */
  logSlopesAt(factor: number): Record<"x" | "y" | "field" | "pressure", Float64Array> & { constant: number } {
    const { kind, reduced, lengths, pressures, stations } = this;
    this.growthAt(factor);
    const scale = -1 / (factor * this.byFactor);
    const [x, y, field, pressure] = [0, 1, 2, 3].map(() => new Float64Array(stations.length));
    lengths.forEach((length, i) => {
      const mean = scale * meanIonization(kind, factor * reduced[i], factor * reduced[i + 1], slopes);
      const middle = (pressures[i] + pressures[i + 1]) / 2;
      const pull = length && (mean * middle) / (length * LENGTH_UNIT ** 2);
      for (const end of [0, 1]) {
        const byReduced = scale * length * middle * factor * slopes[end];
        field[i + end] += byReduced / (FIELD_UNIT * pressures[i + end]);
        pressure[i + end] += (mean * length) / 2 - (byReduced * reduced[i + end]) / pressures[i + end];
        x[i + end] += pull * (stations[i + end].x - stations[i + 1 - end].x);
        y[i + end] += pull * (stations[i + end].y - stations[i + 1 - end].y);
      }
    });
    return { x, y, field, pressure, constant: -scale };
  }
}
