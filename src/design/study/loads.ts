import { formatValue } from "../../base/units.js";
import { linearSpace, maxAbs } from "../../base/vectors.js";
import type { Side } from "../../device/materials/material.js";
import type { Temperature } from "../../device/materials/thermal.js";
import { type Electrode, INFINITY, voltageOf } from "../../device/waveforms/electrode.js";
import { waveforms } from "../../device/waveforms/index.js";
import type { Construction } from "../../physics/electric/device.js";
import type { Body } from "../../physics/heat/body.js";
import { landmarksOf, MOST_STEPS, quickestOf, startOfRun, type TimeSettings } from "../../physics/time/grid.js";
import { type Context, soundEntries, withTables } from "./context.js";
import type { Geometry } from "./geometry/geometry.js";
import type { StudyData } from "./schema/definition.js";
import { type Place, suggest } from "./schema/place.js";
import { ONLY_CASE } from "./study.js";

/** What differs between load cases. */
export interface Load {
  electrodes: Electrode[];
  time: TimeSettings;
  temperature: Temperature;
  heat?: Body["heat"];
}

const ROOM_TEMPERATURE = 293.15;
const STEP_TOLERANCE = 0.005;
/** A periodic voltage may fail to close by this share of its crest, as a rounded period makes it. */
const PERIOD_GAP = 0.003;
/** Sixteen digits cannot place several steps within less than this share of a time. */
const FINEST_TIME = 4e-15;

function electrodesOf(context: Context, data: StudyData["electrodes"] | undefined, where: Place): Electrode[] {
  return soundEntries(data, where).map(([name, { dc, floating, ...written }, place]) => {
    const parts = Object.entries(written as Record<string, Record<string, unknown>>).flatMap(([key, given]) => {
      const values = withTables(context, waveforms[key].settings, given, place.at(key)) as never;
      const fault = waveforms[key].fault?.(values);
      if (fault) place.at(key, fault[0]).fail(fault[1]);
      return place.isSound ? [waveforms[key].create(values)] : [];
    });
    const driven = dc !== undefined || Object.keys(written).length > 0;
    if (floating === driven)
      place.fail(
        floating
          ? "cannot float and have a voltage. Remove one of them"
          : "needs a voltage, such as dc: 0 V, or floating: true",
      );
    return { name, floating, dc: dc ?? 0, parts };
  });
}

function timeOf(data: StudyData["time"], place: Place): TimeSettings {
  if (!data || !place.isSound) return { end: 0, scheme: "sdirk2" };
  if (data.end === 0) {
    if (data.steps ?? data.tolerance ?? data.firstStep)
      place.warn("ends at 0 s, so it has no steps. Remove their keys");
    return { end: 0, scheme: data.scheme };
  }
  if (data.steps !== undefined && data.tolerance !== undefined)
    place.fail("takes either steps or tolerance. Remove one of them");
  if (data.steps === undefined && data.firstStep !== undefined)
    place.at("firstStep").fail("goes with steps. Add them, or remove it");
  if ((data.tolerance ?? 0) > 0.2)
    place.at("tolerance").fail("must be at most 20%. Write a percentage with its sign, such as 0.1%");
  return data.steps === undefined ? { ...data, tolerance: data.tolerance ?? STEP_TOLERANCE } : data;
}

function temperatureOf(
  { data: study }: Context,
  data: StudyData["temperature"],
  geometry: Geometry | undefined,
  place: Place,
): Temperature {
  if (data === undefined || !place.isSound) return { uniform: ROOM_TEMPERATURE, regions: {} };
  if (
    !Object.values(study.materials ?? {}).some(
      (material) => material?.thermal ?? material?.thermalConductivity ?? material?.gas,
    )
  )
    place.warn("has no effect, because no material has a thermal law");
  if (typeof data === "number") return { uniform: data, regions: {} };
  const materials = Object.keys(study.materials ?? {});
  for (const name of Object.keys(data.regions).filter((region) => !materials.includes(region))) {
    place.at("regions", name).fail(`there is no material "${name}". ${suggest(name, materials)}`);
  }
  if (data.radial && data.uniform !== ROOM_TEMPERATURE) place.at("uniform").warn("has no effect beside radial");
  if (data.radial && geometry && geometry.symmetry.radial === undefined)
    place.at("radial").fail("needs an axisymmetric device. Use regions instead");
  if (data.radial && data.radial.outerRadius <= data.radial.innerRadius)
    place.at("radial", "outerRadius").fail("must exceed innerRadius");
  return data;
}

