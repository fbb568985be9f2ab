import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { latinHypercube } from "../../src/numerics/optimize/sampling.ts";
import { fieldgrade, start, until } from "../support/cli.mjs";
import { readLines, scratch } from "../support/files.mjs";

const files = scratch();
// L-BFGS-B takes enough iterations to be killed in each of many.
const OPTIMIZE = ["optimize", "studies/joint.yaml", "--optimizer", "lbfgsb", "--json"];

test("20 kills at random moments lose no finished iteration, and the optimum is that of an unbroken run", async () => {
  const unbroken = await fieldgrade([...OPTIMIZE, "--out", files.fresh()]);
  const out = files.fresh();
  const logged = () => (existsSync(join(out, "iterations.jsonl")) ? readLines(out, "iterations.jsonl") : []);
  const rowsIn = (text) => text.split("\n").filter((line) => /^\d+ +\d+ /.test(line)).length;
  let kept = [];
  for (const [kill, [share]] of latinHypercube(20, 1, 11).entries()) {
    const { child, ended, output } = start([...OPTIMIZE, "--out", out, "--resume"]);
    // The first kills hit the start-up. The others come once there is new work to lose, however fast the machine.
    if (kill >= 5) await until(() => rowsIn(output.stderr) > kept.length || output.stderr.includes("finer mesh"));
    await setTimeout(share * (kill < 5 ? 500 : 200));
    child.kill("SIGKILL");
    const { signal, stderr } = await ended;
    expect(signal).toBe("SIGKILL");
    expect(logged().slice(0, kept.length)).toEqual(kept);
    kept = logged();
    expect(kept.length).toBeGreaterThanOrEqual(rowsIn(stderr));
  }
  expect(kept.length).toBeGreaterThanOrEqual(15);

  const { json } = await fieldgrade([...OPTIMIZE, "--out", out, "--resume"]);
  expect(json.status).toBe("converged");
  expect(logged().slice(0, kept.length)).toEqual(kept);
  expect(logged().map(({ iteration }) => iteration)).toEqual([...logged().keys()]);
  const withoutTime = (folder) => readLines(folder, "iterations.jsonl").map(({ seconds: _, ...record }) => record);
  expect(withoutTime(out)).toEqual(withoutTime(unbroken.json.folder));
  expect(json.design).toEqual(unbroken.json.design);
});
