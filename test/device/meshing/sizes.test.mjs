import { describe, expect, test } from "vitest";
import { arc, line } from "../../../src/device/geometry/curve.ts";
import { firstSizes } from "../../../src/device/meshing/first-sizes.ts";
import { sizeFieldOf } from "../../../src/device/meshing/sizes.ts";

const [OUTSIDE, A, B] = [0, 1, 2];

/** Each path is [name, left face, right face, "x y, x y, …"], or has a centre and a radius in place of its points. */
function outlineOf(...paths) {
  const vertices = [];
  const vertexAt = (point) => {
    const known = vertices.findIndex((other) => String(other) === String(point));
    return known >= 0 ? known : vertices.push(point) - 1;
  };
  const edges = paths.flatMap(([name, left, right, course, radius]) => {
    const edge = (from, to, curve) => ({ ends: [from, to].map(vertexAt), curve, names: [name], faces: [left, right] });
    if (radius) {
      const start = [course[0] + radius, course[1]];
      return edge(start, start, arc(start, course, 2 * Math.PI));
    }
    const points = course.split(", ").map((pair) => pair.split(" ").map(Number));
    return points.slice(1).map((to, i) => edge(points[i], to, line(points[i], to)));
  });
  return { vertices, edges, faces: [[], ["a"], ["b"]] };
}

const NOTHING = { conductors: [], nonlinear: [], windows: {}, discs: {}, spots: [], refinement: 1 };

/** Sizes are asked for at stations along an edge, so between two of them they are up to 8% larger. */
function expectSize(outline, demands, point, wanted) {
  const share = sizeFieldOf(outline, { ...NOTHING, ...demands })(...point) / wanted;
  expect(share).toBeGreaterThan(0.995);
  expect(share).toBeLessThan(1.085);
}

// Every device is 1 across, so its largest elements are a twentieth of that.
const LARGEST = 0.05;
const WALLS = [
  ["floor", A, OUTSIDE, "0 0, 1 0"],
  ["walls", A, OUTSIDE, "1 0, 1 1, 0 1, 0 0"],
];

test.each([
  ["nothing", {}, [0.5, 0.5], LARGEST],
  ["nothing, in a corner of 90°", { conductors: ["floor"] }, [0, 0], LARGEST],
  ["a refinement", { refinement: 4 }, [0.5, 0.5], LARGEST / 4],
  ["a spot", { spots: [{ point: [0.3, 0.6], size: 0.001 }] }, [0.3, 0.6], 0.001],
  ["a spot, further off", { spots: [{ point: [0.3, 0.6], size: 0.001 }] }, [0.3, 0.5], 0.001 + 0.22 * 0.1],
  ["a window", { windows: { floor: 0.02 } }, [0.5, 0], 0.01],
  ["a window on another curve", { windows: { floor: 0.02 } }, [0.5, 1], LARGEST],
  ["a window that is too short to follow", { windows: { floor: 1e-4 } }, [0.5, 0], 1 / 1500],
  ["a field that is read on a flat curve", { windows: { floor: 0 } }, [0.5, 0], LARGEST],
])("a box with %s", (_, ...rest) => expectSize(outlineOf(...WALLS), ...rest));

describe("a circle of radius 0.05", () => {
  const outline = outlineOf(...WALLS, ["ring", B, A, [0.5, 0.5], 0.05]);
  test.each([
    ["an interface", {}, 0.15 * 0.05],
    ["a conductor", { conductors: ["ring"] }, 0.08 * 0.05],
    ["the edge of a conducting region", { conductors: ["b"] }, 0.08 * 0.05],
    ["a curve whose field is read", { windows: { ring: 0 } }, 0.028 * 0.05],
    ["the edge of a region with a disc", { discs: { a: 0.004 } }, 0.004],
    ["the edge of a region with a tiny disc", { discs: { a: 1e-4 } }, (0.15 * 0.05) / 3],
  ])("as %s", (_, demands, size) => expectSize(outline, demands, [0.45, 0.5], size));

  test("lets sizes grow more slowly if its field is read", () => {
    expectSize(outline, { conductors: ["ring"] }, [0.35, 0.5], 0.08 * 0.05 + 0.22 * 0.1);
    expectSize(outline, { windows: { ring: 0 } }, [0.35, 0.5], 0.028 * 0.05 + 0.09 * 0.1);
  });

  test("has the same turn in the first mesh of those that adapt", () => {
    const sizeAt = firstSizes(outline);
    expect(sizeAt(0.45, 0.5)).toSatisfy((size) => size > 0.07 * 0.05 && size < 0.17 * 0.05);
    expect(sizeAt(0.35, 0.5) - sizeAt(0.45, 0.5)).toBeCloseTo(0.5 * 0.1, 2);
    expect(sizeAt(0.1, 0.1)).toBeCloseTo(1 / 12, 9);
  });
});

