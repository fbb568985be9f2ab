import {
  closeSync,
  existsSync,
  fdatasyncSync,
  fstatSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { InputError, messageOf } from "../base/errors.js";

/** A file could not be written. What was written before is whole. */
export class StorageError extends Error {
  override name = "StorageError";
}

const CAUSES: Record<string, string> = {
  ENOSPC: "the disk is full. Free some space",
  EDQUOT: "the disk quota is used up. Free some space",
  EFBIG: "the file size limit is reached. Raise it",
  EROFS: "the folder is read-only. Choose another with --out",
  EACCES: "the folder is read-only for you. Choose another with --out",
  EPERM: "the folder is read-only for you. Choose another with --out",
  ENOTDIR: "a file stands where a folder is needed. Choose another with --out",
  EEXIST: "a file stands where a folder is needed. Choose another with --out",
};

export function storing<T>(path: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
    throw new StorageError(`Cannot write ${path}: ${cause}. Earlier records are whole.`);
  }
}

function withFile(path: string, flags: string, use: (descriptor: number) => void): void {
  mkdirSync(dirname(path), { recursive: true });
  const descriptor = openSync(path, flags);
  try {
    use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export const UNFINISHED = ".unfinished";

/** The file appears whole or not at all. */
export function writeWhole(path: string, content: string | Uint8Array): void {
  const draft = `${path}.${process.pid}${UNFINISHED}`;
  storing(path, () => {
    withFile(draft, "w", (descriptor) => {
      try {
        writeFileSync(descriptor, content);
      } catch (error) {
        rmSync(draft, { force: true });
        throw error;
      }
    });
    renameSync(draft, path);
  });
}

export function writeJson(path: string, value: unknown): void {
  writeWhole(path, `${JSON.stringify(value, null, 1)}\n`);
}

function parsed<T>(path: string, text: string): T {
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError(`${path}: the file is damaged. Restore it, or run the study again.`);
  }
}

export function readJson<T>(path: string): T | undefined {
  return existsSync(path) ? parsed<T>(path, readFileSync(path, "utf8")) : undefined;
}

/** The records of a file with one JSON document to a line. A last line that a kill cut short is left out. */
export function readLines<T>(path: string): T[] {
  const lines = existsSync(path) ? readFileSync(path, "utf8").split("\n") : [];
  return lines.slice(0, -1).map((line) => parsed<T>(path, line));
}

/** Appends records so that each is on the disk, whole, before the next piece of work starts. */
export class LineLog<T> {
  readonly earlier: T[];

  constructor(private readonly path: string) {
    this.earlier = readLines(path);
    if (existsSync(path)) storing(path, () => truncateSync(path, readFileSync(path).lastIndexOf("\n") + 1));
  }

  append(record: T): void {
    storing(this.path, () =>
      withFile(this.path, "a", (descriptor) => {
        const { size } = fstatSync(descriptor);
        try {
          writeFileSync(descriptor, `${JSON.stringify(record)}\n`);
          fdatasyncSync(descriptor);
        } catch (error) {
          ftruncateSync(descriptor, size);
          throw error;
        }
      }),
    );
  }
}
