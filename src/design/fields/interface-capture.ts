import { clamp, decimated, intervalOf, sumOf } from "../../base/vectors.js";
import { cornersIn, girthOf, nodesOfGroup } from "../../device/geometry/mesh.js";
import { arcLengths, curvePaths } from "../../device/geometry/paths.js";
import { type InterfaceProfile, packReals } from "../../formats/run/fields.js";
import { bulkNames, type Device } from "../../physics/electric/device.js";
import type { System } from "../../physics/electric/system.js";
import type { Model, Solution } from "../../physics/model/model.js";
import { type QuantitySpec, settingsOfType } from "../../physics/quantities/quantity.js";
import type { Stage } from "../../physics/time/schemes.js";

const [MOST_TIMES, MOST_PLACES] = [120, 240];

/** Whether a path has another material on either side of its middle. */
function partsMaterials(device: Device, path: number[]): boolean {
  const [a, b] = [path[(path.length >> 1) - 1], path[path.length >> 1]];
  const isBeside = (corners: Int32Array): boolean => {
    for (let k = corners.indexOf(a); k >= 0; k = corners.indexOf(a, k + 1))
      if (corners.subarray(k - (k % 3), k - (k % 3) + 3).includes(b)) return true;
    return false;
  };
  return cornersIn(device.shape.mesh, bulkNames(device)).each.filter(isBeside).length > 1;
}

/** Watches the potential along one interface during one solve. */
export class InterfaceCapture {
  private readonly times: Set<number>;
  private readonly potentials = new Map<number, number[]>();

  private constructor(
    private readonly model: Model,
    private readonly curve: { name: string; path: number[]; window?: number },
  ) {
    this.times = new Set(decimated(model.times, MOST_TIMES));
  }

  /** On the first interface that one of these quantities is measured on, or else on a coating, or on any between two materials. */
  static of(model: Model, specs: QuantitySpec[]): InterfaceCapture | undefined {
    const { device } = model.problem;
    const { electrodes, shape } = device;
    // Along an electrode there is no tangential field to show.
    const isInterface = (curve: string): boolean => !electrodes.some(({ name }) => name === curve);
    const measured = specs.find((spec) => settingsOfType<string>(spec, "curve").some(isInterface));
    const pathOf = (curve: string): number[] | undefined =>
      curvePaths(shape.mesh, curve).sort((a, b) => b.length - a.length)[0];
    const name = measured
      ? settingsOfType<string>(measured, "curve").find(isInterface)
      : (Object.keys(device.coatings ?? {})[0] ??
        [...shape.mesh.curves.keys()].find(
          (curve) => isInterface(curve) && partsMaterials(device, pathOf(curve) ?? []),
        ));
    if (name === undefined) return undefined;
    const path = pathOf(name);
    return path && new InterfaceCapture(model, { name, path, window: measured?.values.window as number | undefined });
  }

  readonly visit = ({ time }: Stage, potential: Float64Array): void => {
    if (this.times.has(time)) this.keep(time, potential);
  };

  /** The largest size over time at each of the profile's positions. */
  envelopeOf(run: Solution): number[] {
    const { rows } = this.fieldsOf(run);
    return rows.reduce(
      (largest, row) => largest.map((value, i) => Math.max(value, Math.abs(row[i]))),
      rows[0].map(() => 0),
    );
  }

  profileOf(run: Solution, pictured: Stage): InterfaceProfile {
    const { name, path } = this.curve;
    this.keep(pictured.time, run.trajectory.at(pictured.index));
    const { rows, ...grid } = this.fieldsOf(run);
    const charge = chargeAlong(run.system, path, run.trajectory.at(pictured.index), grid.positions, grid.window);
    return { curve: name, ...grid, field: packReals(rows.flat()), charge };
  }

  private keep(time: number, potential: Float64Array): void {
    const { dofOf } = this.model.discretization;
    this.potentials.set(
      time,
      this.curve.path.map((node) => potential[dofOf[node]] ?? 0),
    );
  }

  /** The mean tangential field at each position, a row per time. The instants of the run's peaks are among them. */
  private fieldsOf({
    system,
    stages,
    readings,
    trajectory,
  }: Solution): Pick<InterfaceProfile, "window" | "positions" | "times"> & { rows: number[][] } {
    for (const reading of Object.values(readings)) {
      const peak = stages.find(({ isStep, time }) => isStep && time === reading.time);
      if (peak && !this.potentials.has(peak.time)) this.keep(peak.time, trajectory.at(peak.index));
    }
    const arc = arcLengths(system.coordinates, this.curve.path);
    const length = arc[arc.length - 1];
    const window = Math.min(length, this.curve.window ?? length / 100);
    const candidates = [...arc].map((position) => clamp(position, window / 2, length - window / 2));
    const positions = decimated([...new Set(candidates)], MOST_PLACES);
    const kept = [...this.potentials].sort(([a], [b]) => a - b);
    const rows = kept.map(([, potential]) => {
      const at = (position: number): number => {
        const i = intervalOf(arc, position);
        return potential[i] + ((potential[i + 1] - potential[i]) * (position - arc[i])) / (arc[i + 1] - arc[i]);
      };
      return positions.map((position) => (at(position - window / 2) - at(position + window / 2)) / window);
    });
    return { window, positions, times: kept.map(([time]) => time), rows };
  }
}

/** The mean charge per area over each window of an interface: the nodal charges there, over their area. */
function chargeAlong(
  system: System,
  path: number[],
  potential: Float64Array,
  positions: number[],
  window: number,
): number[] | undefined {
  const {
    coordinates,
    discretization: { dofOf },
    device,
  } = system;
  const { symmetry, electrodes, shape } = device;
  if (!partsMaterials(device, path)) return undefined;
  const arc = arcLengths(coordinates, path);
  // A conductor's entry holds the charge of all of it.
  const onConductors = new Set(electrodes.flatMap(({ name }) => [...nodesOfGroup(shape.mesh, name)]));
  const inner = [...path.keys()].filter(
    (i) => i > 0 && i < path.length - 1 && dofOf[path[i]] >= 0 && !onConductors.has(path[i]),
  );
  if (new Set(inner.map((i) => dofOf[path[i]])).size < path.length / 2) return undefined;
  system.evaluate(potential);
  const areaAt = (i: number): number =>
    [i - 1, i + 1].reduce(
      (sum, j) =>
        sum + symmetry.factor * Math.abs(arc[j] - arc[i]) * girthOf(coordinates, path[i], path[j], symmetry.radial),
      0,
    );
  const [places, areas] = [inner.map((i) => arc[i]), inner.map(areaAt)];
  const charges = inner.map((i) => system.charge[dofOf[path[i]]]);
  return positions.map((position) => {
    const before = intervalOf(places, position);
    const nearest = Math.min(...places.slice(before, before + 2).map((place) => Math.abs(place - position)));
    const isNear = (k: number): boolean => Math.abs(places[k] - position) <= Math.max(window / 2, nearest);
    let [first, end] = [before + 1, before + 1];
    while (isNear(first - 1)) first--;
    while (isNear(end)) end++;
    return sumOf(charges.slice(first, end)) / sumOf(areas.slice(first, end)) || 0;
  });
}
