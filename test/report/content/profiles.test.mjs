import { expect, test } from "vitest";
import { packIntegers, packReals } from "../../../src/formats/run/fields.ts";
import { profileCharts } from "../../../src/report/content/profiles.ts";

const variables = (names, more) => names.map((name) => ({ name, group: name[0], dimension: "number", ...more }));
const designsOf = (names, ...all) =>
  all.map((values, d) => [["start", "optimum"][d], Object.fromEntries(names.map((name, k) => [name, values[k]]))]);

test("a list is charted by the numbers of its entries", () => {
  const names = ["r[0]", "r[1]", "r[2]"];
  const info = { variables: variables(names, { isListed: true, dimension: "length" }) };
  expect(profileCharts(info, designsOf(names, [0.03, 0.02, 0.01]), [])).toMatchObject([
    {
      title: "Entries of r",
      x: { label: "entry" },
      y: { label: "r (mm)" },
      series: [{ label: "start", x: [0, 1, 2], y: [30, 20, 10] }],
    },
  ]);
});

test("a profile in two directions is mapped on its own region, as each design has that", () => {
  const names = ["e[0][0]", "e[0][1]", "e[1][0]", "e[1][1]"];
  const info = { variables: variables(names, { grid: { region: "epoxy", axis: 1, rowLength: 2 } }) };
  const fields = (width) => ({
    coordinates: packReals([1, 0, width, 0, width, 1, 1, 1, 0, 0]),
    triangles: packIntegers([4, 0, 3, 0, 1, 2, 0, 2, 3]),
    regionOf: packIntegers([0, 1, 1]),
    regions: ["air", "epoxy"],
    electrodes: [],
  });
  const [map] = profileCharts(info, designsOf(names, [6, 6, 6, 6], [2, 3, 5, 9]), [fields(2), fields(3)]);
  expect(map).toMatchObject({
    title: "Map of e in epoxy",
    caption: "From 2 by 2 control values.",
    scale: { label: "e", range: [2, 9] },
  });
  expect(map.panels.map(({ label, values, triangles }) => [label, [...values], triangles.length])).toEqual([
    ["start", [6, 6, 6, 6, Number.NaN], 6],
    ["optimum", [2, 3, 9, 5, Number.NaN], 6],
  ]);
});
