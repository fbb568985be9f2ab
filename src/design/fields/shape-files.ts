import type { Unit } from "../../base/compound-units.js";
import { findUnit, toSi } from "../../base/units.js";
import { formThrough, polygonLength } from "../../device/drawing/forms.js";
import { chainsOf } from "../../device/geometry/chains.js";
import { arc, gapBetween } from "../../device/geometry/curve.js";
import { type Dimensions, type Mesh, pointOf } from "../../device/geometry/mesh.js";
import type { Edge } from "../../device/geometry/outline.js";
import { curveThrough, outlineAlong } from "../../device/meshing/traced.js";
import { dxfOf } from "../../formats/dxf/write.js";
import { gmshText } from "../../formats/gmsh/write.js";
import type { Device } from "../../physics/electric/device.js";
import type { Study } from "../study/study.js";

/** Nodes are on a circle if they are within this share of their polygon's length from it. Any three are. */
const [ON_CIRCLE, FEWEST_ON_CIRCLE] = [1e-7, 4];

/** The built-in joint's mesh does not say that its nose is round. */
function withRoundNose(mesh: Mesh, { cableRadius, thickness, deflectorEnd, nose }: Dimensions): Mesh {
  const [centreR, centreZ, near] = [cableRadius + thickness, deflectorEnd - nose, 1e-9 * nose];
  const smooth = new Uint8Array(mesh.coordinates.length / 2).map((_, node) => {
    const [r, z] = pointOf(mesh.coordinates, node);
    const isOnCircle = Math.abs(gapBetween([r, z], [centreR, centreZ]) - nose) < near;
    return Number(isOnCircle && r > centreR + near && z > centreZ + near);
  });
  return { ...mesh, smooth };
}

function edgesAlong(mesh: Mesh): Edge[] {
  const chains = chainsOf(mesh);
  const curves = chains.map((chain) => {
    const points = chain.map((node) => pointOf(mesh.coordinates, node));
    const form = formThrough(points, ON_CIRCLE * polygonLength(points));
    return form.kind === "arc" && points.length >= FEWEST_ON_CIRCLE
      ? arc(points[0], form.centre, form.sweep)
      : curveThrough(points, true);
  });
  return outlineAlong(mesh, chains, curves).edges;
}

/** A design's mesh in the unit of its study, and its outline, as the texts of files by their extensions. */
export function shapeFilesOf({ data: { geometry } }: Study, { shape, dimensions }: Device): Record<string, string> {
  const mesh = { ...shape.mesh, coordinates: shape.place(dimensions) };
  const unit = findUnit("unit" in geometry ? geometry.unit : "mm", "length") as Unit;
  const edges =
    shape.edgesAt?.(dimensions) ?? edgesAlong("template" in geometry ? withRoundNose(mesh, dimensions) : mesh);
  return { msh: gmshText(mesh, toSi(1, unit)), dxf: dxfOf(edges) };
}
