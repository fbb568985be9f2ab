/**
 * A coating has one potential across. This estimates the field across it that the model leaves out, from the current and
 * the charge that pass from one side of it to the other, and warns where that would matter.
 */

import { decimated, dot, sumOf, times } from "../../base/vectors.js";
import { Neighbourhood } from "../../device/geometry/curve-sides.js";
import { voltageScale } from "../../physics/electric/integrator.js";
import type { Region } from "../../physics/electric/system.js";
import type { Solution } from "../../physics/model/model.js";
import { Elements } from "../../physics/terms/elements.js";
import { ElementFields } from "../fields/element-fields.js";
import { inCase, roughPercent } from "./notes.js";

/** The share of the voltage that may drop across a coating, and of its losses that may be left out, without a warning. */
const [MOST_DROP, MOST_LOSSES] = [0.01, 0.1];
const STEPS_SEEN = 40;
/** The field across is sought within so many decades, by so many halvings. */
const [DECADES, HALVINGS] = [10, 16];

/** Gives the mean over a coating's two faces of a property times the field across it, on each of its elements. */
function fluxesAcross(
  { elements }: Region,
  fields: ElementFields,
  run: Solution,
): (property: Float64Array) => Float64Array {
  const { coordinates, device, memory } = run.system;
  const { corners, slopes, count } = elements;
  const { triangles, regionOf } = fields;
  const around = new Neighbourhood({ ...device.shape.mesh, triangles }, regionOf, corners);
  // Each side has an element for either direction, and so one for the triangle on either hand.
  const left = times(count, (e) => around.leftOf(corners[3 * e], corners[3 * e + 1]));
  const own = Int32Array.from(
    left.flatMap((t, e) => [...triangles.subarray(3 * (t ?? (left[e ^ 1] as number))).subarray(0, 3)]),
  );
  const beside = new Elements(own, own, coordinates, device.symmetry, memory);
  return (property) => {
    beside.takeField(fields.potential);
    const outwards = left.map((t, e) =>
      t === undefined
        ? 0
        : (property[t] * (beside.fieldY[e] * slopes[4 * e] - beside.fieldX[e] * slopes[4 * e + 1])) /
          Math.hypot(slopes[4 * e], slopes[4 * e + 1]),
    );
    return Float64Array.from(outwards, (_, e) => (outwards[e & ~1] - outwards[e | 1]) / 2);
  };
}

/** The field E across, from (`stiffness` + `weight` · σ) E = `load`. This leaves the conductivity at the whole field. */
function fieldAcross(
  { elements, conductivity }: Region,
  load: Float64Array,
  stiffness: Float64Array,
  weight: number,
): Float64Array {
  const along = elements.field.slice();
  const admittanceOf = (e: number): number => stiffness[e] + (weight * conductivity.secant[e]) / elements.volume[e];
  const across = load.map((own, e) => own / admittanceOf(e) || 0);
  for (let count = 0; conductivity.nonlinear && count < HALVINGS; count++) {
    elements.field.set(along.map((own, e) => Math.hypot(own, across[e])));
    conductivity.update(1);
    const change = 10 ** (DECADES / 2 ** (count + 1));
    for (const [e, own] of across.entries())
      across[e] *= Math.abs(own) * admittanceOf(e) < Math.abs(load[e]) ? change : 1 / change;
  }
  return across;
}

function warningOf(coating: Region, run: Solution, loadCase: string): string[] {
  const { name, elements, conductivity, permittivity } = coating;
  const { volume, thickness } = elements;
  const fields = new ElementFields(run);
  const through = fluxesAcross(coating, fields, run);
  const layer = thickness?.parameters.value as number | Float64Array;
  const steps = decimated(
    run.stages.filter(({ isStep }) => isStep),
    STEPS_SEEN,
  );
  let [drop, kept, whole] = [0, 0, 0];
  /** The charge per area that has gathered within the coating, as of the step before. */
  let gathered: Float64Array = volume.map(() => 0);
  steps.forEach(({ index, time, rate }, n) => {
    fields.take(index);
    const [current, displacement] = [fields.conductivity, fields.permittivity].map(through);
    const own = permittivity.secant.map((secant, e) => secant / volume[e]);
    const [step, power] = [n > 0 ? time - steps[n - 1].time : 0, conductivity.power];
    const along = elements.field.slice();
    const across =
      rate === 0
        ? fieldAcross(
            coating,
            current,
            own.map(() => 0),
            1,
          )
        : fieldAcross(
            coating,
            displacement.map((flux, e) => flux + gathered[e] + step * current[e]),
            own,
            step,
          );
    gathered = across.map((field, e) => own[e] * field - displacement[e]);
    const drops = across.map((field, e) => (field * (typeof layer === "number" ? layer : layer[e])) ** 2);
    drop = Math.max(drop, Math.sqrt(dot(drops, volume) / sumOf(volume)));
    const weight = steps.length > 1 ? step : 1;
    kept += weight * power;
    whole +=
      weight *
      dot(
        conductivity.secant,
        across.map((field, e) => field ** 2 + along[e] ** 2),
      );
  });
  const share = drop / voltageScale(run.system, run.stages);
  const isMeasured = Object.values(run.model.problem.quantities).some(({ values }) => values.region === name);
  const mend = "Draw it as a region to see what that changes.";
  const subject = `The coating "${name}" has one potential across, but`;
  if (share > MOST_DROP)
    return [
      `${subject} ${share < 1 ? `about ${roughPercent(share)}` : "most"} of the voltage${inCase(loadCase)} would drop across it. ${mend}`,
    ];
  return (conductivity.nonlinear || isMeasured) && whole > (1 + MOST_LOSSES) * kept
    ? [
        `${subject} the field across it would make about ${roughPercent(1 - kept / whole)} of its losses${inCase(loadCase)}. ${mend}`,
      ]
    : [];
}

export function coatingWarnings(run: Solution, loadCase: string): string[] {
  return run.system.regions.flatMap((region) => (region.elements.thickness ? warningOf(region, run, loadCase) : []));
}
