import type { Point } from "../base/settings.js";
import { sumOf } from "../base/vectors.js";
import type { System } from "../eqs/system.js";
import { Bins } from "../geometry/bins.js";
import { areaInDisc, isClearOfDisc, isInDisc } from "../geometry/disc.js";
import { Elements } from "../geometry/elements.js";
import { pointOf, signedArea } from "../geometry/mesh.js";
import { cornersOf } from "../kernels/routines.js";
import { Peak, type Samples } from "./peak.js";
import { defineQuantity, type Partials } from "./quantity.js";

/** The elements that a disc meets, those on its rim first. */
interface Disc {
  elements: Int32Array;
  areas: Float64Array;
  /** Per element on the rim, the derivatives of its area in the disc by its six corner coordinates. */
  slopes: Float64Array;
  area: number;
}

/** The mean field strength over the region's part of a disc about each of its nodes. Discs are cut out on demand. */
class RegionDiscs implements Samples {
  private readonly elements: Elements;
  private readonly centres: Int32Array;
  private readonly bins: Bins;
  private readonly binOf: Int32Array;
  private readonly discs: (Disc | undefined)[];
  private readonly scratch = [new Float64Array(6), new Float64Array(6)];

  constructor(
    private readonly system: System,
    region: string,
    private readonly radius: number,
  ) {
    const { coordinates, device, discretization } = system;
    const corners = cornersOf(device.shape.mesh.triangles, device.shape.mesh.regions.get(region) as Int32Array);
    const dofs = corners.map((node) => discretization.dofOf[node]);
    this.elements = new Elements(corners, dofs, coordinates, device.symmetry);
    this.centres = Int32Array.from(new Set(corners));
    this.bins = new Bins(coordinates, corners, 3, radius);
    this.binOf = this.centres.map((node) => this.bins.binAt(coordinates[2 * node], coordinates[2 * node + 1]));
    this.discs = new Array(this.centres.length);
  }

  valuesAt(potential: Float64Array, known: number, share: number): Float64Array {
    const { elements, bins, centres } = this;
    elements.takeField(potential);
    const { field } = elements;
    let hottest = 0;
    for (let e = 1; e < field.length; e++) if (field[e] > field[hottest]) hottest = e;
    const floor = share * Math.max(known, this.meanOver(centres.indexOf(elements.corners[3 * hottest])));

    // A mean cannot reach the floor unless one of its elements does.
    const isHot = new Uint8Array(bins.count);
    const mark = (bin: number): void => {
      isHot[bin] = 1;
    };
    for (let e = 0; e < field.length; e++) if (field[e] >= floor * (1 - 1e-9)) bins.forEachBinOf(e, mark);
    const values = new Float64Array(centres.length);
    for (let k = 0; k < values.length; k++) if (isHot[this.binOf[k]]) values[k] = this.meanOver(k);
    return values;
  }

  addDerivatives(_potential: Float64Array, weights: Float64Array, { potential, nodes }: Partials): void {
    const { elements } = this;
    const { field, fieldX, fieldY, corners } = elements;
    const byField = new Float64Array(elements.count);
    const byArea = new Float64Array(elements.count);
    weights.forEach((weight, sample) => {
      if (weight === 0) return;
      const { elements: met, areas, slopes, area } = this.discAt(sample);
      const mean = this.meanOver(sample);
      for (let k = 0; k < met.length; k++) {
        const e = met[k];
        const pull = (weight * (field[e] - mean)) / area;
        byField[e] += (weight * areas[k]) / area;
        if (6 * k >= slopes.length) byArea[e] += pull * areas[k];
        for (let c = 0; nodes && c < 6 && 6 * k < slopes.length; c++) {
          nodes[2 * corners[3 * e + (c >> 1)] + (c & 1)] += pull * slopes[6 * k + c];
          nodes[2 * this.centres[sample] + (c & 1)] -= pull * slopes[6 * k + c];
        }
      }
    });
    for (let e = 0; e < elements.count; e++) {
      if (byField[e] === 0 || field[e] === 0) continue;
      const x = (byField[e] * fieldX[e]) / field[e];
      const y = (byField[e] * fieldY[e]) / field[e];
      elements.scatter(e, x, y, potential);
      if (!nodes) continue;
      elements.scatterToNodes(e, byArea[e] - x * fieldX[e], -y * fieldX[e], nodes, 0);
      elements.scatterToNodes(e, -x * fieldY[e], byArea[e] - y * fieldY[e], nodes, 1);
    }
  }

  placeOf(sample: number): Point {
    return pointOf(this.system.coordinates, this.centres[sample]);
  }

  private meanOver(sample: number): number {
    const { elements, areas, area } = this.discAt(sample);
    const { field } = this.elements;
    let sum = 0;
    for (let k = 0; k < elements.length; k++) sum += areas[k] * field[elements[k]];
    return sum / area;
  }

  private discAt(sample: number): Disc {
    this.discs[sample] ??= this.cutDisc(this.centres[sample], this.bins.itemsIn(this.binOf[sample]));
    return this.discs[sample];
  }

  private cutDisc(centre: number, candidates: Int32Array): Disc {
    const xy = this.system.coordinates;
    const { corners } = this.elements;
    const rim: number[] = [];
    const inside: number[] = [];
    const areas: number[] = [];
    const rimSlopes: number[] = [];
    const [offsets, slopes] = this.scratch;
    for (let k = 0; k < candidates.length; k++) {
      const e = candidates[k];
      for (let c = 0; c < 6; c++) offsets[c] = xy[2 * corners[3 * e + (c >> 1)] + (c & 1)] - xy[2 * centre + (c & 1)];
      if (isClearOfDisc(offsets, this.radius)) continue;
      if (isInDisc(offsets, this.radius)) {
        inside.push(e);
        continue;
      }
      const area = areaInDisc(offsets, this.radius, slopes);
      if (area <= 0) continue;
      rim.push(e);
      areas.push(area);
      for (let c = 0; c < 6; c++) rimSlopes.push(slopes[c]);
    }
    for (const e of inside) areas.push(signedArea(xy, corners, e));
    return {
      elements: new Int32Array(rim.concat(inside)),
      areas: new Float64Array(areas),
      slopes: new Float64Array(rimSlopes),
      area: sumOf(areas),
    };
  }
}

export const maxField = defineQuantity({
  doc: "The largest field strength in a region over all steps, averaged over the region's part of a disc.",
  settings: {
    region: { type: "region", doc: "The region." },
    radius: { type: "length", above: 0, plausible: [0, 0.1], doc: "The radius of the disc." },
  },
  dimension: "field",
  positive: true,
  maximum: true,
  create: ({ region, radius }, system, sharpness) => new Peak(new RegionDiscs(system, region, radius), sharpness),
});
