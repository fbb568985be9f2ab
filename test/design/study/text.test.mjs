import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadStudy } from "../../../src/node/host.ts";
import { CASES, scratch } from "../../support/files.mjs";
import { refusalOf } from "../../support/refusal.mjs";

const files = scratch();
const TEXT = readFileSync(`${CASES}/resistor.yaml`, "utf8").replace("resistor.msh", `${CASES}/resistor.msh`);
const NEXT = TEXT.split("\n").length;
const LIMIT = "constraints: { energy: { max: 1 J } }\n";
const load = (text, ...overrides) => loadStudy(files.write("study.yaml", text), overrides);

test.each([
  ["after ---", `${TEXT}---\n${LIMIT}`, `:${NEXT}: "---" ends`],
  ["after a second ---", `---\n${TEXT}--- # limits\n---\n${LIMIT}`, `:${NEXT + 1}: "---" ends`],
  ["after ...", `${TEXT}...\n${LIMIT}`, `:${NEXT}: "...", like "---", ends`],
  [
    "under a key that is there as a number and a text",
    `${TEXT}cases: { 1: {}, "1": {} }\n`,
    `:${NEXT}: Map keys must be unique`,
  ],
  ["in an ordered map", `${TEXT}constraints: !!omap [ energy: { max: 1 J } ]\n`, "constraints: must be a map"],
])("what would be lost %s is refused", (_, text, message) => {
  expect(refusalOf(() => load(text))).toContain(message);
});

test("a second document in --set is refused", () => {
  expect(refusalOf(() => load(TEXT, "time.steps=4\n---\n5"))).toMatch(/^--set .*"---" ends/s);
});

test.each([
  ["---\n", ""],
  ["# title\n---\n---\n", "---\n# end\n"],
  ["%YAML 1.2\n---\n", "...\n# end\n"],
])("%j before a study and %j after it lose nothing", (before, after) => {
  const { limits, warnings } = load(before + TEXT + LIMIT + after);
  expect([limits.length, warnings]).toEqual([1, []]);
});

test.each([
  ["a key without a value", `${TEXT}constraints:\n`, [], `:${NEXT}: constraints: has no value`],
  ["a voltage without a value", TEXT.replace("top: {", "top: { dc: ,"), [], "electrodes.top.dc: has no value"],
  ["a case whose keys are not indented", `${TEXT}cases:\n  hot:\n`, [], "cases.hot: has no value"],
  ["an unknown tag", `${TEXT}title: !include name.txt\n`, [], `:${NEXT}: Unresolved tag: !include`],
  ["a name that is read as a number", `${TEXT}cases: { 1.10: {} }\n`, [], "the name 1.10 is read as 1.1"],
  [
    "decimal commas in a list",
    TEXT,
    ["materials.lower.conductivity={along: y, values: [2,5, 3,5]}"],
    "is read as 4 values",
  ],
  ["a comment in --set", TEXT, ["title=Shot #3"], "# starts a comment"],
  ["removing a key that is not there", TEXT, ["variable=null"], 'nothing is removed. Did you mean "variables"?'],
  [
    "a key set below a value",
    TEXT,
    ["materials.lower.conductivity.along=y", "materials.lower.conductivity.values=[1, 2]"],
    "this drops materials.lower.conductivity: 20 S/m",
  ],
  [
    "a thermal law without a temperature",
    TEXT,
    ["materials.lower.thermal={law: exponential, coefficient: 0.1}"],
    "is taken at 20 °C",
  ],
  [
    "two tolerances on one number",
    `${TEXT}tolerances: { sigma1: 5%, materials.upper.conductivity: 5% }\n`,
    [],
    'the same number as "sigma1"',
  ],
  [
    "an integral in a steady case",
    `${TEXT}cases: { ac: {}, dc: { time: { end: 0 }, electrodes: { top: { dc: 1 } } } }\n`,
    ["quantities={e: {type: jouleEnergy, cases: [ac, dc]}}"],
    '"dc" is left out',
  ],
])("%s earns a warning", (_, text, overrides, warning) => {
  expect(load(text, ...overrides).warnings).toEqual([expect.stringContaining(warning)]);
});

test("a key without a value may get one from --set", () => {
  expect(load(`${TEXT}constraints:\n`, "constraints.energy.max=1 J").warnings).toEqual([]);
});

test("null takes an item out of a list, and makes no maps on its way", () => {
  const profile = "materials.lower.conductivity";
  const { data } = load(
    TEXT,
    `${profile}={along: y, values: [1, 2, 3]}`,
    `${profile}.values.1=null`,
    "cases.hot.time=null",
  );
  expect([data.materials.lower.conductivity.values, data.cases]).toEqual([[1, 3], undefined]);
});
