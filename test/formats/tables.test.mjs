import { describe, expect, test } from "vitest";
import { linearSpace } from "../../src/base/vectors.ts";
import { runFit } from "../../src/design/commands/fit.ts";
import { relativeError, scratch } from "../support/files.mjs";
import { readConductivityPoints, readConductivityTable, readVoltageTable } from "../support/readers.mjs";
import { refusalOf } from "../support/refusal.mjs";

const files = scratch();
const read = (content, reader = readConductivityTable) => reader(files.write("data.csv", content), () => {});
function warningsOf(content, reader = readConductivityTable) {
  const warnings = [];
  reader(files.write("data.csv", content), (warning) => warnings.push(warning));
  return warnings;
}
const PLAIN = "E (kV/mm),sigma (µS/m)\n0.5,0.001\n1.25,0.2\n2,1500.5\n";

describe("σ(E) reads the same", () => {
  test.each([
    ["plain", PLAIN],
    ["with a byte-order mark and CRLF", `\ufeff${PLAIN.replaceAll("\n", "\r\n")}`],
    ["in UTF-16 with tabs", Buffer.from(`\ufeff${PLAIN.replaceAll(",", "\t")}`, "utf16le")],
    ["in Windows-1252", Buffer.from(PLAIN, "latin1")],
    ["with semicolons and decimal commas", "E [kV/mm];σ [μS/m]\n0,5;0,001\n1,25;0,2\n2;1.500,5\n"],
    ["with quoted decimal commas", 'E (kV/mm),sigma (uS/m)\n"0,5","0,001"\n"1,25","0,2"\n2,"1500,5"\n'],
    [
      "under a title, with empty rows and a footer",
      `Sample 12, batch 3\nMeasured 2024-03-01\n\n${PLAIN.replace("\n1.25", "\n,\n\n1.25")}\nEnd of report\n`,
    ],
    [
      "unsorted, with other columns, and with its columns swapped",
      "No,sigma in uS/m,T (°C),E / kV/mm\n1,1500.5,23,2\n2,0.001,23,0.5\n3,0.2,23,1.25\n",
    ],
    ["with a row of units", "Field;Conductivity\nkV/mm;µS/m\n0.5;0.001\n1.25;0.2\n2;1500.5\n"],
    ["with units in its cells", "E,sigma\n0.5 kV/mm,1 nS/m\n1250 V/mm,0.2 µS/m\n2 kV/mm,1.5005 mS/m\n"],
    ["in columns of spaces", "# E (kV/mm)  sigma (µS/m)\n  0.5   0.001\n 1.25  0.2\n 2     1500.5\n"],
    ["as J(E) from the origin", "E_kV_mm,J (mA/m²)\n0,0\n0.5,0.5\n1.25,250\n2,3001000\n"],
  ])("%s", (_, content) => {
    const { x, y } = read(content);
    expect(warningsOf(content)).toEqual([]);
    expect(x).toEqual([5e5, 1.25e6, 2e6]);
    expect(Math.max(...y.map((value, i) => relativeError(value, [1e-9, 2e-7, 1.5005e-3][i])))).toBeLessThan(1e-14);
  });
});

test.each([
  ["a unit in the wrong case", PLAIN.replace("kV", "mv"), /:1: "mv\/mm" is not a unit, because letter case matters/],
  ["fields without a unit", "E,sigma\n0.5,1e-9\n1,2e-9\n", /no unit and are too small/],
  ["no header", "0.5,1e-9\n1,2e-9\n", /no column is known to hold a field.*columns: { 1: kV\/mm, 2: S\/m }/s],
  ["a scale factor in a heading", PLAIN.replace("(µS/m)", "(10^-6 S/m)"), /:1: /],
  ["an ambiguous separator", "E (V/mm);sigma (S/m)\n1.000;1\n2.000;3\n", /:2: "1.000" is ambiguous/],
  ["mixed decimal marks", "E (kV/mm);sigma (S/m)\n0,5;1\n0.75;3\n", /:3: "0.75" has another decimal mark/],
  ["unquoted decimal commas", "E (kV/mm),sigma (S/m)\n0,5,1,5\n1,5,2,5\n", /:2: there are more cells than headings/],
  ["a word among the numbers", PLAIN.replace("0.2", "n/a"), /:3: "n\/a" is not a number/],
  ["a word in the first row", PLAIN.replace("0.001", "n/a"), /:2: "n\/a" is not a number/],
  ["a spreadsheet's error", PLAIN.replace("0.5", "#N/A"), /:2: "#N\/A" is not a number/],
  ["an open quote", `${PLAIN}"3,2000\n4,3000\n`, /:5: a quote is not closed/],
  ["two conductivity columns", "E (kV/mm),20 C (S/m),70 C (S/m)\n1,1,2\n2,3,4\n", /columns 2 and 3/],
  ["a negative conductivity", PLAIN.replace("0.2", "-0.2"), /:3: the conductivity is not positive/],
  ["a falling current", PLAIN.replace("1500.5", "0.001"), /:4: .*current would fall/],
  [
    "a second header as a remark",
    `${PLAIN}# E (V/mm),sigma (µS/m)\n3000,2000\n`,
    /:5: a second table with other units/,
  ],
  ["a workbook", "PK\u0003\u0004", /workbook/],
])("a table with %s is refused with the cause", (_, content, message) => {
  expect(refusalOf(() => read(content))).toMatch(message);
});

