import { appendFileSync, cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { posixWord } from "../../../src/base/shell.ts";
import { Source } from "../../../src/design/study/source.ts";
import { LineLog, writeViewed, writeWhole } from "../../../src/node/files.ts";
import { shellWord } from "../../../src/node/host.ts";
import { copiesOf, digestOf } from "../../../src/node/store/input-copies.ts";
import { readRun } from "../../../src/node/store/read-run.ts";
import { writeTables } from "../../../src/node/store/table-files.ts";
import { inject, onWindows } from "../../support/faults.mjs";
import { scratch } from "../../support/files.mjs";
import { refusalOf } from "../../support/refusal.mjs";

const files = scratch();

test("inputs that differ only in case get distinct names, except in a resumed run where they are apart already", () => {
  const names = ["2-fgm.csv", "FGM.csv", "fgm.csv"];
  const paths = names.map((name) => join(files.fresh(), name));
  for (const [k, path] of paths.entries()) writeWhole(path, names[k]);
  const study = { scripts: [], files: paths.map((path) => ({ key: [path], path })) };
  expect(copiesOf(study).map(({ name }) => name)).toEqual(["2-fgm.csv", "FGM.csv", "2-2-fgm.csv"]);

  const folder = files.fresh();
  for (const name of names) writeWhole(join(folder, "inputs", name), name);
  const inputs = Object.fromEntries(names.map((name) => [name, digestOf(name)]));
  expect(copiesOf(study, { folder, inputs }).map(({ name }) => name)).toEqual(names);
});

test.each(["EPERM", "EBUSY", "EACCES"])(
  "a file held briefly (%s) is written, and one held for long is named",
  (code) => {
    onWindows();
    const folder = files.fresh();
    const path = join(folder, "result.json");
    let refusals = 3;
    inject("renameSync", () => refusals-- > 0 && code);
    writeWhole(path, "first");
    refusals = 100;
    expect(() => writeWhole(path, "second")).toThrow(/result.json: it is open in another program.*Close it/);
    expect([readdirSync(folder), readFileSync(path, "utf8")]).toEqual([["result.json"], "first"]);
  },
);

test("a folder without rights is still called read-only", () => {
  onWindows();
  inject("openSync", (path) => String(path).includes("denied") && "EPERM");
  expect(() => writeWhole(join(files.fresh(), "denied.json"), "")).toThrow(/read-only for you/);
});

test("a table or report that stays open is written beside itself until it is closed", () => {
  const folder = files.fresh();
  cpSync("test/samples/run-1-sweep", folder, { recursive: true });
  onWindows();
  let open = true;
  inject("renameSync", (_, to) => open && /(sweep.csv|report.html)$/.test(to) && "EPERM");
  const warnings = [];
  const warn = (warning) => warnings.push(warning);
  writeTables(readRun(folder), warn);
  expect(readFileSync(writeViewed(join(folder, "report.html"), "page", warn), "utf8")).toBe("page");
  expect(warnings.join()).toMatch(/open in another program.*sweep.new.csv.*report.new.html/);
  const spare = readFileSync(join(folder, "tables/sweep.new.csv"), "utf8");
  open = false;
  writeTables(readRun(folder), warn);
  expect(readdirSync(join(folder, "tables"))).not.toContain("sweep.new.csv");
  expect(readFileSync(join(folder, "tables/sweep.csv"), "utf8")).toBe(spare);
});

test("a log waits for a scanner, and drops half a record without truncating its handle", () => {
  onWindows();
  const path = files.write("log.jsonl", "1\n");
  const log = new LineLog(path);
  let refusals = 2;
  inject("openSync", (opened) => opened === path && refusals-- > 0 && "EPERM");
  log.append(2);
  let mode;
  inject("openSync", (_, flags) => {
    mode = flags;
  });
  inject("ftruncateSync", () => mode === "a" && "EPERM");
  inject("fdatasyncSync", (descriptor) => appendFileSync(descriptor, "half") ?? "ENOSPC");
  expect(() => log.append(3)).toThrow(/disk is full/);
  expect(readFileSync(path, "utf8")).toBe("1\n2\n");
});

test("printed commands have double quotes on Windows, and batch scripts keep single ones", () => {
  onWindows();
  const words = ["C:\\lab\\a.yaml", "my study.yaml", "it's", "a=[1,2]", 'a="b"', "my runs\\", "a&b", ""];
  expect(words.map(shellWord).join(" ")).toBe(
    String.raw`C:\lab\a.yaml "my study.yaml" "it's" "a=[1,2]" "a=""b""" "my runs\\" "a&b" ""`,
  );
  expect(posixWord("a $b")).toBe("'a $b'");
});

test.each(["C:\\new\\table.csv", "C:\\Users\\me\\joint.msh", "data\\run.csv", "..\\meshes\\"])(
  "the path %s in double quotes gets a hint",
  (path) => {
    expect(refusalOf(() => new Source("s.yaml", `a: 1\nfile: "${path}"\n`, []))).toMatch(
      /^s.yaml:2: .*backslash.*single quotes/,
    );
    expect(refusalOf(() => new Source("s.yaml", "a: 1", [`file="${path}"`]))).toMatch(/^--set .*backslash/);
  },
);

test("backslashes that are meant stay", () => {
  const text = String.raw`{ title: "Of\nshot.csv", a: "C:\\new\\t.csv", b: 'C:\new\t.csv', c: "\u00b5.csv" }`;
  expect(new Source("s.yaml", text, []).tree).toEqual({
    title: "Of\nshot.csv",
    a: "C:\\new\\t.csv",
    b: "C:\\new\\t.csv",
    c: "µ.csv",
  });
});
