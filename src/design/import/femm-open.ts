/** The two ways in which a FEMM problem stands for open space: an asymptotic boundary, and the Kelvin transformation. */

import type { Point } from "../../base/settings.js";
import { formatNumber } from "../../base/units.js";
import { OUTSIDE } from "../../device/drawing/faces.js";
import { formOf } from "../../device/drawing/forms.js";
import { cross, minus } from "../../device/geometry/curve.js";
import { VACUUM_PERMITTIVITY } from "../../device/materials/material.js";
import type { FemmBoundary, FemmMaterial, Phasor } from "../../formats/femm.js";
import { bodiesOf } from "./faces.js";
import type { FemmLayout, Filling, LaidSegment } from "./femm-layout.js";

/** A field that falls as 1/rⁿ meets c0 = n · ε/r. n is 1 for a net charge, 2 for a dipole, and so on. */
const [LEAST_ORDER, HIGHEST_ORDER] = [0.5, 4.5];

function circleOf({ part }: LaidSegment): { centre: Point; radius: number } | undefined {
  const form = formOf(part.curve, 1e-7 * part.length, 8);
  return form.kind === "arc" ? form : undefined;
}

/** The flux for each unit of field: ε in an electrostatic problem, and σ + jωε in one of current flow. */
function admittivityOf({ problem }: FemmLayout, { permittivity, conductivity }: FemmMaterial): Phasor {
  const epsilon = VACUUM_PERMITTIVITY * permittivity[0];
  return problem.kind === "electrostatic" ? [epsilon, 0] : [conductivity[0], 2 * Math.PI * problem.frequency * epsilon];
}

/** Refuses a segment's mixed boundary unless it is the asymptotic one. `metres` is the length of the problem's unit. */
export function checkAsymptotic(layout: FemmLayout, side: LaidSegment, metres: number): void {
  const { name, c0, c1 } = side.boundary as FemmBoundary;
  const radius = circleOf(side)?.radius;
  const refuse = (fault: string): never =>
    layout.refuse(
      `the mixed boundary "${name}" at ${layout.place(side.part.curve(0.5))} ${fault}, so it is not open space, and no other mixed boundary can be modelled. Remove it, or draw the layer that it stands for`,
    );
  if (c1.some(Boolean)) refuse("has a c1");
  if (!radius || side.edges.some(({ faces }) => faces[1] !== OUTSIDE)) refuse("is not an arc around the outside");
  for (const face of layout.facesBeside(side)) {
    const [real, imaginary] = admittivityOf(layout, (layout.fillings.get(face) as Filling).material);
    const perOrder = Math.hypot(real, imaginary) / (metres * (radius as number));
    const order = Math.hypot(...c0) / perOrder;
    const isInPhase = c0[0] * real + c0[1] * imaginary > 0.9 * Math.hypot(...c0) * Math.hypot(real, imaginary);
    if (!(isInPhase && order >= LEAST_ORDER && order <= HIGHEST_ORDER))
      refuse(`has a c0 that is not one to four times the ${formatNumber(perOrder)} of its radius and its material`);
  }
}

/**
 * The faces that are the image of open space. An axisymmetric problem marks them. In a planar one they are a disc of
 * their own, which holds nothing but radii and has a periodic rim.
 */
export function exteriorOf(layout: FemmLayout): Set<number> {
  const { fillings, sides, faces, problem, size } = layout;
  const isPeriodic = (side: LaidSegment): boolean => side.boundary?.type === "periodic";
  const bordering = (own: number[]): LaidSegment[] =>
    sides.filter((side) => layout.facesBeside(side).some((face) => own.includes(face)));
  const isEmptyDisc = (own: number[]): boolean => {
    const rim = bordering(own);
    const centre = rim.filter(isPeriodic).map(circleOf)[0]?.centre;
    return (
      centre !== undefined &&
      rim.every((side) => {
        const [from, to] = side.ends;
        const isRadius =
          side.sweep === 0 && Math.abs(cross(minus(to, from), minus(centre, from))) < 1e-4 * size * side.part.length;
        return isPeriodic(side) ? side.sweep > 0 : isRadius;
      })
    );
  };
  const bodyOf = bodiesOf(faces, (face) => fillings.has(face));
  const filled = [...fillings.keys()];
  const bodies = [...new Set(filled.map((face) => bodyOf[face]))].map((body) =>
    filled.filter((face) => bodyOf[face] === body),
  );
  const exterior = problem.isPlanar
    ? bodies.length > 1
      ? (bodies.find(isEmptyDisc) ?? [])
      : []
    : filled.filter((face) => fillings.get(face)?.isExterior);
  if (exterior.length === 0) return new Set();

  const [outer, inner] = [bordering(exterior), bordering(filled.filter((face) => !exterior.includes(face)))];
  const rim = inner.filter(isPeriodic);
  const materialsAt = (own: LaidSegment[]): (FemmMaterial | undefined)[] =>
    own.flatMap((side) => layout.facesBeside(side).map((face) => fillings.get(face)?.material));
  const isPaired = (side: LaidSegment): boolean =>
    side.sweep > 0 && outer.some((other) => other !== side && other.boundary === side.boundary);
  const goesOn = ({ boundary, conductor }: LaidSegment): boolean =>
    (!boundary && !conductor) || inner.some((side) => side.boundary === boundary && side.conductor === conductor);
  const isImage =
    isEmptyDisc(exterior) &&
    rim.length > 0 &&
    rim.every(isPaired) &&
    outer.every(goesOn) &&
    exterior.every((face) => materialsAt(rim).includes(fillings.get(face)?.material));
  if (!isImage)
    layout.refuse(
      `the exterior region at ${layout.place((fillings.get(exterior[0]) as Filling).point)} is more than empty space behind a periodic arc, which cannot be modelled. Draw what it holds inside the boundary`,
    );
  return new Set(exterior);
}
