import { expect, test } from "vitest";
import { readVoltageTable } from "../../src/formats/csv/records.ts";
import { refusalOf } from "../support/refusal.mjs";
import { workbookParts, zipped } from "../support/workbooks.mjs";

function readBytes(bytes, keys) {
  const warnings = [];
  return { ...readVoltageTable("w.xlsx", bytes, (warning) => warnings.push(warning), keys), warnings };
}
const read = (sheets, options, keys) => readBytes(zipped(workbookParts(sheets, options)), keys);
const saying = (...parts) => parts.map((part) => expect.stringContaining(part));
const HEADER = ["time (min)", "U (V)"];
const ramp = (height) => [HEADER, [0, 0], [1, height]];
const timed = (format, days, settings, keys) =>
  read({ a: [HEADER, ...days.map((day, k) => [[day, 1], k])] }, { formats: [format], settings }, keys);

test.each([
  ["a duration", "[hh]:mm:ss", [0, 0.02083333333333333, 1.5], [0, 1800, 129600]],
  ["a duration in minutes", "[m]", [-1 / 1440, 1 / 1440], [-60, 60]],
  ["a built-in duration", 46, [0, 400], [0, 400 * 86400]],
  ["fractions of a second", "mm:ss.000", [0, 0.025 / 86400], [0, 0.025]],
  ["a time of day", 20, [1 / 3, 0.375], [28800, 32400], "count from 0:00"],
  ["a night", "[$-409]h:mm AM/PM", [23 / 24, 1 / 24], [82800, 90000], "count from 0:00", "a new day"],
  ["dates", 14, [45351, 45353], [0, 172800], "2024-02-29"],
  ["dates of which the hour is shown", "hh:mm", [45351.75, 45352.25], [0, 43200], "2024-02-29 18:00:00"],
  ["days around the leap day that never was", "d/m/yyyy", [59, 61], [0, 86400], "1900-02-28"],
  ["a colour and an exponent", "[Red]0.0E+00", [1, 2], [60, 120]],
  ["a word in quotes", '0.0 "days since"', [1, 2], [60, 120]],
  ["a unit in quotes", '0.0 "ms"', [1, 2], [0.001, 0.002]],
  ["a unit for its thousands", '0.0,"h"', [1, 2], [60, 120]],
])("a format of %s gives its times", (_, format, days, x, ...warnings) => {
  expect(timed(format, days)).toMatchObject({ x, warnings: saying(...warnings) });
});

test("dates count from 1904 if the workbook says so, and firstTime moves any times", () => {
  expect(timed(22, [59, 61], '<workbookPr date1904="1"/>')).toMatchObject({
    x: [0, 172800],
    warnings: saying("1904-02-29 00:00:00"),
  });
  expect(timed(20, [1 / 3, 0.375], "", { firstTime: -60 })).toMatchObject({ x: [-60, 3540], warnings: [] });
});

test.each([
  ["a truth", { xml: ' t="b"><v>1</v>' }, ':3: "TRUE" is not a number'],
  ["an error", { xml: ' t="e"><f>1/0</f><v>#DIV/0!</v>' }, ':3: "#DIV/0!" is not a number'],
  ["a formula without its value", { xml: "><f>B2*2</f><v></v>" }, ":3: column 2 holds a formula whose value was not"],
  ["a voltage that became a date", [45352, 1], ':3: "2024-03-01" is not a number'],
])("%s in the last row is refused", (_, cell, message) => {
  expect(refusalOf(() => read({ a: [HEADER, [0, 0], [1, cell]] }, { formats: [14] }))).toContain(message);
});

test("formulas that all give 0 in a workbook that asks to be worked out have no values", () => {
  const formula = (value) => ({ xml: `><f>A1</f><v>${value}</v>` });
  const readWith = (last) =>
    read({ a: [HEADER, [0, formula(0)], [1, formula(last)]] }, { settings: '<calcPr fullCalcOnLoad="1"/>' });
  expect([refusalOf(() => readWith(0)), readWith(7).y]).toEqual([
    expect.stringContaining(":2: column 2 holds a formula"),
    [0, 7],
  ]);
});

test("a hidden sheet is only read if no other holds a table, and hidden rows earn a warning", () => {
  expect(read({ old: ramp(1), now: ramp(2) }, { hidden: ["old"] })).toMatchObject({
    y: [0, 2],
    warnings: saying('"now" is read, and "old" is not. It is hidden'),
  });
  expect(read({ cover: [["Shot", 12]], data: ramp(3) }, { hidden: ["data"] })).toMatchObject({
    y: [0, 3],
    warnings: saying('the hidden sheet "data" is read'),
  });
  const parts = workbookParts({ a: ramp(4) });
  parts["xl/a.xml"] = parts["xl/a.xml"].replace("<row><c><v>1", '<row hidden="1"><c><v>1');
  expect(readBytes(zipped(parts))).toMatchObject({ y: [0, 4], warnings: saying("w.xlsx:3: hidden rows") });
});

test("a sheet of one column is read with an interval", () => {
  expect(read({ cover: [["Shot"]], a: [["U (kV)"], [1], [2.5]] }, {}, { interval: 2 })).toEqual({
    x: [0, 2],
    y: [1000, 2500],
    warnings: [],
  });
});

test("a changed digit fails the archive's check sum", () => {
  const bytes = Buffer.from(zipped(workbookParts({ a: ramp(7) }), 0));
  expect(readBytes(bytes).y).toEqual([0, 7]);
  bytes.write("8", bytes.indexOf("<v>7") + 3);
  expect(refusalOf(() => readBytes(bytes))).toContain("damaged workbook");
});

test.each([
  [390e6, "unpacks to 390 MB, over 100 times its size"],
  [10, "damaged workbook"],
])("a sheet that claims %d bytes is refused", (size, message) => {
  const bytes = Buffer.from(zipped(workbookParts({ a: ramp(7) })));
  // An entry of the archive's directory states its size 24 bytes after its mark.
  bytes.writeUInt32LE(size, bytes.lastIndexOf("PK\u0001\u0002") + 24);
  expect(refusalOf(() => readBytes(bytes))).toContain(message);
});

test.each([
  ["elements nested 100 deep", `${"<a>".repeat(100)}${"</a>".repeat(100)}`, "damaged workbook"],
  ["a text without end", `<a>${"1".repeat(1.1e6)}</a>`, "damaged workbook"],
  ["more rows than a sheet has", '<row r="1048576"/><row/>', "more cells than can be read"],
])("a sheet with %s is refused", (_, xml, message) => {
  expect(refusalOf(() => readBytes(zipped(workbookParts({ a: xml }), 0)))).toContain(message);
});
