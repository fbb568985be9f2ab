/**
 * The largest mean of the field strength over a disc, which stays finite at a singular point. There is a disc about
 * each node. A tree of boxes sums the triangles that lie wholly inside it, and only those on its rim are cut. Discs
 * that cannot come near the peak are skipped.
 */

import type { Point } from "../../base/settings.js";
import { sumOf, times } from "../../base/vectors.js";
import { Bins } from "../../device/geometry/bins.js";
import { BoxTree } from "../../device/geometry/box-tree.js";
import { areaInDisc, isClearOfDisc, isInDisc } from "../../device/geometry/disc.js";
import { pointOf, signedArea } from "../../device/geometry/mesh.js";
import { cornersOf } from "../../numerics/kernels/routines.js";
import type { System } from "../electric/system.js";
import { Elements } from "../terms/elements.js";
import { Peak } from "./peak.js";
import { defineQuantity, type Partials } from "./quantity.js";
import { type Links, linksAmong, type Samples } from "./samples.js";
import { samplesWithin, withinSetting } from "./zone.js";

/** Discs are kept for later steps up to so many pieces in all, which take about 200 MB. */
const MOST_KEPT = 1e7;

/** What a disc covers: whole branches of the tree, and some elements in whole or in part. */
interface Disc {
  branches: number[];
  elements: number[];
  areas: number[];
  area: number;
}

/** The mean field strength over the region's part of a disc about each of its nodes. Discs are cut out on demand. */
class RegionDiscs implements Samples {
  readonly count: number;
  readonly isDear = true;
  private readonly elements: Elements;
  private readonly centres: Int32Array;
  private readonly bins: Bins;
  private readonly binOf: Int32Array;
  private readonly tree: BoxTree;
  private readonly areas: Float64Array;
  /** For each branch, its area and the integral of the present field over it. */
  private readonly branchAreas: Float64Array;
  private readonly integrals: Float64Array;
  private readonly discs: (Disc | undefined)[];
  private kept = 0;
  /** Within a box: the discs that count, those that are always needed, and one that counts at a corner of each element. */
  private confined: { inner: number[]; rim: number[]; seeds: Int32Array } | undefined;
  private readonly scratch = [new Float64Array(6), new Float64Array(6)];

  constructor(
    private readonly system: System,
    region: string,
    private readonly radius: number,
  ) {
    const { coordinates, device, discretization } = system;
    const { mesh } = device.shape;
    const members = mesh.regions.get(region) as Int32Array;
    const corners = cornersOf(mesh.triangles, members);
    const dofs = corners.map((node) => discretization.dofOf[node]);
    this.elements = new Elements(corners, dofs, coordinates, device.symmetry, system.memory);
    this.centres = Int32Array.from(new Set(corners));
    this.bins = new Bins(coordinates, corners, 3, radius);
    this.binOf = this.centres.map((node) => this.bins.binAt(coordinates[2 * node], coordinates[2 * node + 1]));
    this.tree = new BoxTree(coordinates, corners, members, mesh.coordinates);
    this.areas = new Float64Array(members.length).map((_, e) => signedArea(coordinates, corners, e));
    this.integrals = new Float64Array(this.tree.size);
    this.branchAreas = this.tree.sum(this.areas, this.areas.slice().fill(1), this.integrals.slice());
    this.count = this.centres.length;
    this.discs = new Array(this.count);
  }

  links(): Links {
    return linksAmong(this.centres, this.elements.corners);
  }

  addByPlace(sample: number, axis: number, amount: number, nodes: Float64Array): void {
    nodes[2 * this.centres[sample] + axis] += amount;
  }

  confine(inner: number[], rim: number[]): void {
    const { corners, count } = this.elements;
    const sampleOf = new Map(inner.map((sample) => [this.centres[sample], sample]));
    const seeds = new Int32Array(count).map((_, e) => sampleOf.get(corners[3 * e]) ?? -1);
    this.confined = { inner, rim: [...new Set(rim)], seeds };
  }

  valuesAt(potential: Float64Array, known: number, share: number): Float64Array {
    const { elements, bins, centres, confined } = this;
    elements.takeField(potential);
    const { field } = elements;
    this.tree.sum(this.areas, field, this.integrals);
    let hottest = -1;
    for (let e = 0; e < field.length; e++)
      if ((hottest < 0 || field[e] > field[hottest]) && !(confined && confined.seeds[e] < 0)) hottest = e;
    const seed = confined ? confined.seeds[hottest] : centres.indexOf(elements.corners[3 * hottest]);
    const floor = share * Math.max(known, hottest < 0 ? 0 : this.meanOver(seed));

    // A mean cannot reach the floor unless one of its elements does.
    const isHot = new Uint8Array(bins.count);
    const mark = (bin: number): void => {
      isHot[bin] = 1;
    };
    for (let e = 0; e < field.length; e++) if (field[e] >= floor * (1 - 1e-9)) bins.forEachBinOf(e, mark);
    const values = new Float64Array(centres.length);
    for (const k of confined?.inner ?? values.keys()) if (isHot[this.binOf[k]]) values[k] = this.meanOver(k);
    for (const k of confined?.rim ?? []) values[k] = this.meanOver(k);
    return values;
  }

