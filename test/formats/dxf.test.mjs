import { expect, test } from "vitest";
import { arc, line } from "../../src/device/geometry/curve.ts";
import { dxfOf } from "../../src/formats/dxf.ts";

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
const entitiesOf = (curve, names = ["hv"]) => recordsOf([{ curve, names }]).slice(3, -2);

const CENTRE = [0.03, -0.02];
const turning = (from, by) => {
  const [start, sweep] = [from, by].map((degrees) => (degrees * Math.PI) / 180);
  return arc([CENTRE[0] + 0.01 * Math.cos(start), CENTRE[1] + 0.01 * Math.sin(start)], CENTRE, sweep);
};
const ROUND = { 8: "hv", 10: 30, 20: -20, 30: 0, 40: 10 };

test("a file is of release 12, in millimetres", () => {
  expect(recordsOf([])).toMatchObject([
    { 0: "SECTION", 2: "HEADER", 1: "AC1009", 9: "$INSUNITS", 70: 4 },
    { 0: "ENDSEC" },
    { 0: "SECTION", 2: "ENTITIES" },
    { 0: "ENDSEC" },
    { 0: "EOF" },
  ]);
});

test("a line keeps its ends", () => {
  expect(entitiesOf(line([0.001, 0.002], [0.0345678, -0.004]))).toEqual([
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
  expect(entitiesOf(turning(from, by))).toEqual([
    { 0: "ARC", ...ROUND, 50: expect.closeTo(first, 5), 51: expect.closeTo(last, 5) },
  ]);
});

test("an arc that closes is a circle", () => {
  expect(entitiesOf((t) => turning(40, 360)(t % 1))).toEqual([{ 0: "CIRCLE", ...ROUND }]);
});

test("any other curve is a polyline that stays on it and hardly turns", () => {
  const [head, ...vertices] = entitiesOf((t) => [0.01 * t, 0.01 * t * t]);
  expect([head[0], head[66], vertices.pop()[0]]).toEqual(["POLYLINE", 1, "SEQEND"]);
  expect([vertices[0], vertices.at(-1)]).toMatchObject([
    { 0: "VERTEX", 10: 0, 20: 0 },
    { 0: "VERTEX", 10: 10, 20: 10 },
  ]);
  for (const { 10: x, 20: y } of vertices) expect(y).toBeCloseTo((x * x) / 10, 6);
  const directions = vertices.map(({ 10: x }) => Math.atan(x / 5));
  expect(Math.max(...directions.slice(1).map((direction, i) => direction - directions[i]))).toBeLessThan(0.02);
});

test.each([
  [[], "outline"],
  [["Außen für é-1", "other"], "Au_en_fur_e-1"],
  [["x".repeat(40)], "x".repeat(31)],
])("a curve named %j is on the layer %s", (names, layer) => {
  expect(entitiesOf(line([0, 0], [1, 1]), names)[0][8]).toBe(layer);
});
