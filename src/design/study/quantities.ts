import type { Point } from "../../base/settings.js";
import { formatValue } from "../../base/units.js";
import { linearSpace, maxAbs, times } from "../../base/vectors.js";
import type { Spot } from "../../device/drawing/strokes.js";
import { locate } from "../../device/geometry/locate.js";
import { describePoint, pointOf } from "../../device/geometry/mesh.js";
import { curvePieces, isShorter } from "../../device/geometry/paths.js";
import { lengthUpTo } from "../../device/geometry/routes.js";
import { type Electrode, voltageOf } from "../../device/waveforms/electrode.js";
import { cornersOf } from "../../numerics/kernels/routines.js";
import type { Device } from "../../physics/electric/device.js";
import { quantityKinds } from "../../physics/quantities/kinds.js";
import { type QuantityKind, type QuantitySpec, settingsOfType } from "../../physics/quantities/quantity.js";
import { blendsIn, emptyZone } from "../../physics/quantities/zone.js";
import { landmarksOf, SAME_INSTANT, startOfRun } from "../../physics/time/grid.js";
import { warnOfCapacitance } from "./capacitance.js";
import { attempt, type Context, soundEntries } from "./context.js";
import { nameOfList, withCurveLists } from "./curve-lists.js";
import { entryOf } from "./geometry/dimensions.js";
import type { Geometry } from "./geometry/geometry.js";
import type { Load } from "./loads.js";
import { dielectricNames, hasThickness } from "./materials.js";
import { type Place, suggest } from "./schema/place.js";
import { ONLY_CASE } from "./study.js";

export interface QuantityInCases {
  spec: QuantitySpec;
  cases: string[];
  /** Those that it is measured on. */
  curves?: string[];
}

/** A quantity with its points in metres, and with one name for a list of curves. Undefined if a point is faulty. */
function specFrom(
  kind: QuantityKind,
  written: Record<string, unknown>,
  { coordinates, dimensions }: Geometry,
  place: Place,
): QuantitySpec | undefined {
  const keysOf = (type: string): string[] =>
    Object.keys(kind.settings).filter((key) => kind.settings[key].type === type && written[key] !== undefined);
  const spotAt = (raw: unknown, at: Place): Spot => coordinates.spot(raw, at, 1) as Spot;
  const spots = keysOf("point").map((key) => [key, spotAt(written[key], place.at(key))] as const);
  const boxes = keysOf("box").map(
    (key) => [key, (written[key] as unknown[]).map((raw, k) => spotAt(raw, place.at(key, k)))] as const,
  );
  if (!place.isSound) return undefined;
  const movedTo: NonNullable<QuantitySpec["movedTo"]> = (own) =>
    Object.fromEntries([
      ...spots.map(([key, spot]) => [key, spot(own)]),
      ...boxes.map(([key, corners]) => [key, corners.map((spot) => spot(own))]),
    ]);
  const points = attempt(place, () => movedTo(dimensions));
  const curves = Object.fromEntries(keysOf("curve").map((key) => [key, nameOfList([written[key] as string].flat())]));
  const follows = Object.keys(points ?? {}).some((key) =>
    [written[key]].flat(2).some((part) => typeof part === "string"),
  );
  return points && { kind, values: { ...written, ...points, ...curves }, ...(follows && { movedTo }) };
}

