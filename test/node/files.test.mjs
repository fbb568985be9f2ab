import { existsSync, readdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LineLog, readLines, removeWhole, storing, writeViewed, writeWhole } from "../../src/node/files.ts";
import { NODE_HOST, readBytes } from "../../src/node/host.ts";
import { IGNORED, inject, onWindows } from "../support/faults.mjs";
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

test.each([
  ["ENOSPC", "the disk is full. Free some space"],
  ["EFBIG", "the file size limit is reached. Raise it"],
  ["EROFS", "the folder is read-only. Choose another with --out"],
  ["EACCES", "the folder is read-only for you. Choose another with --out"],
  ["ENOTDIR", "a file stands where a folder is needed. Choose another with --out"],
  ["EEXIST", "a file stands where a folder is needed. Choose another with --out"],
])("%s is told at once as: %s", (code, words) => {
  const [path, tries] = [files.write(`${code}.csv`, ""), []];
  inject("openSync", (opened) => String(opened).startsWith(path) && tries.push(opened) && code);
  expect(() => writeViewed(path, "", expect.unreachable)).toThrow(
    `Cannot write ${path}: ${words}. Earlier records are whole.`,
  );
  expect(tries).toHaveLength(1);
});

test("a stand-in that cannot be removed is called out of date", () => {
  const [path, spare, warnings] = [join(files.folder, "w.csv"), join(files.folder, "w.new.csv"), []];
  files.write("w.new.csv", "");
  inject("unlinkSync", (removed) => removed === spare && "EBUSY");
  expect(writeViewed(path, "", (warning) => warnings.push(warning))).toBe(path);
  expect(warnings).toEqual([`Warning: ${spare} is out of date, and cannot be removed. The new one is ${path}.`]);
});

test("a log can go back to its first records, and on from there", () => {
  const path = files.write("cut.jsonl", "1\n2\n3\n");
  const log = new LineLog(path);
  log.keepFirst(2);
  log.append(9);
  expect(readLines(path)).toEqual([1, 2, 9]);
});

test("a folder is no input, and nor is a file of over 500 MB", () => {
  const huge = files.write("huge.msh", "");
  truncateSync(huge, 500e6 + 1);
  expect([files.folder, huge].map((path) => refusalOf(() => readBytes(path)))).toEqual([
    `${files.folder}: it is a folder. Name a file in it.`,
    `${huge}: it is over 500 MB, which is more than can be solved.`,
  ]);
});

test("a study's files lie beside it, unless their path is absolute", () => {
  expect(["../m.msh", "/m.msh"].map((written) => NODE_HOST.beside("a/b/s.yaml", written))).toEqual([
    "a/m.msh",
    "/m.msh",
  ]);
});

test("a folder is removed with all in it, and what stays all the same is named", () => {
  onWindows();
  const folder = join(files.fresh(), "größe 1");
  for (const name of ["a/b/c.txt", "d.txt"]) writeWhole(join(folder, name), "");
  removeWhole(join(folder, "a"));
  expect(readdirSync(folder)).toEqual(["d.txt"]);
  inject("unlinkSync", (path) => path.endsWith("d.txt") && IGNORED);
  expect(() => removeWhole(join(folder, "d.txt"))).toThrow(/d.txt: it is open in another program/);
});
