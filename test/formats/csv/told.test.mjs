import { expect, test } from "vitest";
import { utf8Bytes } from "../../../src/base/bytes.ts";
import { times } from "../../../src/base/vectors.ts";
import { readVoltageTable } from "../../../src/formats/csv/records.ts";
import { readConductivityPoints } from "../../../src/formats/csv/tables.ts";
import { refusalOf } from "../../support/refusal.mjs";

function read(text, ...more) {
  const warnings = [];
  const reader = more.length > 1 ? readConductivityPoints : readVoltageTable;
  return { ...reader("m.csv", utf8Bytes(text), (warning) => warnings.push(warning), ...more), warnings };
}
const saying = (parts) => parts.map((part) => expect.stringContaining(part));
const TOLD = { column: "2", unit: "V", timeColumn: "1", timeUnit: "s" };

test.each([
  ["no counter beside its channel", "CH1,Start,Increment,\nVolt,1,1\n3,\n5,\n4,", {}, "start of 1 s"],
  ["two channels and no counter", "CH1,CH2,Start,Increment\nVolt,Volt,1,1\n7,3\n8,5\n9,4", { column: "CH2" }, "start"],
  ["settings in the columns of its samples", "Points,3,3\nGain,1,2\nt (s),U (V),I (A)\n1,3,0\n2,5,0\n3,4,0", {}],
  ["settings under its header", "t (s),U (V)\nGain,2\n1,3\n2,5\n3,4", {}, ":2: this row begins with a name"],
  ["summaries at its end", "t (s),U (V)\n1,3\n2,5\n3,4\nLeast,3\nMost,5", {}, ":5: this row (the first of 2) begins"],
  ["a note in its first row", "note,t (s),U (V)\nstart,1,3\n,2,5\n,3,4", {}],
  ["a unit under one heading alone", "t (s),divider\n,mV\n1,3000\n2,5000\n3,4000", {}],
  ["spaces and decimal commas", "t (s)  U (V)\n1,0 3,0\n2,0 5,0\n3,0 4,0", {}],
  ["a node that is named like a unit", "time\tV(kv)\n1\t3\n2\t5\n3\t4", { timeUnit: "s" }, "voltage of a node"],
  ["nodes named s and d", "time\tV(s)\tV(d)\n1\t9\t3\n2\t9\t5\n3\t9\t4", { column: "v(d)", timeUnit: "s" }],
  ["a unit in the place of a node", "t(s),V(mV)\n1,3000\n2,5000\n3,4000", {}],
  ["a header of spaces over tabs", "Index   time   v(a)\n--------\n0\t1\t3\n1\t2\t5\n2\t3\t4", { timeUnit: "s" }],
  ["times for each channel", "t (s),A (V),t (s),B (V)\n7,0,1,3\n8,0,2,5\n9,0,3,4", { column: "B" }],
  ["other units than it says", "t (h),U (A)\n1,3\n2,5\n3,4", TOLD, "though the file says A", "though the file says h"],
  ["units in its cells", "t,U\n1,3 V\n2,5000 mV\n3,4 V", { unit: "kV", timeUnit: "s" }, "keep their own units"],
  ["times that are not wanted", "t (s),U (V)\n9,3\n8,5\n7,4", { interval: 1, firstTime: 1 }, "column 1 are not used"],
  ["a missing sample", "U (V)\n3\n5\n\n4", { interval: 1, firstTime: 1 }, ":5: lines without a sample take no time"],
  ["an empty first sample", "n,U (V)\n0,\n1,3\n2,5\n3,4", { interval: 1 }, ":2: rows without a sample"],
  ["one column with decimal commas", "U (V)\n3,0\n5,0\n4,0", { interval: 1, firstTime: 1 }, "taken as decimal marks"],
  ["2 for its second column", "t (s),a (V),b (V)\n1,3,9\n2,5,9\n3,4,9", { column: "2" }],
  ["2 for CH2", "t (s),CH1 (V),CH2 (V)\n1,9,3\n2,9,5\n3,9,4", { column: "2" }, "which is column 3"],
  ["2 and a unit for CH1", "t (s),CH1 (V),CH2 (V)\n1,3,9\n2,5,9\n3,4,9", { column: "2", unit: "V" }],
  ["durations", "time,U (V)\n0:00:01,3\n0:00:02,5\n0:00:03.0,4", {}, "count from 0:00"],
  ["minutes and seconds", "time,U (V)\n00:01,3\n00:02,5\n00:03,4", { timeUnit: "min" }, "count from 0:00"],
  [
    "dates beside clock times",
    "Day;Hour;U (V)\n29.02.2024;23:59:59;3\n01.03.2024;00:00:00;5\n01.03.2024;00:00:01;4",
    { firstTime: 1 },
  ],
  [
    "noon and time zones",
    "at,U (V)\n3/1/2024 11:59:59 AM,3\n3/1/2024 12:00:00 PM,5\n3/1/2024 13:00:01+01:00,4",
    { firstTime: 1 },
  ],
])("a record with %s is read", (_, text, keys, ...warnings) => {
  expect(read(text, keys)).toEqual({ x: [1, 2, 3], y: [3, 5, 4], warnings: saying(warnings) });
});

