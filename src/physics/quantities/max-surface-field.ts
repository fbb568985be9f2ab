import type { Point } from "../../base/settings.js";
import { centreOf, describePoint, distance, girthOf, type Mesh, pointOf } from "../../device/geometry/mesh.js";
import { cornersOf, lookUp } from "../../numerics/kernels/routines.js";
import type { System } from "../electric/system.js";
import { Elements } from "../terms/elements.js";
import { Peak } from "./peak.js";
import { defineQuantity, type Partials } from "./quantity.js";
import type { Links, Samples } from "./samples.js";
import { type Stencil, type Surface, surfaceOf } from "./surface-stencils.js";
import { isInBox, samplesWithin, withinSetting } from "./zone.js";

const MOST_CORNERS_NAMED = 3;

const cornersUnder = ({ fluxes }: Surface, { triangles }: Mesh): Int32Array =>
  cornersOf(triangles, Int32Array.from(fluxes.flatMap(({ terms }) => terms.map(({ triangle }) => triangle))));

/** The field strength at each node of a curve. */
export class SurfaceField implements Samples {
  readonly count: number;
  /** One for each term of each flux, in their order. */
  private readonly elements: Elements;
  /** x and y of the term's weight times grad ψ. */
  private readonly tests: Float64Array;
  private readonly firstTerm: number[] = [0];
  private readonly areas: number[];
  private readonly means: Float64Array;

  constructor(
    private readonly system: System,
    private readonly surface: Surface,
    private readonly curve: string,
  ) {
    const { device, coordinates, discretization } = system;
    const corners = cornersUnder(surface, device.shape.mesh);
    const symmetry = { ...device.symmetry, factor: 1 };
    this.elements = new Elements(corners, lookUp(discretization.dofOf, corners), coordinates, symmetry, system.memory);
    const { slopes } = this.elements;
    const terms = surface.fluxes.flatMap((flux) => flux.terms);
    this.tests = new Float64Array(2 * terms.length).map((_, k) => {
      const [e, axis] = [k >> 1, k & 1];
      const [first, second] = [slopes[4 * e + axis], slopes[4 * e + 2 + axis]];
      return (
        terms[e].weight * [-first - second, first, second][corners.subarray(3 * e, 3 * e + 3).indexOf(terms[e].node)]
      );
    });
    for (const flux of surface.fluxes)
      this.firstTerm.push(this.firstTerm[this.firstTerm.length - 1] + flux.terms.length);
    this.areas = surface.fluxes.map(({ sides }) =>
      sides.reduce(
        (sum, [a, b]) => sum + distance(coordinates, a, b) * girthOf(coordinates, a, b, device.symmetry.radial),
        0,
      ),
    );
    this.means = new Float64Array(surface.fluxes.length);
    this.count = surface.stencils.length;
  }

  links(): Links {
    const { stencils } = this.surface;
    const samplesAt = new Map<number, number[]>();
    for (const [sample, { node }] of stencils.entries()) samplesAt.set(node, [...(samplesAt.get(node) ?? []), sample]);
    const ends = Array.from(
      this.system.device.shape.mesh.curves.get(this.curve) ?? [],
      (node) => samplesAt.get(node) ?? [],
    );
    const pairs = ends.flatMap((own, k) => (k & 1 ? [] : own.flatMap((a) => ends[k + 1].flatMap((b) => [a, b]))));
    return { pairs };
  }

  addByPlace(sample: number, axis: number, amount: number, nodes: Float64Array): void {
    nodes[2 * this.surface.stencils[sample].node + axis] += amount;
  }

  valuesAt(potential: Float64Array): Float64Array {
    const { elements, tests, firstTerm, means } = this;
    const { fieldX, fieldY, volume } = elements;
    elements.takeField(potential);
    for (let flux = 0; flux < means.length; flux++) {
      let sum = 0;
      for (let e = firstTerm[flux]; e < firstTerm[flux + 1]; e++)
        sum += volume[e] * (fieldX[e] * tests[2 * e] + fieldY[e] * tests[2 * e + 1]);
      means[flux] = sum / this.areas[flux];
    }
    return Float64Array.from(this.surface.stencils, (stencil) => Math.hypot(...this.partsOf(stencil, potential)));
  }

