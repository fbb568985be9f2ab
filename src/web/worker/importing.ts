/** A new study from a file of another program, as `fieldgrade init` writes it. */

import { unknownUnit } from "../../base/amount.js";
import { InputError } from "../../base/errors.js";
import { findUnit, toSi } from "../../base/units.js";
import { studyFromDxf } from "../../design/import/dxf.js";
import { studyFromFemm } from "../../design/import/femm.js";
import { meshStarter, SCHEMA_FILE } from "../../design/study/starter.js";
import { parseGmsh } from "../../formats/gmsh/parse.js";
import { readGmsh } from "../../formats/gmsh/read.js";
import type { Edited } from "./edits.js";

export interface Foreign {
  kind: "dxf" | "femm" | "mesh";
  name: string;
  bytes: Uint8Array;
  unit?: string;
  /** A line such as "x=0". */
  axis?: string;
}

export function importedText({ kind, name, bytes, unit: symbol, axis }: Foreign): Edited {
  if (kind === "dxf") return studyFromDxf(SCHEMA_FILE, name, bytes, { unit: symbol, axis });
  if (kind === "femm") return studyFromFemm(SCHEMA_FILE, name, bytes);
  const unit = symbol && findUnit(symbol, "length");
  if (!symbol || !unit) throw new InputError(`${name}: ${unknownUnit(symbol ?? "", "length")}.`);
  const notes: string[] = [];
  const { mesh } = readGmsh(name, parseGmsh(name, bytes), toSi(1, unit), (warning) => notes.push(warning));
  notes.push("The symmetry, the materials and the electrodes are guesses. Mend what is marked CHECK.");
  return { text: meshStarter(SCHEMA_FILE, name, symbol, mesh), notes };
}
