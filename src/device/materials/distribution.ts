import { SolveError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { mapValues, times } from "../../base/vectors.js";
import { type Axis, centreOf } from "../geometry/mesh.js";
import type { Columns } from "./law.js";
import { laws } from "./laws.js";
import type { Property } from "./material.js";
import { directionsOf, forEachControl, type Profile, profileAt, profileSlopeAt } from "./profile.js";
import { type Temperature, temperatureAt, thermalLaws } from "./thermal.js";

/** The column of ln(factor · thermal), kept beside the columns of a law's parameters. */
export const LOG_SCALE = "logScale";

const THERMAL = "thermal.";

/** How fast one column changes on some elements. */
export interface ColumnRates {
  column: string;
  elements: ArrayLike<number>;
  rates: ArrayLike<number>;
}

export interface Site {
  region: string;
  /** The three nodes of each element. */
  corners: Int32Array;
  coordinates: Float64Array;
  radial: Axis | undefined;
  temperature: Temperature;
}

/** Where each element's centre lies between the region's ends, from 0 to 1. */
interface Stations {
  shares: Float64Array;
  firstNode: number;
  lastNode: number;
  length: number;
}

/** A property's parameters on each element of a region, and how they respond to the design. */
export class Distribution {
  /** Each parameter of the law: one number, or one per element. */
  readonly parameters: Record<string, number | Float64Array>;
  /** ln of the thermal law's factor, and its derivative by the temperature. */
  readonly logFactors: Float64Array;
  readonly perKelvin: Float64Array;
  /** The derivatives of `logFactors` by those parameters of the thermal law that have been asked for. */
  readonly thermalColumns: Columns = {};
  private temperatures: Float64Array;
  private everyElement: Int32Array | undefined;
  private isPrescribed = true;
  private readonly count: number;
  private readonly stations: Stations[] = [];
  private readonly hats: Record<string, ColumnRates[]> = {};

  constructor(
    readonly property: Property,
    private readonly site: Site,
  ) {
    this.count = site.corners.length / 3;
    this.parameters = mapValues(property.parameters, (parameter) =>
      typeof parameter === "number" ? parameter : this.interpolate(parameter),
    );
    [this.logFactors, this.perKelvin, this.temperatures] = times(3, () => new Float64Array(this.count));
    for (let e = 0; property.thermal && e < this.count; e++) this.temperatures[e] = this.temperatureOf(e)[0];
    this.followTemperatures();
    const graded = Object.values(property.parameters).some((parameter) => typeof parameter !== "number");
    for (let e = 0; e < (graded ? this.count : 1); e++) {
      const fault = laws[property.law].fault?.(
        mapValues(this.parameters, (own) => (typeof own === "number" ? own : own[e])),
      );
      if (fault) throw new SolveError(`In ${site.region}, ${fault.join(" ")}.`);
    }
  }

  /** Takes each element's temperature instead of the prescribed one. */
  warm(temperatures: Float64Array): void {
    [this.temperatures, this.isPrescribed] = [temperatures, false];
    this.followTemperatures();
  }

  /** The response to a parameter of the law, or to control value `index` of its profile. */
  byParameter(name: string, index: number | undefined): ColumnRates {
    const parameter = this.property.parameters[name];
    if (typeof parameter === "number" || index === undefined) {
      return { column: name, elements: this.all, rates: new Float64Array(this.count).fill(1) };
    }
    this.hats[name] ??= this.hatsOf(name, parameter);
    return this.hats[name][index];
  }

  byThermalParameter(name: string): ColumnRates {
    this.thermalColumns[THERMAL + name] ??= new Float64Array(this.count);
    this.followTemperatures();
    return { column: THERMAL + name, elements: this.all, rates: new Float64Array(this.count).fill(1) };
  }

  /** The response to moving nodes, which carries elements through profiles and through the temperature field. */
  byMotion(velocity: Float64Array): ColumnRates[] {
    const { corners, radial } = this.site;
    const responses: ColumnRates[] = [];
    for (const [column, profile] of Object.entries(this.property.parameters)) {
      if (typeof profile === "number") continue;
      for (const axis of directionsOf(profile)) {
        const { shares, firstNode, lastNode, length } = this.stationsAlong(axis);
        const [first, last] = [velocity[2 * firstNode + axis], velocity[2 * lastNode + axis]];
        const rates = shares.map((share, e) => {
          const slip = (centreOf(velocity, corners, e, axis) - first - share * (last - first)) / length;
          return profileSlopeAt(profile, this.placeOf(e), axis) * slip;
        });
        responses.push({ column, elements: this.all, rates });
      }
    }
    if (this.property.thermal && this.isPrescribed && radial !== undefined) {
      const rates = Float64Array.from(
        this.all,
        (e) => this.perKelvin[e] * this.temperatureOf(e)[1] * centreOf(velocity, corners, e, radial),
      );
      responses.push({ column: LOG_SCALE, elements: this.all, rates });
    }
    return responses;
  }

  private get all(): Int32Array {
    this.everyElement ??= new Int32Array(this.count).map((_, e) => e);
    return this.everyElement;
  }

  /** The response to each control value, in one pass over the elements. */
  private hatsOf(column: string, profile: Profile): ColumnRates[] {
    const hats = profile.values.map(() => ({ column, elements: [] as number[], rates: [] as number[] }));
    for (let e = 0; e < this.count; e++)
      forEachControl(profile, this.placeOf(e), (index, weight) => {
        hats[index].elements.push(e);
        hats[index].rates.push(weight);
      });
    return hats;
  }

  private interpolate(profile: Profile): Float64Array {
    return new Float64Array(this.count).map((_, e) => profileAt(profile, this.placeOf(e)));
  }

  private placeOf(element: number): Point {
    return [this.stationsAlong(0).shares[element], this.stationsAlong(1).shares[element]];
  }

  private stationsAlong(axis: Axis): Stations {
    if (this.stations[axis]) return this.stations[axis];
    const { corners, coordinates } = this.site;
    const at = (node: number): number => coordinates[2 * node + axis];
    const firstNode = corners.reduce((best, node) => (at(node) < at(best) ? node : best));
    const lastNode = corners.reduce((best, node) => (at(node) > at(best) ? node : best));
    const length = at(lastNode) - at(firstNode);
    const shares = new Float64Array(this.count).map(
      (_, e) => length && (centreOf(coordinates, corners, e, axis) - at(firstNode)) / length,
    );
    this.stations[axis] = { shares, firstNode, lastNode, length };
    return this.stations[axis];
  }

  private temperatureOf(element: number): [number, number] {
    const { temperature, region, coordinates, corners, radial } = this.site;
    return temperatureAt(
      temperature,
      region,
      radial === undefined ? 0 : centreOf(coordinates, corners, element, radial),
    );
  }

  private followTemperatures(): void {
    if (!this.property.thermal) return;
    const { temperatures } = this;
    const { law, parameters } = this.property.thermal;
    thermalLaws[law].evaluate(parameters, temperatures, this.logFactors, this.perKelvin);
    for (const [column, values] of Object.entries(this.thermalColumns)) {
      const name = column.slice(THERMAL.length);
      for (let e = 0; e < values.length; e++)
        values[e] = thermalLaws[law].logPartials(parameters, temperatures[e])[name];
    }
  }
}
