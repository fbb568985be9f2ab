import { spawnSync } from "node:child_process";
import { readdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import os from "node:os";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { RunFolder } from "../../../src/node/store/run-folder.ts";
import { lockFolder } from "../../../src/node/store/run-lock.ts";
import { inject } from "../../support/faults.mjs";
import { readJson, scratch } from "../../support/files.mjs";
import { refusalOf } from "../../support/refusal.mjs";

const files = scratch();
afterEach(() => vi.restoreAllMocks());

/** Waits take no time, but move the clock. `meanwhile` is told how long they have lasted in all. */
function hurried(meanwhile = () => {}) {
  const clock = { waited: 0 };
  vi.spyOn(performance, "now").mockImplementation(() => clock.waited);
  vi.spyOn(Atomics, "wait").mockImplementation((...given) => {
    clock.waited += given[3];
    meanwhile(clock.waited);
  });
  return clock;
}

const ENDED = spawnSync(process.execPath, ["--version"]).pid;
const PURPOSE = { command: "fit", name: "test", arguments: [], options: {} };

test("a folder in use is refused and left whole, and no lock outlasts a run or a refusal", () => {
  const out = files.fresh();
  const first = new RunFolder({ out }, PURPOSE);
  for (const flag of ["resume", "overwrite"])
    expect(refusalOf(() => new RunFolder({ out, [flag]: true }, PURPOSE))).toContain(`process ${process.pid} on`);
  first.release();
  expect(refusalOf(() => new RunFolder({ out }, PURPOSE))).toContain("holds an earlier run");
  expect(readdirSync(out)).toEqual(["run.json"]);
});

test.each([
  ["has ended", (owner) => JSON.stringify({ ...owner, pid: ENDED })],
  ["left its number to another process", (owner) => JSON.stringify({ ...owner, started: "1" })],
  ["is silent on another host", (owner) => JSON.stringify({ ...owner, host: "elsewhere" })],
  ["was killed while writing it", () => ""],
])("the lock of an owner that %s is taken over", (_, rewritten) => {
  hurried();
  const folder = files.fresh();
  const releaseOld = lockFolder(folder);
  writeFileSync(join(folder, "run.lock"), rewritten(readJson(folder, "run.lock")));
  const release = lockFolder(folder);
  releaseOld();
  expect(readJson(folder, "run.lock").pid).toBe(process.pid);
  release();
  expect(readdirSync(folder)).toEqual([]);
});

test("an owner on another host is known by its heartbeat, which goes on while its main thread is busy", () => {
  const folder = files.fresh();
  const { hostname } = os;
  os.hostname = () => "elsewhere";
  syncBuiltinESMExports();
  const release = lockFolder(folder);
  os.hostname = hostname;
  syncBuiltinESMExports();
  expect(refusalOf(() => lockFolder(folder))).toContain("on elsewhere");
  release();
});

describe("a lock that is found", () => {
  const folder = files.fresh();
  const path = join(folder, "run.lock");
  const release = lockFolder(folder);
  const self = readJson(path);
  release();
  const write = (changes) => writeFileSync(path, changes ? JSON.stringify({ ...self, ...changes }) : "");
  const age = (seconds) => utimesSync(path, ...Array(2).fill(Date.now() / 1000 - seconds));

  /** Whether it is taken over, and after how many milliseconds that is settled. */
  function fateOf(changes, seconds, meanwhile) {
    write(changes);
    age(seconds);
    const clock = hurried(meanwhile);
    try {
      lockFolder(folder)();
      return ["taken", clock.waited];
    } catch (error) {
      expect(error.message).toContain("another fieldgrade command is at work");
      return ["refused", clock.waited];
    }
  }

  // Silence counts after 10 s, and a takeover settles for 100 ms.
  test.each([
    ["of a living process here, however old", {}, 700, ["refused", 0]],
    ["of a process here that has ended", { pid: ENDED }, 0, ["taken", 100]],
    ["of another host, with a number that lives here", { host: "far" }, 590, ["taken", 10_100]],
    ["of another container, with a number that is free here", { namespace: "other", pid: ENDED }, 0, ["taken", 10_100]],
    ["that does not say when its process began", { started: undefined }, 0, ["taken", 10_100]],
    ["of another host, untouched for ten minutes", { host: "far" }, 610, ["taken", 100]],
    ["that names no process", { pid: 0 }, 0, ["taken", 200]],
  ])("%s", (_, changes, seconds, fate) => expect(fateOf(changes, seconds)).toEqual(fate));

  const at = (moment, act) => (waited) => waited === moment && act();
  test.each([
    ["is touched late", { host: "far" }, at(9900, () => age(0)), ["refused", 9900]],
    ["is released meanwhile", { host: "far" }, at(500, () => rmSync(path)), ["taken", 600]],
    ["is still being written", undefined, at(50, () => write({})), ["refused", 50]],
    ["is dead, but a rival takes it too", { pid: ENDED }, at(100, () => write({})), ["refused", 100]],
  ])("and that %s", (_, changes, meanwhile, fate) => expect(fateOf(changes, 5, meanwhile)).toEqual(fate));

  test("is held by a process of another user, who may not be signalled", () => {
    vi.spyOn(process, "kill").mockImplementation(() => {
      throw Object.assign(new Error(), { code: "EPERM" });
    });
    expect(fateOf({}, 0)).toEqual(["refused", 0]);
  });
});

test("a lock that cannot be written is a failure to store, and leaves no empty file", () => {
  const folder = files.fresh();
  inject("writeFileSync", (path, _, options) => options?.flag === "wx" && (writeFileSync(path, "") ?? "ENOSPC"));
  expect(() => lockFolder(folder)).toThrow(/^Cannot write .*run.lock: the disk is full/);
  expect(readdirSync(folder)).toEqual([]);
});
