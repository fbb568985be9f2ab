/**
 * Linear formulas for the field on a curve. An element's own field is right to first order only, so the normal part is
 * taken from the flux into each node, which is right to second order. Those fluxes scatter on an uneven mesh, and each
 * is replaced by a fit along the curve. The tangential part is a difference of the potential.
 */

import { Matrix, solve } from "ml-matrix";
import { SolveError } from "../../base/errors.js";
import { clamp } from "../../base/vectors.js";
import { type CurveSide, type Fan, Neighbourhood } from "../../device/geometry/curve-sides.js";
import {
  centreOf,
  distance,
  type Mesh,
  nodesOfGroup,
  regionIndices,
  signedArea,
  spanOf,
} from "../../device/geometry/mesh.js";
import { pow } from "../../numerics/kernels/elementary.js";
import type { Device } from "../electric/device.js";

/**
 * A mean of the normal field: ∫ grad φ · grad ψ over some triangles, divided by ∫ ψ over some sides. With the shape
 * function of a node for ψ, that is the node's charge, which is far more accurate than the elements beside it.
 */
export interface Flux {
  terms: { triangle: number; node: number; weight: number }[];
  /** ψ falls from 1 at the first node of each to 0 at the second. */
  sides: [number, number][];
}

/** The field at a node. Its weights are fixed, so that it is smooth while the nodes move. */
export interface Stencil {
  node: number;
  normal: [flux: number, weight: number][];
  tangential: [from: number, to: number, weight: number][];
}

export interface Surface {
  fluxes: Flux[];
  stencils: Stencil[];
  /** The nodes at which the field is singular. */
  corners: number[];
}

/** A flux with the means of 1, s and s² under its ψ, where s runs along the curve from its node, and its area. */
type Datum = { flux: number; moments: number[]; area: number };

const GAUSS = [0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)].map((share, k) => [share, k === 1 ? 4 / 9 : 5 / 18]);

/** Weights that give the value at s = 0 of the quadratic that best fits some data at `offsets`. */
function fitted(data: Datum[], offsets: number[]): number[] {
  if (data.length === 1) return [1];
  const scale = Math.max(...offsets.map(Math.abs));
  const rows = data.map(({ moments: [, first, second] }, j) =>
    [1, (offsets[j] + first) / scale, (offsets[j] ** 2 + 2 * offsets[j] * first + second) / scale ** 2].slice(
      0,
      data.length,
    ),
  );
  const total = data.reduce((sum, { area }) => sum + area, 0);
  const weighted = new Matrix(rows.map((row, j) => row.map((entry) => (entry * data[j].area) / total))).transpose();
  return solve(weighted.mmul(new Matrix(rows)), weighted).getRow(0);
}

const mirrored = (datum: Datum): Datum => ({ ...datum, moments: datum.moments.with(1, -datum.moments[1]) });

class Builder {
  readonly surface: Surface = { fluxes: [], stencils: [], corners: [] };
  private readonly xy: Float64Array;
  private readonly around: Neighbourhood;
  private readonly conductorOf: Int32Array;

  constructor(
    private readonly device: Device,
    ends: Int32Array,
    region: string | undefined,
  ) {
    const { mesh } = device.shape;
    const names = Object.keys(device.materials);
    const regionOf = regionIndices(mesh, names);
    this.xy = mesh.coordinates;
    this.conductorOf = new Int32Array(this.xy.length / 2);
    for (const [index, { name }] of device.electrodes.entries())
      for (const node of nodesOfGroup(mesh, name)) this.conductorOf[node] = index + 1;
    this.around = new Neighbourhood(mesh, regionOf, ends);
    const foils = new Set(
      device.electrodes.flatMap(({ name }) =>
        Array.from(mesh.curves.get(name) ?? [], (node, k) =>
          this.around.keyOf(node, (mesh.curves.get(name) as Int32Array)[k ^ 1]),
        ),
      ),
    );
    for (const curveSide of this.around.sidesAlong(ends, (a, b) => foils.has(this.around.keyOf(a, b))))
      if (region === undefined || names[regionOf[curveSide.fans[0].triangles[0]]] === region) this.add(curveSide);
  }

