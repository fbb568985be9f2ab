/**
 * The margin against a streamer. A line starts on every side of an electrode or an insulator, and each has its own
 * margin. The least counts, so it is the peak of their reciprocals. Lines that cannot come near that are not traced.
 */

import { SolveError } from "../../../base/errors.js";
import type { Point } from "../../../base/settings.js";
import { scale } from "../../../base/vectors.js";
import { pointOf } from "../../../device/geometry/mesh.js";
import {
  avalancheLengthOf,
  criticalOf,
  FIELD_UNIT,
  type Gas,
  reducedPressureOf,
} from "../../../device/materials/gas.js";
import { lookUp } from "../../../numerics/kernels/routines.js";
import type { Coupling } from "../../coupling/coupling.js";
import type { System } from "../../electric/system.js";
import { Elements } from "../../terms/elements.js";
import { Peak } from "../peak.js";
import { defineQuantity, type FinerSpot, type Partials } from "../quantity.js";
import type { Links, Samples } from "../samples.js";
import { Avalanche } from "./avalanche.js";
import { type FieldLine, FieldLines, type Station } from "./field-lines.js";
import { type GasMesh, gasMeshOf, INSULATOR, nextOf, OPEN } from "./gas-mesh.js";
import { GasTemperatures } from "./gas-temperatures.js";
import { SharpPoints } from "./sharp-points.js";

/** The recovered field in an element is taken to be at most this many times the element's own. */
const RECOVERY_GAIN = 1.4;

/** The reciprocal of each line's margin. */
class Streamers implements Samples {
  readonly count: number;
  readonly isDear = true;
  private readonly gas: Gas;
  private readonly mesh: GasMesh;
  private readonly elements: Elements;
  private readonly lines: FieldLines;
  private readonly temperatures: GasTemperatures;
  private readonly sharpPoints: SharpPoints;
  /** The least reduced pressure so far. */
  private thinnest = Infinity;
  /** The lines that count at the last potential, with the factor on their field at which a streamer starts. */
  private traced = new Map<number, { line: FieldLine; factor: number }>();
  private latest: { state: Float64Array; known: number; values: Float64Array } | undefined;
  /** Where each line has had its highest field, at the step at which it was worst. */
  private readonly worst: { value: number; point: Point }[] = [];

  constructor(
    private readonly system: System,
    region: string,
    coupling: Coupling | undefined,
  ) {
    const { device, discretization, coordinates, memory } = system;
    this.gas = device.gases?.[region] as Gas;
    this.mesh = gasMeshOf(device, region);
    const { corners, starts } = this.mesh;
    this.elements = new Elements(corners, lookUp(discretization.dofOf, corners), coordinates, device.symmetry, memory);
    this.lines = new FieldLines(system, this.mesh);
    this.temperatures = new GasTemperatures(system, this.mesh, coupling);
    this.sharpPoints = new SharpPoints(this.mesh, device);
    this.count = starts.length;
  }

  links(): Links {
    const { starts, vertices } = this.mesh;
    const beginningAt = new Map(Array.from(starts, (side, sample) => [vertices[side], sample]));
    const pairs = Array.from(starts).flatMap((side, sample) => {
      const next = beginningAt.get(vertices[nextOf(side)]);
      return next === undefined ? [] : [sample, next];
    });
    return { pairs };
  }

  placeOf(sample: number): Point {
    if (this.worst[sample]) return this.worst[sample].point;
    const [{ starts, corners }, xy] = [this.mesh, this.system.coordinates];
    const [a, b] = [corners[starts[sample]], corners[nextOf(starts[sample])]];
    return [(xy[2 * a] + xy[2 * b]) / 2, (xy[2 * a + 1] + xy[2 * b + 1]) / 2];
  }

  /** A sweep for the gradients begins at the state that the run has ended on, whose lines are still known. */
  valuesAt(state: Float64Array, known: number, share: number): Float64Array {
    const { latest } = this;
    if (latest && latest.known <= known && latest.state.every((value, k) => value === state[k])) return latest.values;
    const own = state.slice();
    this.latest = { state: own, known, values: this.trace(own, known, share) };
    return this.latest.values;
  }

