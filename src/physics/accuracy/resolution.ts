/**
 * What a mesh must resolve whatever is measured on it. Two meshes that both pass over a profile or a hot spot agree on
 * a wrong value, so an estimate counts only on a mesh that follows them.
 */

import type { Point } from "../../base/settings.js";
import { extent, intervalOf, linearSpace, mapValues, maxAbs, times } from "../../base/vectors.js";
import { trianglesBeside } from "../../device/geometry/curve-sides.js";
import { type Axis, cornersOfGroup, describePoint, type Mesh, pointOf, spanOf } from "../../device/geometry/mesh.js";
import type { Property } from "../../device/materials/material.js";
import { countAlong, directionsOf, linesAlong, type Profile } from "../../device/materials/profile.js";
import { directed, isotropic, mapped, squaresOn, type Tensor, withSquares } from "../../device/meshing/metric.js";
import { log1p, pow } from "../../numerics/kernels/elementary.js";
import type { Device } from "../electric/device.js";
import { ExteriorElements } from "../electric/exterior.js";
import type { Solution } from "../model/model.js";
import type { FinerSpot } from "../quantities/quantity.js";
import type { Elements } from "../terms/elements.js";
import type { Term } from "../terms/term.js";
import { cornerAt, middleAt } from "./parents.js";
import { SplitSides, surplusOn } from "./split-sides.js";

/** How much ln of a profile, and ln of a thermal law's factor, may change over an element. */
const [PROFILE_CHANGE, THERMAL_CHANGE] = [0.35, 0.7];
/** A control value that is this share off the line between its neighbours must not hide within an element. */
const KINK = 0.01;
/** The error of interpolation that a picture can bear, as a share of the range of potentials or temperatures. */
const PICTURE_ERROR = 0.003;
/** For a picture's sake, no element is made smaller than this share of the device. */
const PICTURE_DETAIL = 1 / 400;
const LEAST_RANGE = { potential: 1e-30, temperature: 2 };
/** The fields are looked at in so many stages of a run. */
const STAGES_SEEN = 24;

/** A demand on the triangles of one region: a metric for each, in which its sides should be no longer than 1. */
export interface Demand {
  /** What asks for it, for a message. */
  cause: string;
  triangles: Int32Array;
  metrics: Tensor[];
}

/** The size that one line of control values asks of an element between two positions. */
function sizeFor(values: number[], knots: number[], least: number): (low: number, high: number) => number {
  const steepness = values.slice(1).map((value, i) => Math.abs(value - values[i]) / (knots[i + 1] - knots[i]));
  const isKink = values.map((value, i) => Math.abs((values[i - 1] + values[i + 1]) / (2 * value) - 1) > KINK);
  return (low, high) => {
    let [change, divisions] = [0, least];
    for (let i = intervalOf(knots, low); i <= intervalOf(knots, high); i++) {
      const [from, to] = [Math.max(low, knots[i]), Math.min(high, knots[i + 1])];
      const lowest =
        Math.min(values[i], values[i + 1]) +
        steepness[i] * (values[i] < values[i + 1] ? from - knots[i] : knots[i + 1] - to);
      change += log1p((steepness[i] * (to - from)) / lowest) || 0;
      if (isKink[i] || isKink[i + 1]) divisions = 2;
    }
    return Math.min((PROFILE_CHANGE * (high - low)) / change, (knots[1] - knots[0]) / divisions);
  };
}

/** Along one direction. In a profile of two, an element answers to the lines of control values on either side of it. */
function profileDemand(xy: Float64Array, corners: Int32Array, profile: Profile, axis: Axis, least: number): Tensor[] {
  const [along, across] = [axis, 1 - axis].map((own) => Float64Array.from(corners, (node) => xy[2 * node + own]));
  const knots = linearSpace(...extent(along), countAlong(profile, axis));
  const sizes = linesAlong(profile, axis).map((line) => sizeFor(line, knots, least));
  const lines = linearSpace(...extent(across), Math.max(2, sizes.length));
  return times(corners.length / 3, (e) => {
    const [low, high] = extent(along.subarray(3 * e, 3 * e + 3));
    const [first, last] = extent(across.subarray(3 * e, 3 * e + 3)).map((position) => intervalOf(lines, position));
    return directed([1 - axis, axis], Math.min(...sizes.slice(first, last + 2).map((size) => size(low, high))));
  });
}

