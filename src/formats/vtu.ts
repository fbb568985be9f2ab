import { bytesOf, toBase64 } from "../base/bytes.js";

const VTK_TRIANGLE = 5;

type Data = Float64Array | Float32Array | Int32Array | Uint8Array;

export function dataArray(name: string, data: Data, components: number = 1): string {
  const type = data.constructor.name.replace("Array", "").replace("Uint", "UInt");
  const bytes = new Uint8Array(4 + data.byteLength);
  bytes.set(bytesOf(Uint32Array.of(data.byteLength)));
  bytes.set(bytesOf(data), 4);
  return `<DataArray type="${type}" Name="${name}" NumberOfComponents="${components}" format="binary">${toBase64(bytes)}</DataArray>`;
}

const vtkFile = (type: string, body: string): string =>
  `<?xml version="1.0"?>\n<VTKFile type="${type}" version="0.1" byte_order="LittleEndian">\n<${type}>\n${body}\n</${type}>\n</VTKFile>\n`;

/** Makes the VTU files of one plane mesh, from each one's data. */
export function vtuGrid(xy: Float64Array, triangles: Int32Array): (pointData: string[], cellData: string[]) => string {
  const offsets = new Int32Array(triangles.length / 3).map((_, t) => 3 * t + 3);
  const points = new Float64Array(1.5 * xy.length).map((_, k) =>
    k % 3 === 2 ? 0 : xy[2 * Math.floor(k / 3) + (k % 3)],
  );
  const types = new Uint8Array(offsets.length).fill(VTK_TRIANGLE);
  const cells = dataArray("connectivity", triangles) + dataArray("offsets", offsets) + dataArray("types", types);
  const grid = `<Piece NumberOfPoints="${xy.length / 2}" NumberOfCells="${offsets.length}">\n<Points>${dataArray("points", points, 3)}</Points>\n<Cells>${cells}</Cells>`;
  return (pointData, cellData) =>
    vtkFile(
      "UnstructuredGrid",
      `${grid}\n<PointData>${pointData.join("\n")}</PointData>\n<CellData>${cellData.join("\n")}</CellData>\n</Piece>`,
    );
}

export const pvdFile = (steps: { time: number; name: string }[]): string =>
  vtkFile("Collection", steps.map(({ time, name }) => `<DataSet timestep="${time}" file="${name}"/>`).join("\n"));
