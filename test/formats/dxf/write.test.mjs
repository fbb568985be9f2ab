import { expect, test } from "vitest";
import { arc, line, spline } from "../../../src/device/geometry/curve.ts";
import { readDxf } from "../../../src/formats/dxf/read.ts";
import { dxfOf } from "../../../src/formats/dxf/write.ts";
import { samplesOf, strayingOf } from "../../support/dxf.mjs";

/** Each record of a file, with its values by their group codes. */
function recordsOf(edges) {
  const lines = dxfOf(edges).split("\r\n");
  const records = [];
  for (let k = 0; k + 1 < lines.length; k += 2) {
    if (Number(lines[k]) === 0) records.push({});
    records.at(-1)[Number(lines[k])] = Number.isNaN(Number(lines[k + 1])) ? lines[k + 1] : Number(lines[k + 1]);
  }
  return records;
}
const entitiesOf = (curve, names = ["hv"]) =>
  recordsOf([{ curve, names }]).filter((record) => record[8] !== undefined && !/BL(OC)?K/.test(record[0]));

const CENTRE = [0.03, -0.02];
const turning = (from, by) => {
  const [start, sweep] = [from, by].map((degrees) => (degrees * Math.PI) / 180);
  return arc([CENTRE[0] + 0.01 * Math.cos(start), CENTRE[1] + 0.01 * Math.sin(start)], CENTRE, sweep);
};
const ROUND = { 8: "hv", 10: 30, 20: -20, 30: 0, 40: 10 };

test("a file is of AutoCAD 2007, in millimetres, and each record has a handle of its own and an owner", () => {
  const edges = [{ curve: line([0, 0], [1, 1]), names: ["hv"] }];
  const [header, ...records] = recordsOf(edges);
  expect(header).toMatchObject({ 2: "HEADER", 1: "AC1021", 9: "$INSUNITS", 70: 4 });
  const handlesUnder = (code) =>
    [...dxfOf(edges).matchAll(new RegExp(`^ *${code}\\r\\n(\\w+)\\r\\n(?=\\d{3}\\r| +\\d+\\r)`, "gm"))].map(
      ([, handle]) => Number.parseInt(handle, 16),
    );
  const [seed, ...handles] = handlesUnder("(?: 5|105)");
  expect(new Set(handles).size).toBe(
    records.filter((record) => !/^(SECTION|END(SEC|TAB)|EOF)$/.test(record[0])).length,
  );
  expect(seed).toBeGreaterThan(Math.max(...handles));
  expect(handlesUnder(330).filter((owner) => owner !== 0 && !handles.includes(owner))).toEqual([]);
});

test("a line keeps its ends", () => {
  expect(entitiesOf(line([0.001, 0.002], [0.0345678, -0.004]))).toMatchObject([
    { 0: "LINE", 8: "hv", 10: 1, 20: 2, 30: 0, 11: 34.5678, 21: -4, 31: 0 },
  ]);
});

test.each([
  [10, 80, 10, 90],
  [90, -80, 10, 90],
  [30, 270, 30, 300],
  [30, -270, 120, 30],
  [-20, 50, 340, 30],
  [200, 1, 200, 201],
])("an arc from %d° through %d° runs anticlockwise from %d° to %d°", (from, by, first, last) => {
  expect(entitiesOf(turning(from, by))).toMatchObject([
    { 0: "ARC", ...ROUND, 50: expect.closeTo(first, 5), 51: expect.closeTo(last, 5) },
  ]);
});

test("an arc that closes is a circle", () => {
  expect(entitiesOf((t) => turning(40, 360)(t % 1))).toMatchObject([{ 0: "CIRCLE", ...ROUND }]);
});

test("an S whose middle lies on its chord is a spline that stays on it", () => {
  const points = [0.05, 0.052, 0.078, 0.08].map((y, k) => [k / 10, y]);
  const edges = [{ curve: spline(points), names: ["s"] }];
  expect(entitiesOf(edges[0].curve)).toMatchObject([{ 0: "SPLINE", 71: 3 }]);
  const { curves } = readDxf("a.dxf", Buffer.from(dxfOf(edges)));
  const inMetres = samplesOf(curves).map((point) => point.map((at) => at / 1000));
  expect([inMetres[0], inMetres.at(-1)]).toEqual([points[0], points[3]]);
  expect(strayingOf(inMetres, edges)).toBeLessThan(3e-7);
});

test.each([
  [[[]], ["outline"]],
  [
    [["高压"], ["接地"], ["Außen é-1"]],
    ["高压", "接地", "Außen é-1"],
  ],
  [
    [["a/b"], ["a:b"], ["a_b"]],
    ["a_b_2", "a_b_3", "a_b"],
  ],
  [
    [["HV"], ["hv"], ["Defpoints"], ["a\r\n0"]],
    ["HV", "hv_2", "Defpoints_2", "a__0"],
  ],
  [
    [
      ["foil", "foil[0]"],
      ["foil", "foil[1]"],
    ],
    ["foil", "foil"],
  ],
  [[["rim", "hv"]], ["rim", "hv"]],
])("curves named %j lie on the layers %j, which the table lists", (names, layers) => {
  const records = recordsOf(names.map((own, k) => ({ curve: line([0, k], [1, k]), names: own })));
  expect(records.filter((record) => record[0] === "LINE").map((record) => record[8])).toEqual(layers);
  expect(records.filter((record) => record[0] === "LAYER").map((record) => record[2])).toEqual([0, ...new Set(layers)]);
});
