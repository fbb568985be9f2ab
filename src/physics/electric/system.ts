import { isUniform, meanOf, SIDES, type Side } from "../../device/materials/material.js";
import { type Electrode, INFINITY } from "../../device/waveforms/electrode.js";
import { ArenaGroup } from "../../numerics/kernels/arena.js";
import { rescale, setSum } from "../../numerics/kernels/routines.js";
import type { Elements } from "../terms/elements.js";
import { elementsOf, siteOf } from "../terms/material-elements.js";
import type { FluxTerm } from "../terms/term.js";
import { TriangleFlux } from "../terms/triangle-flux.js";
import { roomFor } from "../terms/triangle-term.js";
import type { Device } from "./device.js";
import type { Discretization } from "./discretization.js";
import { ExteriorElements } from "./exterior.js";
import type { Matrix } from "./matrices.js";

/** A region or a coating. What lies beyond a region's open curves is another of the same name, and comes after it. */
export interface Region extends Record<Side, FluxTerm> {
  name: string;
  elements: Elements;
}

/** The semi-discrete equations I(u) + dQ(u)/dt = 0 of one design. Tangents are those at the last `evaluate`. */
export class System {
  /** That of its terms, and of all else that lasts as long as they do. */
  readonly memory: ArenaGroup = new ArenaGroup();
  readonly regions: Region[];
  /** The electrodes with a given voltage, in the order of their entries. */
  readonly driven: Electrode[];
  readonly isLinear: boolean;
  /** The nodal currents I and charges Q. */
  readonly current: Float64Array;
  readonly charge: Float64Array;
  /** Below 1 while the laws are softened to help Newton's method. */
  drive = 1;
  /** Counts the changes of `linear`. */
  edition = 0;
  /** Counts the times that it has taken the matrices. A factor of an earlier turn is gone. */
  turn = 0;
  readonly nonlinear: Record<Side, FluxTerm[]>;
  readonly nonlinearRegions: Region[];
  private readonly linearParts: Record<Side, Matrix>;
  private readonly jacobian: Float64Array;
  private assembledRate = Number.NaN;

  constructor(
    readonly device: Device,
    readonly discretization: Discretization,
    readonly coordinates: Float64Array,
  ) {
    this.driven = device.electrodes.filter(({ floating }) => !floating);
    if (discretization.hasInfinity) this.driven.push(INFINITY);
    this.regions = discretization.regions.map(({ name, corners, dofs, edges, columns }) => {
      const room = roomFor(Object.values(device.materials[name]));
      const elements = columns
        ? new ExteriorElements(columns, dofs, coordinates, device.symmetry, this.memory, room)
        : elementsOf(device, siteOf(device, name, corners, coordinates), dofs, this.memory, room);
      const site = siteOf(device, name, elements.corners, elements.xy);
      const [conductivity, permittivity] = SIDES.map(
        (side) => new TriangleFlux(elements, edges, device.materials[name][side], site),
      );
      return { name, elements, conductivity, permittivity };
    });
    const [conductance, capacitance, jacobian] = discretization.matrices.network.weights;
    this.linearParts = {
      conductivity: { weights: conductance, conductivity: 1, permittivity: 0 },
      permittivity: { weights: capacitance, conductivity: 0, permittivity: 1 },
    };
    this.jacobian = jacobian;
    this.nonlinear = { conductivity: [], permittivity: [] };
    for (const side of SIDES)
      this.nonlinear[side] = this.regions.map((region) => region[side]).filter((term) => term.nonlinear);
    this.nonlinearRegions = this.regions.filter((region) => SIDES.some((side) => region[side].nonlinear));
    this.isLinear = this.nonlinearRegions.length === 0;
    this.current = this.vector();
    this.charge = this.vector();
  }

  /** The matrices of all materials that are not nonlinear. They are assembled if another system has had the room. */
  get linear(): Record<Side, Matrix> {
    const { matrices } = this.discretization;
    if (matrices.user !== this) {
      matrices.user = this;
      this.turn++;
      for (const side of SIDES) this.assembleLinear(side);
    }
    return this.linearParts;
  }

  get nonlinearTerms(): FluxTerm[] {
    return [...this.nonlinear.conductivity, ...this.nonlinear.permittivity];
  }

