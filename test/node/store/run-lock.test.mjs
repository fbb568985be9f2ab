import { spawnSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import os from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { RunFolder } from "../../../src/node/store/run-folder.ts";
import { lockFolder } from "../../../src/node/store/run-lock.ts";
import { readJson, scratch } from "../../support/files.mjs";
import { refusalOf } from "../../support/refusal.mjs";

const files = scratch();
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
  ["has ended", (owner) => JSON.stringify({ ...owner, pid: spawnSync(process.execPath, ["--version"]).pid })],
  ["left its number to another process", (owner) => JSON.stringify({ ...owner, started: "1" })],
  ["is silent on another host", (owner) => JSON.stringify({ ...owner, host: "elsewhere" })],
  ["was killed while writing it", () => ""],
])("the lock of an owner that %s is taken over", (_, rewritten) => {
  const folder = files.fresh();
  const releaseOld = lockFolder(folder);
  writeFileSync(join(folder, "run.lock"), rewritten(readJson(folder, "run.lock")));
  const release = lockFolder(folder, 50);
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
