import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { linearSpace, times } from "../../src/base/vectors.ts";
import { runFit } from "../../src/design/commands/fit.ts";
import { relativeError, scratch } from "../support/files.mjs";
import { readConductivityPoints, readVoltageTable } from "../support/readers.mjs";
import { refusalOf } from "../support/refusal.mjs";

const files = scratch();
function read(content, channel) {
  const warnings = [];
  return {
    ...readVoltageTable(files.write("record.csv", content), (warning) => warnings.push(warning), { column: channel }),
    warnings,
  };
}

const timeAt = (k) => ((k - 1) * 1e-6).toExponential(4);
const voltsAt = (k) => 0.5 * k;
const plain = (k) => `${timeAt(k)},${voltsAt(k)}`;
const second = (k) => `${timeAt(k)},7,${voltsAt(k)}`;
const BESIDE = (source) => [
  "Record Length,2.5e+03",
  "Sample Interval,1e-06",
  "Trigger Point,1.25e+03",
  ",",
  `Source,${source}`,
  "Vertical Units,V",
  "Vertical Scale,5",
  "Horizontal Units,s",
];

/** What each writes above its samples, how it writes one, the channel to choose, and what has to be assumed. */
const LAYOUTS = {
  "Tektronix MDO": [
    "Model,MDO3024\nFirmware Version,1.26\n\nWaveform Type,ANALOG,\nHorizontal Units,s,s\nHorizontal Scale,4e-06,4e-06\nSample Interval,1e-06,1e-06\nProbe Attenuation,10,10\nVertical Units,A,V\nVertical Offset,0,0\n,,\nLabel,,\nTIME,CH1,CH2\n",
    second,
  ],
  "Tektronix TDS": ["", (k) => `${BESIDE("CH1")[k] ?? ","},,  ${timeAt(k)},  ${voltsAt(k)},`],
  "Tektronix TDS, two channels": [
    "",
    (k) => `${BESIDE("CH1")[k] ?? ","},,${timeAt(k)},7,,${BESIDE("CH2")[k] ?? ","},,${plain(k)},`,
    "CH2",
  ],
  "Tektronix DPO": [
    "",
    (k) =>
      `${['"Record Length",1000,"Points"', '"Sample Interval",1e-6,s', '"Trigger Point",1,"Samples"'][k] ?? ",,"},${plain(k)}`,
    undefined,
    /column \d in s, column \d in V/,
  ],
  Keysight: ["x-axis,1,2\nsecond,Volt,Volt\n-2e-6,,\n", second, "CH2", /without a sample/],
  "Keysight Infiniium": [
    "Revision:,0\nType:,interpolation\nStart:,0\nPoints:,9\nXInc:,1e-06\nXOrg:,-1e-06\nX Units:,second\nY Units:,Volt\nData:,\n",
    (k) => `${voltsAt(k)}`,
    undefined,
    /increments of 1 µs/,
  ],
  Rigol: [
    "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-1.0e-06,1.0e-06\n",
    (k) => `${k},7,${voltsAt(k)},`,
    "ch2",
    /start of -1 µs/,
  ],
  "Rigol MSO": ["CH1(V),t0 = -1e-06s, tInc = 1e-06,\n", (k) => `${voltsAt(k)},,`, undefined, /increments/],
  "Rigol DHO": ["Time(s),CH1V\n", plain],
  Siglent: [
    "Record Length,Analog:1400\nSample Interval,CH1:1e-06\nVertical Units,CH1:V,\nHorizontal Units,us\nHorizontal Scale,5\nSource,CH1\nSecond,Value\n",
    plain,
  ],
  LeCroy: [
    "LECROYWR8254,12345,Waveform\nSegments,1,SegmentSize,1002\nSegment,TrigTime,TimeSinceSegment1\n#1,01-Jan-2024 10:00:00,0\nTime,Ampl\n",
    plain,
    undefined,
    /column \d in s, column \d in V/,
  ],
  "units in words": ["Time (microseconds);Voltage (millivolts)\n", (k) => `${k - 1};${500 * k}`],
  capitals: ["TIME (US)\tU (KV)\n", (k) => `${k - 1}\t${voltsAt(k) / 1000}`, undefined, /"US" is taken as µs/],
  "both marks": ["t (s);U (V)\n", (k) => `${timeAt(k)};${String(voltsAt(k)).replace(".", ",")}`],
  quotes: ['"t (s)","U (V)"\n', (k) => `"${timeAt(k)}","${String(voltsAt(k)).replace(".", ",")}"`],
};

test.each(Object.keys(LAYOUTS).flatMap((name) => [12, 1100].map((count) => [name, count])))(
  "%s is read, with %d samples",
  (name, count) => {
    const [header, rowAt, channel, assumed = /^$/] = LAYOUTS[name];
    const { x, y, warnings } = read(`${header}${times(count, rowAt).join("\n")}\n`.replaceAll("\n", "\r\n"), channel);
    expect(x).toHaveLength(count);
    expect(Math.max(...x.map((time, k) => Math.abs(1e6 * time - k + 1) + Math.abs(y[k] - voltsAt(k))))).toBeLessThan(
      1e-9,
    );
    expect(warnings.join("\n")).toMatch(assumed);
  },
);

