import { expect, test } from "vitest";
import { parse } from "yaml";
import { linearSpace } from "../../src/base/vectors.ts";
import { solve } from "../../src/index.ts";
import { command } from "../support/cli.mjs";
import { relativeError, scratch } from "../support/files.mjs";
import { gridMesh, SIDES } from "../support/meshes.mjs";
import { near } from "../support/reports.mjs";

const files = scratch();
const mesh = files.mesh(gridMesh({ across: 1, up: 2, curves: SIDES }));
const plate = (changes) =>
  solve(
    files.study({
      geometry: { mesh, unit: "mm", symmetry: "planar" },
      materials: { body: { conductivity: 1e-12, relativePermittivity: 2 } },
      electrodes: { top: { dc: 2e3 }, bottom: { dc: 0 } },
      solver: { estimate: false },
      ...changes,
    }),
  );
const messageOf = (promise) =>
  promise.then(
    () => "The input was accepted.",
    ({ message }) => message,
  );
/** The last indented line of a refusal is the one to paste. */
const pastedFrom = (message) => message.match(/^ {2}\S.*$/gm).at(-1);

const recorded = (text, keys, quantity, more) =>
  plate({
    electrodes: { top: { recorded: { file: files.write("record.csv", text), ...keys } }, bottom: { dc: 0 } },
    time: { end: "2 µs", steps: 4 },
    quantities: { u: { type: "potential", electrode: "top", at: "1 µs", ...quantity } },
    ...more,
  });

test.each([
  [
    "an interval among its settings",
    "Name,u,i\nVUnit,mV,A\nHResolution,5e-7,5e-7\nHOffset,-1e-6,-1e-6\n,0,1\n,0,1\n,9,1\n,7,1\n,4200,1\n,0,1",
  ],
  ["a rate among its settings", "Sample rate: 2 MSa/s\n\nindex,CH1 (V)\n1,0\n2,9\n3,4.2\n4,1"],
  ["one bare column", "0\n4.2\n3.9"],
  ["three bare columns", "Surge\n0 0 7\n1e-6 4.2 7\n2e-6 3 7"],
  [
    "unnamed times",
    "Y_Unit_Label\tVolts\tVolts\nDelta_X\t1e-6\t1e-6\n***\nX_Value\ta\tb\n0\t0\t0\n1e-6\t4.2\t1\n2e-6\t3\t1",
  ],
  ["channels and a stated start", "CH1,CH2,Start,Increment\nVolt,Volt,-1e-6,1e-6\n0,0\n0,1\n4.2,1"],
  ["two columns of times", "set (ms),read (ms),U (V)\n7,0,0\n8,0.001,4.2\n9,0.002,3"],
  ["capitals", "TIME (US),U (MV)\n0,0\n1,4.2\n2,3"],
  ["an unknown unit", "time,U\nµs,Vp\n0,0\n1,4.2\n2,3"],
  ["more cells than headings", "t (µs),U (V)\n0,0,7\n1,4.2,7\n2,3,7"],
  ["rounded times", "t (µs),U (V)\n0,0\n0,1\n1,4.2\n1,3\n2,3"],
  ["clock times that stand still", "at,U (V)\n12:00:00,0\n12:00:00,4.2\n12:00:00,3"],
  ["numbers that stand still", "t (s),U (V)\n0,0\n0,4.2\n0,3"],
  ["a mistaken heading", "t (µs),U (V)\n0,0\n1,4.2\n2,3", { column: "CH9", timeColumn: "Zeit" }],
  ["a mistaken number", "t (µs),U (V)\n0,0\n1,4.2\n2,3", { column: 1 }],
  ["an interval and two bare columns", "0,7\n4.2,9\n3,8", { interval: "1 µs" }],
])("the keys that are advised for a record with %s work", async (_, text, keys = {}) => {
  const pasted = parse(`{ ${pastedFrom(await messageOf(recorded(text, keys)))} }`);
  expect((await recorded(text, { ...keys, ...pasted })).quantities.u).toEqual(near(4.2));
});

test("each heading that is advised for column works", async () => {
  const text = "time\tV(in)\tV(out)\n0\t0\t0\n1e-6\t8\t4\n2e-6\t8\t4";
  const names = /key column: (.*?)\. /.exec(await messageOf(recorded(text, {})))[1].split(" or ");
  const volts = [];
  for (const name of names) volts.push((await recorded(text, parse(`{ column: ${name} }`))).quantities.u);
  expect(volts).toEqual([near(8), near(4)]);
});

