import { join } from "node:path";
import { writeWhole } from "../formats/files.js";
import type { Solution } from "../model/model.js";
import { ElementFields, materialTriangles } from "./device-drawing.js";

const VTK_TRIANGLE = 5;

type Data = Float64Array | Float32Array | Int32Array | Uint8Array;

function dataArray(name: string, data: Data, components: number = 1): string {
  const type = data.constructor.name.replace("Array", "").replace("Uint", "UInt");
  const bytes = Buffer.concat([
    Buffer.from(Uint32Array.of(data.byteLength).buffer),
    Buffer.from(data.buffer, data.byteOffset, data.byteLength),
  ]);
  return `<DataArray type="${type}" Name="${name}" NumberOfComponents="${components}" format="binary">${bytes.toString("base64")}</DataArray>`;
}

const vtkFile = (type: string, body: string): string =>
  `<?xml version="1.0"?>\n<VTKFile type="${type}" version="0.1" byte_order="LittleEndian">\n<${type}>\n${body}\n</${type}>\n</VTKFile>\n`;

/** A name that is safe in any file system, and differs for different `index`. */
export function fileStem(name: string, index: number): string {
  return name === "" ? "fields" : `${index + 1}-${name.replace(/[^\w-]+/g, "_").slice(0, 40)}`;
}

/** Writes one VTU file per step and a PVD file that lists them, in SI. */
export function writeTimeSeries(folder: string, stem: string, { system, stages, trajectory }: Solution): void {
  const { coordinates, device, discretization } = system;
  const { triangles, regionOf } = materialTriangles(device);
  const count = regionOf.length;
  const points = new Float64Array(1.5 * coordinates.length).map((_, k) =>
    k % 3 === 2 ? 0 : coordinates[2 * Math.floor(k / 3) + (k % 3)],
  );
  const grid = [
    `<Points>${dataArray("points", points, 3)}</Points>`,
    `<Cells>${dataArray("connectivity", triangles)}${dataArray(
      "offsets",
      regionOf.map((_, t) => 3 * t + 3),
    )}${dataArray("types", new Uint8Array(count).fill(VTK_TRIANGLE))}</Cells>`,
  ].join("\n");
  const elements = new ElementFields(device, coordinates);
  const entries = stages
    .filter(({ isStep }) => isStep)
    .map(({ index, time }, step) => {
      const potential = discretization.atNodes(trajectory.at(index));
      elements.take(potential);
      const parts = [
        elements.gather(({ elements: set }, e) => -set.fieldX[e]),
        elements.gather(({ elements: set }, e) => -set.fieldY[e]),
      ];
      const cellData = [
        dataArray(
          "field",
          new Float32Array(3 * count).map((_, k) => parts[k % 3]?.[Math.floor(k / 3)] ?? 0),
          3,
        ),
        dataArray(
          "conductivity",
          elements.gather(({ secant, elements: set }, e) => secant[e] / set.volume[e]),
        ),
        dataArray("lossDensity", elements.lossDensity),
        dataArray("region", regionOf),
      ];
      const piece = `<Piece NumberOfPoints="${potential.length}" NumberOfCells="${count}">\n${grid}\n<PointData>${dataArray("potential", potential)}</PointData>\n<CellData>${cellData.join("\n")}</CellData>\n</Piece>`;
      const name = `${stem}-${String(step).padStart(5, "0")}.vtu`;
      writeWhole(join(folder, name), vtkFile("UnstructuredGrid", piece));
      return `<DataSet timestep="${time}" file="${name}"/>`;
    });
  writeWhole(join(folder, `${stem}.pvd`), vtkFile("Collection", entries.join("\n")));
}
