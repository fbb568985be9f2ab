import { SolveError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { OUTSIDE } from "../../device/drawing/faces.js";
import { gapBetween, stationsOf } from "../../device/geometry/curve.js";
import { boundsOf } from "../../device/geometry/mesh.js";
import type { Edge, Outline } from "../../device/geometry/outline.js";
import { meshOutline } from "../../device/meshing/mesher.js";
import { type OutlineView, packIntegers, packReals } from "../../formats/run/fields.js";
import type { Posed } from "../study/geometry/figures.js";

export const pointsAlong = ({ curve }: Edge): Point[] => stationsOf(curve, 0.03).map(curve);

function fillOf(outline: Outline, regions: string[]): OutlineView["fill"] {
  if (regions.length === 0) return undefined;
  try {
    const { mesh } = meshOutline(outline);
    const regionOf = new Int32Array(mesh.triangles.length / 3);
    for (const [name, members] of mesh.regions) for (const t of members) regionOf[t] = regions.indexOf(name);
    return {
      coordinates: packReals(mesh.coordinates),
      triangles: packIntegers(mesh.triangles),
      regionOf: packIntegers(regionOf),
    };
  } catch (error) {
    if (error instanceof SolveError) return undefined;
    throw error;
  }
}

/** The bounds of all but the walls of a room, if the rest is small beside them. */
export function detailOf({ edges }: Outline): OutlineView["detail"] {
  const boundsOfAll = (own: Edge[]): [Point, Point] => boundsOf(Float64Array.from(own.flatMap(pointsAlong).flat()));
  const whole = boundsOfAll(edges);
  const areaOf = ([x, y]: [Point, Point]): number => (x[1] - x[0]) * (y[1] - y[0]);
  const inner = edges.filter((edge) => stationsOf(edge.curve, 0.1).length > 2 || !edge.faces.includes(OUTSIDE));
  return inner.length > 0 && areaOf(boundsOfAll(inner)) < 0.25 * areaOf(whole) ? boundsOfAll(inner) : undefined;
}

/** Faults first, then what may be one, then dimensions and names. */
export function marksOn({ figure, dimensions }: Posed): OutlineView["marks"] {
  const { outline, faults, regionPoints } = figure;
  const lengthOf = ({ curve }: Edge): number => gapBetween(curve(0), curve(0.5));
  const longest = new Map(
    outline.edges
      .toSorted((a, b) => lengthOf(a) - lengthOf(b))
      .flatMap((edge) =>
        edge.names.filter((name) => !edge.names.some((all) => name.startsWith(`${all}[`))).map((name) => [name, edge]),
      ),
  );
  const marked = (kind: OutlineView["marks"][number]["kind"], word: string) => (point: Point) => ({
    point,
    label: word,
    kind,
  });
  return [
    ...faults.flatMap(({ point, label: word }) => (point ? [marked("fault", word)(point)] : [])),
    ...figure.openEnds.sort((a, b) => a.gap - b.gap).map(({ point }) => marked("note", "open end")(point)),
    ...figure.crossings.map(marked("note", "crossing")),
    ...figure.unnamedFaces.map(({ point }) => marked("note", "no region")(point)),
    ...dimensions.map(({ label: word, point }) => marked("dimension", word)(point)),
    ...regionPoints.map(({ name, point }) => marked("name", name)(point)),
    // Staggered, so that the two faces of a coating are not named at one place.
    ...[...longest].map(([name, { curve }], k) => marked("name", name)(curve(k % 2 ? 0.68 : 0.32))),
  ];
}

export function outlineViewOf(posed: Posed): OutlineView {
  const { label, figure, radial } = posed;
  const { outline, faults } = figure;
  const regions = [...new Set(outline.faces.flat())];
  return {
    label,
    radial,
    edges: outline.edges.map((edge) => ({ names: edge.names, points: packReals(pointsAlong(edge).flat()) })),
    fill: fillOf(outline, regions),
    regions,
    detail: faults.length === 0 ? detailOf(outline) : undefined,
    marks: marksOn(posed),
    faults: faults.map(({ message }) => message),
  };
}