const long = (change) => `t (s),U (V)\n${times(2000, (k) => change(k) ?? plain(k)).join("\n")}\n`;

test.each([
  ["several channels", "Time (s),CH1 (V),CH2 (V)\n0,0,0\n1,1,1\n", /Choose one with the key column: CH1 or CH2/],
  ["MV among capitals", "TIME (S),VOLTAGE (MV)\n0,0\n1,1\n", /"MV" in a header of capitals could be mV or MV/],
  ["an overrange marker", "t (s),U (V)\n0,0\n1,-9.9E+37\n2,1\n", /:3: "-9.9E\+37" is an instrument's overrange/],
  ["one far down", long((k) => (k === 1500 ? "1.499e-3,9.91E37" : undefined)), /:1502: .*overrange/],
  ["one in words", long((k) => (k === 1500 ? "1.499e-3,inf" : undefined)), /:1502: .*overrange/],
  ["a damaged row far down", long((k) => (k === 1998 ? "1.997e-3," : undefined)), /:2000: column 2 is empty/],
  ["a decimal comma far down", long((k) => (k === 1500 ? "1.499e-3,7,5" : undefined)), /:1502: there are more cells/],
])("a record with %s is refused", (_, content, message) => {
  expect(refusalOf(() => read(content))).toMatch(message);
});

test("a channel that the file lacks is refused", () => {
  expect(refusalOf(() => read("Time (s),CH1 (V)\n0,0\n1,1\n", "CH3"))).toMatch(/heading "CH3".*CH1 \(V\).*column: 2/s);
});

test("a workbook gives its first sheet of numbers, with the saved values of its formulas", () => {
  const sheet = (rows) => strToU8(`<worksheet><sheetData>${rows}</sheetData></worksheet>`);
  const numbers =
    '<row r="3"><c r="B3" t="s"><v>0</v></c><c r="C3" t="inlineStr"><is><t>U (kV)</t></is></c></row><row r="4"><c r="B4"><v>0</v></c><c r="C4"><v>1.125</v></c></row><row r="5"><c r="B5"><v>2</v></c><c r="C5"><f>C4*2</f><v>2.25</v></c></row>';
  const workbook = zipSync({
    "xl/workbook.xml": strToU8(
      '<workbook><sheets><sheet name="Notes" r:id="a"/><sheet name="Shot" r:id="b"/></sheets></workbook>',
    ),
    "xl/_rels/workbook.xml.rels": strToU8(
      '<Relationships><Relationship Id="a" Target="worksheets/1.xml"/><Relationship Id="b" Target="/xl/worksheets/2.xml"/></Relationships>',
    ),
    "xl/sharedStrings.xml": strToU8("<sst><si><r><t>t </t></r><r><t>(&#181;s)</t></r></si></sst>"),
    "xl/worksheets/1.xml": sheet(""),
    "xl/worksheets/2.xml": sheet(numbers),
  });
  expect(read(workbook)).toEqual({ x: [0, 2e-6], y: [1125, 2250], warnings: [] });
});

const LAW = { a1: 3e-11, a2: 9e5, a3: 2.6e6, a4: 700, activationEnergy: 0.4 * 1.602176634e-19 };
function ampsAt(volts, celsius) {
  const { a1, a2, a3, a4, activationEnergy } = LAW;
  const [field, warmth] = [
    volts / 5e-4,
    Math.exp((activationEnergy / 1.380649e-23) * (1 / 293.15 - 1 / (273.15 + celsius))),
  ];
  return (2e-3 * field * warmth * a1 * (1 + a4 ** ((field - a2) / a2))) / (1 + a4 ** ((field - a3) / a2));
}
const VOLTS = linearSpace(50, 1750, 18);

test.each([
  [
    "in a column",
    `U (V),I (A),T (°C)\n${[25, 70].flatMap((celsius) => VOLTS.map((volts) => [volts, ampsAt(volts, celsius), celsius])).join("\n")}`,
  ],
  [
    "in the headings",
    `U (V),I at 25 °C (A),I at 70 °C (A)\n${VOLTS.map((volts) => [volts, ampsAt(volts, 25), ampsAt(volts, 70)]).join("\n")}`,
  ],
])("current against voltage, with temperatures %s, gives the law and its activation energy", async (_, content) => {
  const path = files.write("iv.csv", content);
  const { status, parameters } = await runFit(
    path,
    readConductivityPoints(path, () => {}, { thickness: 5e-4, area: 2e-3 }),
    [],
  );
  expect(status).toBe("done");
  for (const [name, value] of Object.entries(LAW))
    expect(relativeError(parameters[name].value, value), name).toBeLessThan(1e-4);
  expect(refusalOf(() => readConductivityPoints(path, () => {}, { thickness: 5e-4 }))).toMatch(/Add --area/);
});
