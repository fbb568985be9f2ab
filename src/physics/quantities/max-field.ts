/**
 * The largest mean of the field strength over a disc, which stays finite at a singular point. There is a disc about
 * each node. A tree of boxes sums the triangles that lie wholly inside it, and only those on its rim are cut. Discs
 * that cannot come near the peak are skipped. The finer a mesh is, the more discs it has and the more triangles each
 * cuts, so on a large one they are thinned out.
 */

import type { Point } from "../../base/settings.js";
import { times } from "../../base/vectors.js";
import { Bins } from "../../device/geometry/bins.js";
import { BoxTree } from "../../device/geometry/box-tree.js";
import { type Disc, Discs } from "../../device/geometry/discs.js";
import { pointOf } from "../../device/geometry/mesh.js";
import { cornersOf } from "../../numerics/kernels/routines.js";
import type { System } from "../electric/system.js";
import { Elements } from "../terms/elements.js";
import { Peak } from "./peak.js";
import { defineQuantity, type Partials } from "./quantity.js";
import { type Links, linksAmong, type Samples, type Summit } from "./samples.js";
import { Thinning } from "./thinning.js";
import { samplesWithin, withinSetting } from "./zone.js";

/** In a region with more nodes than this, the discs are thinned out to about so many along one radius. */
const THINNED = { above: 20_000, perRadius: 6 };

/** The nodes of some triangles, in the order in which they first occur. */
function nodesOf(corners: Int32Array, count: number): Int32Array {
  const [isSeen, nodes] = [new Uint8Array(count), new Int32Array(Math.min(count, corners.length))];
  let found = 0;
  for (let k = 0; k < corners.length; k++) {
    if (!isSeen[corners[k]]) nodes[found++] = corners[k];
    isSeen[corners[k]] = 1;
  }
  return nodes.subarray(0, found);
}

/** The mean field strength over the region's part of a disc about each of its nodes. */
export class RegionDiscs implements Samples {
  readonly count: number;
  readonly isDear = true;
  private readonly elements: Elements;
  private readonly centres: Int32Array;
  private readonly bins: Bins;
  private readonly binOf: Int32Array;
  private readonly tree: BoxTree;
  private readonly discs: Discs;
  /** For each branch, the integral of the present field over it. */
  private readonly integrals: Float64Array;
  /** Within a box: the discs that count, those that are always needed, and one that counts at a corner of each element. */
  private confined: { inner: number[]; rim: number[]; seeds: Int32Array } | undefined;
  private thinned: Thinning | undefined;
  private latest: Float64Array = new Float64Array();

  constructor(
    private readonly system: System,
    region: string,
    private readonly radius: number,
    private readonly thinsAbove: number = THINNED.above,
  ) {
    const { coordinates, device, discretization } = system;
    const { mesh } = device.shape;
    const members = mesh.regions.get(region) as Int32Array;
    const corners = cornersOf(mesh.triangles, members);
    const dofs = corners.map((node) => discretization.dofOf[node]);
    this.elements = new Elements(corners, dofs, coordinates, device.symmetry, system.memory);
    this.centres = nodesOf(corners, coordinates.length / 2);
    this.bins = new Bins(coordinates, corners, 3, radius);
    this.binOf = this.centres.map((node) => this.bins.binAt(coordinates[2 * node], coordinates[2 * node + 1]));
    this.tree = new BoxTree(coordinates, corners, members, mesh.coordinates);
    this.discs = new Discs(coordinates, corners, this.tree, radius);
    this.integrals = new Float64Array(this.tree.size);
    this.count = this.centres.length;
  }

  links(): Links {
    return linksAmong(this.centres, this.elements.corners);
  }

  bridgedLinks(): Links {
    return { ...this.links(), pairs: this.thinning?.pairs };
  }

  addByPlace(sample: number, axis: number, amount: number, nodes: Float64Array): void {
    nodes[2 * this.centres[sample] + axis] += amount;
  }

  confine(inner: number[], rim: number[]): void {
    const { corners, count } = this.elements;
    const sampleOf = new Int32Array(this.system.coordinates.length / 2).fill(-1);
    for (const sample of inner) sampleOf[this.centres[sample]] = sample;
    const seeds = new Int32Array(count).map((_, e) => sampleOf[corners[3 * e]]);
    this.confined = { inner, rim: [...new Set(rim)], seeds };
  }

