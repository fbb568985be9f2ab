/** A study from a CAD drawing. The file has only shapes, so materials and voltages are left for the user to check. */

import { unknownUnit } from "../../base/amount.js";
import { InputError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { findUnit, formatNumber } from "../../base/units.js";
import { type Faces, OUTSIDE } from "../../device/drawing/faces.js";
import { readDxf } from "../../formats/dxf/read.js";
import { quoted } from "../study/starter.js";
import { guessElectrodes } from "./electrodes.js";
import { bodiesOf, checkCrowding, closedFaces, facesOf, heartOf, refuseDetail } from "./faces.js";
import { axisAlong, axisLineOf, halved } from "./halving.js";
import { StudyNames } from "./names.js";
import { REACH, sizeOfParts } from "./parts.js";
import { curvesOfParts, decimalsFor, placeText } from "./paths.js";
import { drawingText, type Imported, importedStudy } from "./study-text.js";
import { mendedParts, partsOf } from "./tidying.js";

/** By $INSUNITS: a study's unit, and how many of those the file's is. */
const UNITS: Record<number, [symbol: string, factor?: number, name?: string]> = {
  1: ["in"],
  2: ["in", 12, "feet"],
  4: ["mm"],
  5: ["cm"],
  6: ["m"],
  7: ["km"],
  8: ["mil", 1e-3, "microinches"],
  9: ["mil"],
  10: ["in", 36, "yards"],
  12: ["nm"],
  13: ["µm"],
  14: ["mm", 100, "decimetres"],
};
const MOST_PARTS = 4000;

function unitOf(path: string, code: number, told: string | undefined, notes: string[]): [string, number] {
  const [symbol, factor = 1, name = symbol] = UNITS[code] ?? [];
  if (told === undefined) {
    if (!symbol)
      throw new InputError(`${path}: the drawing does not say its unit. Add --unit mm, or the one that it has.`);
    notes.push(
      `The file gives its unit as ${name}${factor === 1 ? "" : `, so its numbers are multiplied by ${factor} to be in ${symbol}`}. If that is wrong, add --unit.`,
    );
    return [symbol, factor];
  }
  if (!told || !findUnit(told, "length")) throw new InputError(`--unit: ${unknownUnit(told, "length")}.`);
  if (symbol && name !== told) notes.push(`The file gives its unit as ${name}, but is read in ${told}.`);
  return [told, 1];
}

function physicsToCheck(names: string[], electrodes: string[] | undefined): string {
  const [high, low] = (electrodes ?? ["hv", "ground"]).map(quoted);
  return `# CHECK: each closed face has a region with the permittivity of air. Give each its material. Remove the region and
# the material of a face that is metal. For a DC field, add conductivities and remove start.
materials:
${names.map((name) => `  ${name}: { relativePermittivity: 1 } # CHECK`).join("\n")}
start: electrostatic

# CHECK: these are ${electrodes ? "guesses" : "only examples"}. List every curve that conducts. One without a source is { floating: true }.
electrodes:
  ${high}: { dc: 100 kV }
  ${low}: { dc: 0 V }

quantities:
  energy: { type: storedEnergy }
  # capacitance: { type: capacitance, electrode: ${high} }
  # peakField: { type: maxSurfaceField, curve: ${high} }

# To vary a number of the drawing, name it under geometry.dimensions, write that name in its place, and add:
# variables:
#   gap: { path: geometry.dimensions.gap, min: 10 mm, max: 50 mm }
# minimize: { peakField: 1 }`;
}

/** The name of each layer's curve. Layer 0 gives none, and one layer for all tells no more than that does. */
function namesOfLayers(layers: string[], names: StudyNames): { stem: string; byLayer: Map<string, string[]> } {
  const isSole = layers.length === 1 && layers[0] !== "0";
  return {
    stem: isSole ? `${names.of("layer", layers[0])}_` : "c",
    byLayer: new Map(layers.map((layer) => [layer, layer === "0" || isSole ? [] : [names.of("layer", layer)]])),
  };
}

/** A point in each closed face. What may keep the user's faces from being the ones meant goes into `notes`. */
function regionPointsOf(path: string, faces: Faces, size: number, notes: string[]): Point[] {
  const ends = faces.edges.flatMap((edge) => edge.ends.map((vertex, end) => ({ vertex, point: edge.curve(end) })));
  const counts: number[] = [];
  for (const { vertex } of ends) counts[vertex] = (counts[vertex] ?? 0) + 1;
  const open = ends.filter(({ vertex }) => counts[vertex] === 1).map(({ point }) => placeText(point, size));
  const openAt = `${open.slice(0, 4).join(", ")}${open.length > 4 ? ` and ${open.length - 4} more places` : ""}`;
  const hearts = closedFaces(faces).map((face) => heartOf(faces, face));
  const points = hearts.filter((point) => point !== undefined);
  if (points.length === 0)
    throw new InputError(
      `${path}: the curves enclose no face, so there is nothing to solve in.${open.length > 0 ? ` They end at ${openAt}.` : ""} Close the gaps that are over ${formatNumber(REACH * size, 2)} wide, or give --axis if an axis closes them.`,
    );
  const bodyOf = bodiesOf(faces, (face) => face !== OUTSIDE);
  const bodies = new Set(closedFaces(faces).map((face) => bodyOf[face])).size;
  if (open.length > 0) notes.push(`Curves have open ends at ${openAt}. Unless they are foils, close or remove them.`);
  if (points.length < hearts.length)
    notes.push(`Slivers that are too thin for a point get no region (${hearts.length - points.length}).`);
  if (bodies > 1)
    notes.push(
      `The faces make ${bodies} separate bodies. No field passes between them until a curve encloses the space there.`,
    );
  return points;
}

/** `path` only names the file in messages. `axis` is a line such as "y=200", in the file's own numbers. */
export function studyFromDxf(
  schema: string,
  path: string,
  bytes: Uint8Array,
  told: { unit?: string; axis?: string } = {},
): Imported {
  const axis = told.axis === undefined ? undefined : axisLineOf(told.axis);
  const { curves: read, unitCode, notes } = readDxf(path, bytes);
  if (read.length === 0)
    throw new InputError([`${path}: the model space has no lines, arcs or other curves.`, ...notes].join(" "));
  const [unit, factor] = unitOf(path, unitCode, told.unit, notes);
  const names = new StudyNames();
  const { stem, byLayer } = namesOfLayers([...new Set(read.map(({ layer }) => layer))], names);
  const scaled = read.map(({ curve, spans, layer }) => ({
    curve: (t: number) => curve(t).map((value) => factor * value) as Point,
    spans,
    names: byLayer.get(layer) as string[],
  }));
  const whole = partsOf(path, scaled, notes);
  const half = axis ? halved(whole, { ...axis, at: factor * axis.at }, notes) : whole;
  if (!axis) notes.push("The device is taken as planar. For a body of revolution, add --axis.");
  if (half.length === 0) throw new InputError(`${path}: all of the drawing lies on the axis. Check --axis.`);
  if (half.length > MOST_PARTS) refuseDetail(path, `more than ${MOST_PARTS} curves`);
  checkCrowding(path, half);

  const size = sizeOfParts(half);
  const parts = mendedParts(path, half, axis ? axisAlong(half, axis.radial, [], size) : [], unit, notes);
  // A layer called "axis" mostly lay on the axis, and its name is then free again.
  const axisName = parts.some((part) => part.names.includes("axis")) ? names.free("axis") : "axis";
  const curves = curvesOfParts(
    [...parts, ...(axis ? axisAlong(parts, axis.radial, [axisName]) : [])],
    size,
    names,
    stem,
  );
  const followed = `, and ellipses and splines are followed to ${formatNumber(1e-6 * size, 1)} ${unit}`;
  notes.push(
    `Numbers are rounded to ${decimalsFor(size)} decimals${parts.some(({ kind }) => kind === "spline") ? followed : ""}.`,
  );

  const faces = facesOf(path, curves);
  const regions = new Map(regionPointsOf(path, faces, size, notes).map((point) => [names.numbered("region"), [point]]));
  const electrodes = guessElectrodes(
    faces,
    [...curves.keys()].filter((name) => name !== axisName),
  );
  notes.push(
    ...names.notes,
    electrodes
      ? `The materials are all air, and the electrodes "${electrodes[0]}" and "${electrodes[1]}" are guesses. Mend what is marked CHECK.`
      : "No two curves could be electrodes with a material between them. Split a path into curves of their own, or draw the enclosure. Then mend what is marked CHECK.",
  );
  const symmetry = axis ? `axisymmetric\n  axis: ${"yx"[axis.radial]}` : "planar\n  depth: 1 m";
  const geometry = `geometry:\n  unit: ${quoted(unit)}\n  symmetry: ${symmetry}\n${drawingText(curves, regions)}`;
  return importedStudy(schema, path, notes, `${geometry}\n\n${physicsToCheck([...regions.keys()], electrodes)}`);
}
