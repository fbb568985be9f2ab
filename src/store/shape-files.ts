import type { Unit } from "../base/units.js";
import { findUnit, toSi } from "../base/units.js";
import type { Device } from "../eqs/device.js";
import { dxfOf } from "../formats/dxf.js";
import { writeWhole } from "../formats/files.js";
import { gmshText } from "../formats/gmsh/write.js";
import { morphing } from "../geometry/morph.js";
import { traced } from "../meshing/traced.js";
import type { Study } from "../study/study.js";
import type { RunFolder } from "./run-folder.js";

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
