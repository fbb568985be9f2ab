import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LineLog, readLines, storing, writeViewed, writeWhole } from "../../src/node/files.ts";
import { scratch } from "../support/files.mjs";
import { refusalOf } from "../support/refusal.mjs";

const files = scratch();

test("a torn last line is cut off by bytes, so that letters of several bytes survive", () => {
  const path = files.write("torn.jsonl", '"µσ"\n"°C"\n"ha');
  const log = new LineLog(path);
  log.append("next");
  expect([log.earlier, readFileSync(path, "utf8")]).toEqual([["µσ", "°C"], '"µσ"\n"°C"\n"next"\n']);
});

test("a damaged line before the last is refused", () => {
  expect(refusalOf(() => readLines(files.write("bad.jsonl", "1\n{\n3\n")))).toContain("bad.jsonl: the file is damaged");
});

test("a log that may not write stays as it is", () => {
  const path = files.write("kept.jsonl", "1\n2\n");
  const log = new LineLog(path, () => {
    throw new Error("Not ours");
  });
  log.keepFirst(2);
  expect(() => log.keepFirst(1)).toThrow("Not ours");
  expect(() => log.append(3)).toThrow("Not ours");
  expect(readLines(path)).toEqual([1, 2]);
});

test("a write that fails halfway leaves the old file and no draft", () => {
  const folder = files.fresh();
  const path = join(folder, "a.txt");
  writeWhole(path, "old");
  function* parts() {
    yield "new";
    throw Object.assign(new Error(), { code: "EDQUOT" });
  }
  expect(() => writeWhole(path, parts())).toThrow(`Cannot write ${path}: the disk quota is used up.`);
  expect([readdirSync(folder), readFileSync(path, "utf8")]).toEqual([["a.txt"], "old"]);
});

test("a failure names the innermost file, once", () => {
  const fail = () => {
    throw new Error("odd");
  };
  expect(() => storing("outer", () => storing("inner", fail))).toThrow(/^Cannot write inner: odd\. Earlier/);
});

test("once a viewed file can be written, its stand-in goes", () => {
  const [spare, path] = [files.write("v.1.new.csv", "stale"), join(files.folder, "v.1.csv")];
  expect([writeViewed(path, "fresh", expect.unreachable), existsSync(spare)]).toEqual([path, false]);
});
