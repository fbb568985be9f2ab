import { describe, expect, test } from "vitest";
import { dot, times } from "../../../src/base/vectors.ts";
import * as routines from "../../../src/numerics/kernels/routines.ts";
import { edgeBetween } from "../../../src/numerics/sparse/graph.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());
const integers = (...values) => Int32Array.from(values.flat());

const BY_NAME = { ...routines };

/** What a routine leaves in its first argument. */
function written(name, first, ...rest) {
  const target = reals(first);
  BY_NAME[name](target, ...rest);
  return [...target];
}

describe("vectors", () => {
  const [a, b, c] = [
    [1, -2, 3],
    [5, 7, -11],
    [100, 200, 300],
  ];

  test.each([
    ["rescale", [-2], [-200, -400, -600]],
    ["setSum", [2, a, 10, b], [52, 66, -104]],
    ["setSumOnto", [b, 2, a, 10, b], [57, 73, -115]],
    ["addProducts", [a, b], [105, 186, 267]],
    ["setProducts", [a, b], [5, -14, -33]],
    ["putAt", [[2, 0], b], [7, 200, 5]],
    ["addRunsAt", [[2, 0, 2], b, [1, 3], [2, 10]], [170, 200, 200]],
    ["takeMeans", [6, b, [0, 1, 2, 0, 0, 1, 2, 1, 1]], [2, 34, 6]],
    ["addToCorners", [6, [1, 10], [0, 1, 2, 2, 2, 1]], [102, 222, 342]],
  ])("%s works entry by entry, up to an odd end", (name, rest, wanted) => {
    expect(written(name, c, ...rest)).toEqual(wanted);
  });

  test.each([1, 2, 3, 4, 5, 6, 7])("a norm of %d entries sees each of them, and each NaN", (length) => {
    const ones = times(length, () => 1);
    for (const k of ones.keys()) {
      const [peaked, broken] = [ones.with(k, -4), ones.with(k, Number.NaN)];
      expect([
        routines.maxNorm(peaked),
        routines.maxNorm(broken),
        routines.innerProduct(peaked, ones.with(k, 2)),
      ]).toEqual([4, Number.NaN, length - 9]);
      expect(routines.normOfQuotients(peaked, ones.with(k, 2))).toBeCloseTo(Math.sqrt(length + 3), 12);
    }
  });

  test("an excess counts either sign, a bound only one, and a NaN always", () => {
    expect(
      [
        [-5, 1, 9],
        [0, Number.NaN, 0],
      ].map((values) => routines.excessOver(values, 2, [1, 2, 3])),
    ).toEqual([6, Number.NaN]);
    expect(
      [
        [-5, 4],
        [0, 4.1],
        [Number.NaN, 0],
      ].map((values) => routines.exceedsAnywhere(values, 2, [1, 2])),
    ).toEqual([0, 1, 1]);
  });

  test("a negative index passes through a table, and gathers nothing", () => {
    const { members, places } = routines.compacted([7, 2, 7, 4]);
    const results = [
      routines.lookUp(b, [2, -1, 0]),
      routines.gathered(b, [2, -1, 0]),
      routines.inverse([1, 2, 0]),
      members,
      places,
    ];
    expect(results.map(String)).toEqual(["-11,-1,5", "-11,0,5", "2,0,1", "2,4,7", "2,0,2,1"]);
    expect(routines.spanOfIndices([5, 3, 8, 4])).toEqual({ first: 3, end: 9 });
  });

  test("nodes are numbered at their first use, and rank higher once they are shared", () => {
    const [numberOf, ranks] = [new Int32Array(5).fill(-1), new Uint8Array(5)];
    const counts = [
      [[3, 1, 3], 0, 0],
      [[1, 4], 2, 0],
      [[0], 3, 2],
      [[0], 4, 0],
    ].map((rest) => routines.numberNodes(numberOf, ranks, ...rest));
    expect([counts, numberOf, ranks].map(String)).toEqual(["2,3,4,4", "3,1,-1,0,2", "0,1,0,2,0"]);
    const xy = new Float64Array(4);
    expect([routines.placeNodes(xy, [1, 2, 3, 9, 9, 99, 4, 5, 7], [1, -1, 0], 10), ...xy]).toEqual([
      40, 40, 50, 10, 20,
    ]);
  });

  test("a claim names the rival that it displaces, but not itself", () => {
    const owners = integers(-1, 0, 2, -1);
    expect([routines.claim(owners, [0, 2], 2), routines.claim(owners, [1, 2], 2), ...owners]).toEqual([
      -1, 0, 2, 2, 2, -1,
    ]);
  });
});

