/** Which face of a FEMM problem holds which material, and which segments bound them. */

import { InputError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { maxAbs } from "../../base/vectors.js";
import { type Faces, OUTSIDE } from "../../device/drawing/faces.js";
import { arcBetween } from "../../device/drawing/forms.js";
import { gapBetween } from "../../device/geometry/curve.js";
import type { Edge } from "../../device/geometry/outline.js";
import type { FemmMaterial, FemmProblem, FemmSegment } from "../../formats/femm.js";
import { checkCrowding, closedFaces, facesOf, heartOf } from "./faces.js";
import { StudyNames } from "./names.js";
import { COINCIDENT, Part, sizeOfParts } from "./parts.js";
import { curvesOfParts, decimalsFor, placeText, roundedTo } from "./paths.js";

/** A segment, its shape, and the edges that other segments cut it into. They run its way. */
export interface LaidSegment extends FemmSegment {
  part: Part;
  edges: Edge[];
}

export interface Filling {
  material: FemmMaterial;
  point: Point;
  isExterior: boolean;
}

export class FemmLayout {
  readonly notes: string[] = [];
  readonly size: number;
  readonly sides: LaidSegment[];
  readonly faces: Faces;
  /** By face. A hole has none. */
  readonly fillings = new Map<number, Filling>();

  constructor(
    private readonly path: string,
    readonly problem: FemmProblem,
  ) {
    const shapes = problem.segments.map(
      ({ ends: [from, to], sweep }, k) => new Part(arcBetween(from, to, sweep), sweep ? "arc" : "line", [String(k)]),
    );
    this.size = sizeOfParts(shapes);
    const largest = maxAbs(shapes.flatMap(({ track }) => track.points.flat()));
    if (!(largest < 1e12 && this.size > 1e-7 * Math.max(largest, 1e-2)))
      this.refuse(
        "it has no segments, or they are tiny beside their distance from the origin. Draw the device near to that",
      );
    const hasLength = (part: Part): boolean => gapBetween(part.curve(0), part.curve(1)) > 10 * COINCIDENT * this.size;
    const parts = shapes.filter(hasLength);
    if (parts.length < shapes.length)
      this.notes.push(`Left out: segments of no length (${shapes.length - parts.length}).`);
    checkCrowding(path, parts);
    this.faces = facesOf(path, curvesOfParts(parts, this.size, new StudyNames(), ""));
    this.sides = problem.segments.flatMap((segment, k) =>
      hasLength(shapes[k])
        ? [{ ...segment, part: shapes[k], edges: this.faces.edges.filter(({ names }) => names.includes(String(k))) }]
        : [],
    );
    this.fill();
  }

  refuse(fault: string): never {
    throw new InputError(`${this.path}: ${fault}.`);
  }

  place(point: Point): string {
    return placeText(point, this.size);
  }

  /** The filled faces beside a segment. */
  facesBeside({ edges }: LaidSegment): number[] {
    return edges.flatMap(({ faces }) => faces).filter((face) => this.fillings.has(face));
  }

  private fill(): void {
    const { faces, fillings, problem } = this;
    const holes = new Set(problem.holes.map((point) => faces.at(point)));
    for (const { point: exact, material, isExterior } of problem.labels) {
      const point = roundedTo(exact, decimalsFor(this.size));
      const [face, label] = [faces.at(point), `the block label at ${this.place(point)}`];
      if (face === undefined) this.refuse(`${label} lies on a segment. Move it inside its region`);
      if (face === OUTSIDE) {
        this.notes.push(`Left out: ${label}, which lies in no closed region.`);
        continue;
      }
      if (!material) this.refuse(`${label} has no material. Give it one in FEMM`);
      const other = holes.has(face) ? { name: "<No Mesh>" } : (fillings.get(face)?.material ?? material);
      if (other !== material)
        this.refuse(
          `${label} puts "${material.name}" into the region of "${other.name}". Close the gap between them, or remove one label`,
        );
      fillings.set(face, { material, point, isExterior: isExterior && !problem.isPlanar });
    }
    const standard = problem.labels.findLast(({ isDefault }) => isDefault)?.material;
    for (const face of closedFaces(faces).filter((own) => !fillings.has(own) && !holes.has(own))) {
      const point =
        heartOf(faces, face) ??
        this.refuse("two segments enclose a sliver that is too thin to mesh. Remove one of them");
      const rim = this.sides.filter(({ edges }) => edges.some((edge) => edge.faces.includes(face)));
      const conductors = new Set(
        rim
          .filter((side) => this.facesBeside(side).length > 0)
          .map(({ conductor, boundary }) => conductor ?? (boundary?.type === "voltage" ? boundary : undefined)),
      );
      if (standard) fillings.set(face, { material: standard, point, isExterior: false });
      else if (conductors.size > 1 || conductors.has(undefined))
        this.refuse(`the region at ${this.place(point)} has no block label. Give it a material in FEMM, or <No Mesh>`);
      else
        this.notes.push(
          `The region at ${this.place(point)} has no block label, and is left empty, since no field enters it.`,
        );
    }
    if (fillings.size === 0) this.refuse("no closed region has a material. Add block labels in FEMM");
  }
}
