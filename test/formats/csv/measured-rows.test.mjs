import { expect, test } from "vitest";
import { utf8Bytes } from "../../../src/base/bytes.ts";
import { readVoltageTable } from "../../../src/formats/csv/records.ts";
import { readConductivityPoints, readConductivityTable } from "../../../src/formats/csv/tables.ts";
import { refusalOf } from "../../support/refusal.mjs";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

function read(reader, rows, ...more) {
  const warnings = [];
  return { ...reader("m.csv", utf8Bytes(rows.join("\n")), (warning) => warnings.push(warning), ...more), warnings };
}
const saying = (...parts) => parts.map((part) => expect.stringContaining(part));
const SIGMA = "E (kV/mm),sigma (S/m)";

test("repeated fields get the geometric mean, and both lines are named", () => {
  expect(read(readConductivityTable, [SIGMA, "2,27", "1,1", "2,1", "2,8"])).toEqual({
    x: [1e6, 2e6],
    y: near([1, 6]),
    warnings: saying("m.csv:4: the field 2 kV/mm is also in line 2."),
  });
});

test("a dip is pooled with as many points as it takes, and the largest change is stated", () => {
  const { y, warnings } = read(readConductivityTable, [SIGMA, "100,0.5", "101,1", "102,1.1", "103,0.85", "104,2"]);
  const mean = Math.cbrt(1.1 * 0.85);
  expect(y).toEqual(near([0.5, mean, mean, mean, 2]));
  expect(warnings).toEqual([expect.stringMatching(/^m.csv:5: .* at 103 kV\/mm .* at most 15%/)]);
  expect(refusalOf(() => read(readConductivityTable, [SIGMA, "1,4", "2,1"]))).toContain(
    "m.csv:3: the conductivity drops",
  );
  expect(read(readConductivityTable, [SIGMA, "1,1", "2,0.75"])).toMatchObject({ y: [1, 0.75], warnings: [] });
});

test("negative currents at negative voltages give a conductivity by the specimen's size", () => {
  const rows = ["U (kV),I (mA)", "0,1", "-4,-24", "-2,-3"];
  expect(read(readConductivityPoints, rows, { thickness: 2, area: 3e-6 })).toEqual({
    x: [1000, 2000],
    y: near([1, 4]),
    warnings: saying("m.csv:2: a current without a field"),
  });
  expect(refusalOf(() => read(readConductivityPoints, rows, { thickness: 2 }))).toContain("Add --area, such");
  expect(read(readConductivityPoints, [SIGMA, "1,1", "-2,3"], { area: 1 }).warnings).toEqual(
    saying("--area is not used", "m.csv:3: fields of both signs"),
  );
});

test("series take their temperatures from their headings, with signs", () => {
  const { y, temperatures } = read(readConductivityPoints, [
    "E (kV/mm),s -20 °C (S/m),s-40C (S/m),s 350.5 K (S/m)",
    "1,1,2,3",
    "2,4,5,6",
  ]);
  expect([y, temperatures]).toEqual([[1, 2, 3, 4, 5, 6], near([253.15, 313.15, 350.5, 253.15, 313.15, 350.5])]);
});

test("a drift of under 5 K is one temperature", () => {
  const temperaturesUpTo = (last) =>
    read(readConductivityPoints, [`${SIGMA},T (K)`, "1,1,300", `2,2,${last}`]).temperatures;
  expect([304, 305].map(temperaturesUpTo)).toEqual([undefined, [300, 305]]);
});

test("a record is sorted, with a warning", () => {
  expect(read(readVoltageTable, ["t (s),U (V)", "3,1", "2,5", "2,5", "1,4"])).toEqual({
    x: [1, 2, 3],
    y: [4, 5, 1],
    warnings: saying("m.csv:3: the time runs backwards"),
  });
  expect(read(readVoltageTable, ["t (s),U (V)", "1,1", "3,5", "2,4"]).warnings).toEqual(
    saying("m.csv:4: the time runs backwards"),
  );
  expect(refusalOf(() => read(readVoltageTable, ["t (ms),U (V)", "1,1", "2,5", "2,6"]))).toContain(
    "m.csv:4: two voltages have the time 2 ms",
  );
});

test("a long record keeps its units and its line numbers, and a negative overrange is refused", () => {
  const rows = ["t (ms),U (kV)", ...Array.from({ length: 1001 }, (_, k) => `${k},${-k}`)];
  const { x, y, warnings } = read(readVoltageTable, rows.with(701, "700,-5 V"));
  expect([x.length, x[699], y[699], x[700], y[700], y[1000], warnings]).toEqual([
    1001,
    0.699,
    -699e3,
    0.7,
    -5,
    -1e6,
    [],
  ]);
  expect(refusalOf(() => read(readVoltageTable, rows.with(801, "800,-9.9e37")))).toMatch(/^m.csv:802: .* overrange/);
});

test("summaries and a repeated header are named by their first line", () => {
  const header = "note,t (s),U (V)";
  expect(read(readVoltageTable, [header, "a,1,1", "b,2,1", header, "c,3,1", "mean,4,1", "total,5,1"]).warnings).toEqual(
    saying("m.csv:4: this row repeats the header", "m.csv:6: this row (the first of 2) looks like a summary"),
  );
});

test("counted samples are timed from their start, and each channel has its own unit", () => {
  const rows = ["X,CH1,CH2,Start,Increment", "Sequence,Volt,mV,-2e-6,5e-7", "2,1,30", "3,2,40"];
  expect(read(readVoltageTable, rows, { column: "CH2" })).toEqual({
    x: near([-1e-6, -5e-7], 15),
    y: [0.03, 0.04],
    warnings: saying("start of -2 µs, in increments of 500 ns"),
  });
});
