import { times } from "../../../base/vectors.js";
import { Figure } from "../../../device/drawing/figure.js";
import type { Spot, Step, Stroke, StrokeDrawing } from "../../../device/drawing/strokes.js";
import { type Dimensions, describePoint, type Mesh, type Symmetry } from "../../../device/geometry/mesh.js";
import { type Edge, isMeshed, type Sketch } from "../../../device/geometry/outline.js";
import type { Context } from "../context.js";
import { type DrawingData, isRepeated, repeatCount } from "../schema/geometry.js";
import { isMap } from "../schema/groups.js";
import { type Place, suggest } from "../schema/place.js";
import { Coordinates } from "./coordinates.js";
import { entryOf, Measures } from "./dimensions.js";
import { type Geometry, placementOf, warnOfUnit } from "./geometry.js";
import { fromSketches } from "./sketches.js";

const MOST_STEPS = 2000;
/** An open end this near to another curve, as a share of the drawing, was probably meant to meet it. */
const NEAR_MISS = 3e-4;

const isPoint = (raw: unknown): boolean =>
  Array.isArray(raw) && raw.every((part) => typeof part !== "object" || part === null);
const whole = <T>(parts: (T | undefined)[]): T[] | undefined =>
  parts.includes(undefined) ? undefined : (parts as T[]);

const namesWrittenIn = (raw: unknown): string[] =>
  typeof raw === "object" && raw
    ? Object.values(raw).flatMap(namesWrittenIn)
    : (String(raw).match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? []);

function hasOnly(raw: Record<string, unknown>, keys: string[], place: Place): boolean {
  const unknown = Object.keys(raw).filter((key) => !keys.includes(key));
  for (const key of unknown) place.at(key).fail(`unknown key. ${suggest(key, keys)}`);
  return unknown.length === 0;
}

function stepOf(read: Coordinates, raw: unknown, place: Place): Step | undefined {
  const key = place.path.slice(1);
  if (isMap(raw) && "spline" in raw) {
    if (!hasOnly(raw, ["spline"], place)) return undefined;
    if (!Array.isArray(raw.spline) || isPoint(raw.spline))
      return place.at("spline").fail("must be a list of points, such as [[1, 2], [3, 5]]");
    const spline = whole(raw.spline.map((point, i) => read.spot(point, place.at("spline", i))));
    return spline && { key, spline };
  }
  if (isMap(raw) && !hasOnly(raw, ["to", "centre", "fillet", "spline"], place)) return undefined;
  const to = isMap(raw) ? read.spot(raw.to, place.at("to")) : read.spot(raw, place);
  const centre = isMap(raw) && "centre" in raw ? read.spot(raw.centre, place.at("centre")) : null;
  const fillet = isMap(raw) && "fillet" in raw ? read.size(raw.fillet, place.at("fillet")) : null;
  return to && centre !== undefined && fillet !== undefined
    ? { key, to, centre: centre ?? undefined, fillet: fillet ?? undefined }
    : undefined;
}

/** Those of a curve's strokes that can be read. */
function strokesOf(read: Coordinates, name: string, raw: unknown, place: Place): Stroke[] {
  const key = place.path.slice(1);
  if (isMap(raw)) {
    if (!hasOnly(raw, ["centre", "radius"], place)) return [];
    const [centre, radius] = [read.spot(raw.centre, place.at("centre")), read.size(raw.radius, place.at("radius"))];
    return centre && radius ? [{ name, key, centre, radius }] : [];
  }
  if (!Array.isArray(raw) || isPoint(raw) || (isPoint(raw[0]) && raw.length < 2))
    return place.fail("must be a path such as [[0, 0], [10, 0]], or a circle { centre: [0, 0], radius: 5 }") ?? [];
  if (isMap(raw[0]) && ("to" in raw[0] || "spline" in raw[0]))
    return place.at(0).fail("a path begins with a point [x, y]. Add one before this step") ?? [];
  if (!isPoint(raw[0])) return raw.flatMap((part, i) => strokesOf(read, name, part, place.at(i)));
  const [start, steps] = [
    read.spot(raw[0], place.at(0)),
    whole(raw.slice(1).map((step, i) => stepOf(read, step, place.at(i + 1)))),
  ];
  return start && steps ? [{ name, key, start, steps }] : [];
}

