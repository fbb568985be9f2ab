import {
  closeSync,
  existsSync,
  fdatasyncSync,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  truncateSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, extname, join } from "node:path";
import { InputError, messageOf } from "../base/errors.js";
import type { RecordLog } from "../design/search/evaluation-log.js";
import type { Warn } from "../formats/text.js";

/** A file could not be written. What was written before is whole. */
export class StorageError extends Error {
  override name = "StorageError";
}

/** Another program has the file open, which on Windows keeps it from being replaced. */
class HeldFileError extends StorageError {}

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

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? "";

export function storing<T>(path: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    if (error instanceof StorageError) throw error;
    throw new StorageError(
      `Cannot write ${path}: ${CAUSES[codeOf(error)] ?? messageOf(error)}. Earlier records are whole.`,
    );
  }
}

export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** A virus scanner lets go within these waits. Excel does not. */
const RETRY_MS = [10, 20, 40, 80, 150, 300, 600, 800];

/** Tries again while another program holds the file. Windows has the same codes for that as for a lack of rights. */
function retrying<T>(path: string, action: () => T, hasRights: boolean = false): T {
  for (let tries = 0; ; tries++) {
    try {
      return action();
    } catch (error) {
      const denied = ["EPERM", "EACCES"].includes(codeOf(error));
      const held =
        ["EBUSY", "ENOTEMPTY"].includes(codeOf(error)) ||
        (denied && (hasRights || (process.platform === "win32" && existsSync(path))));
      if (!held) throw error;
      if (tries === RETRY_MS.length)
        throw new HeldFileError(
          `Cannot write ${path}: it is open in another program, such as Excel or a virus scanner, or it is protected. Close it and try again. Earlier records are whole.`,
        );
      pause(RETRY_MS[tries]);
    }
  }
}

/** Removes a file or a folder, if it is there. `rmSync` of Node 23 and 24 leaves those whose path is not ASCII, without a word. */
export function removeEntry(path: string): void {
  const entry = lstatSync(path, { throwIfNoEntry: false });
  if (entry?.isDirectory()) {
    for (const name of readdirSync(path)) removeEntry(join(path, name));
    rmdirSync(path);
  } else if (entry) unlinkSync(path);
}

/** The same with patience for other programs, and a check that it is gone: what stayed would pass for part of the next run. */
export function removeWhole(path: string): void {
  storing(path, () =>
    retrying(path, () => {
      removeEntry(path);
      // Windows keeps a removed file until the last program has closed it.
      if (existsSync(path)) throw Object.assign(new Error("it is still there"), { code: "EBUSY" });
    }),
  );
}

function withFile(path: string, flags: string, use: (descriptor: number) => void): void {
  mkdirSync(dirname(path), { recursive: true });
  const descriptor = retrying(path, () => openSync(path, flags));
  try {
    use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export const UNFINISHED = ".unfinished";

/** The file appears whole or not at all. */
export function writeWhole(path: string, content: string | Uint8Array | Generator<string>): void {
  const parts = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  const draft = `${path}.${process.pid}${UNFINISHED}`;
  storing(path, () => {
    try {
      withFile(draft, "w", (descriptor) => {
        for (const part of parts) writeFileSync(descriptor, part);
      });
      retrying(path, () => renameSync(draft, path), true);
    } catch (error) {
      // A draft that is held too goes with the next resume or overwrite.
      try {
        removeEntry(draft);
      } catch {}
      throw error;
    }
  });
}

/** For a file that users open: if they still have, the content goes beside it as NAME.new.EXT. Returns where it went. */
export function writeViewed(path: string, content: string | Uint8Array, warn: Warn): string {
  const spare = `${path.slice(0, path.length - extname(path).length)}.new${extname(path)}`;
  try {
    writeWhole(path, content);
  } catch (error) {
    if (!(error instanceof HeldFileError)) throw error;
    writeWhole(spare, content);
    warn(`Warning: ${path} is open in another program, so it is out of date. The new one is ${spare}.`);
    return spare;
  }
  try {
    removeEntry(spare);
  } catch {
    warn(`Warning: ${spare} is out of date, and cannot be removed. The new one is ${path}.`);
  }
  return path;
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
export class LineLog<T> implements RecordLog<T> {
  readonly earlier: T[];

  /** `beforeWriting` may throw to keep the file as it is. */
  constructor(
    private readonly path: string,
    private readonly beforeWriting?: () => void,
  ) {
    this.earlier = readLines(path);
    if (existsSync(path)) storing(path, () => this.cutTo(readFileSync(path).lastIndexOf("\n") + 1));
  }

  append(record: T): void {
    this.beforeWriting?.();
    storing(this.path, () => {
      let size: number | undefined;
      try {
        withFile(this.path, "a", (descriptor) => {
          size = fstatSync(descriptor).size;
          writeFileSync(descriptor, `${JSON.stringify(record)}\n`);
          fdatasyncSync(descriptor);
        });
      } catch (error) {
        // Readers leave out half a line, so failing to cut it must not hide the cause.
        try {
          if (size !== undefined) this.cutTo(size);
        } catch {}
        throw error;
      }
    });
  }

  keepFirst(count: number): void {
    if (count >= this.earlier.length) return;
    this.beforeWriting?.();
    const lines = readFileSync(this.path, "utf8").split("\n").slice(0, count);
    writeWhole(this.path, lines.map((line) => `${line}\n`).join(""));
  }

  /** By path, because Windows cannot truncate through a handle that appends. */
  private cutTo(size: number): void {
    retrying(this.path, () => truncateSync(this.path, size));
  }
}