  private trace(state: Float64Array, known: number, share: number): Float64Array {
    const { gas, lines, elements } = this;
    const { starts, beyond } = this.mesh;
    const { surfaceFactor, streamerConstant } = gas.parameters;
    const thinnest = this.take(state);
    this.thinnest = Math.min(this.thinnest, thinnest);
    const fieldAt = (side: number): number => elements.field[(side / 3) | 0];
    const values = new Float64Array(this.count);
    this.traced = new Map();
    const seed = starts.reduce((best, side) => (fieldAt(side) > fieldAt(best) ? side : best));
    const first = this.avalancheOn(lines.from(seed)).factorFor(streamerConstant);
    // No line counts whose factor is beyond this, so no field ionizes that is below `least`.
    const most = (1 + 1e-9) * (Math.min(first, 1 / (surfaceFactor * known)) / share);
    if (most === Infinity && fieldAt(seed) === 0) return values;
    const least = (FIELD_UNIT * criticalOf(gas.kind) * thinnest) / most;
    const isHot = (side: number): boolean =>
      side === seed || (RECOVERY_GAIN * fieldAt(side) >= least && lines.highestOn((side / 3) | 0) >= least);
    // A field is strongest on a surface. Only along an insulator can a line pass that without starting there.
    const passesBy = starts.some((side) => beyond[side] === INSULATOR && isHot(side));
    const isSpent = this.spentBelow(least, state);
    starts.forEach((side, sample) => {
      if (!passesBy && !isHot(side)) return;
      const line = lines.from(side, isSpent);
      const factor = this.avalancheOn(line).factorFor(streamerConstant, most);
      if (factor === Infinity || (side !== seed && this.isReversed(line, factor))) return;
      this.traced.set(sample, { line, factor });
      values[sample] = 1 / (surfaceFactor * factor);
      if (values[sample] <= this.worst[sample]?.value) return;
      const { x, y } = line.stations.reduce((best, station) => (station.field > best.field ? station : best));
      this.worst[sample] = { value: values[sample], point: [x, y] };
    });
    this.sharpPoints.observe(elements.field, values);
    return values;
  }

  addDerivatives(_state: Float64Array, weights: Float64Array, partials: Partials): void {
    const { temperatures, mesh } = this;
    const { surfaceFactor, pressure } = this.gas.parameters;
    const byGas = (key: keyof Gas["parameters"], slope: number): void => {
      partials.gas[key] = (partials.gas[key] ?? 0) + slope;
    };
    for (const [sample, { line, factor }] of this.traced) {
      if (weights[sample] === 0) continue;
      const byLog = -weights[sample] / (surfaceFactor * factor);
      const slopes = this.avalancheOn(line).logSlopesAt(factor);
      const byWeights = new Float64Array(3 * line.stations.length);
      byGas("surfaceFactor", byLog / surfaceFactor);
      byGas("streamerConstant", byLog * slopes.constant);
      line.stations.forEach((station, i) => {
        const kelvin = this.temperatureAt(station);
        const byLogPressure = byLog * slopes.pressure[i] * reducedPressureOf(this.gas, kelvin);
        byGas("pressure", byLogPressure / pressure);
        for (let k = 0; temperatures.uniform === undefined && k < 3; k++) {
          const vertex = mesh.vertices[3 * station.triangle + k];
          temperatures.addDerivative(vertex, (-byLogPressure * station.weights[k]) / kelvin, partials);
          byWeights[3 * i + k] = (-byLogPressure * temperatures.at(vertex)) / kelvin;
        }
      });
      for (const own of [slopes.x, slopes.y, slopes.field]) scale(own, byLog);
      this.lines.addDerivatives(line, { ...slopes, weights: byWeights }, partials.nodes);
    }
    this.lines.flush(partials);
  }

  finerSpots(margin: number): FinerSpot[] {
    const { gas, thinnest } = this;
    return this.sharpPoints.spots(margin, this.criticalAt(thinnest), avalancheLengthOf(gas, thinnest));
  }

  /** One line from end to end, that with the higher field first. */
  wholeLine(state: Float64Array, sample: number, margin: number): WorstLine {
    const least = this.criticalAt(this.take(state)) / margin;
    const { beyond, starts, corners } = this.mesh;
    this.latest = undefined;
    const { stations } = this.lines.from(starts[sample]);
    const last = stations[stations.length - 1];
    if (last.field > stations[0].field) stations.reverse();
    const open = beyond.findIndex((wall, side) => wall === OPEN && this.elements.field[(side / 3) | 0] > least);
    return {
      points: stations.map(({ x, y }) => [x, y]),
      fields: stations.map(({ field }) => field),
      critical: stations.map((station) => this.criticalAt(reducedPressureOf(this.gas, this.temperatureAt(station)))),
      spansGap: last.end >= 0 && beyond[last.end] !== OPEN,
      cutOffAt: open < 0 ? undefined : pointOf(this.system.coordinates, corners[open]),
    };
  }

