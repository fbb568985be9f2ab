import { centreOf } from "../../device/geometry/mesh.js";
import type { Columns } from "../../device/materials/law.js";
import type { HeatSide, Side } from "../../device/materials/material.js";
import type { System } from "../electric/system.js";
import type { Solution } from "../model/model.js";
import { mediaOf, type Perturbation } from "../model/parameters.js";
import type { Elements } from "../terms/elements.js";
import type { TriangleFlux } from "../terms/triangle-flux.js";

/** Sees the rate at which an element's losses change. */
type LossRates = (medium: TriangleFlux) => ((element: number, rate: number) => void) | undefined;

/** How fast one element's volume grows, and the gradient of the velocity there: x by x, x by y, y by x and y by y. */
function strainOf(
  { corners, slopes }: Elements,
  e: number,
  velocity: Float64Array,
  { coordinates, device }: System,
  strain: Float64Array,
): number {
  for (let k = 0; k < 4; k++) {
    const origin = velocity[2 * corners[3 * e] + (k >> 1)];
    strain[k] =
      slopes[4 * e + (k & 1)] * (velocity[2 * corners[3 * e + 1] + (k >> 1)] - origin) +
      slopes[4 * e + 2 + (k & 1)] * (velocity[2 * corners[3 * e + 2] + (k >> 1)] - origin);
  }
  const { radial } = device.symmetry;
  return (
    strain[0] +
    strain[3] +
    (radial === undefined ? 0 : centreOf(velocity, corners, e, radial) / centreOf(coordinates, corners, e, radial))
  );
}

/** The derivatives of a stage's equations by each parameter, at the state that the run has been moved to. */
export class EquationRates {
  private readonly logPartials: Map<TriangleFlux, Columns>;
  private readonly media: ReturnType<typeof mediaOf>;
  private readonly strain = new Float64Array(4);

  constructor(
    private readonly run: Solution,
    perturbations: Perturbation[],
    private readonly state: Float64Array,
  ) {
    const changed = new Set(perturbations.flatMap(({ changes }) => changes.map((change) => change.medium)));
    this.logPartials = new Map([...changed].map((medium) => [medium, medium.logPartials()]));
    this.media = mediaOf(run);
    for (const { elements } of run.coupling?.heat.regions ?? [])
      elements.takeField(state.subarray(run.system.discretization.size));
  }

  /** load −= ∂I/∂p, and after the potential's entries, load += heating · ∂P/∂p. */
  addCurrentAndLosses(perturbation: Perturbation, heating: number, load: Float64Array): void {
    const { coupling } = this.run;
    const heat = coupling?.temperatureIn(load) ?? load;
    this.addFlux(perturbation, "conductivity", -1, load, (medium) => {
      const vertices = coupling?.links.find((link) => link.medium === medium)?.vertices;
      return (
        vertices &&
        ((e, rate) => {
          for (let corner = 3 * e; corner < 3 * e + 3; corner++) heat[vertices[corner]] += (heating * rate) / 3;
        })
      );
    });
  }

  /** After the potential's entries, load += ∂(inflow − conduction)/∂p. */
  addHeatFlow(perturbation: Perturbation, time: number, load: Float64Array): void {
    const { coupling } = this.run;
    if (!coupling) return;
    this.addFlux(perturbation, "thermalConductivity", -1, coupling.temperatureIn(load));
    perturbation.addInflow?.(time, coupling.temperatureIn(this.state), coupling.temperatureIn(load));
  }

  /** stored += ∂Q/∂p, and after it the same of the stored heat. */
  addStored(perturbation: Perturbation, stored: Float64Array): void {
    const { system, coupling } = this.run;
    const { velocity, changes } = perturbation;
    this.addFlux(perturbation, "permittivity", 1, stored);
    if (!coupling) return;
    const [temperature, heat] = [this.state, stored].map((vector) => coupling.temperatureIn(vector));
    const grow = ({ elements: { dofs }, secant }: TriangleFlux, e: number, rate: number): void => {
      for (let c = 3 * e; c < 3 * e + 3; c++) heat[dofs[c]] += (rate * secant[e] * temperature[dofs[c]]) / 3;
    };
    for (const { medium, column, elements, rates } of changes.filter(({ side }) => side === "heatCapacity"))
      for (let k = 0; k < elements.length; k++)
        grow(medium, elements[k], rates[k] * (this.logPartials.get(medium) as Columns)[column][elements[k]]);
    for (const { heatCapacity, elements } of coupling.heat.regions)
      for (let e = 0; velocity && e < elements.count; e++)
        grow(heatCapacity, e, strainOf(elements, e, velocity, system, this.strain));
  }

  private addFlux(
    { velocity, changes }: Perturbation,
    side: Side | HeatSide,
    sign: number,
    nodal: Float64Array,
    lossRates?: LossRates,
  ): void {
    for (const { medium, column, elements: changed, rates } of changes.filter((change) => change.side === side)) {
      const { elements, secant } = medium;
      const [partial, heats] = [(this.logPartials.get(medium) as Columns)[column], lossRates?.(medium)];
      for (let k = 0; k < changed.length; k++) {
        const e = changed[k];
        const rate = secant[e] * partial[e] * rates[k];
        elements.scatter(e, sign * rate * elements.fieldX[e], sign * rate * elements.fieldY[e], nodal);
        heats?.(e, rate * elements.field[e] ** 2);
      }
    }
    if (velocity)
      for (const { medium } of this.media.filter((own) => own.side === side))
        this.addMotion(medium, velocity, sign, nodal, lossRates?.(medium));
  }

  /** Moving nodes change an element's volume, its field and its test gradients. */
  private addMotion(
    { elements, secant, bend }: TriangleFlux,
    velocity: Float64Array,
    sign: number,
    nodal: Float64Array,
    heats: ReturnType<LossRates>,
  ): void {
    const { strain } = this;
    for (let e = 0; e < elements.count; e++) {
      const swell = strainOf(elements, e, velocity, this.run.system, strain);
      const ex = elements.fieldX[e];
      const ey = elements.fieldY[e];
      const rateX = -(strain[0] * ex + strain[2] * ey);
      const rateY = -(strain[1] * ex + strain[3] * ey);
      const along = bend[e] * (rateX * ex + rateY * ey);
      const x = secant[e] * (swell * ex + rateX - strain[0] * ex - strain[1] * ey) + along * ex;
      const y = secant[e] * (swell * ey + rateY - strain[2] * ex - strain[3] * ey) + along * ey;
      elements.scatter(e, sign * x, sign * y, nodal);
      heats?.(e, x * ex + y * ey);
    }
  }
}
