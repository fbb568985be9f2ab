import { findUnit, toSi, type Unit } from "../../base/units.js";
import { morphing } from "../../device/geometry/morph.js";
import { traced } from "../../device/meshing/traced.js";
import { dxfOf } from "../../formats/dxf.js";
import { gmshText } from "../../formats/gmsh/write.js";
import { writeWhole } from "../../node/files.js";
import type { RunFolder } from "../../node/store/run-folder.js";
import type { Device } from "../../physics/electric/device.js";
import type { Study } from "../study/study.js";

/** Saves a design's outline as DXF, and its mesh in the unit of its study. */
export function saveShape(
  folder: RunFolder,
  stem: string,
  { data: { geometry } }: Study,
  { shape, dimensions }: Device,
): void {
  const mesh = { ...shape.mesh, coordinates: shape.place(dimensions) };
  const unit = findUnit("unit" in geometry ? geometry.unit : "mm", "length") as Unit;
  writeWhole(folder.file(`${stem}.msh`), gmshText(mesh, toSi(1, unit)));
  writeWhole(
    folder.file(`${stem}.dxf`),
    dxfOf(shape.edgesAt?.(dimensions) ?? traced(morphing(mesh, {}), {}).outline.edges),
  );
}
