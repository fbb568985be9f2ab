import { expect, test } from "vitest";
import { packIntegers, packReals } from "../../../src/formats/run/fields.ts";
import { heatBlocks, steadyCurveChart } from "../../../src/report/content/heat.ts";
import { curvesOf, near } from "../../support/reports.mjs";
import { fieldsWith, infoWith, named } from "../made-up.mjs";

const info = infoWith({ quantities: { T: "temperature", S: "temperature", P: "power" } });
const kelvin = (values) => values.map((value) => value + 273.15);
const heated = (celsius, histories = [], more = {}) =>
  fieldsWith({
    histories,
    heat: { case: "", time: 0, triangles: packIntegers([1, 2, 3]), temperature: packReals(kelvin(celsius)), ...more },
  });

test("the hot spot has the digits of its own design's least certain temperature", () => {
  const fields = heated([Number.NaN, 20, 87.654, 30]);
  const designs = Object.entries({ cold: fieldsWith(), start: fields, optimum: fields });
  const errors = [{ T: 30 }, { T: 0.02, "S@a": 3, P: 50 }, { T: 0.2, S: 0.01 }];
  expect(heatBlocks(info, designs, errors)[0].panels.map(({ marks }) => marks)).toEqual([
    [{ point: near([4, 3]), label: "88 °C" }],
    [{ point: near([4, 3]), label: "87.7 °C" }],
  ]);
});

test("below freezing, a node without heat is not the hot spot, and one scale spans all designs", () => {
  const designs = Object.entries({ a: heated([Number.NaN, -5, -9, -7]), b: heated([-20, -30, -10, -6]) });
  const [{ panels, scale }] = heatBlocks(info, designs, []);
  expect(panels.map(({ marks }) => marks[0].point)).toEqual([near([4, 0]), near([0, 3])]);
  expect(scale.range).toEqual(near([-30, -5], 1e-4));
});

test("a case gets a chart if any design's temperature changes in it, and the picture names its own case's instant", () => {
  const history = (loadCase, celsius, start) => ({
    case: loadCase,
    times: [0, 2],
    voltages: {},
    hottest: kelvin(celsius),
    start,
  });
  const design = (last) =>
    heated([1, 2, 3, 4], [history("still", [20, 20.0005]), history("on", [20, last], "electrostatic")], { case: "on" });
  const blocks = heatBlocks(info, Object.entries({ start: design(15), optimum: design(20) }), []);
  expect(blocks.map(({ title }) => title)).toEqual(["Temperature", "The hottest temperature: on"]);
  expect(blocks[0].panels[0].label).toBe("start, on, 0 µs");
  expect(curvesOf(named(blocks, "hottest-2"))).toEqual([
    ["start", [0, 2e3], [20, 15]],
    ["optimum", [0, 2e3], [20, 20]],
  ]);
});

test("a curve of steady states is marked where it ends, beside the study's voltage", () => {
  const curve = { voltages: [1e3, 4567], hottest: kelvin([30, 90]), given: 6e3 };
  expect(curvesOf(steadyCurveChart([["design", curve]])[0])).toEqual([
    ["design", [1, 4.567], [30, 90]],
    ["lost at 4.57 kV", [4.567], [90]],
    ["the study's voltage", [6, 6], [30, 90]],
  ]);
});
