import { parseAmount } from "../../../base/amount.js";
import { SolveError } from "../../../base/errors.js";
import type { Point } from "../../../base/settings.js";
import { Figure } from "../../../device/drawing/figure.js";
import { type StrokeDrawing, strokePieces } from "../../../device/drawing/strokes.js";
import { gapBetween } from "../../../device/geometry/curve.js";
import type { Dimensions } from "../../../device/geometry/mesh.js";
import { checkStudySize } from "../../../formats/yaml.js";
import { soundEntries } from "../context.js";
import { studyDefinition } from "../schema/definition.js";
import { Place } from "../schema/place.js";
import { Source } from "../source.js";
import { keepKinds } from "./dimensions.js";
import { readDrawing } from "./drawing.js";

/** A study's drawing at some dimensions. */
export interface Posed {
  label: string;
  figure: Figure;
  radial: StrokeDrawing["radial"];
  /** Each dimension with its value, at a point that it moves. */
  dimensions: { label: string; point: Point }[];
}

/** The points that a dimension moves most, from the ends and middles of the pieces. */
function pointsMovedBy(name: string, { strokes, radial }: StrokeDrawing, dimensions: Dimensions): Point[] {
  const nudged = { ...dimensions, [name]: dimensions[name] * (1 - 1e-4) || 1e-7 };
  const moves = strokes.flatMap((stroke) => {
    try {
      const [before, after] = [dimensions, nudged].map((own) => strokePieces(stroke, own, radial));
      return before.flatMap(({ curve }, piece) =>
        [0.5, 0, 1].map((t) => ({ point: curve(t), move: gapBetween(curve(t), after[piece].curve(t)) })),
      );
    } catch (error) {
      if (error instanceof SolveError) return [];
      throw error;
    }
  });
  const most = Math.max(0, ...moves.map(({ move }) => move));
  return moves.flatMap(({ point, move }) => (move > 0.7 * most ? [point] : []));
}

/** A study's drawing as written, and at the ends of each variable's range, whatever its faults. None for other studies. */
export function posesOf(path: string, text: string, overrides: string[], withEnds: boolean = true): Posed[] {
  checkStudySize(path, text);
  const source = new Source(path, text, overrides);
  keepKinds(source);
  const root = new Place();
  const { geometry, variables } = studyDefinition.read(source.tree, root);
  if (!geometry || !("curves" in geometry)) return [];
  const { drawing, coordinates } = readDrawing(geometry, root.at("geometry"));
  const { measures } = coordinates;
  const { radial } = drawing;
  const figure = new Figure(drawing, measures.values);
  if (figure.outline.edges.length === 0) return [];

  const taken: Point[] = [];
  // Of a list, the ends are enough.
  const isWithinList = (name: string): boolean => {
    const [, list, index] = /^(.*)\[(\d+)\]$/.exec(name) ?? [];
    return Number(index) > 0 && Number(index) < (measures.lists.get(list) ?? 0) - 1;
  };
  const dimensions = Object.keys(measures.values).flatMap((name) => {
    if (isWithinList(name)) return [];
    const clearance = (point: Point): number => Math.min(1e9, ...taken.map((other) => gapBetween(point, other)));
    const [point] = pointsMovedBy(name, drawing, measures.values).sort((a, b) => clearance(b) - clearance(a));
    if (point) taken.push(point);
    return point ? [{ label: measures.describe(name), point }] : [];
  });
  const isSound = figure.faults.length === 0 && root.at("geometry").isSound;
  const ends = soundEntries(isSound && withEnds ? variables : {}, root.at("variables")).flatMap(([, variable]) => {
    const name = Object.keys(measures.values).find((key) => variable.path === `geometry.dimensions.${key}`);
    return [variable.min, variable.max].flatMap((raw): Posed[] => {
      const end = name && parseAmount(raw, measures.kinds[name]);
      if (!end || "fault" in end) return [];
      const posed = new Figure(drawing, { ...measures.values, [name]: end.value }, figure);
      return [{ label: measures.describe(name, end.value), figure: posed, radial, dimensions: [] }];
    });
  });
  return [{ label: "as drawn", figure, radial, dimensions }, ...ends];
}
