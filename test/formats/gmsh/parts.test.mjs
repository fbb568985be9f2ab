import { expect, test } from "vitest";
import { utf8Bytes } from "../../../src/base/bytes.ts";
import { crossingsOf } from "../../../src/formats/gmsh/curves.ts";
import { Names } from "../../../src/formats/gmsh/names.ts";
import { withoutRepeats } from "../../../src/formats/gmsh/repeats.ts";
import { Scanner } from "../../../src/formats/gmsh/scanner.ts";
import { meshFault } from "../../../src/formats/gmsh/soundness.ts";
import { refusalOf } from "../../support/refusal.mjs";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());
const integers = (...values) => Int32Array.from(values.flat());

test("a repeated triangle is kept once, and one with the same sum of nodes is no repeat", () => {
  const { triangles, regions } = withoutRepeats({
    coordinates: new Float64Array(12),
    triangles: integers(0, 3, 5, 5, 0, 3, 1, 2, 5, 3, 5, 0, 2, 5, 1),
    regions: new Map([
      ["a", integers(0, 1)],
      ["b", integers(4, 3)],
    ]),
  });
  expect([triangles, ...regions.values()].map((own) => [...own])).toEqual([[0, 3, 5, 1, 2, 5], [0], [1, 0]]);
});

test("a loose segment crosses at the middle of its part on a triangle, unless it only doubles a held side", () => {
  const crossings = (segment, held = []) =>
    crossingsOf({ coordinates: reals(0, 0, 4, 0, 0, 4), triangles: integers(0, 1, 2) }, segment, new Set(held));
  expect(crossings([-1, 1, 9, 1], [0, 1, 2])[0]).toEqual({ triangle: 0, point: near([1.5, 1], 4) });
  expect(
    [crossings([1, 0, 2, 0], [0, 1]), crossings([1, 0, 2, 0], [0]), crossings([4, 0, 6, 1])].map(
      ({ length }) => length > 0,
    ),
  ).toEqual([false, true, false]);
});

test("numbers are read in every spelling, and a bad one is named with its line", () => {
  const scanner = new Scanner("m.msh", utf8Bytes("-1.25 .5 3. -2e-3\n+4\n1.2.3 \n"));
  expect([0, 1, 2, 3, 4].map(() => scanner.real())).toEqual([-1.25, 0.5, 3, -0.002, 4]);
  expect(refusalOf(() => scanner.real())).toContain('m.msh:3: the file is damaged: "1.2.3"');
});

test("binary numbers follow the byte order of the file", () => {
  const scanner = new Scanner(
    "m.msh",
    Uint8Array.of(0, 0, 0, 1, 0, 0, 1, 2, 0, 0, 0, 0, 0, 0, 0, 7, 0xc0, 4, 0, 0, 0, 0, 0, 0),
  );
  scanner.startBinary(8);
  expect([scanner.integer(), scanner.size(), scanner.real()]).toEqual([258, 7, -2.5]);
});

test("two groups of one name are joined, but a name that is another's number is fatal", () => {
  const blocks = [1, 2, 3, 4].map((tag) => ({ dimension: 1, entity: tag, groups: [tag], nodes: [1, 2] }));
  const names = new Map([
    ["1 1", "hv"],
    ["1 2", "hv"],
    ["1 3", "4"],
    ["1 5", "empty"],
    ["2 6", "face"],
  ]);
  const flaws = new Names(
    {
      blocks,
      names,
      groupsOfEntity: new Map([
        ["1 9", [1]],
        ["2 9", [6]],
      ]),
    },
    false,
  ).flaws(1);
  expect(flaws.map(({ name, fatal }) => [name, fatal])).toEqual([
    ["hv", false],
    ["4", true],
    ["empty", true],
    ["hv", false],
  ]);
  expect(flaws[3].message).toContain('curve 9 of "hv"');
});

test("a flat element is named by its region and its centre, even if it is the first", () => {
  const mesh = {
    coordinates: reals(0, 0, 0.001, 0, 0.005, 0, 0, 0.003),
    triangles: integers(0, 1, 2, 0, 1, 3),
    regions: new Map([
      ["sound", integers(1)],
      ["flat", integers(0)],
    ]),
  };
  expect(meshFault(mesh)).toContain('in "flat" at (2, 0) mm is degenerate');
});