test.each([
  ["two channels and no header", "0,0\n4.2,2.1\n3.9,2", {}, "interval: 1 µs"],
  ["one unit for two channels", "Vertical Units,V\nTIME,CH1,CH2\n0,1,2\n1,2,3", {}, "CH1 or CH2"],
  ["a column beyond its last", "t (s),U (V)\n1,3\n2,4", { column: "3" }, "there is no column 3"],
  ["a column of words", "t (s),U (V),note\n1,3,a\n2,4,b", { column: "3" }, "column 3 holds no numbers"],
  ["its times for voltages", "t (s),U (V)\n1,3\n2,4", { column: "1" }, "column 1 holds the times"],
  ["one column for both", "1,3\n2,4", { ...TOLD, column: "1" }, "cannot hold both"],
  ["a factor in a heading", "t (s),U x10 (V)\n1,3\n2,4", { column: "2" }, 'headed "U x10 (V)"'],
  ["a unit that may have slipped", "t note U\ns kV\n1 a 3\n2 b 4", {}, 'whether "kV" stands over column 3'],
  ["a word for its first sample", "n,a\n0,about 1\n1,3\n2,4", { column: "a", interval: 1 }, ':2: "about 1" is not'],
  ["a word for its last sample", "n,a\n0,1\n1,3\n2,lost", { column: "a", interval: 1 }, ':4: "lost" is not'],
  ["units that spaces have joined", "Time Channel A\n(s) (mV)\n1 3\n2 4", {}, "The table begins"],
  ["hours or minutes", "time,U (V)\n08:00,1\n08:30,2", {}, "Set timeUnit to h or min"],
  ["days or months", "at,U (V)\n1/2/2024,1\n2/2/2024,2", {}, ':3: "2/2/2024" may begin with its day or its month'],
  ["a day that no calendar has", "at,U (V)\n2023-02-28,1\n2023-02-30,2", {}, ':3: "2023-02-30" is not a date'],
  ["a number among clock times", "at,U (V)\n0:00:00,1\n0:00:01,1\n7,2", {}, ':4: "7" is not a date or time'],
])("a record with %s is refused", (_, text, keys, message) => {
  expect(refusalOf(() => read(text, keys))).toContain(message);
});

test("a refusal shows the header and three rows under the numbers of their columns", () => {
  expect(refusalOf(() => read("Step,2 ms\n\nn,divider (mV)\n0,0\n1,800\n2,4200\n3,5000")).split("\n")).toEqual([
    "m.csv:3: no column is known to hold a time. The table begins:",
    "  column  1  2",
    "  line 3  n  divider (mV)",
    "  line 4  0  0",
    "  line 5  1  800",
    "  line 6  2  4200",
    "Say what it holds with these keys beside file:",
    "  column: 2, unit: mV, interval: 1 µs",
    "Check the columns against the rows above. The file does not say the interval, so put in your own.",
  ]);
  const wide = refusalOf(() => read(times(3, (k) => times(70, () => `${k}.25`).join()).join("\n"))).split("\n");
  expect(Math.max(...wide.slice(1, -1).map((line) => line.length))).toBeLessThanOrEqual(100);
  expect(wide.join("\n")).toMatch(/column .* 60\n.*and 10 more columns/s);
});

test("far down a long record, clock times and cells with the column's unit count as at its top", () => {
  const rows = times(1200, (k) => `${new Date(1e12 + 500 * k).toISOString()},${k} kV`);
  const { x, y } = read(["at,U", ...rows].join("\n"));
  expect([x.length, x[1100], y[1100]]).toEqual([1200, 550, 1.1e6]);
});

test("summaries under a long column are no samples", () => {
  const { y, warnings } = read(["n,U (V)", ...times(1000, (k) => `${k},1`), "Least,7", "Most,7"].join("\n"), {
    interval: 1,
  });
  expect([y.length, warnings]).toEqual([1000, saying([":1002: this row (the first of 2) begins with a name"])]);
});

test("the samples are found under 600 lines of settings", () => {
  const settings = times(600, (k) => `Setting,p${k},${k},1`);
  const { x, y } = read([...settings, "Name,t (s),U (V)", ...times(500, (k) => `Value,${k},7`)].join("\n"));
  expect([x.length, x[499], y[499]]).toEqual([500, 499, 7]);
});

test("told columns outrank the headings, and the rest are still found", () => {
  const text = "E (V/m),set,J (A/m²),sigma (S/m),oven\n9,1,5,7,20\n9,2,12,7,70";
  const told = [
    ["set", "kV/m"],
    ["3", "A/m²"],
    ["oven", "°C"],
  ];
  expect(read(text, {}, told)).toEqual({
    x: [1e3, 2e3],
    y: [0.005, 0.006],
    temperatures: [293.15, 343.15],
    warnings: [],
  });
  expect(read(text, {}, told.slice(0, 1)).y).toEqual([7, 7]);
  expect(refusalOf(() => read(text, {}, [...told, ["1", "V/m"]]))).toContain("columns 2 and 1 are both told");
  expect(refusalOf(() => read(text, {}, [...told, ["2", "S/m"]]))).toContain("column 2 is named twice");
});
