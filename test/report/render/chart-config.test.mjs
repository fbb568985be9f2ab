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
