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
