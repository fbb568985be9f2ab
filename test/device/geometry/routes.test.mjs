import { expect, test } from "vitest";
import { times } from "../../../src/base/vectors.ts";
import { curvePieces, isClosed, outlineOf } from "../../../src/device/geometry/paths.ts";
import { endOf, longestOf, routesOf } from "../../../src/device/geometry/routes.ts";

const STAR = [
  Float64Array.of(0, 0, 1, 0, 0, 2, -4, 0, -4, 8),
  [
    [0, 1],
    [0, 2],
    [0, 3],
    [3, 4],
  ],
];
const described = (legs) =>
  legs.map((leg) =>
    `${leg.branch.nodes.join("")} ${leg.offset}–${endOf(leg)} ${leg.returns ? "returns" : (leg.ending ?? "")}`.trim(),
  );

test("a route is whole from dead end to dead end, and open if it could have begun further back", () => {
  const routes = routesOf(...STAR, 99);
  expect(described(routes[1]).sort()).toEqual(["02 1–3 whole", "03 1–5", "10 0–1", "34 5–13 whole"]);
  expect(described(routes[4])).toEqual(["03 0–4", "34 4–12 open"]);
  expect(endOf(longestOf(routes))).toBe(14);
});

test("a route goes on while it is within reach of its first branch's end", () => {
  expect([3.9, 4].map((reach) => routesOf(...STAR, reach)[1].length)).toEqual([3, 4]);
});

test("a route round a loop returns to its first branch once, which adds nothing to the longest", () => {
  const routes = routesOf(Float64Array.of(0, 0, 3, 0, 3, 4), [[0, 1, 2, 0]], 99);
  expect(routes.map(described)).toEqual([
    ["0120 0–12", "0120 12–24 returns"],
    ["0210 0–12", "0210 12–24 returns"],
  ]);
  expect(endOf(longestOf(routes))).toBe(12);
});

test("among many loops only the 64 shortest routes go on into a branch, and the others end as merged", () => {
  // Seven beads in a row, each with a straight way of 2 and a detour that is longer by 2^k / 100.
  const xy = times(10, (k) => [2 * k, 0]).flat();
  const piece = [
    [0, 1],
    [8, 9],
  ];
  for (let k = 0; k < 7; k++) {
    piece.push([k + 1, k + 2], [k + 1, xy.length / 2, k + 2]);
    xy.push(2 * k + 3, Math.sqrt((1 + 2 ** k / 200) ** 2 - 1));
  }
  const [legs] = routesOf(Float64Array.from(xy), piece, 14.7);
  const offsets = legs.filter(({ branch }) => branch.path === 1).map(({ offset }) => offset);
  expect(offsets).toEqual(times(64, (k) => expect.closeTo(16 + k / 100, 9)));
  expect(legs.some(({ ending, branch }) => ending === "merged" && branch.nodes.at(-1) === 8)).toBe(true);
});

test("paths that meet at junctions are one piece, however far apart its ends are", () => {
  const ends = Int32Array.of(0, 2, 1, 2, 2, 3, 3, 4, 3, 5, 6, 7, 7, 8, 8, 6);
  const pieces = curvePieces({ coordinates: new Float64Array(18), curves: new Map([["c", ends]]) }, "c");
  expect(pieces.map((paths) => paths.map(isClosed))).toEqual([[false, false, false, false, false], [true]]);
});

test("an outline has the outer sides, and the inner ones between different labels", () => {
  const sides = (labels) => outlineOf(4, Int32Array.of(0, 1, 2, 2, 1, 3), labels).join("");
  expect([undefined, [4, 4], [4, 5]].map(sides)).toEqual(["01021323", "01021323", "0102121323"]);
});