  addDerivatives(_potential: Float64Array, weights: Float64Array, { potential, nodes }: Partials): void {
    const { elements } = this;
    const { field, fieldX, fieldY, corners } = elements;
    // Over the discs that hold an element whole: the sum of weight / area, and that of weight · mean / area.
    const [shares, means] = times(2, () => new Float64Array(elements.count));
    const [branchShares, branchMeans] = times(2, () => new Float64Array(this.tree.size));
    const byField = new Float64Array(elements.count);
    weights.forEach((weight, sample) => {
      if (weight === 0) return;
      const { branches, elements: met, areas, area } = this.discAt(sample);
      const [share, mean, centre] = [weight / area, this.meanOver(sample), this.centres[sample]];
      for (const branch of branches) {
        branchShares[branch] += share;
        branchMeans[branch] += share * mean;
      }
      for (let k = 0; k < met.length; k++) {
        const e = met[k];
        if (areas[k] === this.areas[e]) {
          shares[e] += share;
          means[e] += share * mean;
          continue;
        }
        byField[e] += share * areas[k];
        if (!nodes) continue;
        const slopes = this.scratch[1];
        areaInDisc(this.offsetsOf(e, centre), this.radius, slopes);
        for (let c = 0; c < 6; c++) {
          const pull = share * (field[e] - mean) * slopes[c];
          nodes[2 * corners[3 * e + (c >> 1)] + (c & 1)] += pull;
          nodes[2 * centre + (c & 1)] -= pull;
        }
      }
    });
    this.tree.spread(branchShares, shares);
    this.tree.spread(branchMeans, means);
    for (let e = 0; e < elements.count; e++) {
      byField[e] += shares[e] * this.areas[e];
      if (byField[e] === 0 || field[e] === 0) continue;
      const byArea = (shares[e] * field[e] - means[e]) * this.areas[e];
      const x = (byField[e] * fieldX[e]) / field[e];
      const y = (byField[e] * fieldY[e]) / field[e];
      elements.scatter(e, x, y, potential);
      if (!nodes) continue;
      elements.scatterToNodes(e, byArea - x * fieldX[e], -y * fieldX[e], nodes, 0);
      elements.scatterToNodes(e, -x * fieldY[e], byArea - y * fieldY[e], nodes, 1);
    }
  }

  placeOf(sample: number): Point {
    return pointOf(this.system.coordinates, this.centres[sample]);
  }

  private meanOver(sample: number): number {
    const { branches, elements, areas, area } = this.discAt(sample);
    const { field } = this.elements;
    let sum = 0;
    for (let k = 0; k < branches.length; k++) sum += this.integrals[branches[k]];
    for (let k = 0; k < elements.length; k++) sum += areas[k] * field[elements[k]];
    return sum / area;
  }

  private discAt(sample: number): Disc {
    const known = this.discs[sample];
    if (known) return known;
    const disc = this.cutDisc(this.centres[sample]);
    this.kept += disc.branches.length + disc.elements.length;
    if (this.kept <= MOST_KEPT) this.discs[sample] = disc;
    return disc;
  }

  private cutDisc(centre: number): Disc {
    const { radius, system } = this;
    const [branches, candidates, elements, areas]: number[][] = [[], [], [], []];
    this.tree.search(system.coordinates[2 * centre], system.coordinates[2 * centre + 1], radius, branches, candidates);
    for (const e of candidates) {
      const offsets = this.offsetsOf(e, centre);
      if (isClearOfDisc(offsets, radius)) continue;
      const area = isInDisc(offsets, radius) ? this.areas[e] : areaInDisc(offsets, radius, this.scratch[1]);
      if (area <= 0) continue;
      elements.push(e);
      areas.push(area);
    }
    return { branches, elements, areas, area: branches.reduce((sum, b) => sum + this.branchAreas[b], sumOf(areas)) };
  }

  /** x and y of an element's corners, seen from a node. */
  private offsetsOf(element: number, centre: number): Float64Array {
    const xy = this.system.coordinates;
    const offsets = this.scratch[0];
    for (let c = 0; c < 6; c++)
      offsets[c] = xy[2 * this.elements.corners[3 * element + (c >> 1)] + (c & 1)] - xy[2 * centre + (c & 1)];
    return offsets;
  }
}

export const maxField = defineQuantity({
  doc: "The largest field strength in a region over all steps, averaged over the region's part of a disc.",
  settings: {
    region: { type: "region", doc: "The region." },
    radius: { type: "length", above: 0, plausible: [0, 0.1], doc: "The radius of the disc." },
    within: withinSetting,
  },
  dimension: "field",
  positive: true,
  maximum: true,
  create: ({ region, radius, within }, system, sharpness) =>
    new Peak(samplesWithin(within, new RegionDiscs(system, region, radius)), sharpness),
});
