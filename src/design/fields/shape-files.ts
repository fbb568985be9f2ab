import type { Unit } from "../../base/compound-units.js";
import { findUnit, toSi } from "../../base/units.js";
import { morphing } from "../../device/geometry/morph.js";
import { traced } from "../../device/meshing/traced.js";
import { dxfOf } from "../../formats/dxf.js";
import { gmshText } from "../../formats/gmsh/write.js";
import type { Device } from "../../physics/electric/device.js";
import type { Study } from "../study/study.js";

/** A design's mesh in the unit of its study, and its outline, as the texts of files by their extensions. */
export function shapeFilesOf({ data: { geometry } }: Study, { shape, dimensions }: Device): Record<string, string> {
  const mesh = { ...shape.mesh, coordinates: shape.place(dimensions) };
  const unit = findUnit("unit" in geometry ? geometry.unit : "mm", "length") as Unit;
  const edges = shape.edgesAt?.(dimensions) ?? traced(morphing(mesh, {}), {}).outline.edges;
  return { msh: gmshText(mesh, toSi(1, unit)), dxf: dxfOf(edges) };
}