  /** The least ε over dJ/dE of any element, as of the last `evaluate`. */
  get shortestRelaxation(): number {
    let shortest = Infinity;
    for (const material of Object.values(this.device.materials).filter(isUniform)) {
      const [conducts, stores] = SIDES.map((side) => material[side].factor * meanOf(material[side].parameters.value));
      shortest = Math.min(shortest, stores / conducts);
    }
    for (const { elements, conductivity, permittivity } of this.regions)
      for (let e = 0; e < elements.count; e++) {
        const steep = conductivity.nonlinear ? conductivity.bend[e] * elements.field[e] ** 2 : 0;
        shortest = Math.min(shortest, permittivity.secant[e] / (conductivity.secant[e] + Math.max(0, steep)));
      }
    return shortest;
  }

  vector(): Float64Array {
    return new Float64Array(this.discretization.size);
  }

  /** Is called again when the temperature has changed a conductivity that is otherwise constant. */
  assembleLinear(side: Side): void {
    const weights = this.linear[side].weights.fill(0);
    for (const { [side]: term } of this.regions) if (!term.nonlinear) term.addTangent(1, weights);
    this.assembledRate = Number.NaN;
    this.edition++;
  }

  /** Computes the currents and charges at this potential. */
  evaluate(potential: Float64Array): void {
    this.evaluateLinear(potential);
    this.updateTerms(potential);
    this.addFluxes();
  }

  /** Adds the nonlinear materials' currents and charges, as of the last `updateTerms`. */
  addFluxes(): void {
    for (const term of this.nonlinear.conductivity) term.addResidual(this.current);
    for (const term of this.nonlinear.permittivity) term.addResidual(this.charge);
  }

  /** The currents and charges of the linear materials alone. */
  evaluateLinear(potential: Float64Array): void {
    this.discretization.matrices.multiplyBoth(this.linear, potential, this.current, this.charge);
  }

  /** The part of `evaluate` that tangents need. */
  updateTerms(potential: Float64Array): void {
    for (const { elements } of this.nonlinearRegions) elements.takeField(potential);
    for (const term of this.nonlinearTerms) term.update(this.drive);
  }

  /** dI/du + rate · dQ/du */
  assembleJacobian(rate: number): Matrix {
    const { jacobian, linear } = this;
    // The steps of an even grid differ by rounding alone.
    const isKnown = Math.abs(rate - this.assembledRate) <= 1e-12 * rate;
    if (!isKnown) this.assembledRate = rate;
    const [changed, conductance, capacitance] = [jacobian, ...SIDES.map((side) => linear[side].weights)].map(
      (weights) => (isKnown ? this.discretization.matrices.afterSplit(weights) : weights),
    );
    setSum(changed, 1, conductance, this.assembledRate, capacitance);
    for (const term of this.nonlinear.conductivity) term.addTangent(1, jacobian);
    for (const term of this.nonlinear.permittivity) term.addTangent(rate, jacobian);
    return { weights: jacobian, conductivity: 1, permittivity: this.assembledRate };
  }

  /** dQ/du alone, in the Jacobian's place. */
  assembleCapacitance(): Matrix {
    this.assembledRate = Number.NaN;
    this.jacobian.set(this.linear.permittivity.weights);
    for (const term of this.nonlinear.permittivity) term.addTangent(1, this.jacobian);
    return { ...this.linear.permittivity, weights: this.jacobian };
  }

  /** `updateTerms`, with the fields of the other regions too. */
  updateAll(potential: Float64Array): void {
    for (const region of this.regions)
      if (!this.nonlinearRegions.includes(region)) region.elements.takeField(potential);
    this.updateTerms(potential);
  }

  /** products[k] = dI/du or dQ/du · vectors[k] */
  applyTangent(side: Side, vectors: Float64Array[], products: Float64Array[]): void {
    this.discretization.matrices.multiply(this.linear[side], vectors, products);
    for (const term of this.nonlinear[side]) {
      for (let k = 0; k < vectors.length; k++) term.applyTangent(vectors[k], products[k]);
    }
  }

  /** The derivative of the Joule power u · I(u) by u, after `updateTerms` at the same potential. */
  powerSlope(potential: Float64Array, slope: Float64Array): void {
    this.discretization.matrices.multiply(this.linear.conductivity, [potential], [slope]);
    rescale(slope, 2);
    for (const term of this.nonlinear.conductivity) term.addLossSlope(undefined, slope);
  }
}
