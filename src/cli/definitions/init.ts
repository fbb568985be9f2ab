import { existsSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import type { Command } from "commander";
import { unknownUnit } from "../../base/amount.js";
import { InputError } from "../../base/errors.js";
import { shellWord } from "../../base/shell.js";
import { findUnit, toSi } from "../../base/units.js";
import { writeJson, writeWhole } from "../../formats/files.js";
import { readGmsh } from "../../formats/gmsh/read.js";
import { studyJsonSchema } from "../../study/schema/definition.js";
import { meshStarter, templateStarter } from "../../study/starter.js";
import { defineCommand } from "../options.js";
import { printable } from "../terminal.js";

const SCHEMA_FILE = "study.schema.json";

function starterFor(path: string, mesh: string | undefined, symbol: string | undefined): string {
  if (mesh === undefined && symbol !== undefined)
    throw new InputError("--unit is the unit of a mesh. Add --mesh, or leave --unit out for the cable joint.");
  if (mesh === undefined) return templateStarter(SCHEMA_FILE);
  if (!symbol) throw new InputError(`${mesh}: a Gmsh file does not say its unit. Add --unit mm or --unit m.`);
  const unit = findUnit(symbol, "length");
  if (!unit) throw new InputError(`--unit: ${unknownUnit(symbol, "length")}.`);
  const read = readGmsh(mesh, toSi(1, unit), (warning) => console.error(printable(`Warning: ${warning}`)));
  return meshStarter(SCHEMA_FILE, relative(dirname(path), mesh).replaceAll("\\", "/"), symbol, read.mesh);
}

export function addInit(program: Command): void {
  defineCommand(program, "init", "write a commented study to start from", [
    "my-joint.yaml",
    "my-termination.yaml --mesh studies/termination.msh --unit mm",
  ])
    .argument("[study]", "the file to write", "study.yaml")
    .option("--mesh <file>", "use this Gmsh mesh and its group names instead of the cable joint")
    .option("--unit <unit>", "the unit of the mesh's coordinates")
    .action((path: string, { mesh, unit }: { mesh?: string; unit?: string }) => {
      if (existsSync(path)) throw new InputError(`${path}: this file exists already. Name another, or remove it.`);
      writeWhole(path, starterFor(path, mesh, unit));
      writeJson(join(dirname(path), SCHEMA_FILE), studyJsonSchema());
      console.log(
        `Wrote ${path}, and ${SCHEMA_FILE} for your editor. Next:\n  fieldgrade check ${shellWord(path)}\n  fieldgrade optimize ${shellWord(path)}`,
      );
    });
}
