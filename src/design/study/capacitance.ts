import { decimated, maxAbs, sumOf, times } from "../../base/vectors.js";
import { distance, nodesOfGroup } from "../../device/geometry/mesh.js";
import { relaxationRates } from "../../device/materials/relaxation.js";
import { temperatureAt } from "../../device/materials/thermal.js";
import { type Electrode, voltageOf } from "../../device/waveforms/electrode.js";
import type { Construction } from "../../physics/electric/device.js";
import type { QuantitySpec } from "../../physics/quantities/quantity.js";
import { startOfRun } from "../../physics/time/grid.js";
import type { Context } from "./context.js";
import type { Geometry } from "./geometry/geometry.js";
import { type Load, sourcesOf } from "./loads.js";
import { buildMaterials } from "./materials.js";
import { Place } from "./schema/place.js";
import { ONLY_CASE } from "./study.js";

/** The shares of the electrode's own voltage and charge that may come from elsewhere without a warning. */
const [SMALL_VOLTAGE, SMALL_CHARGE] = [0.005, 0.01];
/** Nothing is solved yet, so a law is tried up to this many times the mean field of a gap, and up to 150 °C with heat. */
const [ENHANCEMENT, HOT] = [3, 423.15];
/** A prime, so that the instants do not fall in step with a periodic voltage. */
const INSTANTS = 997;
const MOST_NODES_COMPARED = 200;

type Materials = Pick<Construction, "materials" | "thermalMaterials">;

const spreadOf = (values: number[]): number => Math.max(...values) - Math.min(...values);

/** The voltages of each electrode at even instants of the run up to `end`. */
function historiesOf(driven: Electrode[], end: number): number[][] {
  const start = startOfRun(driven);
  return driven.map((own) => times(INSTANTS, (k) => voltageOf(own, start + ((k + 0.5) / INSTANTS) * (end - start))));
}

/** For how long `voltage` would have to stand to drive as much charge as the load has by then. Infinite after DC. */
function timeUnderStress(driven: Electrode[], { time }: Load, at: number, voltage: number): number {
  const start = startOfRun(driven);
  const isPeriodic = time.start === "periodic";
  const end = isPeriodic ? time.end : at;
  const histories = historiesOf(driven, end);
  const steady = isPeriodic
    ? histories.map((history) => sumOf(history) / INSTANTS)
    : driven.map((own) => voltageOf(own, start));
  if (time.start !== "electrostatic" && spreadOf(steady) > SMALL_VOLTAGE * voltage) return Infinity;
  const stress = sumOf(times(INSTANTS, (k) => spreadOf(histories.map((history) => history[k])))) / INSTANTS;
  // An alternating voltage drives charge one way for a quarter of its period, counted from the mean.
  return ((stress / voltage) * (end - start)) / (isPeriodic ? 4 : 1);
}

/** The largest voltage between two electrodes up to `end`, over the gap between them. */
function meanFieldOf({ shape, dimensions }: Geometry, driven: Electrode[], end: number): number {
  const xy = shape.place(dimensions);
  const histories = historiesOf(driven, end);
  const nodes = driven.map(({ name }) => decimated([...new Set(nodesOfGroup(shape.mesh, name))], MOST_NODES_COMPARED));
  let field = 0;
  for (let a = 0; a < driven.length; a++) {
    for (let b = 0; b < a; b++) {
      const voltage = maxAbs(histories[a].map((own, k) => own - histories[b][k]));
      const gap = Math.min(...nodes[a].map((from) => Math.min(...nodes[b].map((to) => distance(xy, from, to)))));
      if (gap > 0) field = Math.max(field, voltage / gap);
    }
  }
  return field;
}

/** Conduction leaves charge behind only where σ/ε differs from place to place, and needs time for that. */
function holdsSpaceCharge(built: Materials, geometry: Geometry, load: Load, at: number, voltage: number): boolean {
  const driven = load.electrodes;
  const duration = timeUnderStress(driven, load, at, voltage);
  if (duration === 0) return false;
  const field = ENHANCEMENT * meanFieldOf(geometry, driven, load.time.start === "periodic" ? load.time.end : at);
  const rates = Object.entries(built.materials).flatMap(([region, material]) => {
    const prescribed = [0, Infinity].map((radius) => temperatureAt(load.temperature, region, radius)[0]);
    const isHeated = load.heat !== undefined && Object.hasOwn(built.thermalMaterials, region);
    return relaxationRates(material, isHeated ? [...prescribed, HOT] : prescribed, field);
  });
  // A law that overflows gives no number, and counts as conducting.
  return !(spreadOf(rates) * Math.min(duration, 1 / Math.min(...rates)) <= SMALL_CHARGE);
}

/** Warns of each load case in which charge over voltage is not the capacitance that a bridge reads. */
export function warnOfCapacitance(
  context: Context,
  geometry: Geometry,
  { values }: QuantitySpec,
  loads: [string, Load][],
  place: Place,
): void {
  // The materials' own findings have been reported already.
  const built = buildMaterials({ ...context, root: new Place() }, geometry.symmetry.radial);
  const at = values.at as number;
  for (const [loadCase, load] of loads) {
    const own = load.electrodes.find(({ name }) => name === values.electrode);
    if (!own) continue;
    const voltage = Math.abs(voltageOf(own, at));
    const warning = `${loadCase === ONLY_CASE ? "" : `in the case "${loadCase}", this `}is charge over voltage, but not what a bridge reads`;
    if (
      holdsSpaceCharge(built, geometry, { ...load, electrodes: sourcesOf(context.data, load.electrodes) }, at, voltage)
    )
      place.warn(
        `${warning}: ε/σ is not the same everywhere, so conduction has built up space charge by that instant. Measure it with start: electrostatic, a dc voltage and at: 0 s, in a load case of its own if need be`,
      );
    const live = load.electrodes
      .filter((other) => other !== own && Math.abs(voltageOf(other, at)) > SMALL_VOLTAGE * voltage)
      .map(({ name }) => `"${name}"`);
    if (live.length > 0)
      place.warn(
        `${warning}: the voltage of ${live.join(", ")} at that instant changes the charge of "${own.name}". Set the other electrodes to dc: 0 V, in a load case of its own if need be, or give parts of one conductor one name`,
      );
  }
}