function checkPlaces(
  { data }: Context,
  { kind, values }: QuantitySpec,
  curves: string[],
  geometry: Geometry,
  place: Place,
): void {
  const [shape, { dimensions }] = [withCurveLists(geometry.shape, curves.length > 1 ? [curves] : []), geometry];
  const { mesh } = shape;
  const missing = curves.find((name) => !geometry.shape.mesh.curves.has(name));
  const xy = shape.place(dimensions);
  const regions = kind.heated
    ? Object.keys(data.materials ?? {}).filter(
        (name) => data.materials[name]?.thermalConductivity || hasThickness(data, name),
      )
    : dielectricNames(data);
  const isProbe = "point" in kind.settings && "electrode" in kind.settings;
  const electrodes = Object.keys(data.electrodes ?? {}).filter((name) => isProbe || !data.electrodes[name]?.floating);
  if (isProbe && (values.point === undefined) === (values.electrode === undefined))
    place.fail("needs either point or electrode");
  for (const [key, { type }] of Object.entries(kind.settings)) {
    const name = values[key] as string;
    if (name === undefined) continue;
    if (type === "point" && !locate(xy, mesh.triangles, values[key] as Point)) {
      place
        .at(key)
        .fail(
          `the probe at ${describePoint(values[key] as Point)} is outside the mesh. Check its unit and the order [x, y]`,
        );
    } else if (type === "region" && data.materials && !regions.includes(name)) {
      place
        .at(key)
        .fail(
          `there is no region "${name}" with a ${kind.heated ? "thermalConductivity" : "material"}. ${suggest(name, regions)}`,
        );
    } else if (type === "region" && hasThickness(data, name) && !kind.takesCoating) {
      place
        .at(key)
        .fail(`"${name}" is a coating, which fills no region. Measure the field along it with maxTangentialField`);
    } else if (type === "electrode" && data.electrodes && !electrodes.includes(name)) {
      const mend =
        electrodes.includes(entryOf(name, 0)) && isProbe
          ? `Each of its copies floats by itself. Name one in quotes, such as "${entryOf(name, 0)}"`
          : suggest(name, electrodes);
      place.at(key).fail(`there is no electrode "${name}"${isProbe ? "" : " with a voltage"}. ${mend}`);
    } else if (
      type === "box" &&
      [0, 1].some((axis) => new Set((values[key] as Point[]).map((corner) => corner[axis])).size < 2)
    ) {
      place.at(key).fail("has no area. Give two opposite corners, which differ in both coordinates");
    } else if (type === "box" && maxAbs((values[key] as Point[]).flat()) > 20 * maxAbs(xy)) {
      const far = formatValue(maxAbs((values[key] as Point[]).flat()), "length");
      place.at(key).warn(`reaches ${far}, far beyond the device. A bare number is metres, so give each its unit`);
    } else if (type === "curve" && missing !== undefined) {
      place
        .at(key)
        .fail(`the mesh has no curve "${missing}". ${suggest(missing, [...geometry.shape.mesh.curves.keys()])}`);
    } else if (type === "curve" && "window" in values) {
      const window = values.window as number;
      const longest = Math.max(0, ...curvePieces(mesh, name).map((piece) => lengthUpTo(xy, piece, window)));
      if (isShorter(longest, window))
        place.at("window").fail(`must not exceed the curve's length, ${formatValue(longest, "length")}`);
    }
  }
  const points = settingsOfType<Point>({ kind, values }, "point");
  if (new Set(points.map(String)).size < points.length) place.fail("its two points must differ");
}

/** Throws a SolveError if a maximum's box misses all that it is measured on. */
export function checkZone({ values }: QuantitySpec, { shape, dimensions }: Device): void {
  const { curves, regions, triangles } = shape.mesh;
  const xy = shape.place(dimensions);
  const name = (values.curve ?? values.region) as string;
  const links =
    !regions.has(name) || values.curve
      ? { pairs: curves.get(name) }
      : { triangles: cornersOf(triangles, regions.get(name) as Int32Array) };
  const places = times(xy.length / 2, (node) => pointOf(xy, node));
  const own = new Set(links.pairs ?? links.triangles);
  const box = values.within as Point[];
  if (!blendsIn(box, places, links).some(({ samples }) => own.has(samples[0]))) throw emptyZone(box, `"${name}"`);
}

