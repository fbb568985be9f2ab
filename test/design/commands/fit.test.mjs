import { describe, expect, test } from "vitest";
import { linearSpace } from "../../../src/base/vectors.ts";
import { quickCommand } from "../../node/shortcuts.mjs";
import { readJson, scratch } from "../../support/files.mjs";
import { near } from "../../support/reports.mjs";

const files = scratch();
const law = (field) => (3e-11 * (1 + 700 ** (field / 9e5 - 1))) / (1 + 700 ** ((field - 2.6e6) / 9e5));
const fitted = (head, rows, ...words) =>
  quickCommand("fit", files.write("data.csv", [head, ...rows].join("\n")), "--out", files.fresh(), "--json", ...words);
const CURRENTS = linearSpace(1e5, 1.8e6, 12).map((field) => [2e-3 * field, 5e-4 * field * law(field)]);

describe("currents and voltages of a specimen", async () => {
  const [path, out] = [files.write("plain.csv", ["U (V),I (A)", ...CURRENTS].join("\n")), files.fresh()];
  const { status, stdout } = await quickCommand("fit", path, "--thickness", "2 mm", "--area", "5 cm²", "--out", out);
  const json = readJson(out, "result.json");

  test("give its law, and data that do not saturate still succeed", async () => {
    expect([status, json.status, json.warnings]).toEqual([
      0,
      "undetermined",
      [expect.stringMatching(/leave a3 undet/)],
    ]);
    expect(json.parameters).toMatchObject({ a1: { value: near(3e-11, 1e-3) }, a2: { value: near(9e5, 1e-3) } });
  });

  test("give the terminal a line to paste into a study, and a warning for what is left open", async () => {
    expect(stdout).toMatch(
      /\na3 +\S+ kV\/mm +UNDETERMINED\n.*\n\nconductivity: { law: fgm, a1: .*}\n\nWarning: The data/,
    );
  });
});

test("data that scatter widely about any such law earn the advice to use a table", async () => {
  const rows = linearSpace(1e5, 3.5e6, 24).map((field, i) => [field, law(field) * (i % 2 ? 1.5 : 1 / 1.5)]);
  const { json } = await fitted("E (V/m),sigma (S/m)", rows);
  expect(json.residual).toEqual(near(Math.log(1.5), 0.03));
  expect(json.warnings.at(-1)).toMatch(/^The law misses the data by a typical (49|50)(\.\d)?%\. Consider law: table/);
});

const atTemperatures = (factorAt70) =>
  linearSpace(1e5, 3.5e6, 10).flatMap((field) => [
    [field, law(field), 20],
    [field, law(field) * factorAt70, 70],
  ]);

test("data at two temperatures are brought to 20 °C, and a size that they do not need is remarked on", async () => {
  const { json } = await fitted("E (V/m),sigma (S/m),T (°C)", atTemperatures(10), "--area", "5 cm²");
  const joules = (1.380649e-23 * Math.LN10) / (1 / 293.15 - 1 / 343.15);
  expect([json.status, json.parameters.activationEnergy.value]).toEqual(["done", near(joules, 1e-4)]);
  // Exact data are still trusted to 2% only, which leaves that much over √5 in the ratio of two means of ten.
  expect(json.parameters.activationEnergy.factor - 1).toEqual(near((2 * 0.02) / Math.sqrt(5) / Math.LN10, 1e-3));
  expect(json.measured.y).toEqual(near(json.measured.x.map(law), 1e-3));
  expect(json.warnings).toEqual([expect.stringMatching(/--area is not used/)]);
});

test("a rise of 1% with the temperature gives no activation energy", async () => {
  const { json } = await fitted("E (V/m),sigma (S/m),T (°C)", atTemperatures(1.01));
  expect([json.status, json.parameters.activationEnergy.determined]).toEqual(["undetermined", false]);
  expect(json.warnings).toEqual([expect.stringMatching(/no clear rise with the temperature/)]);
});

test.each([
  [CURRENTS.slice(0, 4), ["--thickness", "2 mm", "--area", "5 cm²"], /at least five different fields/],
  [CURRENTS, ["--thickness", "2", "--area", "5 cm²"], /Give a length with its unit/],
  [CURRENTS, ["--thickness", "2 mm", "--area", "0 cm²"], /Give an area with its unit/],
  [CURRENTS, ["--thickness", "2 mm"], /--area/],
  [CURRENTS, ["--area", "5 cm²"], /--thickness/],
])("too little to fit is refused (%#)", async (rows, words, message) => {
  expect(await fitted("U (V),I (A)", rows, ...words)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});
