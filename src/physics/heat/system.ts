import { SolveError } from "../../base/errors.js";
import { times } from "../../base/vectors.js";
import { HEAT_SIDES } from "../../device/materials/material.js";
import { temperatureAt } from "../../device/materials/thermal.js";
import type { ArenaGroup } from "../../numerics/kernels/arena.js";
import { axpy, setProducts, setSumOnto } from "../../numerics/kernels/routines.js";
import { LumpedStorage } from "../terms/lumped-storage.js";
import { elementsOf, siteOf } from "../terms/material-elements.js";
import type { FluxTerm, Term } from "../terms/term.js";
import { TriangleFlux } from "../terms/triangle-flux.js";
import { roomFor } from "../terms/triangle-term.js";
import type { Stage } from "../time/schemes.js";
import { type Body, holdsTemperature } from "./body.js";
import { Exchange, HOLDING } from "./exchange.js";
import type { HeatLayout } from "./layout.js";

/** A contact that joins two regions for good conducts this many times better than the elements beside it. */
const JOINED = 1e4;
/** In a run shorter than this share of a vertex's own time, a contact conducts no better than they do. */
const BRIEF = 0.02;

export interface HeatRegion {
  name: string;
  thermalConductivity: FluxTerm;
  heatCapacity: Term;
}

/** The start of a run is a steady state of the heat, whatever it is of the field. */
export const heatRateOf = ({ index, rate }: Stage): number => (index === 0 ? 0 : rate);

/** The heat conduction of one design: A T + C dT/dt = inflow + losses, with a lumped C. */
export class HeatSystem {
  readonly regions: HeatRegion[];
  readonly capacity: Float64Array;
  /** By the key of each boundary. */
  readonly exchanges: Map<string, Exchange>;
  /** Each vertex's conductance to given temperatures. */
  private readonly outward: Float64Array;
  /** The vertices that no heat can leave, and the temperatures at which the steady state holds them instead. */
  private readonly adrift: [vertex: number, temperature: number][] = [];
  private readonly product: Float64Array;
  private readonly stored: Float64Array;
  private factoredRate = Number.NaN;

  /** `duration` is that of the run. */
  constructor(
    body: Body,
    readonly layout: HeatLayout,
    coordinates: Float64Array,
    private readonly duration: number,
    memory: ArenaGroup,
  ) {
    const { symmetry, temperature, thermalMaterials } = body;
    [this.capacity, this.outward, this.product, this.stored] = times(4, () => this.vector());
    const ones = this.vector().fill(1);
    this.regions = layout.regions.map(({ name, corners, vertices, edges }) => {
      const material = thermalMaterials[name];
      const site = siteOf(body, name, corners, coordinates);
      const elements = elementsOf(body, site, vertices, memory, roomFor(Object.values(material)));
      const heatCapacity = new LumpedStorage(elements, material.heatCapacity, site);
      heatCapacity.takeState(ones);
      heatCapacity.addResidual(this.capacity);
      return {
        name,
        heatCapacity,
        thermalConductivity: new TriangleFlux(elements, edges, material.thermalConductivity, site),
      };
    });
    this.exchanges = new Map(
      Object.entries(body.heat ?? {}).map(([name, key]) => [
        key,
        new Exchange(name, body.boundaries[key], body, layout, coordinates),
      ]),
    );
    const anchored = new Set<number>();
    for (const exchange of this.exchanges.values()) {
      exchange.addConductances(this.outward);
      if (holdsTemperature(exchange.boundary))
        for (const vertex of exchange.vertices) anchored.add(layout.partOf[vertex]);
    }
    for (const { name, corners, vertices } of layout.regions) {
      const radiusOf = (node: number): number =>
        symmetry.radial === undefined ? 0 : body.shape.mesh.coordinates[2 * node + symmetry.radial];
      vertices.forEach((vertex, k) => {
        if (!anchored.has(layout.partOf[vertex]))
          this.adrift.push([vertex, temperatureAt(temperature, name, radiusOf(corners[k]))[0]]);
      });
    }
  }

  vector(): Float64Array {
    return new Float64Array(this.layout.size);
  }

  /** Moves the terms to some temperatures, for their derivatives. */
  takeState(temperature: Float64Array): void {
    for (const region of this.regions) for (const side of HEAT_SIDES) region[side].takeState(temperature);
  }

  /** nodal += inflow − A T − rate · C T */
  addImbalance(time: number, rate: number, temperature: Float64Array, nodal: Float64Array): void {
    this.subtractFlows(rate, temperature, nodal);
    for (const exchange of this.exchanges.values()) exchange.addInflow(time, temperature, nodal);
    if (rate === 0)
      for (const [vertex, held] of this.adrift)
        nodal[vertex] += HOLDING * this.layout.conductances[vertex] * (held - temperature[vertex]);
  }

  /** Replaces each load by (A + rate · C)⁻¹ times it. */
  solve(rate: number, loads: Float64Array[]): void {
    const { network, cholesky, groundEdges, conductances } = this.layout;
    const conduction = this.conductionAt(rate);
    if (!(Math.abs(rate - this.factoredRate) <= 1e-11 * rate)) {
      const matrix = network.weights[2];
      matrix.set(conduction);
      for (let vertex = 0; vertex < groundEdges.length; vertex++)
        matrix[groundEdges[vertex]] = this.outward[vertex] + rate * this.capacity[vertex];
      if (rate === 0) for (const [vertex] of this.adrift) matrix[groundEdges[vertex]] += HOLDING * conductances[vertex];
      if (!cholesky.factor(matrix))
        throw new SolveError("The thermal constants span too many decades to solve. Check their units.");
      this.factoredRate = rate;
    }
    cholesky.solve(loads);
  }

  /** The temperatures that meet a stage's equations. `sources` is used up, and `near` keeps rounding small. */
  temperatureWith(sources: Float64Array, time: number, rate: number, near: Float64Array): Float64Array {
    this.addImbalance(time, rate, near, sources);
    this.solve(rate, [sources]);
    axpy(sources, 1, near);
    return sources;
  }

  /** A, for a steady state or for a step. Both are assembled if another system has had the room. */
  private conductionAt(rate: number): Float64Array {
    const { layout, duration } = this;
    const [steady, changing] = layout.network.weights;
    if (layout.user !== this) {
      [layout.user, this.factoredRate] = [this, Number.NaN];
      steady.fill(0);
      for (const { thermalConductivity } of this.regions) thermalConductivity.addTangent(1, steady);
      changing.set(steady);
      for (const { edge, conductance, time } of layout.contacts) {
        steady[edge] += JOINED * conductance;
        changing[edge] += Math.min(JOINED, 1 + (duration / (BRIEF * time)) ** 2 || JOINED) * conductance;
      }
    }
    return rate > 0 ? changing : steady;
  }

  private subtractFlows(rate: number, temperature: Float64Array, nodal: Float64Array): void {
    const { product, stored, capacity } = this;
    this.layout.network.multiply(this.conductionAt(rate), [temperature], [product]);
    setProducts(stored, capacity, temperature);
    setSumOnto(nodal.subarray(0, -1), nodal, -1, product, -rate, stored);
  }
}