/** Why a quantity cannot be measured under a load. */
function lackOf({ kind, values }: QuantitySpec, { time, heat, electrodes }: Load): string | undefined {
  const isDc = (time.start ?? "dc") === "dc";
  const electrode = electrodes.find(({ name }) => name === values.electrode);
  const largestAt = (instants: number[], own: Electrode[]): number =>
    maxAbs(own.flatMap((one) => instants.map((instant) => voltageOf(one, instant))));
  const start = startOfRun(electrodes);
  if ((values.at as number) < start * (1 + SAME_INSTANT))
    return `is asked for before the run starts, at ${formatValue(start, "time", 6)}. Only a record can start a run before 0 s. Give it a later at`;
  if (kind.integrated && time.end === 0)
    return "is an integral over time, so it needs a time span. Add time, or use joulePower";
  if (kind.heated && !heat) return "needs the temperature to be solved. Add heat, with its boundaries";
  if (kind.isMargin && !isDc) return "is defined for start: dc alone. Remove it, or measure it in a case of its own";
  if (kind.isMargin && !(largestAt([start], electrodes) > 0))
    return "is a factor on the voltages of a DC start, and there are none. Add dc";
  if (kind.leastCounts) {
    const instants = [...landmarksOf(electrodes, [], time.end).all, ...linearSpace(start, time.end, 98)];
    if (!(largestAt(instants, electrodes) > 0)) return "is a factor on the field, and there is none. Add a voltage";
  }
  if (kind.dimension === "current" && (values.at as number) <= start * (1 - SAME_INSTANT) && !isDc)
    return `needs a time step to lead up to it. Give it an at after ${start < 0 ? formatValue(start, "time") : "0 s"}, such as time.end`;
  if (
    kind.dimension === "capacitance" &&
    electrode &&
    !(largestAt([values.at as number], [electrode]) > 1e-6 * largestAt(linearSpace(0, time.end, 98), [electrode]))
  )
    return "divides by the electrode's voltage, which is 0 then. Choose another electrode, or another at";
  return undefined;
}

export function buildQuantities(
  context: Context,
  geometry: Geometry | undefined,
  loads: Record<string, Load>,
): Record<string, QuantityInCases> {
  const { data, root } = context;
  const measured: Record<string, QuantityInCases> = {};
  const caseNames = Object.keys(data.cases ?? {});
  const timesAreSound = root.at("time").isSound && root.at("cases").isSound;
  if (data.quantities && Object.keys(data.quantities).length === 0)
    root.at("quantities").fail("needs at least one quantity");
  else if (data.quantities && Object.values(data.quantities).every((quantity) => quantity?.type === "formula"))
    root.at("quantities").fail("has formulas alone. Add a quantity that is measured in the field, such as a maxField");
  for (const [name, { type, cases: listed, label: _, ...values }, place] of soundEntries(
    data.quantities,
    root.at("quantities"),
  )) {
    if (name.includes("@") || name === "meshDistortion")
      place.fail('this name is reserved or has an "@". Choose another');
    if (type === "formula") continue;
    const curves = [(values.curve ?? []) as string | string[]].flat();
    const spec = geometry
      ? specFrom(quantityKinds[type], values, geometry, place)
      : { kind: quantityKinds[type], values };
    if (!spec) continue;
    if (geometry) checkPlaces(context, spec, curves, geometry, place);
    for (const unknown of (listed ?? []).filter((loadCase) => !caseNames.includes(loadCase))) {
      place.at("cases").fail(`there is no case "${unknown}". ${suggest(unknown, caseNames)}`);
    }
    const wanted = Object.keys(loads).filter((loadCase) => listed?.includes(loadCase) ?? true);
    const cases = wanted.filter((loadCase) => !lackOf(spec, loads[loadCase]));
    // A record that could not be read leaves the start of the run unknown.
    const isStartKnown = root.at("electrodes").isSound || !((values.at as number) < 0);
    if (timesAreSound && isStartKnown && place.isSound && cases.length === 0)
      place.fail(lackOf(spec, loads[wanted[0]]) ?? "");
    for (const loadCase of listed ? wanted.filter((own) => !cases.includes(own)) : [])
      place.at("cases").warn(`"${loadCase}" is left out: this ${lackOf(spec, loads[loadCase])}`);
    const latest = Math.max(0, ...settingsOfType<number>(spec, "time"));
    const short = cases.find((loadCase) => latest > loads[loadCase].time.end * (1 + SAME_INSTANT));
    if (timesAreSound && short !== undefined) {
      const end = formatValue(loads[short].time.end, "time");
      place
        .at("at")
        .fail(
          short === ONLY_CASE
            ? `is after time.end, ${end}. Change one of them`
            : `is after the end of the case "${short}", ${end}. List the cases that it applies to under cases`,
        );
    }
    if (geometry && spec.kind.dimension === "capacitance" && root.isSound) {
      const own = cases.map((loadCase): [string, Load] => [loadCase, loads[loadCase]]);
      warnOfCapacitance(context, geometry, spec, own, place);
    }
    measured[name] = { spec, cases, curves };
  }
  return measured;
}
