import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { InputError, SolveError } from "../base/errors.js";
import { parseGmsh } from "../formats/gmsh/parse.js";
import type { ScriptRunner } from "../formats/gmsh/script-text.js";
import { removeWhole } from "./files.js";

const MOST_MINUTES = 10;
const SAVING =
  "Mesh.ElementOrder = 1; Mesh.MshFileVersion = 4.1; Mesh.Format = 1; Mesh.SaveAll = 1; Mesh.Binary = 0; General.NumThreads = 1;";

const quoted = (path: string): string => `"${resolve(path).replaceAll("\\", "/")}"`;

/** Gives Gmsh's first error, if it had one. */
function runGmsh(script: string, driver: string): string | undefined {
  const program = process.env.FIELDGRADE_GMSH || "gmsh";
  const { error, status, stdout, stderr } = spawnSync(program, [driver, "-parse_and_exit", "-nopopup", "-v", "2"], {
    encoding: "utf8",
    timeout: 60_000 * MOST_MINUTES,
    maxBuffer: 1 << 28,
    stdio: ["ignore", "pipe", "pipe"],
    windowsHide: true,
  });
  const code = (error as NodeJS.ErrnoException | undefined)?.code;
  if (code === "ETIMEDOUT")
    throw new SolveError(
      `${script}: Gmsh did not end within ${MOST_MINUTES} minutes. Try the script in Gmsh, with larger elements.`,
    );
  if (error && code !== "ENOBUFS")
    throw new InputError(
      `Gmsh is needed for ${script}, and "${program}" ${code === "ENOENT" ? "was not found" : `could not be started (${code})`}. Install it from gmsh.info, and put it on the PATH or set FIELDGRADE_GMSH to the program's full path.`,
    );
  const [, message] = /^(?:\S*)Error\s*: (.*?)(?:\S\[0m)?\s*$/m.exec(`${stderr}\n${stdout}`) ?? [];
  return (
    message?.replace(resolve(script).replaceAll("\\", "/"), script) ??
    (status === 0 ? undefined : "it stopped without a message")
  );
}

/** Runs a script once for each set of constants, in one process, since starting Gmsh takes longer than its curves do. */
export const runScript: ScriptRunner = (script, sets, { points, asked = [] }) => {
  const folder = mkdtempSync(join(tmpdir(), "fieldgrade-"));
  const output = (set: number, extension: string): string => join(folder, `${set}.${extension}`);
  try {
    const parts = sets.map((constants, set) => [
      ...Object.entries(constants).map(([name, value]) => `${name} = ${value};`),
      `Include ${quoted(script)};`,
      `Printf("") > ${quoted(output(set, "txt"))};`,
      ...asked.map(
        (name) => `If (Exists(${name})) Printf("${name} %.17g", ${name}) >> ${quoted(output(set, "txt"))}; EndIf`,
      ),
      SAVING,
      points ? `Transfinite Curve{:} = ${points}; Mesh.SubdivisionAlgorithm = 0; Mesh 1;` : "Mesh 2;",
      `Save ${quoted(output(set, "msh"))};`,
    ]);
    writeFileSync(join(folder, "driver.geo"), `${parts.map((lines) => lines.join("\n")).join("\nDelete All;\n")}\n`);
    const fault =
      runGmsh(script, join(folder, "driver.geo")) ??
      (existsSync(output(sets.length - 1, "msh")) ? undefined : "it left before meshing. Remove Exit or Abort");
    // A script with macros cannot be read twice by one process.
    if (fault && sets.length > 1) return sets.flatMap((constants) => runScript(script, [constants], { points, asked }));
    if (fault)
      throw new SolveError(`${script}: Gmsh failed: ${fault.replace(/\.$/, "")}. Open the script in Gmsh to mend it.`);
    return sets.map((_, set) => {
      const lines = [...readFileSync(output(set, "txt"), "utf8").matchAll(/^(\w+) (\S+)/gm)];
      return {
        file: parseGmsh(output(set, "msh"), readFileSync(output(set, "msh"))),
        values: Object.fromEntries(lines.map(([, name, value]) => [name, Number(value)])),
      };
    });
  } finally {
    removeWhole(folder);
  }
};