describe("graphs", () => {
  const edgesOf = (graph) => routines.renumberedEnds(graph, routines.counting(0, graph.size)).join("");
  const graph = routines.graphOf(4, [3, 0, 1, 0, 0, 3, 2, 2, 1, 4, 3, 1], 2);

  test("have each edge once and in order, without loops and outsiders", () => {
    expect([edgesOf(graph), routines.renumberedEnds(graph, [7, -1, 5, 6]).join("")]).toEqual(["010313", "76"]);
    expect([edgeBetween(graph, 3, 0), edgeBetween(graph, 1, 3), edgeBetween(graph, 0, 2)]).toEqual([1, 2, -1]);
    expect([...routines.edgesOfSides(graph, [3, 0, 1, 1, 1, 0])]).toEqual([1, 0, 2, 3, 0, 0]);
  });

  test("unite, and find their own edges in the union", () => {
    const both = routines.union(graph, routines.graphOf(4, [0, 2, 0, 3, 2, 3], 2));
    expect([edgesOf(both), [...routines.positionsIn(both, graph)]]).toEqual(["0102031323", [0, 2, 3]]);
  });

  test("sum the sizes of their weights, and name each part by its lowest vertex", () => {
    expect([...routines.weightsAtVertices(graph, [1, -10, 100])]).toEqual([11, 101, 0, 110]);
    expect([...routines.connectedParts(8, [7, 6, 5, 4, 3, 3, 5, 5, 4, 3, 3, 1, 2, 2, 0], 3)]).toEqual([
      0, 1, 0, 1, 1, 1, 1, 1,
    ]);
  });
});

describe("triangles", () => {
  // Of the areas 4 and 8, with their centres at (7/3, 11/3) and (13/3, 14/3).
  const [xy, corners] = [reals(1, 3, 5, 3, 1, 5, 7, 6), integers(0, 1, 2, 1, 3, 2)];

  test.each([
    [-1, 1, 1],
    [0, 7 / 3, 13 / 3],
    [1, 11 / 3, 14 / 3],
  ])("about the axis %d have Pappus's volumes", (radial, ...radii) => {
    const [volumes, slopes] = [new Float64Array(2), new Float64Array(8)];
    expect(routines.measureTriangles(xy, corners, radial, 10, volumes, slopes)).toBe(-1);
    expect([...volumes, ...slopes]).toEqual(
      near([40 * radii[0], 80 * radii[1], 0.25, 0, 0, 0.5, 0.125, 0.25, -0.1875, 0.125]),
    );
    // A network's energy in a uniform field of 5 is that of the volume.
    const { graph, weights } = routines.regionNetwork(xy, corners, [0, 1, 2, 3], radial, 10, 0).network;
    const ends = routines.renumberedEnds(graph, [0, 1, 2, 3]).map((node) => 3 * xy[2 * node] - 4 * xy[2 * node + 1]);
    expect(
      dot(
        times(5, (edge) => (ends[2 * edge] - ends[2 * edge + 1]) ** 2),
        weights,
      ),
    ).toBeCloseTo(25 * (volumes[0] + volumes[1]), 8);
  });

  test("that are folded or at a negative radius are found, even if both", () => {
    const measured = (places, own) =>
      routines.measureTriangles(places, own, 0, 1, new Float64Array(2), new Float64Array(8));
    const [turned, mirrored] = [integers(0, 1, 2, 1, 2, 3), xy.map((at) => -at)];
    expect([measured(xy, turned), measured(mirrored, corners), measured(mirrored, integers(0, 2, 1, 1, 2, 3))]).toEqual(
      [1, 0, 0],
    );
  });

  test("have the steepness of a plane, and means by area that skip NaN and other regions", () => {
    expect([
      ...routines.steepnessOf(
        xy,
        corners,
        times(4, (node) => 3 * xy[2 * node] - 4 * xy[2 * node + 1]),
      ),
    ]).toEqual(near([5, 5]));
    expect([...routines.meansAtNodes(xy, corners, [3, 6])]).toEqual([3, 5, 5, 6]);
    expect([...routines.meansAtNodes(xy, corners, [Number.NaN, 6])]).toEqual([Number.NaN, 6, 6, 6]);
    expect(
      [
        [0, 0],
        [1, 0],
      ].map((regions) => routines.meansAtCorners(xy, corners, [3, 6], regions).join("")),
    ).toEqual(["355565", "333666"]);
  });

  test("are found at a point, on their rim within rounding, and by their boxes", () => {
    const points = [
      [3, 3.9999999],
      [3, 4.0000001],
      [7, 6],
      [1 - 1e-6, 4],
      [1 - 1e-5, 4],
    ];
    expect(points.map((point) => routines.triangleAt(xy, corners, ...point))).toEqual([0, 1, 1, 0, -1]);
    const squares = [
      [6, 4, 0.9],
      [6, 4, 1.1],
      [2, 6.5, 1],
      [0, 4, 0.9],
      [2, 2, 0.9],
    ];
    expect(squares.map((square) => routines.trianglesNear(xy, corners, ...square).join())).toEqual([
      "1",
      "0,1",
      "1",
      "",
      "",
    ]);
  });
});