/** A curve's strokes or, if it is repeated, those of all its copies. */
function copiesOf(read: Coordinates, name: string, raw: unknown, place: Place): Stroke[] {
  if (!isRepeated(raw)) return strokesOf(read, name, raw, place);
  if (!hasOnly(raw, ["repeat", "path"], place)) return [];
  const count = repeatCount.read(raw.repeat, place.at("repeat")) ?? 0;
  const strokes = times(count, (index) => {
    read.repetition = { index, count };
    return strokesOf(read, entryOf(name, index), raw.path, place.at("path")).map((own) => ({ ...own, copyOf: name }));
  });
  read.repetition = undefined;
  const written = namesWrittenIn(raw.path);
  if (count > 1 && place.isSound && !written.some((word) => word === "i" || read.measures.lists.has(word)))
    place.at("path").fail("is the same for all copies. Use i, which numbers them from 0, or a list of dimensions");
  return strokes.flat();
}

/** As much of a drawing as can be read. */
export function readDrawing(
  data: DrawingData,
  place: Place,
): { drawing: StrokeDrawing; coordinates: Coordinates; symmetry: Symmetry; unused: string[] } {
  const { metres, symmetry } = placementOf(data, place);
  const measures = new Measures(data.dimensions, metres, place.at("dimensions"));
  const read = new Coordinates(measures);
  let strokes = Object.entries(data.curves ?? {}).flatMap(([name, raw]) =>
    copiesOf(read, name, raw, place.at("curves", name)),
  );
  if (strokes.reduce((sum, stroke) => sum + ("steps" in stroke ? stroke.steps.length : 2), 0) > MOST_STEPS)
    strokes =
      place.at("curves").fail(`has more than ${MOST_STEPS} steps. Join points by splines, or mesh it in Gmsh`) ?? [];
  const inCurves = new Set(read.used);
  const regions = Object.entries(data.regions ?? {}).flatMap(([name, raw]) => {
    const at = place.at("regions", name);
    const points: [unknown, Place][] =
      Array.isArray(raw) && !isPoint(raw) ? raw.map((point, i) => [point, at.at(i)]) : [[raw, at]];
    return points.flatMap(([written, own]) => {
      const point: Spot | undefined = read.spot(written, own);
      return point ? [{ name, key: own.path.slice(1), point }] : [];
    });
  });
  for (const key of ["curves", "regions"] as const)
    if (data[key] && Object.keys(data[key]).length === 0) place.at(key).fail("needs at least one entry");
  const unused = Object.keys(measures.values).filter((name) => !inCurves.has(name));
  return { drawing: { strokes, regions, radial: symmetry.radial }, coordinates: read, symmetry, unused };
}

/** A curve or a face that is drawn, and yet is no part of the mesh, is probably a slip. */
function warnOfLeftovers(
  { data }: Context,
  { outline, unnamedFaces, openEnds }: Figure,
  { curves }: Mesh,
  place: Place,
): void {
  for (const name of new Set(outline.edges.flatMap(({ names }) => names)))
    if (!curves.has(name)) place.at("curves", name).warn("borders no region, so it has no effect");
  const conducts = ({ names }: Edge): boolean => names.some((name) => Object.hasOwn(data.electrodes ?? {}, name));
  for (const { face, point } of unnamedFaces) {
    const around = outline.edges.filter((edge) => edge.faces.includes(face) && isMeshed(outline, edge));
    if (!around.every(conducts))
      place
        .at("regions")
        .warn(
          `the face at ${describePoint(point)} has no point and is not enclosed by electrodes, so no field enters it. Add a point there if it is a material`,
        );
  }
  const nearMiss = openEnds.find(({ gap }) => gap < NEAR_MISS);
  if (nearMiss)
    place
      .at("curves")
      .warn(
        `the open end at ${describePoint(nearMiss.point)} just misses another curve. Close the gap if they should meet`,
      );
}

export function fromDrawing(context: Context, data: DrawingData, place: Place): Geometry | undefined {
  const { drawing, coordinates, symmetry, unused } = readDrawing(data, place);
  if (!place.isSound) return undefined;
  const { measures } = coordinates;
  const inQuantities = namesWrittenIn(context.data.quantities);
  for (const name of unused.filter((own) => !inQuantities.includes(own.replace(/\[.*/, ""))))
    measures.places[name].warn("no curve uses it, so it has no effect");
  const original = new Figure(drawing, measures.values);
  for (const { key, message } of original.faults) place.at(...key).fail(message);
  const sketchAt = (dimensions: Dimensions): Sketch => {
    const figure = dimensions === measures.values ? original : new Figure(drawing, dimensions, original);
    if (figure.faults.length > 0) throw figure.faults[0];
    return figure.sketch(original);
  };
  const geometry = fromSketches(
    context,
    { coordinates, dimensions: measures.values, symmetry, sketchAt },
    data,
    place.at("curves"),
  );
  if (geometry) {
    warnOfUnit(geometry.shape.mesh, data.unit, place);
    warnOfLeftovers(context, original, geometry.shape.mesh, place);
  }
  return geometry;
}
