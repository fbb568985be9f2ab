import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import type { Study } from "../../design/study/study.js";
import type { RunInfo } from "../../formats/run/results.js";
import type { Path } from "../../formats/yaml.js";
import { readBytes } from "../host.js";

/** A file under inputs/, and the key that names it. */
export type Copy = { key?: Path; name: string; bytes: Buffer };

export const digestOf = (bytes: Buffer): string => createHash("sha256").update(bytes).digest("hex");

/** Windows and macOS take names that differ only in case for one. */
const folded = (name: string): string => name.normalize("NFC").toUpperCase();

/** A script and the files that it reads keep their places relative to each other. */
function scriptCopies(paths: string[], key: Path): Copy[] {
  let top = dirname(paths[0]);
  while (paths.some((path) => relative(top, path).startsWith(`..${sep}`))) top = dirname(top);
  return paths.map((path, k) => ({
    key: k === 0 ? key : undefined,
    name: `script/${relative(top, path).replaceAll("\\", "/")}`,
    bytes: readBytes(path),
  }));
}

/** A study's files, under names that are distinct on any system. A resumed run keeps the names that served it. */
export function copiesOf(study: Study, resumed?: { folder: string; inputs: RunInfo["inputs"] }): Copy[] {
  const isKept = (name: string, bytes: Buffer): boolean => {
    if (resumed?.inputs?.[name] !== digestOf(bytes)) return false;
    const stored = join(resumed.folder, "inputs", name);
    return existsSync(stored) && readBytes(stored).equals(bytes);
  };
  const copies: Copy[] = [];
  const scripts = study.scripts.map((path) => resolve(path));
  for (const { key, path } of study.files) {
    if (scripts.length > 1 && resolve(path) === scripts[0]) {
      copies.push(...scriptCopies(scripts, key));
      continue;
    }
    const bytes = readBytes(path);
    const clashes = (name: string): boolean => {
      const rivals = copies.filter((copy) => folded(copy.name) === folded(name) && !copy.bytes.equals(bytes));
      return rivals.length > 0 && !(isKept(name, bytes) && rivals.every((rival) => isKept(rival.name, rival.bytes)));
    };
    let name = basename(path);
    while (clashes(name)) name = `${copies.length}-${name}`;
    copies.push({ key, bytes, name });
  }
  return copies;
}
