import { expect, test } from "vitest";
import { toSi } from "../../../src/base/units.ts";
import { readBulk } from "../../../src/formats/csv/bulk.ts";
import { channelOf, unitIn } from "../../../src/formats/csv/headings.ts";
import { decimalMarkOf, isOverrange, numberUnder, splitCell } from "../../../src/formats/csv/numbers.ts";
import { splitRows } from "../../../src/formats/csv/rows.ts";
import { abbreviated, meaningsOf } from "../../../src/formats/csv/spellings.ts";

test("a cell parts into its digits and its unit", () => {
  expect(["−1,5 kV", "2.5 × 10^-3", '="12"', "3 apples"].map(splitCell)).toEqual([
    { digits: "-1,5", symbol: "kV" },
    { digits: "2.5e-3", symbol: "" },
    { digits: "12", symbol: "" },
    undefined,
  ]);
});

test("thousands come in threes, and scientific numbers take either mark", () => {
  expect(["-1.234.567,5", "1'234", "1.23", "1.5e3"].map((digits) => numberUnder(",", digits))).toEqual([
    -1234567.5,
    1234,
    Number.NaN,
    1500,
  ]);
  expect(["1,234,567.5", "0,123"].map((digits) => numberUnder(".", digits))).toEqual([1234567.5, Number.NaN]);
  expect([-9.9e37, 9.91e37, 1e36, 1e40].map(isOverrange)).toEqual([true, true, false, false]);
});

test("the decimal mark is the one that fits all, and the number that breaks it is named", () => {
  expect(
    [
      ["1,500", "2,5"],
      ["1,500", "2.5"],
      ["1.500", "2"],
      ["1,500", "2,5e3"],
    ].map((numbers) => decimalMarkOf(numbers, "\t")),
  ).toEqual([",", ".", ".", ","]);
  for (const numbers of [
    ["1.5", "2", "2,5"],
    ["1,5", "2", "2.5"],
  ])
    expect(decimalMarkOf(numbers, ";")).toEqual({ index: 2, fault: expect.stringContaining("another decimal mark") });
  expect(decimalMarkOf(["2", "1.500"], ";")).toEqual({ index: 1, fault: expect.stringContaining("ambiguous") });
});

test("a heading's last bracket is its unit, and a scaled heading has none", () => {
  const sizeOf = (heading) => unitIn(heading, "field") && toSi(1, unitIn(heading, "field"));
  expect(["E (V/m) [kV/mm]", "E_kV_per_cm", "# kV/m", "E x10 (V/m)", "log E (V/m)"].map(sizeOf)).toEqual([
    1e6,
    1e5,
    1e3,
    undefined,
    undefined,
  ]);
  expect(["CH2V", "Channel 2 (V)", "C2", "Core [kV]"].map(channelOf)).toEqual(["2", "2", "2", "core"]);
});

test("units in words are abbreviated, and capitals leave mV and MV in doubt", () => {
  expect(["Megavolts", "milliamperes", "nanosec", "picoamps", "deg C"].map(abbreviated)).toEqual([
    "MV",
    "mA",
    "ns",
    "pA",
    "°C",
  ]);
  expect([
    meaningsOf("MV", "voltage"),
    meaningsOf("MV", "voltage", true),
    meaningsOf("MEGAVOLT", "voltage", true),
  ]).toEqual([["MV"], ["mV", "MV"], ["MV"]]);
});

test("the bulk of a table leaves its first mark, its odd rows and its last row for a closer look", () => {
  const rows = ["1;2,5", "2;-3,5", "3;4.5", "", "4;5;6", '"5";"6,25"', "6;7", "end"];
  expect(
    readBulk(
      rows.join("\n"),
      { offset: 0, line: 10 },
      ";",
      [1, 0].map((index) => ({ index, symbol: "" })),
      2,
    ),
  ).toEqual({
    lines: [11, 15],
    numbers: [
      [-3.5, 6.25],
      [2, 5],
    ],
    others: [0, 2, 4, 6, 7].map((k) => [10 + k, rows[k]]),
  });
});

test("rows keep their line numbers past blank lines and cells of two lines", () => {
  expect(splitRows("t.csv", '"t\n(s)";U\n\n1,5;2\n3;4', 99).rows).toEqual([
    { line: 1, cells: ["t (s)", "U"] },
    { line: 4, cells: ["1,5", "2"] },
    { line: 5, cells: ["3", "4"] },
  ]);
});
