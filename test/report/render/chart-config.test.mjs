import { expect, test } from "vitest";
import { chartConfig } from "../../../src/report/render/chart-config.ts";

const configOf = (x, y, ...series) =>
  chartConfig({ title: "Title", x: { label: "t", ...x }, y: { label: "U", ...y }, series });
const CURVE = { label: "a", x: [0, 1, 10, 100], y: [5, -1, Number.NaN, 7] };

test("a value that an axis cannot show is a gap, and such a position is left out", () => {
  const pointsOf = (...axes) => configOf(...axes, CURVE).data.datasets[0].data.map(({ x, y }) => `${x}:${y}`);
  expect(pointsOf({}, {})).toEqual(["0:5", "1:-1", "10:null", "100:7"]);
  expect(pointsOf({ log: true }, {})).toEqual(["1:-1", "10:null", "100:7"]);
  expect(pointsOf({}, { log: true })).toEqual(["0:5", "1:null", "10:null", "100:7"]);
});

test("each axis has its label, its kind and its range", () => {
  const { x, y } = configOf({ log: true }, { min: 0, max: 100 }, CURVE).options.scales;
  expect(y).toMatchObject({ type: "linear", min: 0, max: 100, title: { display: true, text: "U" } });
  expect(x).toMatchObject({ type: "logarithmic", title: { text: "t" } });
  expect([x.min < 1, x.min > 0.8, x.min * x.max]).toEqual([true, true, expect.closeTo(100, 6)]);
});

test("bars lie in the rows that they name, from 0, under names that are shortened in the middle", () => {
  const categories = ["first", "second", "abcdefghijklmnopqrstuvwxyz"];
  const { type, data, options } = configOf({}, { categories }, { label: "a", x: [7, 9], y: [2, 0], style: "bars" });
  expect([type, options.indexAxis, options.scales.x.beginAtZero]).toEqual(["bar", "y", true]);
  expect([data.datasets[0].data, data.labels[2]]).toEqual([[9, null, 7], "abcdefgh…lmnopqrstuvwxyz"]);
});

test("series differ in colour and style, and have a legend if there are several", () => {
  const { data, options } = configOf(
    {},
    {},
    CURVE,
    { ...CURVE, style: "points" },
    { ...CURVE, style: "dashed", colour: -1 },
  );
  expect(data.datasets).toMatchObject([
    { borderColor: "#0072b2", showLine: true, pointRadius: 0, borderDash: [] },
    { borderColor: "#d55e00", showLine: false },
    { borderColor: "#666666", showLine: true, borderDash: [6, 4] },
  ]);
  expect([options, configOf({}, {}, CURVE).options].map(({ plugins }) => plugins.legend.display)).toEqual([
    true,
    false,
  ]);
});

test("a tooltip gives the point under it", () => {
  const { title, label } = configOf({}, {}, CURVE).options.plugins.tooltip.callbacks;
  const item = { dataset: { label: "a" }, parsed: { x: 1.234567, y: 2e6 } };
  expect([title([item]), label(item)]).toEqual(["t: 1.2346", "a: 2·10⁶"]);
});

test("on bars it gives the row's name and the bar's length", () => {
  const { title, label } = configOf({}, { categories: ["first"] }, CURVE).options.plugins.tooltip.callbacks;
  const item = { label: "first", dataset: { label: "a" }, parsed: { x: -1.234567, y: 0 } };
  expect([title([item]), label(item)]).toEqual(["first", "a: −1.2346"]);
});

test.each([
  [undefined, "line", true, "line", "#0072b2"],
  ["both", "line", true, "circle", "#0072b2"],
  ["points", "line", false, "circle", "#0072b2"],
  ["hollow", "line", false, "circle", "#ffffff00"],
  ["thick", "line", true, "line", "#0072b255"],
  ["bars", "bar", true, "rect", "#0072b2"],
])("the style %s is drawn as a %s", (style, type, showLine, pointStyle, backgroundColor) => {
  const { datasets } = configOf({}, {}, CURVE, { ...CURVE, style, colour: 0 }).data;
  expect(datasets[1]).toMatchObject({ type, showLine, pointStyle, backgroundColor });
  expect(datasets[1].borderWidth > datasets[0].borderWidth).toBe(style === "thick");
});

test("a logarithmic axis spans the positive values of all series, with round ticks", () => {
  const { x, y } = configOf({}, { log: true }, CURVE, { label: "b", x: [1, 2], y: [700, Infinity] }).options.scales;
  const margin = (700 / 5) ** 0.03;
  expect([y.min, y.max, x.beginAtZero]).toEqual([
    expect.closeTo(5 / margin, 9),
    expect.closeTo(700 * margin, 9),
    false,
  ]);
  const scale = { min: 1e3, max: 1e7 };
  y.afterBuildTicks(scale);
  expect(scale.ticks.map(({ value }) => y.ticks.callback(value))).toEqual(["1000", "10000", "10⁵", "10⁶", "10⁷"]);
});

test("a chart shows its title, but no empty name of a series or an axis", () => {
  const { plugins, scales, indexAxis } = configOf({ label: "" }, {}, CURVE).options;
  expect([{ text: "" }, { text: "a" }].map(plugins.legend.labels.filter)).toEqual([false, true]);
  expect([plugins.title.display, plugins.title.text, scales.x.title.display, indexAxis]).toEqual([
    true,
    "Title",
    false,
    "x",
  ]);
});
