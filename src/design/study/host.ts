import { InputError } from "../../base/errors.js";
import type { ScriptRunner } from "../../formats/gmsh/script-text.js";
import type { Files } from "../../formats/text.js";

/** What reading a study needs of the place where the engine runs: its files, and Gmsh. */
export interface Host extends Files {
  runScript: ScriptRunner;
}

const baseName = (path: string): string => path.replace(/^.*\//, "").normalize("NFC").toLowerCase();

/** The name under which a file is among these. A browser does not tell the folder of a dropped file, so its own name will do. */
export function nameAmong(names: string[], written: string): string | undefined {
  return names.includes(written)
    ? written
    : names.find((name) => !name.includes("/") && baseName(name) === baseName(written));
}

/** A host that has these files and no programs, as in a browser. */
export function hostWith(files: Map<string, Uint8Array>): Host {
  const refuse = (message: string): never => {
    throw new InputError(message);
  };
  const find = (path: string): Uint8Array | undefined => files.get(nameAmong([...files.keys()], path) ?? path);
  const runScript = (script: string): never =>
    refuse(`${script}: a Gmsh script needs Gmsh. Run this study on the command line.`);
  const missing = (path: string): never =>
    /\.geo$/i.test(path) ? runScript(path) : refuse(`${path}: no such file was given with the study. Add it.`);
  return {
    exists: (path) => find(path) !== undefined,
    read: (path) => find(path) ?? missing(path),
    beside: (_, written) => written,
    runScript,
  };
}
