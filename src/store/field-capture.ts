import type { Point } from "../base/settings.js";
import { clamp, extent, intervalOf, linearSpace, mapValues, sumOf } from "../base/vectors.js";
import type { System } from "../eqs/system.js";
import type { Elements } from "../geometry/elements.js";
import { girthOf, signedArea } from "../geometry/mesh.js";
import { arcLengths, curvePaths } from "../geometry/paths.js";
import { laws, sampleLaw } from "../materials/laws.js";
import { meanOf } from "../materials/material.js";
import type { Medium } from "../materials/medium.js";
import type { Model, Solution } from "../model/model.js";
import { settingsOfType } from "../quantities/quantity.js";
import { type Fields, type History, type InterfaceProfile, type LawSample, packReals } from "../run-format/fields.js";
import { voltageOf } from "../time/electrode.js";
import type { Stage } from "../time/schemes.js";
import { drawingOf } from "./device-drawing.js";
import { ElementFields } from "./element-fields.js";

const MOST_PROFILE_TIMES = 120;
const MOST_PROFILE_PLACES = 240;
const MOST_HISTORY_TIMES = 2000;

/** Every so many items, and the last. */
function thinned<T>(items: T[], most: number): T[] {
  const stride = Math.ceil(items.length / most);
  return items.filter((_, i) => i % stride === 0 || i === items.length - 1);
}

export function historyOf({ stages, powers, hottest, system, model }: Solution, loadCase: string): History {
  const steps = thinned(
    stages.filter(({ isStep }) => isStep),
    MOST_HISTORY_TIMES,
  );
  const voltages = system.driven.map((electrode) => [
    electrode.name,
    steps.map(({ time }) => voltageOf(electrode, time)),
  ]);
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

/** Watches one solve, and then sums it up for the report. */
export class FieldCapture {
  private readonly curve: { name: string; window?: number; path: number[] } | undefined;
  private readonly times: Set<number>;
  private readonly alongCurve = new Map<number, number[]>();

  constructor(private readonly model: Model) {
    this.times = new Set(thinned(model.times, MOST_PROFILE_TIMES));
    const { device, quantities } = model.problem;
    const { mesh } = device.shape;
    // Along an electrode there is no tangential field to show.
    const isInterface = (curve: string): boolean => !device.electrodes.some((electrode) => electrode.name === curve);
    const measured = Object.values(quantities).find((spec) => settingsOfType<string>(spec, "curve").some(isInterface));
    const name = (measured ? settingsOfType<string>(measured, "curve") : [...mesh.curves.keys()]).find(isInterface);
    const [path] = name === undefined ? [] : curvePaths(mesh, name).sort((a, b) => b.length - a.length);
    if (name !== undefined && path) this.curve = { name, path, window: measured?.values.window as number | undefined };
  }

  readonly visit = (stage: Stage, potential: Float64Array): void => {
    const { dofOf } = this.model.discretization;
    if (!this.curve || !this.times.has(stage.time)) return;
    this.alongCurve.set(
      stage.time,
      this.curve.path.map((node) => potential[dofOf[node]] ?? 0),
    );
  };

  /** `leading` is the quantity whose peak is pictured. `byLogConductivity` is its own, from an adjoint sweep. */
  fieldsOf(
    run: Solution,
    loadCase: string,
    leading: string,
    byLogConductivity?: Map<Medium, Float64Array>,
  ): Omit<Fields, "histories"> {
    const { system, stages, powers, readings, trajectory } = run;
    const peakName = [leading, ...Object.keys(readings)].find(
      (name) => readings[name]?.point && !this.model.problem.quantities[name].kind.internal,
    );
    const steps = stages.filter(({ isStep }) => isStep);
    const pictured =
      steps.find(({ time }) => peakName && time === readings[peakName].time) ??
      steps.reduce((best, stage) => (powers[stage.index] > powers[best.index] ? stage : best));

    this.times.add(pictured.time);
    this.visit(pictured, trajectory.at(pictured.index));

    const elements = new ElementFields(run);
    const graded = elements.regions.flatMap(({ medium, ...region }) =>
      medium?.nonlinear ? [{ ...region, medium }] : [],
    );
    const [dcRanges, peakRanges] = [stages[0], pictured].map(({ index }) => {
      elements.moveTo(index);
      return graded.map(({ medium }) => usedRange(medium.elements));
    });
    const { potential, field } = elements.take(pictured.index);
    const lossDensity = packReals(elements.lossDensity(field));
    const leverage = new Float32Array(field.length).fill(Number.NaN);
    for (const { first, medium } of graded)
      byLogConductivity?.get(medium)?.forEach((slope, e) => {
        const area = signedArea(system.coordinates, medium.elements.corners, e);
        leverage[first + e] = slope / (Math.abs(readings[leading].value) * area);
      });
    return {
      ...drawingOf(system.device, system.coordinates, this.model.problem.quantities, elements),
      case: loadCase,
      time: pictured.time,
      peak: peakName
        ? { name: peakName, point: readings[peakName].point as Point, value: readings[peakName].value }
        : undefined,
      potential: packReals(potential),
      field: packReals(field),
      lossDensity,
      leverage: byLogConductivity && graded.length > 0 ? { quantity: leading, values: packReals(leverage) } : undefined,
      profile: this.profileOf(run, trajectory.at(pictured.index)),
      laws: graded.map(({ name }, r) => lawOf(run, name, dcRanges[r], peakRanges[r])),
    };
  }

  private profileOf({ system }: Solution, pictured: Float64Array): InterfaceProfile | undefined {
    if (!this.curve) return undefined;
    const arc = arcLengths(system.coordinates, this.curve.path);
    const length = arc[arc.length - 1];
    const window = Math.min(length, this.curve.window ?? length / 100);
    const candidates = [...arc].map((position) => clamp(position, window / 2, length - window / 2));
    const positions = thinned([...new Set(candidates)], MOST_PROFILE_PLACES);
    const rows = [...this.alongCurve].sort(([a], [b]) => a - b);
    const field = rows.flatMap(([, potential]) => {
      const at = (position: number): number => {
        const i = intervalOf(arc, position);
        return potential[i] + ((potential[i + 1] - potential[i]) * (position - arc[i])) / (arc[i + 1] - arc[i]);
      };
      return positions.map((position) => (at(position - window / 2) - at(position + window / 2)) / window);
    });
    return {
      curve: this.curve.name,
      window,
      positions,
      times: rows.map(([time]) => time),
      field: packReals(field),
      charge: chargeAlong(system, this.curve.path, pictured, positions, window),
    };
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
    discretization: { dofOf, free },
    device: { symmetry },
  } = system;
  const arc = arcLengths(coordinates, path);
  const inner = [...path.keys()].filter(
    (i) => i > 0 && i < path.length - 1 && dofOf[path[i]] >= 0 && dofOf[path[i]] < free,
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

/** σ(E) at the reference temperature and, for a profile, at its mean. */
function lawOf({ system }: Solution, region: string, dcRange: Point, peakRange: Point): LawSample {
  const { law, parameters, table } = system.device.materials[region].conductivity;
  const typical = mapValues(parameters, meanOf);
  const fields = linearSpace(0, 1.6 * Math.max(dcRange[1], peakRange[1]), 121);
  return { region, fields, conductivity: [...sampleLaw(laws[law], typical, fields, table).values], dcRange, peakRange };
}
