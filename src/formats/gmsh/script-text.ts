import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { readText } from "../text.js";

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

export function readScriptText(path: string, found: ScriptText = { files: [], constants: [] }): ScriptText {
  found.files.push(path);
  if (found.files.length > 1 && /\.(ste?p|ige?s|brep|msh|stl|pos)$/i.test(path)) return found;
  const code = readText(path).replace(/("[^"\n]*")|\/\/.*|\/\*[\s\S]*?\*\//g, "$1");
  found.constants = [...new Set([...found.constants, ...constantsIn(code)])];
  for (const [, written] of code.matchAll(/\b(?:Include|Merge|ShapeFromFile)\s*[([]?\s*"([^"]+)"/g)) {
    const file = join(dirname(path), written.replaceAll("\\", "/"));
    if (!isAbsolute(written) && existsSync(file) && !found.files.includes(file)) readScriptText(file, found);
  }
  return found;
}
