import type { Side } from "../../device/materials/material.js";
import { type Span, steepnessOf, takeLosses } from "../../numerics/kernels/routines.js";
import { bulkNames } from "../../physics/electric/device.js";
import type { Region } from "../../physics/electric/system.js";
import type { Solution } from "../../physics/model/model.js";
import { type MaterialTriangles, materialTriangles } from "./device-drawing.js";

/** Field and conductivity of a run on all triangles that have a material, condensed ones too. */
export class ElementFields implements MaterialTriangles {
  readonly triangles: Int32Array;
  readonly regionOf: Int32Array;
  /** Each region's triangles among them, and its terms unless it is condensed. */
  readonly regions: (Span & { name: string; terms?: Region })[];
  /** At each node, as of the last `take`. */
  potential: Float64Array = new Float64Array();

  constructor(private readonly run: Solution) {
    const { device, regions } = run.system;
    ({ triangles: this.triangles, regionOf: this.regionOf } = materialTriangles(device));
    let end = 0;
    this.regions = bulkNames(device).map((name) => {
      const first = end;
      end += (device.shape.mesh.regions.get(name) as Int32Array).length;
      return { name, first, end, terms: regions.find((region) => region.name === name) };
    });
  }

  /** Moves the run's terms to a stage, and returns its state. */
  moveTo(stage: number): Float64Array {
    const { system, coupling, trajectory } = this.run;
    const state = trajectory.at(stage);
    coupling?.warm(state);
    system.updateAll(state);
    return state;
  }

  take(stage: number): this {
    this.potential = this.run.system.discretization.atNodes(this.moveTo(stage));
    return this;
  }

  get field(): Float64Array {
    return steepnessOf(this.run.system.coordinates, this.triangles, this.potential);
  }

  get conductivity(): Float64Array {
    return this.property("conductivity");
  }

  get permittivity(): Float64Array {
    return this.property("permittivity");
  }

  lossDensity(field: Float64Array = this.field): Float64Array {
    const { conductivity: density } = this;
    takeLosses(density, density, field);
    return density;
  }

  private property(side: Side): Float64Array {
    const values = new Float64Array(this.regionOf.length);
    for (const { name, first, end, terms } of this.regions) {
      const { factor, parameters } = this.run.system.device.materials[name][side];
      if (!terms) values.fill(factor * (parameters.value as number), first, end);
      else for (let e = 0; e < end - first; e++) values[first + e] = terms[side].secant[e] / terms.elements.volume[e];
    }
    return values;
  }
}
