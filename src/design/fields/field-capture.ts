import type { Point } from "../../base/settings.js";
import { decimated, extent, linearSpace, mapValues } from "../../base/vectors.js";
import { signedArea } from "../../device/geometry/mesh.js";
import { laws, sampleLaw } from "../../device/materials/laws.js";
import { meanOf } from "../../device/materials/material.js";
import { INFINITY, voltageOf } from "../../device/waveforms/electrode.js";
import { type Fields, type History, type LawSample, packReals } from "../../formats/run/fields.js";
import type { Solution } from "../../physics/model/model.js";
import type { Elements } from "../../physics/terms/elements.js";
import type { FluxTerm } from "../../physics/terms/term.js";
import { drawingOf } from "./device-drawing.js";
import { ElementFields } from "./element-fields.js";
import type { InterfaceCapture } from "./interface-capture.js";

const MOST_HISTORY_TIMES = 2000;

export function historyOf({ stages, powers, hottest, system, model }: Solution, loadCase: string): History {
  const steps = decimated(
    stages.filter(({ isStep }) => isStep),
    MOST_HISTORY_TIMES,
  );
  const voltages = system.driven
    .filter((electrode) => electrode !== INFINITY)
    .map((electrode) => [electrode.name, steps.map(({ time }) => voltageOf(electrode, time))]);
  return {
    case: loadCase,
    times: steps.map(({ time }) => time),
    voltages: Object.fromEntries(voltages),
    power: steps.map(({ index }) => powers[index]),
    hottest: hottest.length > 0 ? steps.map(({ index }) => hottest[index]) : undefined,
    start: model.problem.time.start === "dc" ? undefined : model.problem.time.start,
  };
}

/** The fields between which 98% of the volume lies. The extremes themselves sit on singular points. */
function usedRange({ field, volume }: Elements): Point {
  const bins = new Float64Array(2000);
  const width = extent(field)[1] / (bins.length - 1) || 1;
  for (let e = 0; e < field.length; e++) bins[Math.round(field[e] / width)] += volume[e];
  for (let k = 1; k < bins.length; k++) bins[k] += bins[k - 1];
  const quantile = (share: number): number => width * bins.findIndex((sum) => sum >= share * bins[bins.length - 1]);
  return [quantile(0.01), quantile(0.99)];
}

/**
 * What the report shows of one load case. `leading` is the quantity whose peak is pictured, and `byLogConductivity` is
 * its own, from an adjoint sweep.
 */
export function captureFields(
  run: Solution,
  loadCase: string,
  leading: string,
  along?: InterfaceCapture,
  byLogConductivity?: Map<FluxTerm, Float64Array>,
): Omit<Fields, "histories"> {
  const { system, stages, powers, readings, model } = run;
  const peakName = [leading, ...Object.keys(readings)].find(
    (name) => readings[name]?.point && !model.problem.quantities[name].kind.internal,
  );
  const steps = stages.filter(({ isStep }) => isStep);
  const pictured =
    steps.find(({ time }) => peakName && time === readings[peakName].time) ??
    steps.reduce((best, stage) => (powers[stage.index] > powers[best.index] ? stage : best));

  const elements = new ElementFields(run);
  const graded = elements.regions.flatMap(({ terms, ...region }) =>
    terms?.conductivity.nonlinear ? [{ ...region, term: terms.conductivity }] : [],
  );
  const coated = system.nonlinearRegions.flatMap(({ name, conductivity: term }) =>
    term.elements.thickness && term.nonlinear ? [{ name, term }] : [],
  );
  const [dcRanges, peakRanges] = [stages[0], pictured].map(({ index }) => {
    elements.moveTo(index);
    return [...graded, ...coated].map(({ term }) => usedRange(term.elements));
  });
  const { potential, field } = elements.take(pictured.index);
  const lossDensity = packReals(elements.lossDensity(field));
  const leverage = new Float32Array(field.length).fill(Number.NaN);
  for (const { first, term } of graded)
    byLogConductivity?.get(term)?.forEach((slope, e) => {
      const area = signedArea(system.coordinates, term.elements.corners, e);
      leverage[first + e] = slope / (Math.abs(readings[leading].value) * area);
    });
  return {
    ...drawingOf(system.device, system.coordinates, model.problem.quantities, elements),
    case: loadCase,
    time: pictured.time,
    peak: peakName
      ? { name: peakName, point: readings[peakName].point as Point, value: readings[peakName].value }
      : undefined,
    potential: packReals(potential),
    field: packReals(field),
    lossDensity,
    leverage: byLogConductivity && graded.length > 0 ? { quantity: leading, values: packReals(leverage) } : undefined,
    profile: along?.profileOf(run, pictured),
    laws: [...graded, ...coated].map(({ name }, r) => lawOf(run, name, dcRanges[r], peakRanges[r])),
  };
}

/** σ(E) at the reference temperature and, for a profile, at its mean. */
function lawOf({ system }: Solution, region: string, dcRange: Point, peakRange: Point): LawSample {
  const { law, parameters, table } = system.device.materials[region].conductivity;
  const typical = mapValues(parameters, meanOf);
  const fields = linearSpace(0, 1.6 * Math.max(dcRange[1], peakRange[1]), 121);
  return { region, fields, conductivity: [...sampleLaw(laws[law], typical, fields, table).values], dcRange, peakRange };
}
