import { expect, test } from "vitest";
import { times } from "../../../src/base/vectors.ts";
import { chainsOf } from "../../../src/device/geometry/chains.ts";
import { pointOf, signedArea } from "../../../src/device/geometry/mesh.ts";
import { splitInFour } from "../../../src/device/geometry/refine.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

/** A fan under a polygon of unit sides that turns left by these angles. Its hub is its last node. */
function fan(turns, { isSmooth = () => true, curves = [], hub = [0, 9] } = {}) {
  const xy = [0, 0, 1, 0];
  let heading = 0;
  for (const turn of turns) {
    heading += turn;
    xy.push(xy.at(-2) + Math.cos(heading), xy.at(-1) + Math.sin(heading));
  }
  const count = xy.length / 2;
  return {
    coordinates: Float64Array.of(...xy, ...hub),
    triangles: Int32Array.from(times(count - 1, (k) => [k, k + 1, count]).flat()),
    regions: new Map([["all", Int32Array.from(times(count - 1, (k) => k))]]),
    curves: new Map(curves.map((ends, k) => [`c${k}`, Int32Array.from(ends)])),
    smooth: Uint8Array.from(times(count + 1, (node) => node > 0 && node < count - 1 && isSmooth(node))),
  };
}
const NOWHERE = { isSmooth: () => false };

test.each([
  ["a smooth bend is whole", [0.2, 0.2, 0.2], {}, ["01234"]],
  ["a polygon is cut at each turn", [0.01, -0.01, 0.01], NOWHERE, ["01", "12", "23", "34"]],
  ["a polygon goes on where it is straight", [0, 0.3, 0], NOWHERE, ["012", "234"]],
  ["a turn of over one radian is a corner", [1.1], {}, ["01", "12"]],
  ["a lesser one with none beside it is not", [0.9], {}, ["012"]],
  ["a turn far sharper than both beside it is a corner", [0.1, -0.44, 0.05], {}, ["012", "234"]],
  ["but not one that is only sharper than one of them", [0.01, 0.42, 0.1], {}, ["01234"]],
  ["nor a slight one", [0, 0.025, 0], {}, ["01234"]],
  ["a line ends where a bend leaves it smoothly", [0, 0.1, 0.1], { isSmooth: (node) => node > 1 }, ["01", "1234"]],
  ["and where a bend joins it", [0.1, 0.1, 0], { isSmooth: (node) => node < 3 }, ["0123", "34"]],
  ["a line goes on up to a corner", [0, 0.5, 0], { isSmooth: (node) => node === 2 }, ["012", "234"]],
  ["a named curve has its own ends", [0, 0, 0], { curves: [[1, 2, 2, 3]] }, ["01", "123", "34"]],
])("%s", (_, turns, options, wanted) => {
  const chains = chainsOf(fan(turns, options)).filter((chain) => !chain.includes(turns.length + 2));
  expect(chains.map((chain) => chain.sort().join("")).sort()).toEqual(wanted);
});

test("an interface between regions and a curve within one are chains too", () => {
  const mesh = fan([0, 0], { curves: [[2, 4]] });
  mesh.regions.set("first", Int32Array.of(0));
  expect(chainsOf(mesh).map((chain) => chain.sort().join(""))).toEqual(expect.arrayContaining(["14", "24"]));
});

test("a split mesh has its groups in halves and quarters, and is smooth within its chains alone", () => {
  const whole = fan([0], { curves: [[0, 1, 1, 2]] });
  whole.regions.set("all", Int32Array.of(1, 0));
  const { coordinates, triangles, curves, regions, smooth } = splitInFour({ mesh: whole }).mesh;
  const along = Array.from(curves.get("c0"), (node) => coordinates[2 * node]);
  expect(times(4, (k) => pointOf(along, k).sort().join(" "))).toEqual(["0 0.5", "0.5 1", "1 1.5", "1.5 2"]);
  expect([...regions.get("all")]).toEqual([4, 5, 6, 7, 0, 1, 2, 3]);
  expect(times(8, (t) => signedArea(coordinates, triangles, t))).toEqual(times(8, () => 9 / 8));
  const within = [...smooth.keys()].filter((node) => smooth[node]).map((node) => String(pointOf(coordinates, node)));
  expect(within.sort()).toEqual(["0,4.5", "0.5,0", "1,0", "1,4.5", "1.5,0"]);
});

test("a new node on a bend has the weights of a cubic, in its place and in its velocity", () => {
  const mesh = fan([0.1, 0.1, 0.1, 0.1], { curves: [[0, 1, 1, 2, 2, 3, 3, 4, 4, 5]] });
  const cubic = (offset) => mesh.coordinates.map((_, k) => (k & 1 ? offset : (k >> 1) ** 3 + (k >> 1 === 5 ? 16 : 0)));
  const [fits, edgesAt] = [() => false, () => []];
  const split = splitInFour({
    mesh,
    fits,
    edgesAt,
    place: ({ by }) => cubic(by),
    velocity: (_, name) => cubic(name.length),
  });
  const middles = [...new Set(split.mesh.curves.get("c0"))].filter((node) => node > 6);
  // The last node is 16 off the cubic, and has the weights −1/16 and 5/16 on the last two sides.
  const wanted = near([0, 0, 0, -1, 5].flatMap((off, k) => [(k + 0.5) ** 3 + off, 3]));
  for (const nodal of [split.place({ by: 3 }), split.velocity({}, "abc")])
    expect(middles.flatMap((node) => pointOf(nodal, node))).toEqual(wanted);
  expect(split).toMatchObject({ fits, edgesAt });
});

test("a curve that would bulge across a sliver is kept as its chord", () => {
  const middleWith = (hub) => {
    const { coordinates, curves } = splitInFour({
      mesh: fan([-0.4, -0.4], { hub, curves: [[0, 1, 1, 2, 2, 3]] }),
    }).mesh;
    return pointOf(coordinates, curves.get("c0")[1]);
  };
  expect(middleWith([3, 9])[1]).toBeGreaterThan(0.04);
  expect(middleWith([3, 0.02])).toEqual([0.5, 0]);
});
