import { maxAbs } from "../../../base/vectors.js";
import { temperatureAt } from "../../../device/materials/thermal.js";
import type { Coupling } from "../../coupling/coupling.js";
import type { System } from "../../electric/system.js";
import type { Partials } from "../quantity.js";
import type { GasMesh } from "./gas-mesh.js";

/** The temperature at each vertex of a gas: the solved one where the gas conducts heat, and otherwise the prescribed one. */
export class GasTemperatures {
  /** The prescribed one, if that is the same throughout. */
  readonly uniform: number | undefined;
  private readonly values: Float64Array;
  private readonly byRadius: Float64Array;
  /** Each vertex's entry in a state, or −1. */
  private readonly entries: Int32Array;

  constructor(
    private readonly system: System,
    private readonly gas: GasMesh,
    coupling: Coupling | undefined,
  ) {
    const { temperature, symmetry } = system.device;
    const solved = coupling?.heat.layout.regions.filter(({ name }) => gas.regions.includes(name)) ?? [];
    const levels = new Set(
      gas.regions.flatMap((name) => [0, Infinity].map((radius) => temperatureAt(temperature, name, radius)[0])),
    );
    this.uniform = solved.length === 0 && levels.size === 1 ? [...levels][0] : undefined;
    const count = this.uniform === undefined ? gas.firstCorner.length : 0;
    [this.values, this.byRadius, this.entries] = [
      new Float64Array(count),
      new Float64Array(count),
      new Int32Array(count).fill(-1),
    ];
    const vertexOf = new Map(
      solved.map(({ name, corners, vertices }) => [
        name,
        new Map(Array.from(corners, (node, k) => [node, vertices[k]])),
      ]),
    );
    for (let vertex = 0; vertex < count; vertex++) {
      const [node, region] = [gas.nodeOf(vertex), gas.regionOf(vertex)];
      const radius = symmetry.radial === undefined ? 0 : system.coordinates[2 * node + symmetry.radial];
      const own = vertexOf.get(region)?.get(node);
      if (coupling && own !== undefined) this.entries[vertex] = coupling.offset + own;
      else [this.values[vertex], this.byRadius[vertex]] = temperatureAt(temperature, region, radius);
    }
  }

  /** Moves to a state, and gives the highest. */
  take(state: Float64Array): number {
    const { values, entries } = this;
    for (let vertex = 0; vertex < values.length; vertex++)
      if (entries[vertex] >= 0) values[vertex] = state[entries[vertex]];
    return this.uniform ?? maxAbs(values);
  }

  at(vertex: number): number {
    return this.uniform ?? this.values[vertex];
  }

  addDerivative(vertex: number, weight: number, { potential, nodes }: Partials): void {
    const { radial } = this.system.device.symmetry;
    if (this.uniform !== undefined) return;
    if (this.entries[vertex] >= 0) potential[this.entries[vertex]] += weight;
    else if (nodes && radial !== undefined)
      nodes[2 * this.gas.nodeOf(vertex) + radial] += weight * this.byRadius[vertex];
  }
}
