import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fieldgrade, start, until } from "../support/cli.mjs";
import { scratch } from "../support/files.mjs";
import { smallJoint } from "../support/joint.mjs";

const files = scratch();
const _JOINT = files.study(smallJoint());
const run = (command, study, out, ...rest) => fieldgrade([command, study, "--out", out, "--json", ...rest]);

test("Ctrl-C reports the best design, and --resume reaches the optimum of an unbroken run", async () => {
  const out = files.fresh();
  const study = files.study(smallJoint({ time: { end: "2 µs", steps: 150 } }));
  const { child, ended, output } = start(["optimize", study, "--out", out, "--json"]);
  await until(() => /^1 /m.test(output.stderr));
  child.kill("SIGINT");
  const stopped = await ended;
  expect([stopped.status, stopped.json.status]).toEqual([1, "interrupted"]);
  expect(["best.yaml", "optimum.yaml", "report.html"].map((name) => existsSync(join(out, name)))).toEqual([
    true,
    false,
    true,
  ]);

  const changed = await run("optimize", study, out, "--resume", "--set", "constraints.losses.max=40 mJ");
  expect([changed.status, changed.stderr]).toEqual([2, expect.stringMatching(/have changed: constraints.losses.max/)]);
  const [resumed, unbroken] = await Promise.all([
    run("optimize", study, out, "--resume"),
    run("optimize", study, files.fresh()),
  ]);
  expect([resumed.json.status, resumed.json.evaluations]).toEqual(["converged", unbroken.json.evaluations]);
  expect(resumed.json.design).toEqual(unbroken.json.design);
});