describe("a raster", () => {
  const valuesOf = ({ bits }) => [...new Float32Array(bits.buffer, bits.byteOffset, bits.length)];

  test("has a plane's value at each pixel's centre, is cut at its own edges, and is NaN elsewhere", () => {
    const pixels = [-4, -2, 9, -2, -4, 11];
    const plane = (x, y) => 2 * x + 16 * y;
    const raster = routines.rasterize(7, 3, pixels, [0, 1, 2], [plane(-4, 11), plane(-4, -2), plane(9, -2)], [1, 2, 0]);
    const wanted = times(21, (k) =>
      (k % 7) + Math.floor(k / 7) > 6 ? Number.NaN : plane((k % 7) + 0.5, Math.floor(k / 7) + 0.5),
    );
    expect([valuesOf(raster), [...raster.extent], [...raster.sample]]).toEqual([wanted, [9, 49], [9]]);
  });

  test("has one value for each triangle without a seam, whichever way they run", () => {
    const raster = routines.rasterize(4, 2, [1, 0, 4, 0, 4, 2, 1, 2], [0, 1, 2, 0, 3, 2], [-5, 7], []);
    expect([valuesOf(raster), [...raster.extent], [...raster.sample]]).toEqual([
      [Number.NaN, 7, -5, -5, Number.NaN, 7, 7, -5],
      [-5, 7],
      [],
    ]);
  });

  test("takes the nearest colour, the outer ones beyond its range, and the spare one for NaN", () => {
    const bits = new Int32Array(Float32Array.of(-9, 2, 2.9, 3.1, 5.1, 6, 99, Number.NaN).buffer);
    routines.shade(bits, [10, 11, 12, 13], 2, 6);
    expect([...bits]).toEqual([10, 10, 10, 11, 12, 12, 12, 13]);
  });
});

test("rows are read while they have their heading and whole numbers where these belong, up to the most", () => {
  const form = { width: 3, wholes: 2, heading: [7], from: 2, to: 3 };
  const keptOf = (last, most = 9) => [
    ...routines.readRows(Buffer.from(`1 7 2.5\r\n2\t7 -3\n${last}`), form, most).kept,
  ];
  expect(["3 8 1\n", "3.5 7 1\n", "3 7 -\n", "3 7 1", `3 7 .${"1".repeat(23)}\n`].map((last) => keptOf(last))).toEqual(
    times(5, () => [2.5, -3]),
  );
  expect([keptOf("3 7 1\n"), keptOf("3 7 1\n", 1)]).toEqual([[2.5, -3, 1], [2.5]]);
});

