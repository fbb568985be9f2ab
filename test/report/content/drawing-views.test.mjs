import { expect, test } from "vitest";
import { packIntegers, packReals } from "../../../src/formats/run/fields.ts";
import { checkDetails } from "../../../src/report/content/check.ts";
import { near } from "../../support/reports.mjs";
import { fieldsWith, named } from "../made-up.mjs";

const blocksOf = (name, content) =>
  checkDetails({ json: (path) => (path === `fields/${name}.json` ? content : undefined) }).flatMap(
    ({ blocks }) => blocks,
  );
const mark = (label, kind, point) => ({ label, kind, point });
const outline = (width, height, changes) => ({
  edges: [{ names: ["hv"], points: packReals([0, 0, width, 0, width, height]) }],
  regions: ["oil", "paper"],
  marks: [mark("near", "name", [1, 2]), mark("far", "fault", [1, 90])],
  ...changes,
});

test("a tall drawing is turned with its marks, and widened to a quarter of its length", () => {
  const [{ view, marks, lines }] = named(blocksOf("outlines", [outline(5, 100)]), "drawing").panels;
  expect([view.flat(), marks[0].point, lines[0].ends]).toEqual([
    near([-5e3, 105e3, -10e3, 15e3]),
    [2e3, 1e3],
    [0, 1, 1, 2],
  ]);
});

test("beside a detail, the whole has only the marks that the detail leaves out", () => {
  const detail = [0, 1].map(() => [0, 10]);
  const { panels } = named(blocksOf("outlines", [outline(100, 100, { detail })]), "drawing");
  expect([panels[1].label, panels[1].marks.map(({ label }) => label)]).toEqual(["whole", ["far"]]);
});

test("the ends of ranges come in eights, share one view and the drawing's colours, and mark only faults", () => {
  const fill = { ...fieldsWith(), regionOf: packIntegers([0, 1]) };
  const ends = Array.from({ length: 9 }, (_, k) =>
    outline(120 + 10 * k, 100, { label: k, fill, regions: ["paper", "oil"] }),
  );
  const blocks = blocksOf("outlines", [outline(100, 100), ...ends]);
  expect(blocks.slice(1).map(({ panels }) => panels.map(({ label }) => label).join(""))).toEqual(["01234567", "8"]);
  const [{ view, values, marks }] = blocks[1].panels;
  expect([view[0], [...values], marks.map(({ label }) => label)]).toEqual([near([-1e4, 21e4]), [1, 0], ["far"]]);
});

test("the end of a run is drawn if it is within one more length of the record", () => {
  const labelsAt = (end) => {
    const records = [{ label: "hv", times: [-4, 10], voltages: [0, 1], end }];
    return named(blocksOf("drawing", fieldsWith({ records })), "record-1").series.map(({ label }) => label);
  };
  expect([labelsAt(23), labelsAt(25)]).toEqual([["as read", "time.end"], ["as read"]]);
});
