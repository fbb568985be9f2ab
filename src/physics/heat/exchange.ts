import { mapValues, sumOf } from "../../base/vectors.js";
import { centreOf, distance, girthOf, signedArea, spanOf } from "../../device/geometry/mesh.js";
import { outlineOf } from "../../device/geometry/paths.js";
import { levelAt } from "../../device/waveforms/cycle.js";
import { cornersOf, lookUp, maxNorm } from "../../numerics/kernels/routines.js";
import type { Body, Boundary } from "./body.js";
import type { HeatLayout } from "./layout.js";

/** A given temperature is a conductance to it, this many times that of the elements there. */
export const HOLDING = 1e10;

type Values = Record<keyof Boundary, number>;

/** The heat that one boundary brings in. It is lumped at the ends of its sides, or at the corners of its triangles. */
export class Exchange {
  readonly vertices: Int32Array;
  private readonly nodes: Int32Array;
  private readonly isCurve: boolean;
  private readonly sizes: Float64Array;
  private readonly nudged = new WeakMap<Float64Array, { step: number; sizes: Float64Array[] }>();

  constructor(
    name: string,
    readonly boundary: Boundary,
    private readonly body: Body,
    private readonly layout: HeatLayout,
    private readonly coordinates: Float64Array,
  ) {
    const { curves, regions, triangles } = body.shape.mesh;
    const { vertexOf } = layout;
    const [ends, region] = [curves.get(name), layout.regions.find((own) => own.name === name)];
    this.isCurve = ends !== undefined || !region;
    // A region that conducts no heat itself acts through its outline.
    const sides =
      ends ??
      (region
        ? undefined
        : Int32Array.from(outlineOf(vertexOf.length, cornersOf(triangles, regions.get(name) as Int32Array))));
    this.nodes =
      sides?.filter((node, k) => vertexOf[node] >= 0 && vertexOf[sides[k ^ 1]] >= 0) ?? (region?.corners as Int32Array);
    this.vertices = sides ? lookUp(vertexOf, this.nodes) : (region?.vertices as Int32Array);
    this.sizes = this.sizesAt(coordinates);
  }

  /** Adds what the inflow at each vertex falls by per kelvin. */
  addConductances(nodal: Float64Array): void {
    const { temperature, transfer = 0 } = this.boundary;
    this.vertices.forEach((vertex, k) => {
      nodal[vertex] +=
        temperature === undefined ? transfer * this.sizes[k] : HOLDING * this.layout.conductances[vertex];
    });
  }

  addInflow(time: number, temperature: Float64Array, nodal: Float64Array): void {
    this.add(1, this.valuesAt(time), this.sizes, temperature, nodal);
  }

  /** The inflow is linear in each of its values, so a difference is exact. */
  addRateBy(key: keyof Boundary, time: number, temperature: Float64Array, nodal: Float64Array): void {
    const values = this.valuesAt(time);
    const step = Math.abs(values[key]) || 1;
    this.add(1 / step, { ...values, [key]: values[key] + step }, this.sizes, temperature, nodal);
    this.add(-1 / step, values, this.sizes, temperature, nodal);
  }

  addRateAlong(velocity: Float64Array, time: number, temperature: Float64Array, nodal: Float64Array): void {
    if (this.boundary.temperature !== undefined) return;
    const { coordinates } = this;
    if (!this.nudged.has(velocity)) {
      const step = (1e-7 * spanOf(coordinates)) / (maxNorm(velocity) || 1);
      this.nudged.set(velocity, {
        step,
        sizes: [step, -step].map((by) => this.sizesAt(coordinates.map((at, k) => at + by * velocity[k]))),
      });
    }
    const { step, sizes } = this.nudged.get(velocity) as { step: number; sizes: Float64Array[] };
    for (const side of [0, 1]) this.add((0.5 - side) / step, this.valuesAt(time), sizes[side], temperature, nodal);
  }

  private valuesAt(time: number): Values {
    const { temperature = 0, transfer = 0, ambient = 0, flux = 0, power = 0 } = this.boundary;
    return mapValues({ temperature, transfer, ambient, flux, power }, (level) => levelAt(level, time)) as Values;
  }

  private add(
    factor: number,
    values: Values,
    sizes: Float64Array,
    temperature: Float64Array,
    nodal: Float64Array,
  ): void {
    const { vertices, layout } = this;
    const isHeld = this.boundary.temperature !== undefined;
    const density = values.flux + (values.power && values.power / sumOf(sizes));
    for (let k = 0; k < vertices.length; k++) {
      const own = temperature[vertices[k]];
      nodal[vertices[k]] +=
        factor *
        (isHeld
          ? HOLDING * layout.conductances[vertices[k]] * (values.temperature - own)
          : sizes[k] * (density + values.transfer * (values.ambient - own)));
    }
  }

  /** The area or the volume that belongs to each entry of `nodes`. */
  private sizesAt(xy: Float64Array): Float64Array {
    const { nodes } = this;
    const { radial, factor } = this.body.symmetry;
    return Float64Array.from(nodes, (node, k) => {
      if (this.isCurve) return factor * distance(xy, node, nodes[k ^ 1]) * girthOf(xy, node, nodes[k ^ 1], radial);
      const e = Math.floor(k / 3);
      return (factor * signedArea(xy, nodes, e) * (radial === undefined ? 1 : centreOf(xy, nodes, e, radial))) / 3;
    });
  }
}
