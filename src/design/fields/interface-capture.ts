import { decimated, intervalOf, sumOf } from "../../base/vectors.js";
import { cornersIn, girthOf, nodesOfGroup } from "../../device/geometry/mesh.js";
import { curvePaths } from "../../device/geometry/paths.js";
import { type InterfaceProfile, packReals } from "../../formats/run/fields.js";
import { bulkNames, type Device } from "../../physics/electric/device.js";
import type { System } from "../../physics/electric/system.js";
import type { Model, Solution } from "../../physics/model/model.js";
import { type QuantitySpec, settingsOfType } from "../../physics/quantities/quantity.js";
import type { Stage } from "../../physics/time/schemes.js";
import { alongCurve, type LaidPath, layOut } from "./curve-layout.js";
import { meanFieldOver, type Window, windowsOn } from "./curve-windows.js";

const MOST_TIMES = 120;

/** Tells whether a path has another material on either side of its middle. */
function partingTest(device: Device): (path: number[]) => boolean {
  const { each } = cornersIn(device.shape.mesh, bulkNames(device));
  return (path) => {
    const [a, b] = [path[(path.length >> 1) - 1], path[path.length >> 1]];
    const isBeside = (corners: Int32Array): boolean => {
      for (let k = corners.indexOf(a); k >= 0; k = corners.indexOf(a, k + 1))
        if (corners.subarray(k - (k % 3), k - (k % 3) + 3).includes(b)) return true;
      return false;
    };
    return each.filter(isBeside).length > 1;
  };
}

/** The mean tangential field in the windows of each path, a row per time. */
interface Sampled {
  paths: LaidPath[];
  windows: Window[][];
  window: number;
  times: number[];
  rows: number[][];
}

/** Watches the potential along all pieces of one interface during one solve. */
export class InterfaceCapture {
  private readonly times: Set<number>;
  private readonly potentials = new Map<number, number[]>();
  /** The place of each of the curve's nodes among the potentials that are kept. */
  private readonly slotOf: Map<number, number>;

  private constructor(
    private readonly model: Model,
    private readonly curve: { name: string; ends: Int32Array; window?: number },
  ) {
    this.times = new Set(decimated(model.times, MOST_TIMES));
    this.slotOf = new Map([...new Set(curve.ends)].map((node, slot) => [node, slot]));
  }

  /** On the first interface that one of these quantities is measured on, or else on a coating, or on any between two materials. */
  static of(model: Model, specs: QuantitySpec[]): InterfaceCapture | undefined {
    const { device } = model.problem;
    const { electrodes, shape } = device;
    // Along an electrode there is no tangential field to show.
    const isInterface = (curve: string): boolean => !electrodes.some(({ name }) => name === curve);
    const measured = specs.find((spec) => settingsOfType<string>(spec, "curve").some(isInterface));
    const name = measured
      ? settingsOfType<string>(measured, "curve").find(isInterface)
      : (Object.keys(device.coatings ?? {})[0] ??
        [...shape.mesh.curves.keys()].find(
          (curve) => isInterface(curve) && curvePaths(shape.mesh, curve).some(partingTest(device)),
        ));
    if (name === undefined) return undefined;
    const ends = shape.mesh.curves.get(name);
    if (!ends?.length) return undefined;
    return new InterfaceCapture(model, { name, ends, window: measured?.values.window as number | undefined });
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
    const potential = run.trajectory.at(pictured.index);
    this.keep(pictured.time, potential);
    const { paths, windows, window, times, rows } = this.fieldsOf(run);
    const places = windows.map((own) => own.map(({ place }) => place));
    const { system } = run;
    const partsMaterials = partingTest(system.device);
    const parting = paths.map(({ nodes }) => partsMaterials(nodes));
    if (parting.includes(true)) system.evaluate(potential);
    const charges = paths.map((path, p) => (parting[p] ? chargeAlong(system, path, places[p], window) : undefined));
    return {
      ...alongCurve(system.coordinates, this.curve.name, paths, places),
      window,
      times,
      field: packReals(rows.flat()),
      charge: charges.some(Boolean)
        ? charges.flatMap((own, p): (number | null)[] => own ?? places[p].map(() => null))
        : undefined,
    };
  }

  private keep(time: number, potential: Float64Array): void {
    const { dofOf } = this.model.discretization;
    this.potentials.set(
      time,
      Array.from(this.slotOf.keys(), (node) => potential[dofOf[node]] ?? 0),
    );
  }

  /** The instants of the run's peaks are among the times. */
  private fieldsOf({ system, stages, readings, trajectory }: Solution): Sampled {
    for (const reading of Object.values(readings)) {
      const peak = stages.find(({ isStep, time }) => isStep && time === reading.time);
      if (peak && !this.potentials.has(peak.time)) this.keep(peak.time, trajectory.at(peak.index));
    }
    const paths = layOut(system.coordinates, this.curve.ends);
    const length = sumOf(paths.map((path) => path.length));
    const window = Math.min(length, this.curve.window ?? length / 100);
    const windows = windowsOn(paths, window);
    const all = windows.flat();
    const kept = [...this.potentials].sort(([a], [b]) => a - b);
    const rows = kept.map(([, potential]) => {
      const at = (node: number): number => potential[this.slotOf.get(node) as number];
      return all.map((own) => meanFieldOver(own, at));
    });
    return { paths, windows, window, times: kept.map(([time]) => time), rows };
  }
}

/** The mean charge per area over each window of a path: the nodal charges that the system holds there, over their area. */
function chargeAlong(
  system: System,
  { nodes: path, arc }: LaidPath,
  positions: number[],
  window: number,
): number[] | undefined {
  const {
    coordinates,
    discretization: { dofOf },
    device,
  } = system;
  const { symmetry, electrodes, shape } = device;
  // A conductor's entry holds the charge of all of it.
  const onConductors = new Set(electrodes.flatMap(({ name }) => [...nodesOfGroup(shape.mesh, name)]));
  const inner = [...path.keys()].filter(
    (i) => i > 0 && i < path.length - 1 && dofOf[path[i]] >= 0 && !onConductors.has(path[i]),
  );
  if (new Set(inner.map((i) => dofOf[path[i]])).size < path.length / 2) return undefined;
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
