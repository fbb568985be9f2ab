import { type Files, plainText } from "../text.js";
import type { GmshFile } from "./parse.js";

type Constants = Record<string, number>;

/**
 * Has Gmsh run a script once for each set of constants. With `points` it meshes the curves alone, each with so many
 * evenly spaced points. `values` are what the constants that were `asked` for have become.
 */
export type ScriptRunner = (
  script: string,
  sets: Constants[],
  wanted: { points?: number; asked?: string[] },
) => { file: GmshFile; values: Constants }[];

/** What can be told of a .geo script without running it. */
export interface ScriptText {
  /** The script, and the files that it names by a relative path. */
  files: string[];
  /** The names of its DefineConstants that are numbers. */
  constants: string[];
}

function constantsIn(code: string): string[] {
  const names: string[] = [];
  for (const { index, 0: opening } of code.matchAll(/\bDefineConstant\s*\[/g)) {
    let depth = 1;
    for (const [token, name, isText] of code
      .slice(index + opening.length)
      .matchAll(/"[^"]*"|([A-Za-z_]\w*)\s*=(?!=)(?=\s*\{?\s*(")?)|[[\]{}()]/g)) {
      if (name && depth === 1 && !isText) names.push(name);
      depth += "[{(".includes(token) ? 1 : "]})".includes(token) ? -1 : 0;
      if (depth === 0) break;
    }
  }
  return names;
}

export function readScriptText(
  files: Files,
  path: string,
  found: ScriptText = { files: [], constants: [] },
): ScriptText {
  found.files.push(path);
  if (found.files.length > 1 && /\.(ste?p|ige?s|brep|msh|stl|pos)$/i.test(path)) return found;
  const code = plainText(path, files.read(path)).replace(/("[^"\n]*")|\/\/.*|\/\*[\s\S]*?\*\//g, "$1");
  found.constants = [...new Set([...found.constants, ...constantsIn(code)])];
  for (const [, written] of code.matchAll(/\b(?:Include|Merge|ShapeFromFile)\s*[([]?\s*"([^"]+)"/g)) {
    const file = files.beside(path, written.replaceAll("\\", "/"));
    const isRelative = !/^([/\\]|[a-z]:)/i.test(written);
    if (isRelative && files.exists(file) && !found.files.includes(file)) readScriptText(files, file, found);
  }
  return found;
}