test("a straight wire is resolved by its distance from the axis, and the axis itself is not", () => {
  const tube = (r) =>
    outlineOf(["wire", A, OUTSIDE, `${r} 1, ${r} 0`], ["walls", A, OUTSIDE, `${r} 0, 1 0, 1 1, ${r} 1`]);
  expectSize(tube(0.02), { conductors: ["wire"], radial: 0 }, [0.02, 0.5], 2 * 0.08 * 0.02);
  expectSize(tube(0.001), { conductors: ["wire"], radial: 0 }, [0.001, 0.5], (2 * 0.08) / 200);
  expectSize(tube(0.02), { conductors: ["wire"] }, [0.02, 0.5], LARGEST);
  expectSize(tube(0), { radial: 0 }, [0, 0.5], LARGEST);
});

describe("a layer", () => {
  const layered = (h) =>
    outlineOf(
      ["floor", B, OUTSIDE, `0 ${h}, 0 0, 1 0, 1 ${h}`],
      ["seam", A, B, `0 ${h}, 1 ${h}`],
      ["walls", A, OUTSIDE, `1 ${h}, 1 1, 0 1, 0 ${h}`],
    );

  test.each([
    ["a linear material", {}, 0.012 / 1.2],
    ["a nonlinear material", { nonlinear: ["b"] }, 0.012 / 2.5],
    ["a linear material beside a nonlinear one", { nonlinear: ["a"] }, 0.012 / 1.2],
    ["a material on which the field is read", { windows: { seam: 0 } }, 0.012 / 2.4],
    ["metal", { conductors: ["b"] }, LARGEST],
  ])("of %s has its elements across", (_, demands, size) => expectSize(layered(0.012), demands, [0.5, 0.012], size));

  test("is not resolved below a ten thousandth of the device", () => {
    const speck = outlineOf(...WALLS, ["speck", B, A, "0.5 0.5, 0.502 0.5, 0.502 0.50001, 0.5 0.50001, 0.5 0.5"]);
    expectSize(speck, {}, [0.501, 0.5], 1e-4);
  });

  test("makes a weak singularity where it meets a wall, and a strong one on a conductor", () => {
    expectSize(layered(0.5), {}, [0, 0.5], LARGEST / 4);
    expectSize(layered(0.5), { conductors: ["floor", "walls"] }, [0, 0.5], LARGEST / 24);
  });

  test("that narrows to nothing has sizes of a tenth of the distance from its tip", () => {
    const wedge = outlineOf(["wedge", A, OUTSIDE, "0 0, 1 0, 1 0.06, 0 0"]);
    expectSize(wedge, {}, [0.2, 0], 0.02);
    expectSize(wedge, {}, [0.01, 0], 1 / 200);
  });
});

describe("a singular point", () => {
  const foil = outlineOf(...WALLS, ["foil", A, A, "0.3 0.5, 0.7 0.5"]);
  test.each([
    ["alone", {}, LARGEST / 24],
    ["with a window on it", { windows: { foil: 0.04 } }, 0.02 / 24 / 4],
    ["with a disc beside it", { discs: { a: 0.01 } }, 0.01 / 24],
  ])("at the end of a foil, %s", (_, demands, size) =>
    expectSize(foil, { conductors: ["foil"], ...demands }, [0.3, 0.5], size),
  );

  test("at a corner that juts out is strong on a conductor, and weak elsewhere", () => {
    const step = outlineOf(
      ["step", A, OUTSIDE, "1 0.5, 0.5 0.5, 0.5 1"],
      ["walls", A, OUTSIDE, "0.5 1, 0 1, 0 0, 1 0, 1 0.5"],
    );
    expectSize(step, {}, [0.5, 0.5], LARGEST / 4);
    expectSize(step, { conductors: ["step"] }, [0.5, 0.5], LARGEST / 24);
  });

  test("lies where a conductor ends on a flat wall, and not where two parts of a wall meet", () => {
    const split = outlineOf(["pad", A, OUTSIDE, "0 0, 0.5 0"], ["rest", A, OUTSIDE, "0.5 0, 1 0"], WALLS[1]);
    expectSize(split, { conductors: ["pad"] }, [0.5, 0], LARGEST / 24);
    expectSize(split, {}, [0.5, 0], LARGEST);
  });

  test("is resolved against its distance from the next curve", () => {
    const close = outlineOf(...WALLS, ["foil", A, A, "0.5 0.01, 0.5 0.5"]);
    expect(sizeFieldOf(close, { ...NOTHING, conductors: ["foil"] })(0.5, 0.01)).toBeLessThanOrEqual(0.01 / 24);
  });
});

test("an edge is no shorter than its elements", () => {
  const notched = outlineOf(["floor", A, OUTSIDE, "0 0, 0.5 0, 0.504 0, 1 0"], WALLS[1]);
  expectSize(notched, {}, [0.502, 0], 0.004);
});