describe("a flux term", () => {
  // One element, on which the vector has the gradient (7, 1), the field is (3, 4), and the tangent is 2 I + E Eᵀ / 2.
  const elements = { dofs: [2, 0, 1], slopes: [1, -2, 2, 1], fieldX: [3], fieldY: [4] };
  const [tangent, vector] = [{ secant: [2], bend: [0.5] }, [11, 13, 10]];

  test("applies its tangent, and bounds its diagonal without a softening part", () => {
    // The flux is (14, 2) + 12.5 · (3, 4) = (51.5, 52).
    const nodal = reals(1, 1, 1);
    routines.applyTangent(elements, tangent, vector, nodal);
    expect([...nodal]).toEqual([1 - 52.5, 1 + 155, 1 - 102.5]);
    for (const [bend, stiffest] of [
      [0.5, 14.5],
      [-0.01, 2],
    ]) {
      routines.addDiagonalBound({ ...elements, slopes: [1, -2, 2, 3] }, { ...tangent, bend: [bend] }, 2, nodal.fill(1));
      expect([...nodal]).toEqual([5, 13, 10].map((square) => 1 + 2 * stiffest * square));
    }
  });

  test.each([
    [[], 0],
    [[3], 3],
  ])("with the weights %j has the stress of differences", (weights, weight) => {
    // The secant is a function of the field's square, with the slope bend / 2.
    const pairing = (xx, xy, yy) => {
      const stretched = ([x, y]) => [x + xx * x + xy * y, y + xy * x + yy * y];
      const [field, other] = [
        [3, 4],
        [7 + 3 * weight, 1 + 4 * weight],
      ].map(stretched);
      return (2 + (dot(field, field) - 25) / 4) * dot(field, other);
    };
    const slopes = [
      [1, 0, 0],
      [0, 0.5, 0],
      [0, 0, 1],
    ].map(
      (strain) =>
        (pairing(...strain.map((part) => 1e-6 * part)) - pairing(...strain.map((part) => -1e-6 * part))) / 2e-6,
    );
    expect(written("addStress", [1, 1, 1], elements, tangent, vector, weights)).toEqual(
      near(
        slopes.map((slope) => 1 + slope),
        4,
      ),
    );
  });

  test.each([
    ["takeLosses", [[2], [5]], 50],
    ["takeLossSlopes", [tangent, [5], []], 16.5],
    ["takeLossSlopes", [tangent, [5], [3]], 49.5],
    ["takeByTemperature", [10, [2], [3], [], []], 420],
    ["takeByTemperature", [10, [2], [3], [4], [5]], 1020],
    ["takeTangentFactors", [tangent, [4], [16]], -(2 * 4 + (2 + 0.5 * 16) * 12) / 16],
    ["takeTangentFactors", [tangent, [0], [0]], -2],
  ])("has %s of %j as %d", (name, rest, wanted) => expect(written(name, [7], ...rest)).toEqual([wanted]));

  test("pairs with its flux, and adds its sides to their edges", () => {
    const total = reals(100);
    expect([
      written("pairWithFlux", [7], total, [2], [], []),
      written("pairWithFlux", [7], total, [2], [3], [5]),
      [...total],
    ]).toEqual([[14], [164], [278]]);
    expect(written("addSides", [1, 1, 1], 5, [7, 5, 6], 2, [10], [20], [30])).toEqual([41, 61, 21]);
  });

  test("predicts a flux along the new field by its tangent, but no less than a hundredth of the old", () => {
    const predicted = (x, y) =>
      written(
        "predictFluxes",
        [0],
        tangent,
        { ...elements, field: [5] },
        { fieldX: [x], fieldY: [y], field: [Math.hypot(x, y)] },
      )[0];
    // At (0, 10) the flux is (6, 8) + (−6, 12) + 7.5 · (3, 4).
    expect([predicted(6, 8), predicted(0, 10), predicted(1.5, 2)]).toEqual(near([10 + 14.5 * 5, 50, 0.1]));
    const y = reals(8, 0);
    expect([written("shrinkField", [6, 0], y, [5, 0], [10, 0]), [...y]]).toEqual([
      [3, 0],
      [4, 0],
    ]);
  });

  test("overshoots from 1.35 times its aim on, and without end if it has overflowed", () => {
    const overshoots = (secant, aims) => {
      const open = new Int32Array(aims.length + 1);
      return [
        routines.findOvershoots(
          open,
          secant,
          aims.map(() => 2),
          aims,
        ),
        ...open.subarray(0, open.indexOf(-1)),
      ];
    };
    expect([
      overshoots([1.34, 3, 1.36, 9], [2, 2, 2, 0]),
      overshoots([0.1], [2]),
      overshoots([1, Number.NaN], [2, 2]),
    ]).toEqual([[3, 1, 2], [1], [Infinity, 1]]);
  });

  test("meets the aim of a power law in one step, and halves its bracket if the step would leave it", () => {
    // The flux is the cube of the field, which is 2.
    const aims = [1, 27, 7, 9, 1, 27];
    const all = (value) => reals(aims.map(() => value));
    const [open, field, low, high] = [integers(0, 1, 2, 3, 4, 5, -1), all(2), all(0).with(4, 1.5), all(9).with(5, 2.5)];
    routines.approachAims(open, field, low, high, { secant: all(4), bend: all(2) }, aims);
    expect([...field]).toEqual(near([1, 3, 2, 2, 1.75, 2.25]));
    expect([open.subarray(0, 5), low, high].map(String)).toEqual(["0,1,4,5,-1", "0,2,0,0,1.5,2", "2,9,9,9,2,2.5"]);
  });
});
