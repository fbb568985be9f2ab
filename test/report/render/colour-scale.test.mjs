import { expect, test } from "vitest";
import { colourScale } from "../../../src/report/render/colour-scale.ts";

/** A thousand and one evenly spread values. */
const spread = (low, high) => ({
  sample: Float32Array.from({ length: 1001 }, (_, k) => high + ((low - high) * k) / 1000),
  extent: [low, high],
});

test.each([
  ["begins at 0 and leaves out the highest values", {}, [500, 1500], [0, 1498]],
  ["begins below 0 if the values do", {}, [-500, 500], [-498, 498]],
  ["that is whole leaves out none", { whole: true }, [0, 1000], [0, 1000]],
  ["that is whole ends by its most", { whole: true, most: 700 }, [0, 1000], [0, 700]],
  ["that diverges has 0 in its middle", { diverging: true }, [-900, 100], [-898, 898]],
  ["of logarithms spans so many decades", { log: true, decades: 12 }, [0, 1000], [986, 998]],
  ["keeps a given range", { range: [3, 4] }, [0, 1000], [3, 4]],
  ["takes the logarithms of one", { range: [10, 1000], log: true }, [0, 1000], [1, 3]],
  ["of one value has some width", { range: [200, 200] }, [200, 200], [198, 202]],
])("a scale %s", (_, scale, values, range) => {
  expect(colourScale(scale, [spread(...values)])).toMatchObject({ range, drawn: values, clipped: !scale.range });
});

test("low values are dark or blue, high ones yellow or red, and a legend has its own colours", () => {
  const endsOf = (scale) =>
    colourScale(scale, [spread(0, 1)]).colours.filter((_, k, all) => k % (all.length - 1) === 0);
  expect(endsOf({})).toEqual([0x440154, 0xfde725]);
  expect(endsOf({ diverging: true })).toEqual([0x053061, 0x67001f]);
  expect(endsOf({ legend: [{ colour: "#0072b2" }, { colour: "rgb(1, 2, 3)" }] })).toEqual([0x0072b2, 0x010203]);
});
