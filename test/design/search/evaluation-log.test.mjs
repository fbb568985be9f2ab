import { join } from "node:path";
import { expect, test } from "vitest";
import { EvaluationLog } from "../../../src/design/search/evaluation-log.ts";
import { LineLog } from "../../../src/node/files.ts";
import { noWork } from "../../../src/physics/electric/jacobian.ts";
import { readLines, scratch } from "../../support/files.mjs";

const files = scratch();

test("a resumed run that leaves its stored path logs each iteration once, as it now went", async () => {
  const folder = files.fresh();
  const follow = async (path) => {
    const log = new EvaluationLog({ openLog: (name) => new LineLog(join(folder, name)), mostEvaluations: 100 });
    for (const x of path) {
      const objective = await log.answer({ x }, { work: noWork(), forget() {} }, async () => x);
      log.recordIteration({ objective }, 0);
    }
  };
  await follow([1, 2, 3, 4]);
  await follow([1, 2, 3.5]);
  const logged = readLines(folder, "iterations.jsonl");
  expect(logged.map(({ iteration, objective }) => `${iteration}: ${objective}`)).toEqual(["0: 1", "1: 2", "2: 3.5"]);
});

test("a resumed run counts the time and the work of what it had solved before", async () => {
  const earlier = [{ question: "1", readings: 5, seconds: 40, work: { ...noWork(), solves: 7 } }];
  const log = new EvaluationLog({ openLog: () => ({ earlier }), mostEvaluations: 100 });
  expect(await log.answer(1, { work: noWork(), forget() {} }, async () => 6)).toBe(5);
  expect([log.seconds, log.work.solves]).toEqual([40, 7]);
});
