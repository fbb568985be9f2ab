import { expect, test } from "vitest";
import { packIntegers, packReals } from "../../../src/formats/run/fields.ts";
import { inceptionBlocks } from "../../../src/report/content/inception.ts";
import { near } from "../../support/reports.mjs";

const DRAWING = {
  coordinates: packReals([0, 0, 0.02, 0, 0, 0.01]),
  triangles: packIntegers([0, 1, 2]),
  regionOf: packIntegers([0]),
  regions: ["air"],
  electrodes: [],
};
const info = { quantities: { m: "number", other: "number" } };

/** A line along x with a point each millimetre, in a gas that ionizes from 3 kV/mm. */
const viewOf = (fields, more) => ({
  ...DRAWING,
  field: packReals([1e6]),
  name: "m",
  value: 2,
  case: "",
  time: 0,
  point: [0.001, 0],
  centre: [0.005, 0.002],
  reach: 0.004,
  gas: { kind: "air", surfaceFactor: 1 },
  line: {
    points: packReals(fields.flatMap((_, i) => [i / 1e3, 0])),
    field: packReals(fields.map((field) => 1e6 * field)),
    critical: packReals(fields.map(() => 3e6)),
  },
  ...more,
});
function blocksOf(designs, errors = []) {
  const all = Object.entries(designs).map(([label, inceptions]) => [label, { ...DRAWING, histories: [], inceptions }]);
  const blocks = inceptionBlocks(info, all, errors);
  const [picture, chart] = ["picture", "chart"].map((wanted) => blocks.find(({ kind }) => kind === wanted));
  return { blocks, picture, chart, texts: blocks.filter(({ text }) => text) };
}

test("the line is red on each stretch that has an end at which the raised field ionizes", () => {
  const { panels, scale } = blocksOf({ design: [viewOf([1, 1, 1.5, 1, 1.4])] }).picture;
  const [{ lines, xy, view, marks }] = panels;
  const alongOf = ({ ends }) => ends.map((node) => xy[2 * node]);
  expect(lines.slice(-2).map(alongOf)).toEqual(
    near([
      [0, 1, 1, 2, 2, 3, 3, 4],
      [1, 2, 2, 3],
    ]),
  );
  expect([view, marks[0].point, scale.range]).toEqual(
    near([
      [
        [1, 9],
        [-2, 6],
      ],
      [1, 0],
      [0, 1.8],
    ]),
  );
});

test("the chart ends at six times the stretch that ionizes, and says so if that leaves some out", () => {
  const chartOf = (count) => blocksOf({ design: [viewOf([2, 2, ...new Array(count).fill(1)])] }).chart;
  // The cut falls on a point, so rounding may keep the next one too.
  const [long, short] = [chartOf(20), chartOf(9)];
  expect([long.series[0].x.at(-1), long.caption]).toEqual([
    expect.closeTo(12.5, -0.01),
    expect.stringContaining("left out"),
  ]);
  expect([short.series[0].x.at(-1), short.caption]).toEqual([near(10), undefined]);
});

test("two designs each have their curves of one margin, and share that of the gas", () => {
  const { chart, picture, blocks } = blocksOf({
    start: [viewOf([4, 1], { value: 0.9 })],
    optimum: [viewOf([2, 1]), viewOf([9, 9], { name: "other" })],
  });
  expect(chart.series.map(({ label, y }) => [label, y[0]])).toEqual([
    ["start: field", near(4)],
    ["start: at inception", near(3.6)],
    ["optimum: field", near(2)],
    ["optimum: at inception", near(4)],
    ["the gas ionizes", near(3)],
  ]);
  expect([picture.scale.range[1], blocks.flatMap(({ name }) => name ?? [])]).toEqual([
    near(4.8),
    ["inception-1", "inception-line-1", "inception-2", "inception-line-2"],
  ]);
});

test("the onset voltage has the margin's relative error, that of its own case and design", () => {
  const view = viewOf([2, 1], { case: "hot", onset: { electrode: "hv", voltage: -80e3 } });
  const { texts } = blocksOf({ start: [view], optimum: [view] }, [{ m: 0.5, "m@hot": 0.1 }, { m: 0.2 }]);
  expect(texts.slice(1).map(({ text }) => Number(/± ([\d.]+) kV on "hv"/.exec(text)[1]))).toEqual([4, 8]);
});

test("the criterion is called an upper bound if any gas is SF6 at ideal surfaces", () => {
  const toneOf = (...gases) =>
    blocksOf({ design: gases.map(([kind, surfaceFactor]) => viewOf([2, 1], { gas: { kind, surfaceFactor } })) })
      .texts[0].tone;
  expect([toneOf(["sf6", 0.6], ["air", 1]), toneOf(["air", 1], ["sf6", 1])]).toEqual([undefined, "warning"]);
});
