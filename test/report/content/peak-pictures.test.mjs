import { expect, test } from "vitest";
import { packReals } from "../../../src/formats/run/fields.ts";
import { devicePictures } from "../../../src/report/content/field-pictures.ts";
import { near } from "../../support/reports.mjs";
import { fieldsWith, infoWith, named } from "../made-up.mjs";

function design(value, lowest, loss) {
  const common = { potential: packReals([0, 0, lowest, lowest]), field: packReals([2e6, 2e6]) };
  const peak = { name: "E", point: [1e-3, 2e-3], value };
  const peaks = [fieldsWith({ ...common, ...peak, case: "b", reach: 5e-4 })];
  return fieldsWith({ ...common, case: "a", lossDensity: packReals([loss, loss]), peak, peaks });
}
const picturesOf = (loss) =>
  devicePictures(
    infoWith({ quantities: { E: "field" } }),
    Object.entries({ start: design(7.654e6, -100, 0), optimum: design(3.216e6, -50, loss) }),
    [{ E: 2e6, "E@a": 2e5, "E@b": 2e4 }, { E: 2e5 }],
  );
const marksOf = ({ panels }) => panels.map(({ marks }) => marks[0].label);

test("a peak has the digits of its own design's error, in its own load case if that is known", () => {
  const pictures = picturesOf(0);
  expect(marksOf(named(pictures, "field"))).toEqual(["E: 7.7 kV/mm", "E: 3.2 kV/mm"]);
  expect(marksOf(named(pictures, "peak-1"))).toEqual(["7.65 kV/mm", "3.2 kV/mm"]);
});

test("a zoom lies about its peak, and its scale ends at three times the highest of all designs", () => {
  const { panels, scale } = named(picturesOf(0), "peak-1");
  expect([panels[1].label, panels[1].view.flat(), scale.most]).toEqual([
    "optimum, b, DC",
    near([0.5, 1.5, 1.5, 2.5]),
    near(3 * 7.654),
  ]);
});

test("designs share their equipotentials, which leave out the electrodes' own", () => {
  const [{ levels, values }] = named(picturesOf(0), "field").panels[1].contours;
  expect([levels, values[2]]).toEqual([[-90, -80, -70, -60, -50, -40, -30, -20, -10], -50]);
});

test("losses are pictured if any design has them", () => {
  expect(named(picturesOf(0), "loss-density")).toBeUndefined();
  expect(named(picturesOf(5), "loss-density").panels.map(({ values }) => values[0])).toEqual(near([0, 5]));
});
