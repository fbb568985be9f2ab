import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { InputError, messageOf } from "../base/errors.js";
import { posixWord, windowsWord } from "../base/shell.js";
import type { Host } from "../design/study/host.js";
import { studyFromText } from "../design/study/load.js";
import type { Study } from "../design/study/study.js";
import { MOST_FILE_BYTES, plainText } from "../formats/text.js";
import { runScript } from "./gmsh.js";

export function readBytes(path: string): Buffer {
  try {
    const status = statSync(path);
    if (status.isDirectory()) throw new Error("it is a folder. Name a file in it");
    if (status.size > MOST_FILE_BYTES) throw new Error("it is over 500 MB, which is more than can be solved");
    return readFileSync(path);
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === "ENOENT";
    throw new InputError(`${path}: ${missing ? "no such file. Check the name and the folder" : messageOf(error)}.`);
  }
}

export const readText = (path: string): string => plainText(path, readBytes(path));

/** This machine's files and its Gmsh. */
export const NODE_HOST: Host = {
  exists: existsSync,
  read: readBytes,
  beside: (path, written) => (isAbsolute(written) ? written : join(dirname(path), written)),
  runScript,
};

/** Reads and checks a study file, or the `text` that has been read from it. */
export const loadStudy = (path: string, overrides: string[] = [], text: string = readText(path)): Study =>
  studyFromText(path, text, overrides, NODE_HOST);

/** A word of a command that is printed for the user to paste. */
export const shellWord = (word: string): string => (process.platform === "win32" ? windowsWord : posixWord)(word);