test.each([
  [{ unit: "kv" }, /recorded.unit: "kv" is not a unit, because letter case matters. Write kV/],
  [{ timeUnit: "V" }, /recorded.timeUnit: "V" is not a unit of time/],
  [{ interval: 0 }, /recorded.interval: must be greater than 0/],
  [{ interval: 1, timeColumn: 1 }, /recorded.interval: .* does not go with timeColumn/],
])("the keys %j are refused", async (keys, message) => {
  expect(await messageOf(recorded("t (s),U (V)\n0,0\n1,1", keys))).toMatch(message);
});

test("a quantity may be taken before the trigger, back to the first sample", async () => {
  const text = "t (µs),U (kV)\n-2,1\n0,5\n2,5";
  const at = async (instant, quantity, more) =>
    (await recorded(text, {}, { at: instant, ...quantity }, more)).quantities.u;
  expect([await at("-1.5 µs"), await at("-2 µs")]).toEqual([near(2000), near(1000)]);
  // The plate is as high as it is wide, so C is ε for each metre of depth.
  const current = await at("-1 µs", { type: "current" }, { start: "electrostatic", time: { end: "2 µs" } });
  expect(relativeError(current, 2 * 8.8541878e-12 * 2e9)).toBeLessThan(1e-5);
  expect(await messageOf(recorded("no numbers", {}, { at: "-1 µs" }))).not.toMatch(/before the run|accepted/);
  expect(await messageOf(at("-3 µs"))).toMatch(/quantities.u: is asked for before the run starts, at -2 µs/);
  expect(await messageOf(at("-2 µs", { type: "current" }, { start: "electrostatic" }))).toMatch(/an at after -2 µs/);
  expect(await messageOf(plate({ quantities: { p: { type: "joulePower", at: -1 } } }))).toMatch(
    /before the run starts/,
  );
});

const tabled = (text, keys) =>
  plate({
    materials: {
      body: { conductivity: { law: "table", file: files.write("law.csv", text), ...keys }, relativePermittivity: 1 },
    },
    quantities: { power: { type: "joulePower" } },
  });

test.each([
  ["no header", "1,1e-12\n2,4e-12\n3,9e-12"],
  ["small bare fields", "No,sigma,E\n1,1e-12,1\n2,4e-12,2\n3,9e-12,3"],
  ["two series", "E (V/mm),cold (pS/m),hot (pS/m)\n1000,1,7\n2000,4,8\n3000,9,9"],
  ["a mistaken heading", "E (kV/mm),J (µA/m²)\n1,1\n2,8\n3,27", { columns: { Feld: "kV/mm" } }],
])("the key that is advised for a table law with %s works", async (_, text, keys) => {
  const pasted = parse(pastedFrom(await messageOf(tabled(text, keys))));
  expect((await tabled(text, pasted)).quantities.power / 4e6).toEqual(near(4e-12));
});

test("a table law's columns take units of its own kinds", async () => {
  const refusal = (columns) => messageOf(tabled("1,1,20\n2,4,20", { columns }));
  expect(await refusal({ 1: "mm" })).toMatch(/conductivity.columns.1: "mm" is not the unit of a measured column/);
  expect(await refusal({ 1: "kV/mm", 2: "S/m", 3: "°C" })).toMatch(/takes no column of temperatures/);
});

const ampsAt = (volts) =>
  (2e-3 * (volts / 5e-4) * 3e-11 * (1 + 700 ** (volts / 450 - 1))) / (1 + 700 ** ((volts - 1300) / 450));
const fitted = (text, ...flags) =>
  command(
    "fit",
    files.write("iv.csv", text),
    "--thickness",
    "0.5 mm",
    "--area",
    "20 cm²",
    "--json",
    "--out",
    files.fresh(),
    ...flags,
  );

test.each([
  [
    "units in columns of their own",
    "Count,9\nIndex,Reading,Unit,Value,Unit",
    (volts, k) => `${k},${ampsAt(volts)},Amp DC,${volts},Volt DC`,
  ],
  [
    "a word before each row",
    "Set, Limits, 50, 1750\nSet, Steps, 9, 1\nName, PlateI, PlateV",
    (volts) => `Value, ${ampsAt(volts)}, ${volts}`,
  ],
])("the flags that are advised for a fit with %s work", async (_, header, rowAt) => {
  const text = [header, ...linearSpace(50, 1750, 9).map(rowAt)].join("\n");
  const { status, stderr } = await fitted(text);
  expect(status).toBe(2);
  const { json } = await fitted(text, ...pastedFrom(stderr).trim().split(" "));
  expect(relativeError(json.parameters.a2.value, 9e5)).toBeLessThan(1e-4);
});

test.each([
  ["kV", /a heading or a number from 1, then =/],
  ["2=ua", /letter case matters. Write µA/],
])("--column %s is refused", async (flag, message) => {
  expect(await fitted("1,2", "--column", flag)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
