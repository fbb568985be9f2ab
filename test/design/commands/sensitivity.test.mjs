import { expect, test } from "vitest";
import { sensitivity } from "../../../src/index.ts";
import { quickCommand } from "../../node/shortcuts.mjs";
import { scratch } from "../../support/files.mjs";
import { layers, tunableLayers } from "../../support/meshes.mjs";
import { csvOf, near } from "../../support/reports.mjs";

const files = scratch();
const STUDY = files.study(tunableLayers(files.mesh(layers())));
const run = (out, ...words) => quickCommand("sensitivity", STUDY, "--json", "--out", out, ...words);

test.each(["adjoint", "direct", "fd"])(
  "%s gives the slopes of the closed forms, and a table of them",
  async (method) => {
    const out = files.fresh();
    const { status, json } = await run(out, "--method", method);
    expect([status, json.method, json.taylor, json.finer]).toEqual([0, method, undefined, undefined]);
    expect(json.gradients).toEqual({ power: { sigma: near(72, 1e-5) }, middle: { sigma: near(1.5, 1e-5) } });
    expect(csvOf(out, "gradients")).toEqual([
      { variable: "sigma", "d power (SI)": json.gradients.power.sigma, "d middle (SI)": json.gradients.middle.sigma },
    ]);
  },
);

test("--verify tests each quantity in each case, and a profile as one variable", async () => {
  const { status, json } = await run(
    files.fresh(),
    ...["--verify", "--set", "cases={a: {}, b: {}}", "--set", "quantities.middle=null"],
    ...["--set", "materials.upper.conductivity={along: y, values: [1, 2, 3]}"],
  );
  expect([status, Object.keys(json.gradients.power)]).toEqual([0, ["sigma[0]", "sigma[1]", "sigma[2]"]]);
  expect(json.taylor).toMatchObject(
    ["power@a", "power@b"].map((quantity) => ({ quantity, variable: "sigma", order: near(2, 0.05), passed: true })),
  );
});

test.each([
  [["--set", "variables=null"], /there is nothing to differentiate by/],
  [["--method", "continuous", "--verify"], /right to first order only/],
  [["--method", "continuous", "--set", "start=electrostatic"], /defined for a DC start without heat/],
  [["--method", "continuous", "--set", "time={end: 1}"], /defined for implicit Euler/],
])("%j is refused", async (words, message) => {
  expect(await run(files.fresh(), ...words)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

test("the library refuses a method that it does not know", async () => {
  await expect(sensitivity(STUDY, { method: "magic" })).rejects.toThrow(
    /must be one of adjoint, direct, fd, continuous/,
  );
});
