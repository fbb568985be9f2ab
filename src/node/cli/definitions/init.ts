import { existsSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { type Command, Option } from "commander";
import { unknownUnit } from "../../../base/amount.js";
import { InputError } from "../../../base/errors.js";
import { findUnit, toSi } from "../../../base/units.js";
import { studyFromDxf } from "../../../design/import/dxf.js";
import { studyFromFemm } from "../../../design/import/femm.js";
import { studyJsonSchema } from "../../../design/study/schema/definition.js";
import { exampleStarter, meshStarter, SCHEMA_FILE, templateStarter } from "../../../design/study/starter.js";
import type { Mesh } from "../../../device/geometry/mesh.js";
import { type GmshFile, parseGmsh } from "../../../formats/gmsh/parse.js";
import { readGmsh } from "../../../formats/gmsh/read.js";
import { readScriptText } from "../../../formats/gmsh/script-text.js";
import { writeJson, writeWhole } from "../../files.js";
import { runScript } from "../../gmsh.js";
import { NODE_HOST, readBytes, readText, shellWord } from "../../host.js";
import { packageFile } from "../../package-files.js";
import { defineCommand } from "../options.js";
import { printable, printWarning } from "../terminal.js";

const TEMPLATES = ["joint", "termination", "bushing", "barriers", "corona-ring", "spacer", "stress-cone"];

interface InitOptions {
  template?: string;
  mesh?: string;
  geo?: string;
  dxf?: string;
  femm?: string;
  unit?: string;
  axis?: string;
}

function starterFor(
  path: string,
  { template = "joint", mesh, geo, dxf, femm, unit: symbol, axis }: InitOptions,
): string {
  if (axis !== undefined && dxf === undefined)
    throw new InputError("--axis is the axis of a DXF drawing. Add --dxf, or leave --axis out.");
  const foreign = dxf ?? femm;
  if (foreign !== undefined) {
    const bytes = readBytes(foreign);
    const { text, notes } =
      dxf === undefined
        ? studyFromFemm(SCHEMA_FILE, foreign, bytes)
        : studyFromDxf(SCHEMA_FILE, foreign, bytes, { unit: symbol, axis });
    for (const note of notes) console.log(printable(note));
    return text;
  }
  const file = mesh ?? geo;
  if (file === undefined && symbol !== undefined)
    throw new InputError("--unit is the unit of a Gmsh or DXF file. Add --mesh, --geo or --dxf, or leave --unit out.");
  if (file === undefined)
    return template === "joint"
      ? templateStarter(SCHEMA_FILE)
      : exampleStarter(SCHEMA_FILE, readText(packageFile(`studies/drawings/${template}.yaml`)));
  if (!symbol) throw new InputError(`${file}: a Gmsh file does not say its unit. Add --unit mm or --unit m.`);
  const unit = findUnit(symbol, "length");
  if (!unit) throw new InputError(`--unit: ${unknownUnit(symbol, "length")}.`);
  const written = relative(dirname(path), file).replaceAll("\\", "/");
  const meshIn = (read: GmshFile): Mesh => readGmsh(file, read, toSi(1, unit), printWarning).mesh;
  if (geo === undefined) return meshStarter(SCHEMA_FILE, written, symbol, meshIn(parseGmsh(file, readBytes(file))));
  const [{ file: meshed, values }] = runScript(geo, [{}], { asked: readScriptText(NODE_HOST, geo).constants });
  const listed = Object.entries(values).map(([name, value]) => `${name} = ${value}`);
  console.log(
    printable(`The constants of ${geo}: ${listed.join(", ") || "none. Only a DefineConstant can be a variable"}.`),
  );
  return meshStarter(SCHEMA_FILE, written, symbol, meshIn(meshed), values);
}

export function addInit(program: Command): void {
  defineCommand(program, "init", "write a commented study to start from", [
    "my-joint.yaml",
    "my-bushing.yaml --template bushing",
    "my-script.yaml --geo studies/termination.geo --unit mm",
    "my-termination.yaml --mesh studies/termination.msh --unit mm",
  ])
    .argument("[study]", "the file to write", "study.yaml")
    .addOption(
      new Option("--template <name>", "start from this example; the joint if left out")
        .choices(TEMPLATES)
        .conflicts(["mesh", "geo"]),
    )
    .addOption(new Option("--geo <file>", "use this Gmsh script, its groups and its constants").conflicts("mesh"))
    .option("--mesh <file>", "use this Gmsh mesh and its groups")
    .addOption(new Option("--dxf <file>", "use the curves of this CAD drawing").conflicts(["template", "mesh", "geo"]))
    .addOption(
      new Option("--femm <file>", "use this FEMM problem, a .fee or .fec file").conflicts([
        "template",
        "mesh",
        "geo",
        "dxf",
        "unit",
      ]),
    )
    .option("--unit <unit>", "the unit of the Gmsh or DXF file's coordinates")
    .option("--axis <line>", "the DXF drawing's axis of rotation, such as x=0 or y=200; planar if left out")
    .action((path: string, options: InitOptions) => {
      if (existsSync(path)) throw new InputError(`${path}: this file exists already. Name another, or remove it.`);
      writeWhole(path, starterFor(path, options));
      writeJson(join(dirname(path), SCHEMA_FILE), studyJsonSchema());
      // An imported study has no variables yet.
      const next = (options.dxf ?? options.femm) === undefined ? "optimize" : "solve";
      console.log(
        `Wrote ${path}, and ${SCHEMA_FILE} for your editor. Next:\n  fieldgrade check ${shellWord(path)}\n  fieldgrade ${next} ${shellWord(path)}`,
      );
    });
}
