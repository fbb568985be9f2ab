import { expect, test } from "vitest";
import { utf8Bytes } from "../../../src/base/bytes.ts";
import { times } from "../../../src/base/vectors.ts";
import { readBulk } from "../../../src/formats/csv/bulk.ts";
import { readVoltageTable } from "../../../src/formats/csv/records.ts";
import { splitRows } from "../../../src/formats/csv/rows.ts";
import { readConductivityPoints } from "../../../src/formats/csv/tables.ts";
import { refusalOf } from "../../support/refusal.mjs";

function read(text, more, reader = readVoltageTable) {
  const warnings = [];
  return { ...reader("m.csv", utf8Bytes(text), (warning) => warnings.push(warning), more), warnings };
}
const saying = (parts) => parts.map((part) => expect.stringContaining(part));

test.each([
  ["no header", "1,3\n2,4", undefined, "taken as SI"],
  ["names alone", "U,time\n3,1\n4,2", undefined, "taken as SI"],
  ["a bare channel that is chosen", "t (s),near,far\n1,9,3\n2,9,4", "far", "taken as SI"],
  ["a title of two numbers", "12,2024\nShot\nt (s),U (V)\n1,3\n2,4", undefined, ":1: this row looks like a point"],
  ["a title of one number", "Shot,12\nt (s),U (V)\n1,3\n2,4", undefined],
  ["a remark for its header", "% t (s),U (V)\n1,3\n2,4", undefined],
  ["bars", "t (s)|U (V)\n1|3\n2|4", undefined],
  ["a unit in the wrong case, in every cell", "t (s),U\n1,0.003 kv\n2,0.004 kv", undefined, ':1: "kv" is taken as kV'],
  [
    "a rival column",
    "t (s),probe (V),U (V)\n1,9,3\n2,9,4",
    undefined,
    "Column 3 is taken, for its name; name another with the key column",
  ],
  ["a unit in the title over another column", "Shot,limit (kV),\nt (s),note,U (V)\n1,9,3\n2,9,4", undefined],
  ["its header again as a remark", "t (s),U (V)\n1,3\n# t (s),U (V)\n2,4", undefined],
  ["other units after its end", "t (s),U (V)\n1,3\n2,4\n# t (ms),U (V)", undefined],
  ["the same word for a sum in every row", "kind,t (s),U (V)\nmean,1,3\nmean,2,4", undefined],
  [
    "the units among its settings",
    "Horizontal Units,ms\nVertical Units,A,mV\nTIME,CH1,CH2\n1000,9,3000\n2000,9,4000",
    undefined,
  ],
  [
    "units in its headings and others in its settings",
    "Horizontal Units,ms\nVertical Units,mV\nTIME (s),CH1 (V)\n1,3\n2,4",
    undefined,
  ],
  [
    "its channels among its settings",
    "Vertical Units,CH3:V CH4:mV\nSource,CH3,CH4\nLabel,,\nSecond,Value,Value\n1,9,3000\n2,9,4000",
    "CH4",
  ],
  ["two channels without a unit", "Record Length,2\nSecond,CH1,CH2\n1,9,3\n2,9,4", "CH2", "column 3 in V"],
  ["empty samples at both ends", "x-axis,1\nsecond,Volt\n0,\n1,3\n2,4\n3,", undefined, "rows without a sample"],
])("a record with %s is read", (_, text, channel, ...warnings) => {
  expect(read(text, { column: channel })).toEqual({ x: [1, 2], y: [3, 4], warnings: saying(warnings) });
});

test.each([
  ["one time", "t (s),U (V)\n1,3\n1,3", undefined, "at least two different points"],
  ["one row", "t (s),U (V)\n1,3", undefined, "at least two different points"],
  ["no numbers", "t (s),U (V)\na,b", undefined, "no rows of numbers"],
  ["three columns and no header", "1,3,5\n2,4,6", undefined, "no column is known to hold a voltage"],
  ["no voltage", "t (s),I (A)\n1,3\n2,4", undefined, ":1: no column is known to hold a voltage"],
  ["a channel of current", "t (s),CH1 (A)\n1,3\n2,4", "CH1", "column 2 is in A, which is not the unit of a voltage"],
  ["one heading twice", "t (s),CH1 (V),ch1 (V)\n1,3,5\n2,4,6", "CH1", 'several columns have the heading "CH1"'],
  ["a number too large for its unit", "t (s),U (kV)\n1,1e308\n2,4", undefined, ':2: "1e308" is too large'],
  ["a cell in another dimension", "t (s),U (V)\n1,3\n2,4 A", undefined, ':3: "A" is not a unit of voltage'],
  ["an overload", "t (s),U (V)\n1,3\n2,O.L.\n3,4", undefined, ':3: "O.L." is an instrument\'s overrange'],
  ["a number under neither mark", "t (s);U (V)\n1;3\n2;1.2.3", undefined, ':3: "1.2.3" is not a number. Mend it'],
  [
    "counted samples but no increment",
    "X,CH1,Start,Increment\nSequence,Volt,0,0\n1,3\n2,4",
    undefined,
    "no column is known to hold a time",
  ],
  [
    "too many units in its cells",
    `t (s),U (V)\n${"1,3\n".repeat(499)}${"2,4 mV\n".repeat(100_001)}`,
    undefined,
    "over 100000 rows hold more than plain numbers",
  ],
  ["lines without end", `${"1,".repeat(1e6)}1\n`, undefined, "its lines are too long"],
])("a record with %s is refused", (_, text, channel, message) => {
  expect(refusalOf(() => read(text, { column: channel }))).toContain(message);
});

test("a table may have as many lines as its limit", () => {
  const split = (most) => splitRows("m.csv", "1,2\n3,4\n5,6\n", most);
  expect([split(3).rows.length, refusalOf(() => split(2))]).toEqual([
    3,
    expect.stringContaining("it has 3 lines, and the limit is 2"),
  ]);
});

test("a mark that may part thousands is never taken in bulk, unless another row has settled it", () => {
  const taken = (...cells) =>
    readBulk(
      [...cells, "0", "0"].join("\n"),
      { offset: 0, line: 1 },
      " ",
      [{ index: 0, symbol: "" }],
      1,
    ).numbers[0].slice(0, -1);
  expect([
    taken("1,500", "2,500"),
    taken("0,500", "2,500"),
    taken("1000,500", "2,500"),
    taken("1,5", "2.500", "2.5e1"),
  ]).toEqual([[], [2.5], [2.5], [25]]);
});

test("far down a long table, a unit's offset and prefix count as they do at its top", () => {
  const rows = times(1001, (k) => `${k + 1};2;${k % 2 ? 20 : 70}`);
  const { x, y, temperatures } = read(["E (V/mm);sigma (mS/m);T (°C)", ...rows].join("\n"), {}, readConductivityPoints);
  expect([x[899], y[899], temperatures[899]]).toEqual([9e5, 0.002, 293.15]);
});
