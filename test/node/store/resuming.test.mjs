import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { writeJson } from "../../../src/node/files.ts";
import { newFolderName, RunFolder, resumedRun } from "../../../src/node/store/run-folder.ts";
import { inject } from "../../support/faults.mjs";
import { readJson, scratch } from "../../support/files.mjs";
import { refusalOf } from "../../support/refusal.mjs";
import { withoutHeartbeat } from "../shortcuts.mjs";

const files = scratch();
const home = process.cwd();
beforeAll(() => process.chdir(files.folder));
afterAll(withoutHeartbeat());
afterAll(() => process.chdir(home));
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const PURPOSE = { command: "fit", name: "a", arguments: [], options: {} };
function opened(destination, changes) {
  const folder = new RunFolder(destination, { ...PURPOSE, ...changes });
  folder.release();
  return folder;
}
const at = (instant) => vi.useFakeTimers({ toFake: ["Date"], now: new Date(instant) });

test("a new folder is named by the local time, and numbered if that is taken", () => {
  at("2031-04-05T23:07:08Z");
  vi.spyOn(Date.prototype, "getTimezoneOffset").mockReturnValue(-120);
  const names = [1, 2, 3].map(
    () => mkdirSync(newFolderName("x-"), { recursive: true }) && readdirSync("reports").sort().at(-1),
  );
  expect(names).toEqual(["", "-2", "-3"].map((copy) => `x-2031-04-06-010708${copy}`));
});

test("--resume takes the latest run of its own study and command, which keeps the day that it began", () => {
  const begun = (year, changes) => at(`${year}-01-02T12:00:00Z`) && opened({}, changes);
  const [, latest] = [begun(2031), begun(2032), begun(2033, { command: "sweep" }), begun(2034, { name: "b" })];
  expect(opened({ resume: true })).toMatchObject({ path: latest.path, resumed: true });
  expect(resumedRun({ resume: true }, PURPOSE).created).toBe("2032-01-02T12:00:00.000Z");
  expect([resumedRun({ out: latest.path }, PURPOSE), resumedRun({ out: "none", resume: true }, PURPOSE)]).toEqual([
    undefined,
    undefined,
  ]);
  expect([opened({ out: "new", resume: true }).resumed, opened({ out: latest.path, overwrite: true }).resumed]).toEqual(
    [false, false],
  );
});

test("an option that was added or dropped is a change too", () => {
  const { path: out } = opened({ out: "options" }, { options: { seed: 1, vary: ["a"] } });
  expect(refusalOf(() => opened({ out, resume: true }, { options: { robust: true, vary: ["a", "b"] } }))).toBe(
    "options: cannot resume, because these have changed: the option seed, the option vary.1, the option robust. Restore them, or start a new run.",
  );
});

const VERDICT = "best.dxf best.msh best.yaml report.html report.new.html result.json x.1.unfinished";
const WORK =
  "charts evaluations.jsonl fields inputs iterations.jsonl jobs optimum.dxf optimum.msh optimum.yaml studies study.json tables vtu";
function leftAfter(flag) {
  const out = opened({ out: files.fresh() }).path;
  for (const name of `${VERDICT} ${WORK} mine`.split(" ")) writeFileSync(join(out, name), "null");
  opened({ out, [flag]: true });
  return readdirSync(out)
    .filter((name) => name !== "run.json")
    .sort();
}

test("resuming removes a run's verdict and its drafts, and overwriting all that it wrote", () => {
  expect([leftAfter("resume"), leftAfter("overwrite")]).toEqual([`${WORK} mine`.split(" ").sort(), ["mine"]]);
});

test("a report that cannot be removed does not keep a run from going on", () => {
  inject("unlinkSync", (path) => path.endsWith("report.html") && "EROFS");
  expect(leftAfter("resume")).toContain("report.html");
});

test("a run of an earlier format remembers the first that it had", () => {
  const { path: out, info } = opened({ out: "old" });
  writeJson(join(out, "run.json"), { ...info, format: 2 });
  for (let times = 0; times < 2; times++) opened({ out, resume: true });
  expect(readJson(out, "run.json")).toMatchObject({ format: info.format, firstFormat: 2 });
});

test("a file is copied if it is there, and fields are stored if there are any", () => {
  const folder = opened({ out: "copies" });
  folder.write("a", "text");
  folder.copy("a", "b");
  folder.copy("missing", "c");
  folder.saveFields("start", undefined);
  folder.saveFields("outlines", [{ label: "x" }]);
  expect([readFileSync("copies/b", "utf8"), existsSync("copies/c"), readdirSync("copies/fields")]).toEqual([
    "text",
    false,
    ["outlines.json"],
  ]);
  expect(readJson("copies/fields/outlines.json")).toEqual([{ label: "x" }]);
});
