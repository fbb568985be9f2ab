import { randomUUID } from "node:crypto";
import { closeSync, fstatSync, mkdirSync, openSync, readFileSync, readlinkSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { InputError } from "../../base/errors.js";
import { pause, removeWhole, storing, writeWhole } from "../files.js";

const BEAT_MS = 500;
const LONGEST_SILENCE_MS = 10_000;
/** More than the clocks of two hosts differ. */
const SURELY_STALE_MS = 600_000;
/** Long enough for a rival that found the same dead lock to write its own. */
const SETTLING_MS = 100;

/** On a thread of its own, because the solver holds the main one. */
const HEARTBEAT = `
Promise.all([import("node:fs"), import("node:worker_threads")]).then(([fs, { workerData: { path, text } }]) =>
  setInterval(() => {
    try {
      if (fs.readFileSync(path, "utf8") === text) fs.utimesSync(path, new Date(), new Date());
    } catch {}
  }, ${BEAT_MS}),
);`;

interface Owner {
  host: string;
  pid: number;
  /** Containers may share a host's name, but not its process numbers. */
  namespace?: string;
  /** Tells the owner from a later process with its number. */
  started?: string;
}

type LockReading = { text: string; touched: number };

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Only Linux tells. A killed process that its parent has not collected yet has ended. */
function startOf(pid: number): string | undefined {
  const fields = attempt(() => readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1)?.split(" "));
  return fields?.[0] === "Z" ? "ended" : fields?.[19];
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Opening the file, unlike stat, gets past a network file system's cache. */
function look(path: string): LockReading | undefined {
  return attempt(() => {
    const descriptor = openSync(path, "r");
    try {
      return { text: readFileSync(descriptor, "utf8"), touched: fstatSync(descriptor).mtimeMs };
    } finally {
      closeSync(descriptor);
    }
  });
}

function ownerIn(seen: LockReading | undefined): Owner | undefined {
  const owner = attempt((): Owner => JSON.parse(seen?.text ?? ""));
  return typeof owner?.pid === "number" && owner.pid > 0 ? owner : undefined;
}

function changesWithin(milliseconds: number, path: string, seen: LockReading): boolean {
  for (const deadline = performance.now() + milliseconds; performance.now() < deadline; ) {
    pause(50);
    const now = look(path);
    if (!now) return false;
    if (now.text !== seen.text || now.touched !== seen.touched) return true;
  }
  return false;
}

function isHeld(path: string, self: Owner, silenceMs: number): boolean {
  const seen = look(path);
  if (!seen) return false;
  const owner = ownerIn(seen);
  // It is being written, or a kill cut it short.
  if (!owner) return changesWithin(SETTLING_MS, path, seen);
  if (owner.host === self.host && owner.namespace === self.namespace) {
    if (!exists(owner.pid)) return false;
    const started = startOf(owner.pid);
    if (started && owner.started) return started === owner.started;
  }
  if (Date.now() - seen.touched > SURELY_STALE_MS) return false;
  return changesWithin(silenceMs, path, seen) || (look(path)?.text ?? seen.text) !== seen.text;
}

function create(path: string, text: string): boolean {
  try {
    writeFileSync(path, text, { flag: "wx" });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    attempt(() => look(path)?.text === "" && removeWhole(path));
    throw error;
  }
}

/** Keeps other commands out of a run folder, and returns the way to let them in. A dead owner's lock is taken over. */
export function lockFolder(folder: string, silenceMs: number = LONGEST_SILENCE_MS): () => void {
  const path = join(folder, "run.lock");
  const self: Owner = {
    host: hostname(),
    pid: process.pid,
    namespace: attempt(() => readlinkSync("/proc/self/ns/pid")),
    started: startOf(process.pid),
  };
  const text = `${JSON.stringify({ ...self, token: randomUUID() })}\n`;
  const isOurs = (): boolean => look(path)?.text === text;
  storing(folder, () => mkdirSync(folder, { recursive: true }));
  if (!storing(path, () => create(path, text))) {
    if (!isHeld(path, self, silenceMs)) {
      writeWhole(path, text);
      pause(SETTLING_MS);
    }
    if (!isOurs()) {
      const owner = ownerIn(look(path));
      throw new InputError(
        `${folder}: another fieldgrade command is at work in this folder${owner ? ` (process ${owner.pid} on ${owner.host})` : ""}. Wait for it, stop it, or choose another folder with --out.`,
      );
    }
  }
  const heart = new Worker(HEARTBEAT, { eval: true, execArgv: [], workerData: { path, text } });
  // Without a heartbeat the lock still holds on this host.
  heart.on("error", () => {}).unref();
  return () => {
    void heart.terminate();
    // A lock that cannot be removed is taken over later, and must not hide the run's own outcome.
    if (isOurs()) attempt(() => removeWhole(path));
  };
}