export function openCurvesOf({ geometry }: StudyData): string[] | undefined {
  return geometry && "open" in geometry && geometry.open !== undefined ? [geometry.open].flat() : undefined;
}

/** The electrodes with a voltage, and infinity if it may be one. */
export function sourcesOf(data: StudyData, electrodes: Electrode[]): Electrode[] {
  const hasInfinity = openCurvesOf(data) && "symmetry" in data.geometry && data.geometry.symmetry === "axisymmetric";
  return [...electrodes.filter(({ floating }) => !floating), ...(hasInfinity ? [INFINITY] : [])];
}

function checkVoltages({ data }: Context, { electrodes, time, heat }: Load, place: Place): void {
  const { all } = landmarksOf(electrodes, [], time.end);
  if (all.length > MOST_STEPS)
    place.fail(`the voltages turn ${all.length} times, and a run has at most ${MOST_STEPS} steps. Shorten time.end`);
  for (const { name, parts } of electrodes)
    if (parts.some((part) => quickestOf(part, time.end) < FINEST_TIME * Math.min(time.end, part.corners[0])))
      place.fail(
        `the voltage of "${name}" changes too quickly to be timed so late in a run. Start it earlier, or from start: dc`,
      );
  const instants = [...all, ...linearSpace(startOfRun(electrodes), time.end, 98)];
  const differs = (instant: number): boolean =>
    new Set(sourcesOf(data, electrodes).map((electrode) => voltageOf(electrode, instant))).size > 1;
  if (!instants.some(differs) && !heat) {
    place.fail(
      `no two electrodes differ in voltage between 0 and ${formatValue(time.end, "time")}, so there is no field. Check the voltages and time.end`,
    );
  }
}

function checkPeriod({ electrodes, time: { start, end } }: Load, place: Place): void {
  if (start !== "periodic") return;
  const first = startOfRun(electrodes);
  const open = electrodes.find((electrode) => {
    const largest = maxAbs(linearSpace(first, end, 98).map((instant) => voltageOf(electrode, instant)));
    const gapAfter = (share: number): number =>
      Math.abs(voltageOf(electrode, end + share * end) - voltageOf(electrode, first + share * end));
    // Half a period of a sine begins and ends at the same voltage too, so one that goes on is followed a little further.
    return (
      Math.max(gapAfter(0), electrode.parts.every(({ period }) => period) ? gapAfter(0.13) : 0) > PERIOD_GAP * largest
    );
  });
  if (end === 0) place.fail("a periodic run needs a time span. Add time: { end }, with one period");
  else if (open)
    place.fail(
      `the voltage of "${open.name}" does not repeat after time.end, ${formatValue(end, "time", 6)}. Make that a whole number of periods`,
    );
}

/** The load as it is solved, with a word on each way in which that differs from what is written. */
function asSolved({ electrodes, time, ...rest }: Load, placeOf: (electrode: string) => Place): Load {
  const start = startOfRun(electrodes);
  const end = formatValue(time.end, "time");
  const solved = electrodes.map((electrode): Electrode => {
    if (time.end === 0) return { ...electrode, dc: voltageOf(electrode, start), parts: [] };
    const place = placeOf(electrode.name);
    const parts = electrode.parts.map((part) => {
      const { span, noise, corners } = part;
      if ((span ?? corners)[0] >= time.end) place.warn(`a part of its voltage begins only after time.end, ${end}`);
      if (span && span[1] < time.end - 0.01 * (span[1] - span[0]))
        place.warn(`the record ends at ${formatValue(span[1], "time")}, and its last voltage is held until ${end}`);
      if (!noise || !time.tolerance) return part;
      place.warn(
        `the record's noise of ${formatValue(noise.size, "voltage", 2)} r.m.s. is evened out, or the steps would follow each wiggle. Ringing of that size goes with it, which can move results by a few percent. With time.steps, the samples are used as they are`,
      );
      return { ...part, voltage: noise.evenedOut };
    });
    return { ...electrode, parts };
  });
  return { ...rest, electrodes: solved, time };
}