test.each([
  ["a point above the header", `0.1,0.001\n\nSample A\n${PLAIN}`, /:1: .*looks like a point/],
  ["a last row with another delimiter", `${PLAIN}3;2000\n`, /:5: .*looks like a point/],
  ["errors in its last rows", `${PLAIN}#N/A,#N/A\nNaN,NaN\n`, /:5: this row \(the first of 2\) looks like a point/],
  ["a label that starts with #", "No,E (kV/mm),sigma (S/m)\nA,1,1\n#2,2,2\nC,3,3\n", /:3: .*looks like a point/],
  ["a row of means", "No,E (kV/mm),sigma (S/m)\n1,1,1\n2,3,3\nMean,2,2\n", /:4: .*summary/],
  ["a repeated header", `${PLAIN}${PLAIN.split("\n")[0]}\n3,2000\n`, /:5: .*repeats the header/],
  ["a gap among spaces", "E (kV/mm)  sigma (S/m)  T (K)\n1  1  300\n2  300\n3  400  300\n", /:3: .*lacks a cell/],
  ["two columns of fields", "E (kV/mm),limit (kV/mm),sigma (S/m)\n1,5,1\n2,5,2\n", /Column 1 is taken/],
  ["both polarities", `${PLAIN}-3,2000\n`, /:5: fields of both signs/],
  ["a repeated field", `${PLAIN}2,1600\n`, /:5: .*also in line 4.*geometric mean/],
  ["a current without a field", "E (kV/mm),J (A/m²)\n0,0.1\n1,1\n2,3\n", /:2: a current without a field/],
])("a table with %s earns a warning", (_, content, warning) => {
  expect(warningsOf(content)).toEqual([expect.stringMatching(warning)]);
});

test("remarks, a dated footer and one polarity earn no warning", () => {
  const content = "E (V/mm),sigma (S/m)\n-500,1\n-600,2\n# sparks at 5 kV/mm, twice\n-700,3\n2024-03-01,Lab 2\n";
  expect(warningsOf(content)).toEqual([]);
});

test("a record whose time starts again earns a warning, and so does one written backwards", () => {
  expect(warningsOf("t (s),U (V)\n0,0\n2,1\n1,0\n3,1\n", readVoltageTable)).toEqual([
    expect.stringMatching(/:4: the time runs backwards/),
  ]);
  expect(warningsOf("t (s),U (V)\n2,0\n1,1\n0,0\n", readVoltageTable)).toEqual([
    expect.stringMatching(/:3: .* the last row is played first/),
  ]);
});

test("noise that would make the current fall is evened out, with a warning", () => {
  const warnings = [];
  const { y } = readConductivityTable("studies/measured-fgm.csv", (warning) => warnings.push(warning));
  expect(y.every((value, i) => i === 0 || value >= y[i - 1])).toBe(true);
  expect(warnings).toEqual([expect.stringMatching(/evened out, by at most \d/)]);
});

test("a voltage record is sorted, and two voltages at one time are refused", () => {
  expect(read("U (kV);t (µs)\n-2,5;1\n0;0\n", readVoltageTable)).toEqual({ x: [0, 1e-6], y: [0, -2500] });
  expect(refusalOf(() => read("t (s),U (V)\n0,0\n1,2\n1,3\n", readVoltageTable))).toMatch(/:4: two voltages/);
});

describe("fitting", () => {
  const LAW = { a1: 3e-11, a2: 9e5, a3: 2.6e6, a4: 700 };
  const fitUpTo = (from, to) => {
    const { a1, a2, a3, a4 } = LAW;
    const x = linearSpace(from, to, 9);
    return runFit(
      "data",
      { x, y: x.map((field) => (a1 * (1 + a4 ** ((field - a2) / a2))) / (1 + a4 ** ((field - a3) / a2))) },
      [],
    );
  };
  const open = ({ parameters }) => Object.keys(parameters).filter((name) => !parameters[name].determined);

  test("recovers all four parameters from data that reach saturation", async () => {
    const result = await fitUpTo(1e5, 3.5e6);
    expect(result.status).toBe("done");
    for (const [name, value] of Object.entries(LAW))
      expect(relativeError(result.parameters[name].value, value)).toBeLessThan(1e-5);
  });

  test("names what the data leave open", { tags: "slow" }, async () => {
    expect(open(await fitUpTo(1e5, 1.8e6))).toEqual(["a3"]);
    expect(open(await fitUpTo(1.6e6, 3.5e6))).toEqual(expect.arrayContaining(["a1", "a4"]));
    expect(open(await fitUpTo(1e3, 2e4))).toEqual(expect.arrayContaining(["a2", "a3", "a4"]));
  });

  test("finds the law behind the noisy example within its stated uncertainty", async () => {
    const { parameters } = await runFit(
      "data",
      readConductivityPoints("studies/measured-fgm.csv", () => {}),
      [],
    );
    for (const [name, value] of Object.entries({ a1: 2e-10, a2: 6e5, a3: 2e6, a4: 900 })) {
      expect(relativeError(parameters[name].value, value)).toBeLessThan(parameters[name].factor - 1);
    }
  });
});

test.each([
  ["J at -20 °C", 253.15],
  ["J at −20 °C", 253.15],
  ["J-20C", 293.15],
])("the series %s has its temperature", (heading, kelvin) => {
  const table = `E (kV/mm),${heading} (A/m²),J at 350 K (A/m²)\n1,1,5\n2,3,9\n`;
  expect(Math.min(...read(table, readConductivityPoints).temperatures)).toBeCloseTo(kelvin, 9);
});