  private add({ fans, isClosed }: CurveSide): void {
    const last = fans.length - 1;
    const at = (i: number): number => (i + fans.length) % fans.length;
    const isEnd = (i: number): boolean => !isClosed && (i === 0 || i === last);
    const lengths = fans.map(({ node, rims }) => rims.map((rim) => distance(this.xy, node, rim)));
    // Across a boundary that no flux passes, the curve goes on as its mirror image.
    const isMirror = (i: number): boolean => isEnd(i) && this.isNatural(fans[i].node, fans[i].rims[Number(i > 0)]);
    const turns = fans.map(({ angle }, i) => (isMirror(i) ? 2 * angle : angle) - Math.PI);
    const bends = fans.map((_, i) => {
      const own = isEnd(i) && last > 1 ? clamp(i, 1, last - 1) : i;
      return (2 * turns[own]) / (lengths[own][0] + lengths[own][1]);
    });
    const rimsAt = (i: number): number[] => [0, 1].filter((rim) => !isEnd(i) || rim === Number(i === 0));
    const data = fans.map((fan, i) => (!isEnd(i) || isMirror(i) ? this.datumAt(fan, rimsAt(i)) : undefined));
    const reflects = (i: number): boolean =>
      isMirror(i) && Math.abs(turns[i]) < 0.05 + Math.abs(bends[i]) * 2 * lengths[i][Number(i === 0)];
    // Nodal charges scatter by the order of the element size, so the fit takes in more of them as that shrinks.
    const reach = Math.min(last >> 1, clamp(Math.round(Math.sqrt(fans.length) / 2), 2, 8)) || 1;

    fans.forEach((fan, i) => {
      const isAlike = (j: number): boolean => {
        const change = Math.abs(bends[at(j)] - bends[i]);
        return (
          change <= 0.4 * Math.max(Math.abs(bends[at(j)]), Math.abs(bends[i])) ||
          change * Math.min(...lengths[i]) < 0.004
        );
      };
      const window: [datum: Datum, offset: number][] = data[i] ? [[data[i], 0]] : [];
      for (const sign of [-1, 1]) {
        const far = sign > 0 ? 0 : last;
        const most = isClosed || reflects(far) ? reach : Math.max(reach, 2 * reach - Math.abs(i - far));
        for (let [j, way, offset, count] = [i, sign, 0, 0]; count < most; count++) {
          if (!isClosed && j === (way > 0 ? last : 0)) {
            if (!reflects(j) || way !== sign) break;
            way = -way;
            if (data[j]) window.push([mirrored(data[j] as Datum), offset]);
          }
          j = at(j + way);
          if (!isAlike(j)) break;
          offset += sign * lengths[j][Number(way < 0)];
          const datum = data[j];
          if (datum) window.push([way === sign ? datum : mirrored(datum), offset]);
        }
      }
      const used = window.map(([datum]) => datum);
      const normal: Stencil["normal"] =
        used.length > (data[i] ? 0 : 2)
          ? fitted(
              used,
              window.map(([, offset]) => offset),
            ).map((weight, k) => [used[k].flux, weight])
          : [[this.elementFlux(i === 0 ? fan.node : fan.rims[0], i === 0 ? fan.rims[1] : fan.node), 1]];
      const [before, after] = isEnd(i) ? [Number(i === 0), Number(i > 0)] : lengths[i];
      const tangential: Stencil["tangential"] = [
        [fan.rims[0], fan.node, after / (before + after)],
        [fan.node, fan.rims[1], before / (before + after)],
      ];
      this.surface.stencils.push({
        node: fan.node,
        normal,
        tangential: tangential.filter(([, , weight]) => weight > 0),
      });

      const beside = Math.max(
        ...[i - 1, i + 1].map((j) => (isClosed || (j > 0 && j < last) ? Math.abs(turns[at(j)]) : 0)),
      );
      const [own, other] = i === 0 ? [fan.rims[1], fan.rims[0]] : fan.rims;
      const isTriple = isEnd(i) && !isMirror(i) && this.conducts(fan.node, own) !== this.conducts(fan.node, other);
      if (isTriple ? fan.angle > Math.PI / 2 + 0.15 + beside : turns[i] > Math.min(1, 0.1 + 3 * beside))
        this.surface.corners.push(fan.node);
    });
  }

