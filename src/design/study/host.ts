import { InputError } from "../../base/errors.js";
import type { ScriptRunner } from "../../formats/gmsh/script-text.js";
import type { Files } from "../../formats/text.js";

/** What reading a study needs of the place where the engine runs: its files, and Gmsh. */
export interface Host extends Files {
  runScript: ScriptRunner;
}

/** A host that has these files and no programs, as in a browser. A file is known by the name that the study gives it. */
export function hostWith(files: Map<string, Uint8Array>): Host {
  const refuse = (message: string): never => {
    throw new InputError(message);
  };
  return {
    exists: (path) => files.has(path),
    read: (path) => files.get(path) ?? refuse(`${path}: no such file was given with the study. Add it.`),
    beside: (_, written) => written,
    runScript: (script) => refuse(`${script}: a Gmsh script needs Gmsh. Run this study on the command line.`),
  };
}
