import { readdirSync, readFileSync } from "node:fs";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { parseAmount } from "../../../src/base/amount.ts";
import { studyJsonSchema } from "../../../src/design/study/schema/definition.ts";
import { loadStudy } from "../../../src/node/host.ts";
import { CASES, scratch } from "../../support/files.mjs";
import { refusalOf } from "../../support/refusal.mjs";

const files = scratch();
const TEXT = readFileSync(`${CASES}/joint-template.yaml`, "utf8").replace("cable-joint,", "$& refinement: 0.25,");
const JOINT = files.write("joint.yaml", TEXT);
const lineOf = (word) => TEXT.split("\n").findIndex((line) => line.includes(word)) + 1;

test.each([
  ["0.7 kV/mm", "field", 7e5],
  ["0,7kV/mm", "field", 7e5],
  ["7 kV cm-1", "field", 7e5],
  ["1.2 µs", "time", 1.2e-6],
  ["1.2 μs", "time", 1.2e-6],
  ["1.2 us", "time", 1.2e-6],
  ["−5 mV", "voltage", -5e-3],
  ["5 MV", "voltage", 5e6],
  ["2 h", "time", 7200],
  ["70 °C", "temperature", 343.15],
  ["3 uA/cm²", "currentDensity", 0.03],
  ["0.1 1/K", "perKelvin", 0.1],
  ["5 %", "number", 0.05],
])("%s is read", (text, dimension, value) => {
  expect(parseAmount(text, dimension).value).toBe(value);
});

test.each([
  ["5 mv", "voltage", /letter case matters. Write mV or MV/],
  ["3 mm", "time", /not a unit of time/],
  ["1,864", "number", /ambiguous/],
  ["1 000 V", "voltage", /space/],
  ["1e999", "number", /must be/],
])("%s is refused", (text, dimension, fault) => {
  expect(parseAmount(text, dimension).fault).toMatch(fault);
});

test("all faults come at once, each with its line, its key and the nearest name", () => {
  const faulty = TEXT.replace("steps: 25", "stpes: 25")
    .replace("320 kV", "320 kv")
    .replace("curve: xlpe_fgm", "curve: xlpe_fmg")
    .replace("losses: { max", "loses: { max")
    .replace("geometry.nose", "geometry.noze");
  const path = files.write("faulty.yaml", faulty);
  expect(refusalOf(() => loadStudy(path)).split("\n")).toEqual([
    `${path}:${lineOf("320 kV")}: electrodes.hv.dc: "kv" is not a unit, because letter case matters. Write kV.`,
    `${path}:${lineOf("steps")}: time.stpes: unknown key. Did you mean "steps"?`,
    `${path}:${lineOf("xlpe_fgm")}: quantities.peakField.curve: the mesh has no curve "xlpe_fmg". Did you mean "xlpe_fgm"?`,
    `${path}:${lineOf("geometry.nose")}: variables.nose.path: "geometry.noze" is not a dimension or a material parameter of this study. Did you mean "geometry.nose"?`,
    `${path}:${lineOf("losses: { max")}: constraints.loses: there is no such quantity. Did you mean "losses"?`,
  ]);
});

test.each([
  ["materials.fgm.conductivity.a3=0.5 kV/mm", /\(--set\): materials.fgm.conductivity.a3: must be greater than a2/],
  ["materials.fgm.conductivity.a4=1", /must be greater than 1/],
  ["materials.fgm.conductivity.law=fmg", /Did you mean "fgm"/],
  ["materials.sir.permittivity=2 pF/m", /either relativePermittivity or permittivity/],
  ["variables.a2.min=3 kV/mm", /must be greater than min/],
  ["variables.a1.path=electrodes.hv.dc", /not a dimension or a material parameter/],
  ["variables.length.max=500 mm", /length at its max.*cableEnd must exceed/],
  ["quantities.criticalField.at=3 us", /after time.end/],
  ["quantities.peakField.window=1 m", /must not exceed the curve's length/],
  ["time.steps=1000000", /whole number from 1 to 100000/],
  ["geometry.refinement=40", /the limit is 1500000/],
  ["time.tolerance=1%", /takes either steps or tolerance/],
  ["time=null", /a voltage changes with time/],
  ["electrodes.hv={dc: 0}", /no two electrodes differ/],
  ["electrodes.ground={}", /needs a voltage/],
  ["cases.hot={electrodes: {vh: {dc: 1}}}", /Did you mean "hv"/],
  ["tolerances.a5=5%", /neither a variable nor a dotted path/],
  ["version=2", /newer fieldgrade/],
  ["__proto__.polluted=1", /cannot be part of a path/],
  ["materials.constructor.prototype.polluted=1", /cannot be part of a path/],
  ['materials={"__proto__": {conductivity: 1}}', /reserved/],
  ["time.steps", /dotted.path=value/],
])("--set %s is refused", (override, message) => {
  expect(refusalOf(() => loadStudy(JOINT, [override]))).toMatch(message);
  expect({}.polluted).toBeUndefined();
});

test("an implausible bare number earns a warning that suggests the unit", () => {
  expect(loadStudy(JOINT).warnings).toEqual([]);
  expect(loadStudy(JOINT, ["materials.fgm.conductivity.a2=0.7"]).warnings).toEqual([
    expect.stringMatching(/a2: a bare number is SI.*"0.7 kV\/mm"/),
  ]);
});

test("a decimal comma inside braces is named as the cause", () => {
  expect(refusalOf(() => loadStudy(files.write("comma.yaml", TEXT.replace("0.7 kV", "0,7 kV"))))).toMatch(
    /a decimal comma splits a value/,
  );
});

describe("a study reads the same", () => {
  const text = `title: Muffe für 320 kV – Entwurf\n${TEXT.replaceAll(" us", " µs")}`;
  const { data } = loadStudy(files.write("plain.yaml", text));
  test.each([
    ["with a byte-order mark and CRLF", `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["in UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["in big-endian UTF-16 without a mark", Buffer.from(text, "utf16le").swap16()],
    ["in Windows-1252", Buffer.from(text.replace("–", "\u0096"), "latin1")],
    [
      "with tabs and decomposed accents",
      text.replaceAll("\n    ", "\n\t\t").replaceAll("\n  ", "\n\t").normalize("NFD"),
    ],
    ["as JSON", JSON.stringify(parse(text), null, "\t")],
    ["once resolved", JSON.stringify(data)],
  ])("%s", (_, content) => {
    expect(loadStudy(files.write("variant.yaml", content)).data).toEqual(data);
  });
});

describe("the JSON Schema", () => {
  const accepts = new Ajv({ allowUnionTypes: true }).compile(studyJsonSchema());
  test.each(readdirSync("studies").filter((name) => name.endsWith(".yaml")))(
    "accepts studies/%s, which loads without a warning",
    (name) => {
      expect(accepts(parse(readFileSync(`studies/${name}`, "utf8"))), JSON.stringify(accepts.errors)).toBe(true);
      expect(loadStudy(`studies/${name}`).warnings).toEqual([]);
    },
  );

  test("refuses a misspelt key", () => {
    expect(accepts(parse(TEXT.replace("window", "windwo")))).toBe(false);
  });
});
