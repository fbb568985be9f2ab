import { describe, expect, test } from "vitest";
import { outlineViewOf } from "../../../src/design/fields/outline-views.ts";
import { posesOf } from "../../../src/design/study/geometry/figures.ts";
import { unpackIntegers, unpackReals } from "../../../src/formats/run/fields.ts";
import { plates } from "../../support/drawings.mjs";
import { layersStudy } from "../../support/meshes.mjs";
import { near, rounded } from "../../support/reports.mjs";

const posed = (tree, overrides = []) => posesOf("s.json", JSON.stringify(tree), overrides);
const viewOf = (geometry) => outlineViewOf(posed(plates(geometry))[0]);
const path = (...numbers) => numbers.flatMap((x, k) => (k % 2 ? [] : [[x, numbers[k + 1]]]));
const marksOf = ({ marks }, wanted) =>
  marks.flatMap(({ kind, label, point }) =>
    kind === wanted
      ? [
          `${label} ${rounded(
            point.map((at) => 1e3 * at),
            4,
          )}`,
        ]
      : [],
  );

describe("a seam at the height h, with a foil up to w", () => {
  const geometry = {
    dimensions: { h: "30 mm", w: "60 mm" },
    curves: { seam: path(0, "h", 100, "h"), foil: path(0, 80, "w", 80) },
    regions: { gas: [50, 50], oil: [50, 10] },
  };
  const variables = {
    sigma: { path: "materials.gas.conductivity", min: 1, max: 2 },
    height: { path: "geometry.dimensions.h", min: "20 mm", max: "60 mm" },
  };
  const poses = posed(plates(geometry, { variables }));
  const view = outlineViewOf(poses[0]);

  test("is posed as drawn and at both ends of a dimension's range, even where it has faults", () => {
    expect(poses.map(({ label, figure }) => [label, figure.faults.length > 0])).toEqual([
      ["as drawn", false],
      ["h = 20 mm", false],
      ["h = 60 mm", true],
    ]);
    const { marks, faults } = outlineViewOf(poses[2]);
    expect([marks[0].kind, faults]).toEqual(["fault", poses[2].figure.faults.map(({ message }) => message)]);
  });

  test("has each dimension marked where it moves most, its open end noted, and its curves named on them", () => {
    expect([marksOf(view, "dimension"), marksOf(view, "note")]).toEqual([
      ["h = 30 mm 50,30", "w = 60 mm 60,80"],
      ["open end 60,80"],
    ]);
    expect(marksOf(view, "name")).toEqual(
      expect.arrayContaining([
        "gas 50,50",
        "oil 50,10",
        expect.stringMatching(/^seam (32|68),30$/),
        expect.stringMatching(/^sides (0|100),[4-7]\d/),
      ]),
    );
  });

  test("has each triangle in its own region", () => {
    const [xy, triangles] = [unpackReals(view.fill.coordinates), unpackIntegers(view.fill.triangles)];
    const names = Array.from(unpackIntegers(view.fill.regionOf), (region) => view.regions[region]);
    expect(names).toEqual(
      names.map((_, t) => ([0, 1, 2].some((k) => xy[2 * triangles[3 * t + k] + 1] > 0.0301) ? "gas" : "oil")),
    );
  });

  test("has no ends posed while it has faults as drawn, and --set keeps a length a length", () => {
    const [{ dimensions }, ...ends] = posed(plates(geometry, { variables }), ["geometry.dimensions.h=0.06"]);
    expect([dimensions[0].label, ends]).toEqual(["h = 60 mm", []]);
  });
});

test("two dimensions that move the same points are marked apart", () => {
  const geometry = { dimensions: { h: "30 mm", k: "10 mm" }, curves: { seam: path(0, "h + k", 100, "h + k") } };
  expect(posed(plates(geometry))[0].dimensions.map(({ point }) => point)).toEqual([
    near([0.05, 0.04]),
    near([0, 0.04]),
  ]);
});

test("a crossing and a face without a region are noted", () => {
  const curves = { a: path(10, 20, 30, 20), b: path(20, 10, 20, 30), ring: { centre: [70, 70], radius: 5 } };
  const notes = marksOf(viewOf({ curves }), "note").filter((note) => !note.startsWith("open"));
  expect(notes).toEqual(["crossing 20,20", expect.stringMatching(/^no region [67]\d\S*,[67]\d/)]);
});

test("what stands in a room gets a view of its own if it takes under a quarter of it", () => {
  const detailOf = (right) =>
    viewOf({
      curves: { box: path(10, 20, right, 20, right, 70, 10, 70, 10, 20) },
      regions: { gas: [3, 3], core: [30, 30] },
    }).detail;
  expect([detailOf(59).flat(), detailOf(61), viewOf().detail]).toEqual([
    near([0.01, 0.059, 0.02, 0.07]),
    undefined,
    undefined,
  ]);
});

test("a study without a drawing, or with no curve that can be read, has no poses", () => {
  const unread = plates({ curves: { hv: 1, ground: 1, sides: 1 } });
  expect([posed(layersStudy("a.msh")), posed(unread)]).toEqual([[], []]);
});