  private conducts(a: number, b: number): boolean {
    return this.conductorOf[a] > 0 && this.conductorOf[b] > 0;
  }

  private isNatural(a: number, b: number): boolean {
    return !this.conducts(a, b) && (this.around.leftOf(a, b) === undefined || this.around.leftOf(b, a) === undefined);
  }

  private volumeOf({ triangles: own }: Fan): number {
    const [{ triangles }, { radial }] = [this.device.shape.mesh, this.device.symmetry];
    return own.reduce(
      (sum, t) =>
        sum + signedArea(this.xy, triangles, t) * (radial === undefined ? 1 : centreOf(this.xy, triangles, t, radial)),
      0,
    );
  }

  /** Where the material varies there is space charge. The nodes inside tell how much of it a node on the curve has caught. */
  private datumAt(fan: Fan, rims: number[]): Datum {
    const { triangles } = this.device.shape.mesh;
    const { radial } = this.device.symmetry;
    const neighbours = new Set(fan.triangles.flatMap((t) => [...triangles.subarray(3 * t, 3 * t + 3)]));
    const inner = [...neighbours]
      .filter((node) => node !== fan.node && !fan.rims.includes(node) && !this.conductorOf[node])
      .map((node) => this.around.fanFrom(node, fan.node, true, () => false))
      .filter(({ angle }) => angle > 2 * Math.PI - 1e-6);
    const share = this.volumeOf(fan) / inner.reduce((sum, own) => sum + this.volumeOf(own), 0);
    const terms = [fan, ...inner].flatMap(({ node, triangles: own }) =>
      own.map((triangle) => ({ triangle, node, weight: node === fan.node ? 1 : -share })),
    );
    const moments = [0, 0, 0];
    for (const rim of rims) {
      const length = distance(this.xy, fan.node, fan.rims[rim]);
      for (const [along, weight] of GAUSS) {
        const radius =
          radial === undefined
            ? 1
            : (1 - along) * this.xy[2 * fan.node + radial] + along * this.xy[2 * fan.rims[rim] + radial];
        for (const power of [0, 1, 2])
          moments[power] += weight * length * (1 - along) * radius * pow((rim ? 1 : -1) * along * length, power);
      }
    }
    const flux = this.surface.fluxes.push({ terms, sides: rims.map((rim) => [fan.node, fan.rims[rim]]) }) - 1;
    return { flux, area: moments[0], moments: moments.map((moment) => moment / moments[0]) };
  }

  /** The field of the element beside a side, for a stretch too short for anything better. */
  private elementFlux(from: number, to: number): number {
    const triangle = this.around.leftOf(from, to) as number;
    const terms = [from, to].map((node) => ({ triangle, node, weight: 2 }));
    return (
      this.surface.fluxes.push({
        terms,
        sides: [
          [from, to],
          [to, from],
        ],
      }) - 1
    );
  }
}

const known = new WeakMap<Mesh, Map<string, Surface>>();

/** How to read the field along a curve, on the side of one region or on all its sides. */
export function surfaceOf(device: Device, curve: string, region: string | undefined): Surface {
  const { mesh } = device.shape;
  const surfaces = known.get(mesh) ?? new Map<string, Surface>();
  const key = JSON.stringify([curve, region]);
  const { radial } = device.symmetry;
  const span = spanOf(mesh.coordinates);
  const isOnAxis = (node: number): boolean => radial !== undefined && mesh.coordinates[2 * node + radial] < 1e-9 * span;
  const ends = (mesh.curves.get(curve) ?? new Int32Array()).filter(
    (node, k, all) => !isOnAxis(node) || !isOnAxis(all[k ^ 1]),
  );
  const surface = surfaces.get(key) ?? new Builder(device, ends, region).surface;
  known.set(mesh, surfaces.set(key, surface));
  if (surface.stencils.length === 0)
    throw new SolveError(
      `the curve "${curve}" does not border ${region ? `the region "${region}"` : "a material"}, or lies on the axis. Name another`,
    );
  return surface;
}
