/** A device's curves and faces as the page draws them, each with the places where the study names it. */

import type { Point } from "../../base/settings.js";
import { drawingOf } from "../../design/fields/device-drawing.js";
import { detailOf, marksOn, pointsAlong } from "../../design/fields/outline-views.js";
import type { Posed } from "../../design/study/geometry/figures.js";
import { type Source, valueAt } from "../../design/study/source.js";
import type { Study } from "../../design/study/study.js";
import { OUTSIDE } from "../../device/drawing/faces.js";
import { type Axis, boundsOf, centrePoint, cornersIn, pointOf, signedArea } from "../../device/geometry/mesh.js";
import type { Edge } from "../../device/geometry/outline.js";
import { curvePaths, outlineOf, pathsOf } from "../../device/geometry/paths.js";
import type { OutlineView } from "../../formats/run/fields.js";
import { DrawingSheet } from "../../report/content/sheet.js";
import { mentionsIn, type TextSpan } from "./mentions.js";

export interface PlanPart {
  kind: "curve" | "face";
  /** Empty for a face without a region. */
  name: string;
  role?: "electrode" | "coating" | "open";
  /** As in SVG. */
  path: string;
  /** Where its name stands. */
  point: Point;
  /** Where the study speaks of it, its definition first. */
  spans: TextSpan[];
}

/** In millimetres. */
export interface DevicePlan {
  radial?: Axis;
  /** It is drawn in the study, so its parts can be named there. */
  isDrawn: boolean;
  parts: PlanPart[];
  marks: OutlineView["marks"];
  bounds: [Point, Point];
  /** The device, if a large room surrounds it. */
  detail?: [Point, Point];
}

const inMillimetres = (point: Point): Point => [1e3 * point[0], 1e3 * point[1]];

const svgPath = (lines: Point[][]): string =>
  lines
    .map((line) => `M${line.flatMap((point) => inMillimetres(point).map((at) => +at.toPrecision(8))).join(" ")}`)
    .join("");

/** Makes the parts of one study. */
function partMaker(source: Source): (kind: PlanPart["kind"], name: string, lines: Point[][], point: Point) => PlanPart {
  const mentions = mentionsIn(source);
  const { tree } = source;
  return (kind, name, lines, point) => {
    const own = mentions.filter((mention) => mention.name === name);
    const isIn = (...keys: string[]): boolean => own.some(({ path }) => keys.includes(String(path.at(-2))));
    const isCoating = kind === "curve" && valueAt(tree, ["materials", name, "thickness"]) !== undefined;
    const isOpen = own.some(({ path }) => path.at(-1) === "open");
    const rank = ({ path }: (typeof own)[number]): number =>
      Number(path[1] !== (kind === "curve" ? "curves" : "regions")) + Number(path.at(-1) !== name);
    return {
      kind,
      name,
      role: isIn("electrodes") ? "electrode" : isCoating ? "coating" : isOpen ? "open" : undefined,
      path: svgPath(lines),
      point: inMillimetres(point),
      spans: own.sort((a, b) => rank(a) - rank(b)).map(({ entry }) => entry),
    };
  };
}

/** The closed lines around the faces for which `isOwn` holds. */
function loopsAround(edges: Edge[], isOwn: (face: number) => boolean): Point[][] {
  const unwalked = edges
    .filter(({ faces: [left, right] }) => isOwn(left) !== isOwn(right))
    .map((edge) =>
      isOwn(edge.faces[0])
        ? { ends: edge.ends, points: pointsAlong(edge) }
        : { ends: edge.ends.toReversed(), points: pointsAlong(edge).reverse() },
    );
  const loops: Point[][] = [];
  for (let at = -1; unwalked.length > 0; ) {
    const next = unwalked.findIndex(({ ends }) => ends[0] === at);
    if (next < 0) loops.push([]);
    const [{ ends, points }] = unwalked.splice(Math.max(0, next), 1);
    loops[loops.length - 1].push(...points);
    at = ends[1];
  }
  return loops;
}