/** `least` is the number of elements between two control values where the profile is straight. */
export function profileDemands(
  { materials, thermalMaterials, coatings = {}, shape: { mesh } }: Device,
  least: number,
): Demand[] {
  const thicknesses = mapValues(coatings, (thickness) => ({ thickness }));
  return [materials, thermalMaterials, thicknesses]
    .flatMap((own) => Object.entries<Record<string, Property>>(own))
    .flatMap(([region, material]) =>
      Object.values(material)
        .flatMap(({ parameters }) => Object.values(parameters))
        .flatMap((profile) => {
          if (typeof profile === "number") return [];
          const corners = cornersOfGroup(mesh, region);
          // A coating's demands are laid on the triangles beside it.
          const triangles =
            mesh.regions.get(region) ??
            trianglesBeside(
              mesh,
              corners.filter((_, k) => k % 3 < 2),
            );
          const cause = `the profile in "${region}"`;
          return directionsOf(profile).map((axis) => ({
            cause,
            triangles,
            metrics: profileDemand(mesh.coordinates, corners, profile, axis, least),
          }));
        }),
    );
}

/** `spot` is one of the split mesh, whose old nodes have kept their numbers and whose elements are half as large. */
export function spotDemand({ coordinates, triangles }: Mesh, { node, size }: FinerSpot): Demand {
  const own = Int32Array.from(times(triangles.length / 3, (t) => t)).filter((t) =>
    triangles.subarray(3 * t, 3 * t + 3).includes(node),
  );
  return {
    cause: `the sharp point at ${describePoint(pointOf(coordinates, node))}, where a discharge may start first`,
    triangles: own,
    metrics: Array.from(own, () => isotropic(2 * size)),
  };
}

/** Of three values on each triangle's sides, those of the stage at which they were largest. */
class Largest {
  readonly values: Float64Array;

  readonly triangles: Int32Array;

  constructor(readonly reader: Reader) {
    this.triangles = reader.triangles;
    this.values = new Float64Array(3 * this.triangles.length);
  }

  take(valueAt: (parent: number, side: number) => number): void {
    const { values } = this;
    for (let p = 0; 3 * p < values.length; p++) {
      const a = valueAt(p, 0);
      const b = valueAt(p, 1);
      const c = valueAt(p, 2);
      if (a * a + b * b + c * c <= values[3 * p] ** 2 + values[3 * p + 1] ** 2 + values[3 * p + 2] ** 2) continue;
      values[3 * p] = a;
      values[3 * p + 1] = b;
      values[3 * p + 2] = c;
    }
  }

  /** The metrics in which each value, over `bound`, is the square of its side. No size is less than `smallest`. */
  metricsOn({ coordinates, triangles }: Mesh, bound: number, smallest: number = 0): Tensor[] {
    return Array.from(this.triangles, (t, p) =>
      mapped(withSquares(coordinates, triangles, t, this.values.subarray(3 * p, 3 * p + 3)), (eigenvalue) =>
        Math.min(Math.abs(eigenvalue) / bound, pow(smallest, -2)),
      ),
    );
  }
}

/** How to read a split region or coating on the three sides of each triangle that it had, or had beside it. */
interface Reader {
  triangles: Int32Array;
  surplusOf(state: Float64Array): (parent: number, side: number) => number;
  /** The square of the change along a side, of something that is known on the elements. */
  changeOf(values: Float64Array): (parent: number, side: number) => number;
}

function readerOf(mesh: Mesh, split: Mesh, name: string, elements: Elements): Reader {
  const { dofs } = elements;
  if (!elements.thickness)
    return {
      triangles: mesh.regions.get(name) as Int32Array,
      surplusOf: (state) => (p, k) =>
        state[dofs[middleAt(p, k)]] - (state[dofs[cornerAt(p, k)]] + state[dofs[cornerAt(p, (k + 1) % 3)]]) / 2,
      changeOf: (values) => (p, k) => (2 * (values[4 * p + ((k + 1) % 3)] - values[4 * p + k])) ** 2,
    };
  const { triangles, strands, shares } = new SplitSides(split, elements);
  return {
    triangles,
    surplusOf: (state) => (p, k) => shares[3 * p + k] * surplusOn(strands[p], state),
    changeOf: (values) => (p, k) => shares[3 * p + k] * (1.5 * (values[4 * p + 3] - values[4 * p + 1])) ** 2,
  };
}

