import type { Point } from "../base/settings.js";
import { takeMeans } from "../coupling/coupling.js";
import type { Device } from "../eqs/device.js";
import { Elements } from "../geometry/elements.js";
import { cornersOf } from "../geometry/mesh.js";
import { outlineOf } from "../geometry/paths.js";
import { Medium, roomFor } from "../materials/medium.js";
import type { Problem, Solution } from "../model/model.js";
import { settingsOfType } from "../quantities/quantity.js";
import { type Drawing, packIntegers, packReals } from "../run-format/fields.js";
import { concatenate } from "../sparse/graph.js";

function cornersByRegion({ shape: { mesh }, materials }: Device): Int32Array[] {
  return Object.keys(materials).map((name) => cornersOf(mesh.triangles, mesh.regions.get(name) as Int32Array));
}

/** The triangles that have a material, region by region, and the region of each. */
export function materialTriangles(device: Device): { triangles: Int32Array; regionOf: Int32Array } {
  const corners = cornersByRegion(device);
  return {
    triangles: concatenate(corners),
    regionOf: concatenate(corners.map((set, region) => new Int32Array(set.length / 3).fill(region))),
  };
}

export function drawingOf(device: Device, coordinates: Float64Array, quantities: Problem["quantities"]): Drawing {
  const { mesh } = device.shape;
  const { triangles, regionOf } = materialTriangles(device);
  return {
    coordinates: packReals(coordinates),
    triangles: packIntegers(triangles),
    regionOf: packIntegers(regionOf),
    regions: Object.keys(device.materials),
    radial: device.symmetry.radial,
    electrodes: device.electrodes.map(({ name }) => {
      const curve = mesh.curves.get(name);
      if (curve) return { name, ends: packIntegers(curve) };
      const body = cornersOf(mesh.triangles, mesh.regions.get(name) as Int32Array);
      return { name, ends: packIntegers(outlineOf(coordinates.length / 2, body)), triangles: packIntegers(body) };
    }),
    probes: Object.entries(quantities).flatMap(([name, spec]) =>
      settingsOfType<Point>(spec, "point").map((point) => ({ name, point })),
    ),
  };
}

/** Field and conductivity on all triangles, condensed ones too, in the order of `materialTriangles`. */
export class ElementFields {
  readonly media: Medium[];

  constructor(device: Device, coordinates: Float64Array) {
    const { symmetry, temperature, materials } = device;
    const names = Object.keys(materials);
    this.media = cornersByRegion(device).map((corners, r) => {
      const site = { region: names[r], corners, coordinates, radial: symmetry.radial, temperature };
      return new Medium(
        new Elements(corners, corners, coordinates, symmetry, roomFor([materials[names[r]].conductivity])),
        new Int32Array(),
        materials[names[r]].conductivity,
        site,
      );
    });
  }

  /** Evaluates a run's stage, and gives the potential of each node. */
  take({ system, coupling, trajectory }: Solution, stage: number): Float64Array {
    const state = trajectory.at(stage);
    const potential = system.discretization.atNodes(state);
    Object.keys(system.device.materials).forEach((name, r) => {
      const medium = this.media[r];
      const vertices = coupling?.heat.layout.regions.find((region) => region.name === name)?.vertices;
      if (coupling && vertices)
        medium.warm(takeMeans(coupling.temperatureIn(state), vertices, 1, new Float64Array(medium.elements.count)));
      medium.elements.takeField(potential);
      medium.update(1);
    });
    return potential;
  }

  gather(pick: (medium: Medium, element: number, region: number) => number): Float32Array {
    const values = new Float32Array(this.media.reduce((sum, { elements }) => sum + elements.count, 0));
    let at = 0;
    this.media.forEach((medium, region) => {
      for (let e = 0; e < medium.elements.count; e++) values[at++] = pick(medium, e, region);
    });
    return values;
  }

  get field(): Float32Array {
    return this.gather(({ elements }, e) => elements.field[e]);
  }

  get lossDensity(): Float32Array {
    return this.gather(({ elements, secant }, e) => (secant[e] / elements.volume[e]) * elements.field[e] ** 2);
  }
}
