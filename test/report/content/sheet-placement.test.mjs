import { expect, test } from "vitest";
import { packIntegers, packReals } from "../../../src/formats/run/fields.ts";
import { leveragePicture, regionsPicture } from "../../../src/report/content/device.ts";
import { gridPanel } from "../../../src/report/content/grid-panel.ts";
import { axesOf, padded, sheetsOf } from "../../../src/report/content/sheet.ts";
import { near } from "../../support/reports.mjs";
import { fieldsWith, infoWith } from "../made-up.mjs";

test("the first design decides whether all are turned, and probes turn with them", () => {
  const [tall, nearlySquare] = [12.5, 11.5].map((height) =>
    fieldsWith({ probes: [{ name: "p", point: [1e-3, 2e-3] }] }, [10, height]),
  );
  expect(sheetsOf([tall, nearlySquare]).map(({ turned }) => turned)).toEqual([true, true]);
  expect(sheetsOf([nearlySquare, tall]).map(({ turned }) => turned)).toEqual([false, false]);
  expect(regionsPicture(tall).panels[0].marks).toEqual([{ point: [2, 1], label: "p" }]);
});

test("axes are named by the symmetry and the turn", () => {
  const across = (radial) => [false, true].map((turned) => axesOf(radial, turned).x.label[0]).join("");
  expect([undefined, 0, 1].map(across)).toEqual(["xy", "rz", "zr"]);
});

test("a common view holds all views, with the margin of its longer side", () => {
  const view = (left, right, bottom, top) => [near([left, right]), near([bottom, top])];
  const views = [
    [
      [0, 50],
      [2, 3],
    ],
    [
      [20, 125],
      [-4, 1],
    ],
  ];
  expect(padded(views)).toEqual(view(-1, 126, -5, 4));
});

test("an electrode's body takes its own entry of the legend", () => {
  const ends = packIntegers([0, 1]);
  const electrodes = [
    { name: "foil", ends },
    { name: "rod", ends, triangles: packIntegers([0, 1, 3]) },
  ];
  const { panels, scale } = regionsPicture(fieldsWith({ electrodes }));
  expect(panels[0].values.map((value) => scale.legend[value].label)).toEqual(["body", "body", "rod (electrode)"]);
});

test("leverage is the percentage for doubling the conductivity in one mm², where there is any", () => {
  const pictureOf = (...values) =>
    leveragePicture(infoWith(), fieldsWith({ leverage: { quantity: "P", values: packReals(values) } }));
  const [{ triangles, values }] = pictureOf(Number.NaN, -1e4)[0].panels;
  expect([[...triangles], values[3]]).toEqual([[0, 2, 3], near(-Math.LN2)]);
  expect(pictureOf(Number.NaN, 0)).toEqual([]);
});

test("a grid's cells do not wrap from one row to the next", () => {
  const { triangles, xy } = gridPanel({ log: true }, [1, 10, 100], {}, [5, 7], []);
  expect([triangles.join(""), xy.join("")]).toEqual(["014043125154", "051525071727"]);
});