/** What a run on a split mesh shows of the fields within the triangles of `mesh`, which it was split from. */
export class FieldDetail {
  private readonly potentials: Largest[];
  private readonly temperatures: Map<string, Largest>;
  private readonly thermalFactors: Map<string, Largest>;
  private readonly ranges = { ...LEAST_RANGE };

  constructor(
    private readonly mesh: Mesh,
    { system, coupling, stages, trajectory }: Solution,
  ) {
    const blank = (name: string, { elements }: Term): [string, Largest] => [
      name,
      new Largest(readerOf(mesh, system.device.shape.mesh, name, elements)),
    ];
    const regions = system.regions.filter(({ elements }) => !(elements instanceof ExteriorElements));
    const sensitive = regions.filter(({ conductivity }) => conductivity.distribution.property.thermal);
    this.potentials = regions.map(({ name, conductivity }) => blank(name, conductivity)[1]);
    this.temperatures = new Map(coupling?.heat.regions.map(({ name, heatCapacity }) => blank(name, heatCapacity)));
    this.thermalFactors = new Map(sensitive.map(({ name, conductivity }) => blank(name, conductivity)));
    const stride = 2 * Math.ceil(stages.length / (2 * STAGES_SEEN));
    for (const { index } of stages.filter(({ index }) => index % stride === 0 || index === stages.length - 1)) {
      const state = trajectory.at(index);
      const widen = (field: keyof typeof LEAST_RANGE, values: Float64Array): void => {
        const [low, high] = extent(values);
        this.ranges[field] = Math.max(this.ranges[field], high - low);
      };
      widen("potential", state.subarray(0, system.discretization.size));
      for (const own of this.potentials) own.take(own.reader.surplusOf(state));
      if (coupling) {
        const temperature = coupling.temperatureIn(state);
        coupling.warm(state);
        widen("temperature", temperature.subarray(0, -1));
        for (const own of this.temperatures.values()) own.take(own.reader.surplusOf(temperature));
      }
      for (const { name, conductivity } of sensitive) {
        const own = this.thermalFactors.get(name) as Largest;
        own.take(own.reader.changeOf(conductivity.distribution.logFactors));
      }
    }
  }

  get thermalDemands(): Demand[] {
    return [...this.thermalFactors].map(([region, own]) => ({
      cause: `the temperatures in "${region}"`,
      triangles: own.triangles,
      metrics: own.metricsOn(this.mesh, THERMAL_CHANGE ** 2),
    }));
  }

  /** So that the fields are about right everywhere, and not only where a quantity feels them. */
  get pictureDemands(): Demand[] {
    const smallest = PICTURE_DETAIL * spanOf(this.mesh.coordinates);
    const demandOf = (own: Largest, range: number): Demand => ({
      cause: "the pictures",
      triangles: own.triangles,
      metrics: own.metricsOn(this.mesh, PICTURE_ERROR * range, smallest),
    });
    return [
      ...this.potentials.map((own) => demandOf(own, this.ranges.potential)),
      ...[...this.temperatures.values()].map((own) => demandOf(own, this.ranges.temperature)),
    ];
  }

  /** So that a region's temperature nowhere strays from a straight line by more than so many kelvin. */
  straightening(region: string, kelvin: number): Demand {
    const own = this.temperatures.get(region) as Largest;
    return {
      cause: `the temperatures in "${region}"`,
      triangles: own.triangles,
      metrics: own.metricsOn(this.mesh, kelvin),
    };
  }

  /** By how many kelvin the temperature strays from a straight line, on the triangles of a region that touch a point. */
  strayingAt(point: Point, region: string): number {
    const { coordinates, triangles: corners } = this.mesh;
    const own = this.temperatures.get(region) as Largest;
    const touches = (t: number): boolean =>
      [0, 1, 2].some((k) => String(pointOf(coordinates, corners[3 * t + k])) === String(point));
    return maxAbs(
      Array.from(own.triangles, (t, p) => (touches(t) ? maxAbs(own.values.subarray(3 * p, 3 * p + 3)) : 0)),
    );
  }
}

/** How many times too long the worst side is for a demand. */
export function excessOf({ coordinates, triangles: corners }: Mesh, { triangles, metrics }: Demand): number {
  return Math.sqrt(maxAbs(metrics.map((metric, e) => maxAbs(squaresOn(coordinates, corners, triangles[e], metric)))));
}
