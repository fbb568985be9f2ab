// A run that is killed has stored some first evaluations. Resumed from any number of them, it must end as an unbroken one.
import { expect, test } from "vitest";
import { SILENT } from "../../../src/design/commands/context.ts";
import { SessionWorker } from "../../../src/design/commands/jobs.ts";
import { runOptimize } from "../../../src/design/commands/optimize.ts";
import { coax, dimension } from "../../support/coax.mjs";

const LOG = "evaluations.jsonl";

/** A steep law, so that Newton's method ends a little elsewhere from each start. The limit is passed on the finer mesh. */
const study = (changes) =>
  coax({
    geometry: { refinement: 0.2 },
    materials: {
      oil: { relativePermittivity: 2.2, conductivity: { law: "exponential", base: 1e-12, field: "3 kV/mm" } },
    },
    start: "dc",
    quantities: { power: { type: "joulePower" } },
    variables: {
      a: dimension("a", "5 mm", "15 mm"),
      field: { path: "materials.oil.conductivity.field", min: "2.9 kV/mm", max: "3.1 kV/mm" },
    },
    minimize: { peak: -1 },
    constraints: { power: { min: "0.8 mW" } },
    ...changes,
  });

/** Its records pass through text, as on a disk. Another thread is played by a worker in this one. */
async function optimize(changes, optimizer, threads, earlier = []) {
  const [own, notes] = [study(changes), []];
  const files = { [LOG]: [...earlier], "iterations.jsonl": [] };
  const openLog = (name) => ({
    earlier: files[name].map((line) => JSON.parse(line)),
    append: (record) => files[name].push(JSON.stringify({ ...record, seconds: 0 })),
    keepFirst: (count) => files[name].splice(count),
  });
  const worker = new SessionWorker(study(changes));
  const executor = { threads, withThreads: (_, method, use) => use([{ run: async (task) => worker[method](task) }]) };
  const folder = { openLog, write() {}, saveFields() {}, saveDesign() {} };
  const listener = { ...SILENT, note: (note) => notes.push(note) };
  const result = await runOptimize(own, { optimizer }, { folder, executor, listener });
  return { result: JSON.stringify({ ...result, seconds: 0 }), files, notes };
}

const TWO_CASES = { cases: { low: {}, high: { electrodes: { hv: { dc: "110 kV" } } } } };
// A mesh that adapts is split for the finer check, which leaves the warm starts as they are.
const STRAYING = {
  ...TWO_CASES,
  geometry: { refinement: undefined, tolerance: "20%" },
  minimize: { power: 1 },
  constraints: {},
  variables: { field: { path: "materials.oil.conductivity.field", min: "3 kV/mm", max: "900 kV/mm", scale: "log" } },
};

async function cutsThatDiffer(whole, ...run) {
  const lines = whole.files[LOG];
  const differing = [];
  for (let length = 1; length <= lines.length; length++) {
    const { result, files } = await optimize(...run, lines.slice(0, length));
    if (result !== whole.result || JSON.stringify(files) !== JSON.stringify(whole.files)) differing.push(length);
  }
  return differing;
}

test.each(["sqp", "lbfgsb"])(
  "%s ends the same after the finer mesh has corrected a limit",
  { tags: "slow" },
  async (optimizer) => {
    const whole = await optimize({}, optimizer, 1);
    expect(whole.notes).toContainEqual(expect.stringContaining("A limit is passed on the finer mesh"));
    expect(await cutsThatDiffer(whole, {}, optimizer, 1)).toEqual([]);
  },
);

test("a search that asks for one design several times ends the same", { tags: "slow" }, async () => {
  const run = [{ constraints: { power: { min: "8 mW" } } }, "lbfgsb", 1];
  const whole = await optimize(...run);
  const questions = whole.files[LOG].map((line) => JSON.parse(line).question);
  expect(new Set(questions).size).toBeLessThan(questions.length);
  expect(await cutsThatDiffer(whole, ...run)).toEqual([]);
});

test("the ranges are the same, though another thread has kept warm starts from the search", {
  tags: "slow",
}, async () => {
  const whole = await optimize(STRAYING, "sqp", 2);
  expect(await cutsThatDiffer(whole, STRAYING, "sqp", 2)).toEqual([]);
  expect(whole.result).toBe((await optimize(STRAYING, "sqp", 1)).result);
});
