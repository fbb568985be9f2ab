import { expect, test } from "vitest";
import { errorsNote, meshAdapts } from "../../../src/report/content/accuracy.ts";
import {
  axisFor,
  showChange,
  showDifference,
  showGoverning,
  showGroup,
  showStage,
  timeAxis,
} from "../../../src/report/content/wording.ts";
import { colourOf, shortened, table, tintOf } from "../../../src/report/document.ts";
import { infoWith } from "../made-up.mjs";

const info = infoWith({ quantities: { U: "voltage", T: "temperature" } });

test.each([
  ["U", [-8], [-6], "+25.0%"],
  ["U", [-8], [-9], "-12.5%"],
  ["U", [8, 0.5], [9, 0.75], "within the errors"],
  ["U", [8, 0.1], [9.01, 0.1], "+13%"],
  ["U", [1, 0.002], [9.123, 0], "+812%"],
  ["U", [1, 0.02], [9.123, 0], "+810%"],
  ["U", [0], [2], "+2.00 V"],
  ["U", [0.1, 0.2], [-2.23, 0.1], "-2.3 V"],
  ["T", [300], [310], "+10.0 K"],
])("the change of %s from %j to %j", (name, before, after, words) => {
  expect(showChange(info, name, ...[before, after].map(([value, error]) => ({ value, error })))).toBe(words);
});

test("the first instant is DC only in a run that starts from DC", () => {
  const times = [-2e-6, 0];
  expect([
    showStage(-2e-6, { times }),
    showStage(0, { times }),
    showStage(-2e-6, { times, start: "periodic" }),
  ]).toEqual(["DC", "0 µs", "-2 µs"]);
});

test("a corner is told by its sides, and a profile by its extremes", () => {
  expect(showGoverning({ case: "a", corner: { d: -1, s: 1 } })).toBe("a, d low, s high");
  const group = [3, 1, 5, 2].map((start) => ({ start, dimension: "number" }));
  expect([showGroup(group, ({ start }) => start), showGroup(group, () => 2)]).toEqual(["1 … 5", "2"]);
});

test.each([
  [[1, 100], false, "W"],
  [[1, 101], true, "W"],
  [[1e-2, 1e5], true, "W"],
  [[1e-18, 1e3], false, "kW"],
  [[-2e3, 1, Number.NaN], false, "kW"],
])("the axis of the powers %j", (values, log, symbol) => {
  expect(axisFor("P", "power", values, true)).toMatchObject({ log, label: `P (${symbol})` });
});

test.each([
  ["a negative impulse on DC, beside ground", { a: [5, -5, 0, 3, 4], b: [0, 0, 0, 0, 0] }, true],
  ["an impulse beside a ramp", { a: [0, 9, 5, 2, 1], b: [0, 1, 2, 3, 4] }, false],
  ["a step", { a: [0, 9, 9, 9, 9] }, false],
  ["a late crest", { a: [0, 1, 9, 2, 1] }, false],
  ["a second rise", { a: [0, 9, 2, 5, 1] }, false],
  ["constant voltages", { a: [3, 3, 3, 3, 3] }, false],
])("whether time is logarithmic under %s", (_, voltages, log) => {
  expect(timeAxis({ times: [0, 1, 11, 50, 100], voltages }).log).toBe(log);
  expect(timeAxis({ times: [-1, 1, 11, 50, 100], voltages }).log).toBe(false);
});

test("any one fixing key stops a mesh from adapting", () => {
  const adapts = (key) => meshAdapts({ study: { geometry: { [key]: 1 } } });
  expect(["template", "mesh", "refinement", "meshedAt", "curves"].filter(adapts)).toEqual(["curves"]);
});

test("gaps in the errors are counted over all designs, but not among internal quantities", () => {
  const noteOn = (...errors) => errorsNote({ info: infoWith() }, errors)[0].text;
  expect(noteOn({ P: 0, U: 1 })).toMatch(/does not adapt\.$/);
  expect(noteOn({ P: 0, U: 1 }, { P: 1 })).toMatch(/Some values have no estimate/);
  expect(noteOn({ hidden: 1 })).toMatch(/^This run has no error estimates\. /);
});

test("a table keeps a column that any row fills, and a long name keeps its ends", () => {
  const rows = ["1,,", ",,2"].map((row) => row.split(","));
  expect(table(["a", "b", "c"], rows)[0].head).toEqual(["a", "c"]);
  expect(["abcdefghi", "abcdefghij"].map((name) => shortened(name, 9))).toEqual(["abcdefghi", "abc…fghij"]);
});

test("eight colours and eight tints differ, and then begin again", () => {
  for (const of of [colourOf, tintOf]) {
    const nine = Array.from({ length: 9 }, (_, k) => of(k));
    expect([new Set(nine).size, nine[8]]).toEqual([8, nine[0]]);
  }
});

test("a difference has its error in its own unit, and one of temperatures ends at a thousandth of a kelvin", () => {
  expect([showDifference(info, "U", 12345, 300, 5), showDifference(info, "T", 4e-4, 0, 3)]).toEqual(["12.3 kV", "0 K"]);
  expect(showChange(info, "U", { value: 2 }, { value: 2 })).toBe("0%");
});