/** The device with a little of its room, unless that is nearly all of the room. */
function closeUp(device: Point[] | undefined, room: Point[]): DevicePlan["detail"] {
  const [own, whole] = [device ?? room, room].map((bounds) => Math.max(...bounds.map(([low, high]) => high - low)));
  const widened = device?.map(([low, high]) => [low - 0.08 * own, high + 0.08 * own]);
  return own < 0.75 * whole ? (widened as DevicePlan["detail"]) : undefined;
}

export function planOfDrawing(source: Source, posed: Posed): DevicePlan {
  const { figure, radial } = posed;
  const { edges, faces } = figure.outline;
  const partOf = partMaker(source);
  const marks = marksOn(posed);
  const namesOfFace = (face: number): string[] => (face === OUTSIDE ? [] : faces[face]);
  const regions = [...new Set(faces.flatMap((_, face) => namesOfFace(face)))].map((name) => {
    const { point } = figure.regionPoints.find((own) => own.name === name) as { point: Point };
    return partOf(
      "face",
      name,
      loopsAround(edges, (face) => namesOfFace(face).includes(name)),
      point,
    );
  });
  const unnamed = figure.unnamedFaces.map(({ face, point }) =>
    partOf(
      "face",
      "",
      loopsAround(edges, (own) => own === face),
      point,
    ),
  );
  const curveNames = new Set(edges.flatMap(({ names }) => names));
  // A repeated curve has one mark for all its copies, and so is one part.
  const places = marks.filter(({ kind, label }) => kind === "name" && curveNames.has(label));
  const curves = [...new Map(places.map(({ label, point }) => [label, point]))].map(([name, point]) =>
    partOf("curve", name, edges.filter(({ names }) => names.includes(name)).map(pointsAlong), point),
  );
  const faults = marks.filter(({ kind }) => kind === "fault").map(({ point }) => point);
  const bounds = boundsOf(Float64Array.from([...edges.flatMap(pointsAlong), ...faults].flatMap(inMillimetres)));
  return {
    radial,
    isDrawn: true,
    parts: [...regions, ...unnamed, ...curves],
    marks: marks
      .filter(({ kind, label }) => kind !== "name" && label !== "no region")
      .map((mark) => ({ ...mark, point: inMillimetres(mark.point) })),
    bounds,
    detail: closeUp(detailOf(figure.outline)?.map(inMillimetres), bounds),
  };
}

/** For a mesh file or a template. */
export function planOfMesh({ source, cases }: Study): DevicePlan {
  const [{ device }] = Object.values(cases);
  const { mesh } = device.shape;
  const xy = device.shape.place(device.dimensions);
  const partOf = partMaker(source);
  const linesOf = (paths: number[][]): Point[][] => paths.map((path) => path.map((node) => pointOf(xy, node)));
  const regions = [...mesh.regions].flatMap(([name, members]) => {
    const areaOf = (triangle: number): number => Math.abs(signedArea(xy, mesh.triangles, triangle));
    const largest = members.reduce((best, triangle) => (areaOf(triangle) > areaOf(best) ? triangle : best), members[0]);
    const lines = linesOf(pathsOf(outlineOf(xy.length / 2, cornersIn(mesh, [name]).all)));
    const part = partOf("face", name, lines, centrePoint(xy, mesh.triangles, largest));
    // A group that the study does not use may only gather others.
    return part.spans.length > 0 ? [part] : [];
  });
  const curves = [...mesh.curves.keys()].flatMap((name) => {
    const lines = name.includes(" + ") ? [] : linesOf(curvePaths(mesh, name));
    return lines.length > 0 ? [partOf("curve", name, lines, lines[0][lines[0].length >> 1])] : [];
  });
  const sheet = new DrawingSheet(drawingOf(device, xy, {}), false);
  return {
    radial: device.symmetry.radial,
    isDrawn: false,
    parts: [...regions, ...curves],
    marks: [],
    bounds: boundsOf(xy).map(inMillimetres) as DevicePlan["bounds"],
    detail: sheet.isCropped ? sheet.view : undefined,
  };
}
