import { expect, test } from "vitest";
import { csvTablesOf } from "../../src/report/tables.ts";
import { fieldsWith, profileWith, runWith } from "./made-up.mjs";

const linesOf = (name, run) => Object.fromEntries(csvTablesOf(run))[name].slice(1).split("\r\n").slice(0, -1);

test("a column that only a later row has is kept, and only texts get an apostrophe", () => {
  const points = [
    { design: { s: 1 }, failure: "-bad" },
    { design: { s: 2 }, quantities: { "U@a": -3 }, errors: { "U@a": 0.5 } },
  ];
  expect(linesOf("sweep", runWith({ points }))).toEqual([
    "s,failure,U@a (V),error of U@a (V)",
    `1,"'-bad",,`,
    "2,,-3,0.5",
  ]);
});

test("the interface has a row for each place and a column for each time, to seven digits of either sign", () => {
  const rows = [
    [1e-6 / 3, -2e-6 / 3],
    [0, 12.345678],
  ];
  expect(
    linesOf("interface", runWith({}, {}, [["start", fieldsWith({ case: "a", profile: profileWith(rows) })]])),
  ).toEqual([
    "design,case,curve,distance (m),field at 0 s (V/m),field at 1 s (V/m)",
    "start,a,seam,0.001,0.3333333,0",
    "start,a,seam,0.002,-0.6666667,12345680",
  ]);
});

test("a history has each instant's own voltage, power and temperature", () => {
  const histories = [{ case: "a", times: [0, 1], voltages: { hv: [2, 3] }, power: [4, 5], hottest: [6, 7] }];
  expect(linesOf("history", runWith({}, {}, [["start", fieldsWith({ histories })]]))).toEqual([
    "design,case,time (s),hv (V),Joule power (W),hottest (K)",
    "start,a,0,2,4,6",
    "start,a,1,3,5,7",
  ]);
});

test("the cost of the study's own variables comes first, with its fastest and slowest turn", () => {
  const run = runWith({ rows: [{ series: "variables", spread: [3, 4] }], own: [{ series: "own", spread: [1, 2] }] });
  expect(linesOf("cost", run)).toEqual(["series,fastest,slowest", "own,1,2", "variables,3,4"]);
});

test("only a table with rows is written, behind a byte-order mark", () => {
  const run = { ...runWith({}), iterations: [{ iteration: 0, design: { k: 1 }, quantities: { P: 2 } }] };
  expect([...csvTablesOf(run)]).toEqual([["iterations", "\ufeffiteration,k,P (W)\r\n0,1,2\r\n"]]);
});

test.each(["=", "+", "-", "@", "\t"])("a text that begins with %j cannot be taken for a formula", (sign) => {
  const points = [`${sign}1`, `1${sign}`].map((failure) => ({ design: {}, failure }));
  expect(linesOf("sweep", runWith({ points })).slice(1)).toEqual([`"'${sign}1"`, `1${sign}`]);
});

test("gradients have a row for each variable, and samples one for each sample", () => {
  const gradients = { P: { k: 1, s: 2 }, U: { k: 3, s: 4 } };
  expect(linesOf("gradients", runWith({ gradients }))).toEqual(["variable,d P (SI),d U (SI)", "k,1,3", "s,2,4"]);
  const spreads = { P: { sampled: { values: [1, 2] } }, U: { sampled: { values: [3, 4] } } };
  expect(linesOf("samples", runWith({ spreads, samples: 2 }))).toEqual(["P (W),U (V)", "1,3", "2,4"]);
});
