import { expect, test } from "vitest";
import { command } from "../../support/cli.mjs";
import { readJson, scratch } from "../../support/files.mjs";
import { near } from "../../support/reports.mjs";

const files = scratch();

test("the paper's results are reproduced, by the checks of the first release", async () => {
  const { status, json } = await command("validate", "--json", "--out", files.fresh());
  const first = readJson("test/samples/run-1-validate/result.json");
  expect([status, json.status]).toEqual([0, "done"]);
  expect(json.checks).toMatchObject(first.checks.map(({ name, target }) => ({ name, target, passed: true })));
  for (const key of ["potentialByPermittivity", "energyByConductivity"])
    expect(json.figures[key][0].y).toEqual(near(first.figures[key][0].y));
});