export function buildLoads(
  context: Context,
  geometry: Geometry | undefined,
  heat: Record<string, Load["heat"]>,
): Record<string, Load> {
  const { data, root } = context;
  const base: Load = {
    electrodes: electrodesOf(context, data.electrodes, root.at("electrodes")),
    time: { ...timeOf(data.time, root.at("time")), start: data.start },
    heat: heat[ONLY_CASE],
    temperature: temperatureOf(context, data.temperature, geometry, root.at("temperature")),
  };
  const baseIsSound = root.at("electrodes").isSound && root.at("time").isSound;
  if (Object.keys(data.cases ?? {}).length === 0) {
    if (baseIsSound) checkVoltages(context, base, root.at("electrodes"));
    if (baseIsSound) checkPeriod(base, root.at("start"));
    if (!data.time && baseIsSound && base.electrodes.some(({ parts }) => parts.length > 0)) {
      root.at("time").fail("is missing, but a voltage changes with time. Add one, such as time: { end: 200 µs }");
    }
    return { [ONLY_CASE]: asSolved(base, (electrode) => root.at("electrodes", electrode)) };
  }
  const loads: Record<string, Load> = {};
  for (const [name, load, place] of soundEntries(data.cases, root.at("cases"))) {
    const replacements = electrodesOf(context, load.electrodes, place.at("electrodes"));
    const known = Object.keys(data.electrodes ?? {});
    for (const { name: electrode, floating } of replacements) {
      const at = place.at("electrodes", electrode);
      if (!known.includes(electrode)) at.fail(`is not under the top-level electrodes. ${suggest(electrode, known)}`);
      else if (floating !== data.electrodes[electrode]?.floating) at.fail("must float in all cases or in none");
    }
    if (name === "" || name.includes("@")) place.fail('a case needs a name without "@"');
    loads[name] = {
      electrodes: base.electrodes.map(
        (electrode) => replacements.find((other) => other.name === electrode.name) ?? electrode,
      ),
      time: { ...(load.time ? timeOf(load.time, place.at("time")) : base.time), start: load.start ?? data.start },
      heat: heat[name],
      temperature:
        load.temperature === undefined
          ? base.temperature
          : temperatureOf(context, load.temperature, geometry, place.at("temperature")),
    };
    if (baseIsSound && place.isSound) checkVoltages(context, loads[name], place);
    if (baseIsSound && place.isSound) checkPeriod(loads[name], place);
    if (!load.time && !data.time && loads[name].electrodes.some(({ parts }) => parts.length > 0))
      place.warn("has no time span, so only its DC start is solved. Add time: { end }, with 0 s if that is meant");
    loads[name] = asSolved(loads[name], (electrode) =>
      (replacements.some((own) => own.name === electrode) ? place : root).at("electrodes", electrode),
    );
  }
  return loads;
}

/** Someone who gives all materials one conductivity probably expects the permittivities to shape the field. */
export function warnOfStart({ root }: Context, { materials }: Construction, loads: Record<string, Load>): void {
  const kindsOf = (side: Side): number =>
    new Set(Object.values(materials).map((material) => JSON.stringify(material[side]))).size;
  if (
    kindsOf("conductivity") === 1 &&
    kindsOf("permittivity") > 1 &&
    Object.values(loads).every(({ time }) => time.end === 0 && time.start === undefined)
  )
    root
      .at("materials")
      .warn(
        "their permittivities differ, but a DC field follows the conductivities alone, and those are equal. For the field at AC or under an impulse, add start: electrostatic",
      );
}
