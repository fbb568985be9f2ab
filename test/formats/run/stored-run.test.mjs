import { expect, test } from "vitest";
import { RUN_FORMAT } from "../../../src/formats/run/results.ts";
import { openRun } from "../../../src/formats/run/stored-run.ts";
import { refusalOf } from "../../support/refusal.mjs";

const opened = (info, stored = {}, log = []) =>
  openRun({ folder: "run", json: (name) => ({ "run.json": info, ...stored })[name], lines: () => log });

test("the first format's limits are judged again on the finer mesh, from above and from below", () => {
  const holdsIn = (format) => {
    const limit = (bound, own, more) => ({ name: "q", bound, limit: own, value: 5, holds: true, ...more });
    const limits = [
      limit("max", 5.5),
      limit("max", 6),
      limit("min", 5.5),
      limit("min", 7),
      limit("max", 9, { holds: false }),
      limit("max", 5.5, { corner: "hot" }),
    ];
    return opened({ format }, { "result.json": { limits, finer: { quantities: { q: 6 } } } }).result.limits.map(
      ({ holds }) => holds,
    );
  };
  expect(holdsIn(1)).toEqual([false, true, true, false, false, true]);
  expect(holdsIn(2)).toEqual([true, true, true, true, false, true]);
});

test("only a search that converged has an optimum, and a runaway is no result", () => {
  const runOf = (command, status) =>
    opened({ format: RUN_FORMAT, command }, { "result.json": { status }, "fields/result.json": {} });
  const runs = [runOf("optimize", "converged"), runOf("optimize", "stalled"), runOf("solve", "converged")];
  expect(runs.map((run) => run.designs().map(([label]) => label))).toEqual([["optimum"], ["best so far"], ["design"]]);
  expect(runOf("solve", "runaway")).toMatchObject({ result: undefined, runaway: { status: "runaway" } });
});

test("failures are kept apart from iterations, and a later format names the release that wrote it", () => {
  expect(opened({ format: RUN_FORMAT }, {}, [{ iteration: 0 }, { failure: "wall" }])).toMatchObject({
    iterations: [{ iteration: 0 }],
    failures: [{ failure: "wall" }],
  });
  expect(refusalOf(() => opened({ format: RUN_FORMAT + 1, fieldgrade: "1.99.0" }))).toContain(
    "written by fieldgrade 1.99.0",
  );
});

test("a folder without a format is no run, and the first format has its one internal quantity", () => {
  expect(refusalOf(() => opened({}))).toContain("run: this is not a run folder");
  expect([{ format: 1 }, { format: 2, internal: [] }].map((info) => opened(info).info.internal)).toEqual([
    ["meshDistortion"],
    [],
  ]);
  const run = opened({ format: RUN_FORMAT, command: "optimize" }, { "fields/start.json": 1, "fields/result.json": 2 });
  expect(run.designs().flat()).toEqual(["start", 1, "best so far", 2]);
});
