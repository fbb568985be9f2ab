import type { Point } from "../../base/settings.js";
import { type Curve, gapBetween } from "../geometry/curve.js";
import { type Dimensions, describePoint } from "../geometry/mesh.js";
import { type Outline, type Sketch, spokesOf } from "../geometry/outline.js";
import { type Arrangement, arrange, gapAt, rearranged } from "./arrangement.js";
import { Faces, OUTSIDE } from "./faces.js";
import { DrawingFault, type Piece, type StrokeDrawing, strokePieces } from "./strokes.js";

/** A drawing at some dimensions, as far as it can be drawn, with all that is wrong with it. */
export class Figure {
  readonly faults: DrawingFault[] = [];
  readonly outline: Outline;
  readonly regionPoints: { name: string; point: Point }[] = [];
  private readonly pieces: Piece[];
  private readonly arrangement: Arrangement;
  private readonly faces: Faces;

  /** With `original`, curves that meet here and not there are a fault. */
  constructor(
    private readonly drawing: StrokeDrawing,
    dimensions: Dimensions,
    original?: Figure,
  ) {
    this.pieces = drawing.strokes.flatMap(
      (stroke) => this.noting(() => strokePieces(stroke, dimensions, drawing.radial)) ?? [],
    );
    this.arrangement = arrange(this.pieces);
    this.faces = new Faces(this.arrangement);
    const { vertices } = this.arrangement;
    this.outline = { vertices, edges: this.faces.edges, faces: Array.from({ length: this.faces.count }, () => []) };
    const isWhole = this.faults.length === 0;
    if (isWhole && original) this.findNewMeetings(original);
    for (const region of drawing.regions) this.noting(() => this.fill(region, region.point(dimensions), isWhole));
  }

  /** Where a curve ends without meeting another, as a foil does, and how far the nearest is as a share of the drawing. */
  get openEnds(): { point: Point; gap: number }[] {
    const { vertices, edges } = this.outline;
    return spokesOf(vertices, edges).flatMap((spokes, vertex) =>
      spokes.length === 1 ? [{ point: vertices[vertex], gap: gapAt(this.arrangement, vertex) }] : [],
    );
  }

  /** The vertices at which two curves pass through each other. */
  get crossings(): Point[] {
    return this.outline.vertices.filter((_, vertex) => this.arrangement.origins[vertex][1]);
  }

  /** A point in each closed face that has no region. */
  get unnamedFaces(): { face: number; point: Point }[] {
    return this.outline.faces.flatMap((names, face) =>
      face !== OUTSIDE && names.length === 0 ? [{ face, point: this.faces.pointIn(face) }] : [],
    );
  }

  /** Undefined for a point on a curve. */
  faceAt(point: Point): number | undefined {
    return this.faces.at(point);
  }

  /** For a figure without faults. `fits` throws the first fault of dimensions that give no device. */
  sketch(original: Figure = this): Sketch {
    const { drawing, arrangement, outline } = this;
    const curvesAt: Sketch["curvesAt"] = (dimensions) =>
      rearranged(
        arrangement,
        drawing.strokes.flatMap((stroke) => strokePieces(stroke, dimensions, drawing.radial)),
      );
    const fits = (dimensions: Dimensions): boolean => {
      const other = new Figure(drawing, dimensions, original);
      if (other.faults.length > 0) throw other.faults[0];
      const topologyOf = ({ edges, faces }: Outline): string =>
        JSON.stringify([faces, edges.map(({ ends, faces: sides, names }) => [ends, sides, names])]);
      const liesOnOther = (curve: Curve, edge: number): boolean =>
        [0, 0.5, 1].every((t) => gapBetween(curve(t), other.outline.edges[edge].curve(t)) <= 4 * arrangement.tolerance);
      return topologyOf(other.outline) === topologyOf(outline) && curvesAt(dimensions).every(liesOnOther);
    };
    return { outline, curvesAt, fits };
  }

  private noting<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof DrawingFault)) throw error;
      this.faults.push(error);
      return undefined;
    }
  }

  /** While a curve is missing, open faces are its fault alone. */
  private fill({ name, key }: StrokeDrawing["regions"][number], point: Point, isWhole: boolean): void {
    this.regionPoints.push({ name, point });
    const face = this.faces.at(point);
    const names = this.outline.faces[face ?? OUTSIDE];
    const other = names.find((own) => own !== name);
    if (face !== undefined && face !== OUTSIDE && other === undefined) names[0] = name;
    else if (isWhole) {
      const ends = this.openEnds
        .sort((a, b) => a.gap - b.gap)
        .slice(0, 4)
        .map((end) => describePoint(end.point))
        .join(", ");
      const gaps = ends
        ? `Curves have open ends at ${ends}; close the gap`
        : "Move the point, or add the curve that is missing";
      const fault =
        face === undefined
          ? "lies on a curve. Move it inside the region"
          : face === OUTSIDE
            ? `lies in no closed face. ${gaps}`
            : `lies in the same face as "${other}". ${gaps}`;
      throw new DrawingFault(`the point of "${name}" at ${describePoint(point)} ${fault}`, key, point, `${name}?`);
    }
  }

  /** At each vertex, the pairs of curves that meet, and how. A curve that crosses itself counts. */
  private meetings(): Map<string, number[]> {
    const { visitors, origins } = this.arrangement;
    const meetings = new Map<string, number[]>();
    visitors.forEach((pieces, vertex) => {
      const names = [...new Set(pieces.map((piece) => this.pieces[piece].name))].sort();
      const pairs = names.flatMap((name, k) => names.slice(k + 1).map((other) => `"${name}" and "${other}" meet`));
      if (origins[vertex][1]) pairs.push(`"${names.join('" and "')}" ${names.length > 1 ? "cross" : "crosses itself"}`);
      for (const pair of pairs) meetings.set(pair, [...(meetings.get(pair) ?? []), vertex]);
    });
    return meetings;
  }

  private findNewMeetings(original: Figure): void {
    const known = original.meetings();
    const fresh = [...this.meetings()].filter(([pair]) => !known.has(pair));
    const [pair, [vertex] = []] = fresh.find(([own]) => !own.endsWith("meet")) ?? fresh[0] ?? [];
    if (vertex === undefined) return;
    const point = this.outline.vertices[vertex];
    const message = `the curves ${pair} at ${describePoint(point)}, which they do not as drawn`;
    this.faults.push(new DrawingFault(message, ["curves"], point, "crossing"));
  }
}