  valuesAt(potential: Float64Array, known: number, share: number): Float64Array {
    const { elements, bins, binOf, centres, confined } = this;
    const leaders = this.thinning?.leaders;
    elements.takeField(potential);
    const { field } = elements;
    this.tree.sum(this.discs.areas, field, this.integrals);
    let hottest = -1;
    for (let e = 0; e < field.length; e++)
      if ((hottest < 0 || field[e] > field[hottest]) && !(confined && confined.seeds[e] < 0)) hottest = e;
    const seed = confined ? confined.seeds[hottest] : centres.indexOf(elements.corners[3 * hottest]);
    const floor = share * Math.max(known, hottest < 0 ? 0 : this.meanOver(leaders?.[seed] ?? seed));

    // A mean cannot reach the floor unless one of its elements does.
    const isHot = new Uint8Array(bins.count);
    const mark = (bin: number): void => {
      isHot[bin] = 1;
    };
    for (let e = 0; e < field.length; e++) if (field[e] > floor * (1 - 1e-9)) bins.forEachBinOf(e, mark);
    const isTaken = new Uint8Array(centres.length);
    for (let i = 0, count = confined?.inner.length ?? centres.length; i < count; i++) {
      const k = confined ? confined.inner[i] : i;
      if (isHot[binOf[k]]) isTaken[leaders ? leaders[k] : k] = 1;
    }
    for (const k of confined?.rim ?? []) isTaken[k] = 1;
    const values = new Float64Array(centres.length);
    for (let k = 0; k < values.length; k++) if (isTaken[k]) values[k] = this.meanOver(k);
    this.latest = values;
    return values;
  }

  summitsAbove(floor: number): Summit[] {
    return this.thinning?.summitsAbove(floor, this.latest, (sample) => this.meanOver(sample)) ?? [];
  }

  addDerivatives(_potential: Float64Array, weights: Float64Array, { potential, nodes }: Partials): void {
    const { elements, discs } = this;
    const { field, fieldX, fieldY, corners } = elements;
    // Over the discs that hold an element whole: the sum of weight / area, and that of weight · mean / area.
    const [shares, means] = times(2, () => new Float64Array(elements.count));
    const [branchShares, branchMeans] = times(2, () => new Float64Array(this.tree.size));
    const byField = new Float64Array(elements.count);
    weights.forEach((weight, sample) => {
      if (weight === 0) return;
      const centre = this.centres[sample];
      const disc = discs.about(centre);
      const { items, areas } = disc;
      const [share, mean] = [weight / disc.area, this.meanIn(disc)];
      for (let k = disc.start; k < disc.rim; k++) {
        branchShares[items[k]] += share;
        branchMeans[items[k]] += share * mean;
      }
      for (let k = disc.rim; k < disc.end; k++) {
        const e = items[k];
        if (areas[k] === discs.areas[e]) {
          shares[e] += share;
          means[e] += share * mean;
          continue;
        }
        byField[e] += share * areas[k];
        if (!nodes) continue;
        const slopes = discs.slopesOf(e, centre);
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
      byField[e] += shares[e] * discs.areas[e];
      if (byField[e] === 0 || field[e] === 0) continue;
      const byArea = (shares[e] * field[e] - means[e]) * discs.areas[e];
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

  /** It is made on first use, when any box is known. */
  private get thinning(): Thinning | undefined {
    if (this.thinned || this.count <= this.thinsAbove) return this.thinned;
    const drawn = this.system.device.shape.mesh.coordinates;
    const places = new Float64Array(2 * this.count).map((_, k) => drawn[2 * this.centres[k >> 1] + (k & 1)]);
    const nodes = this.confined?.inner ?? this.centres.keys();
    this.thinned = new Thinning(places, this.links().triangles as Int32Array, this.radius / THINNED.perRadius, nodes);
    return this.thinned;
  }

  private meanOver(sample: number): number {
    return this.meanIn(this.discs.about(this.centres[sample]));
  }

  private meanIn({ items, areas, start, rim, end, area }: Disc): number {
    const { integrals } = this;
    const { field } = this.elements;
    let sum = 0;
    for (let k = start; k < rim; k++) sum += integrals[items[k]];
    for (let k = rim; k < end; k++) sum += areas[k] * field[items[k]];
    return sum / area;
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