  /** A line that ionizes at its end alone is also traced from there, and counts that way round. */
  private isReversed({ stations }: FieldLine, factor: number): boolean {
    const ionizes = (station: Station): boolean =>
      this.gas.parameters.surfaceFactor * factor * station.field >
      this.criticalAt(reducedPressureOf(this.gas, this.temperatureAt(station)));
    const last = stations[stations.length - 1];
    return !ionizes(stations[0]) && ionizes(last) && (last.end < 0 || this.mesh.starts.includes(last.end));
  }

  /** The field from which the gas ionizes, times its surface factor. */
  private criticalAt(reducedPressure: number): number {
    return FIELD_UNIT * criticalOf(this.gas.kind) * this.gas.parameters.surfaceFactor * reducedPressure;
  }

  /** Moves to a state, and gives the least reduced pressure. */
  private take(state: Float64Array): number {
    this.elements.takeField(state);
    this.lines.take(state);
    return reducedPressureOf(this.gas, this.temperatures.take(state));
  }

  /** The potential only rises or falls along a line. So one is spent once no element that could ionize lies that way. */
  private spentBelow(least: number, state: Float64Array): (station: Station, sense: number) => boolean {
    const { field, dofs } = this.elements;
    let low = Infinity;
    let high = -Infinity;
    for (let e = 0; e < field.length; e++)
      for (let k = 3 * e; RECOVERY_GAIN * field[e] >= least && k < 3 * e + 3; k++) {
        low = Math.min(low, state[dofs[k]]);
        high = Math.max(high, state[dofs[k]]);
      }
    return ({ field: own, triangle, weights }, sense) => {
      if (own >= least) return false;
      let potential = 0;
      for (let k = 0; k < 3; k++) potential += weights[k] * state[dofs[3 * triangle + k]];
      return sense > 0 ? potential > high : potential < low;
    };
  }

  private temperatureAt({ triangle, weights }: Station): number {
    const { temperatures, mesh } = this;
    return (
      temperatures.uniform ??
      weights.reduce((sum, weight, k) => sum + weight * temperatures.at(mesh.vertices[3 * triangle + k]), 0)
    );
  }

  private avalancheOn({ stations }: FieldLine): Avalanche {
    const pressures = stations.map((station) => reducedPressureOf(this.gas, this.temperatureAt(station)));
    return new Avalanche(this.gas.kind, stations, pressures);
  }
}

/** At each point, the field strength and that from which the gas ionizes, times its surface factor. */
export interface WorstLine {
  points: Point[];
  fields: number[];
  critical: number[];
  /** Whether it ends on a surface too. */
  spansGap: boolean;
  /** A place on an open curve at which the gas still ionizes. Lines are not followed beyond it. */
  cutOffAt?: Point;
}

export class InceptionMargin extends Peak {
  constructor(
    private readonly streamers: Streamers,
    sharpness: number,
  ) {
    super(streamers, sharpness, true);
  }

  /** `stateAt` gives the state of a stage of the run. */
  worstLine(stateAt: (stage: number) => Float64Array): WorstLine {
    return this.streamers.wholeLine(stateAt(this.where.stage), this.where.sample, this.read().value);
  }

  finerSpots(): FinerSpot[] {
    return this.streamers.finerSpots(this.read().value);
  }
}

export const inceptionMargin = defineQuantity({
  doc: "The factor on a gas's field at which a streamer starts, on the worst field line and step. Below 1 one does.",
  settings: { region: { type: "region", doc: "A region whose material has a gas." } },
  dimension: "number",
  positive: true,
  maximum: true,
  leastCounts: true,
  reads: ({ region }, device) => [...new Set(gasMeshOf(device, region).corners)],
  warnings: ({ region }, device) => {
    if (!device.gases?.[region])
      throw new SolveError(
        `"${region}" is no gas. Add one to its material, such as gas: { kind: air, pressure: 1 bar }`,
      );
    const mesh = gasMeshOf(device, region);
    const { gases } = device;
    const rival = [...mesh.joinedRegions()].find(
      (name) => JSON.stringify(gases[name]) !== JSON.stringify(gases[region]),
    );
    if (rival)
      throw new SolveError(
        `"${region}" opens into "${rival}", whose gas has other values. Give both the same, or part them by a solid`,
      );
    return [];
  },
  create: ({ region }, system, sharpness, { coupling }) =>
    new InceptionMargin(new Streamers(system, region, coupling), sharpness),
});
