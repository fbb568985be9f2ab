// The readers of src/formats take bytes. These take a path.
import { readFileSync } from "node:fs";
import * as records from "../../src/formats/csv/records.ts";
import * as tables from "../../src/formats/csv/tables.ts";
import { parseGmsh } from "../../src/formats/gmsh/parse.ts";
import * as gmsh from "../../src/formats/gmsh/read.ts";

const byPath =
  (read) =>
  (path, ...rest) =>
    read(path, readFileSync(path), ...rest);

export const readVoltageTable = byPath(records.readVoltageTable);
export const readConductivityTable = byPath(tables.readConductivityTable);
export const readConductivityPoints = byPath(tables.readConductivityPoints);
export const readGmsh = byPath((path, bytes, ...rest) => gmsh.readGmsh(path, parseGmsh(path, bytes), ...rest));