  addDerivatives(potential: Float64Array, weights: Float64Array, partials: Partials): void {
    const { dofOf } = this.system.discretization;
    const byMean = new Float64Array(this.means.length);
    this.surface.stencils.forEach((stencil, k) => {
      if (weights[k] === 0) return;
      const [normal, tangential] = this.partsOf(stencil, potential);
      const factor = weights[k] / (Math.hypot(normal, tangential) || 1);
      for (const [flux, weight] of stencil.normal) byMean[flux] += factor * normal * weight;
      for (const [a, b, weight] of stencil.tangential) {
        const length = distance(this.system.coordinates, a, b);
        const byRise = (factor * tangential * weight) / length;
        partials.potential[dofOf[b]] += byRise;
        partials.potential[dofOf[a]] -= byRise;
        this.addByLength(a, b, (-byRise * (potential[dofOf[b]] - potential[dofOf[a]])) / length, partials);
      }
    });
    byMean.forEach((weight, flux) => {
      if (weight !== 0) this.addByFlux(flux, weight / this.areas[flux], partials);
    });
  }

  placeOf(sample: number): Point {
    return pointOf(this.system.coordinates, this.surface.stencils[sample].node);
  }

  private partsOf({ normal, tangential }: Stencil, potential: Float64Array): Point {
    const {
      discretization: { dofOf },
      coordinates,
    } = this.system;
    return [
      normal.reduce((sum, [flux, weight]) => sum + weight * this.means[flux], 0),
      tangential.reduce(
        (sum, [a, b, weight]) =>
          sum + (weight * (potential[dofOf[b]] - potential[dofOf[a]])) / distance(coordinates, a, b),
        0,
      ),
    ];
  }

  private addByLength(a: number, b: number, weight: number, { nodes }: Partials): void {
    const xy = this.system.coordinates;
    for (let axis = 0; nodes && axis < 2; axis++) {
      const pull = (weight * (xy[2 * b + axis] - xy[2 * a + axis])) / distance(xy, a, b);
      nodes[2 * b + axis] += pull;
      nodes[2 * a + axis] -= pull;
    }
  }

  /** Adds `weight` times the derivatives of a flux's integral, less its mean times those of its area. */
  private addByFlux(flux: number, weight: number, partials: Partials): void {
    const { elements, tests } = this;
    const { coordinates: xy, device } = this.system;
    const [{ radial }, { nodes }] = [device.symmetry, partials];
    for (let e = this.firstTerm[flux]; e < this.firstTerm[flux + 1]; e++) {
      const [x, y] = [0, 1].map((axis) => weight * elements.volume[e] * tests[2 * e + axis]);
      elements.scatter(e, x, y, partials.potential);
      if (!nodes) continue;
      const [ex, ey] = [elements.fieldX[e], elements.fieldY[e]];
      const [product, shear] = [x * ex + y * ey, -x * ey - y * ex];
      elements.scatterToNodes(e, product - 2 * x * ex, shear, nodes, 0);
      elements.scatterToNodes(e, shear, product - 2 * y * ey, nodes, 1);
      for (let k = 0; radial !== undefined && k < 3; k++)
        nodes[2 * elements.corners[3 * e + k] + radial] += product / (3 * centreOf(xy, elements.corners, e, radial));
    }
    const byArea = -weight * this.means[flux];
    for (const [a, b] of this.surface.fluxes[flux].sides) {
      this.addByLength(a, b, byArea * girthOf(xy, a, b, radial), partials);
      if (!nodes || radial === undefined) continue;
      nodes[2 * a + radial] += (byArea * distance(xy, a, b)) / 3;
      nodes[2 * b + radial] += (byArea * distance(xy, a, b)) / 6;
    }
  }
}

export const maxSurfaceField = defineQuantity({
  doc: "The largest field strength on a curve, over all steps.",
  settings: {
    curve: { type: "curve", doc: "An electrode's surface, an interface, or a list of those." },
    region: { type: "region", optional: true, doc: "The side on which it is read; all sides if left out." },
    within: withinSetting,
  },
  dimension: "field",
  positive: true,
  maximum: true,
  pointwise: true,
  reads: ({ curve, region }, device) => [...cornersUnder(surfaceOf(device, curve, region), device.shape.mesh)],
  warnings: ({ curve, region, within }, device) => {
    const xy = device.shape.place(device.dimensions);
    const corners = [...new Set(surfaceOf(device, curve, region).corners)].filter(
      (node) => !within || isInBox(within, pointOf(xy, node)),
    );
    const places = corners.slice(0, MOST_CORNERS_NAMED).map((node) => describePoint(pointOf(xy, node)));
    const more = corners.length > places.length ? ` and ${corners.length - places.length} more places` : "";
    const mend = "Round it with a fillet, measure a smooth part of the curve, or average with maxField";
    return corners.length > 0
      ? [
          `"${curve}" has a sharp corner or edge at ${places.join(", ")}${more}. The field there grows without bound as the mesh is refined. ${mend}`,
        ]
      : [];
  },
  create: ({ curve, region, within }, system, sharpness) =>
    new Peak(
      samplesWithin(within, new SurfaceField(system, surfaceOf(system.device, curve, region), curve)),
      sharpness,
    ),
});
