import { describe, expect, test } from "vitest";
import { studyFromText } from "../../../src/design/study/load.ts";
import {
  arcOn,
  blockOf,
  boxOn,
  circleOn,
  dxfText,
  figureOf,
  imported,
  insertOn,
  lineOn,
  loopOn,
  record,
  roundTrip,
  samplesOf,
  sloppySection,
} from "../../support/dxf.mjs";
import { refusalOf } from "../../support/refusal.mjs";

const WALL = boxOn("ground", 0, 0, 100, 100);
const COAX = [circleOn("hv", [80, 200], 30), circleOn("ground", [80, 200], 70)];
const of = (entities, told, rest) => imported(dxfText(entities, rest), told);
const path = (...numbers) => numbers.flatMap((x, k) => (k % 2 ? [] : [[x, numbers[k + 1]]]));

describe("shapes", () => {
  test("a layer is a curve, each face gets a region, and the study is valid", () => {
    const { study, text, said } = of([...COAX, record("TEXT")]);
    expect(study).toMatchObject({
      geometry: {
        unit: "mm",
        symmetry: "planar",
        curves: { hv: { centre: [80, 200], radius: 30 }, ground: { radius: 70 } },
      },
      materials: { region1: { relativePermittivity: 1 }, region2: { relativePermittivity: 1 } },
      electrodes: { hv: { dc: "100 kV" }, ground: { dc: "0 V" } },
    });
    expect(text).toMatch(/^# Left out: text \(1\)\.$.*region2: \{ relativePermittivity: 1 \} # CHECK/ms);
    expect(said).toMatch(/taken as planar/);
    expect(studyFromText("a.yaml", text).warnings).toEqual([]);
  });

  test("pieces on layer 0 get a name for each run between junctions", () => {
    const entities = [
      lineOn("0", [0, 0], [0, 9]),
      lineOn("0", [9, 9], [0, 9]),
      lineOn("0", [9, 9], [9, 0]),
      lineOn("0", [0, 0], [9, 0]),
      lineOn("0", [0, 0], [9, 9]),
      circleOn("c1", [2, 6], 1),
    ];
    expect(of(entities).curves).toEqual({
      c1: { centre: [2, 6], radius: 1 },
      c2: path(0, 0, 0, 9, 9, 9),
      c3: path(9, 9, 9, 0, 0, 0),
      c4: path(0, 0, 9, 9),
    });
    expect(Object.keys(of(COAX.map((entity) => entity.with(3, "all"))).curves)).toEqual(["all_1", "all_2"]);
  });

  test("arcs stay arcs, also as splines with weights, and half circles become quarters", () => {
    const quarter = record(
      "SPLINE",
      8,
      "hv",
      71,
      2,
      ...[0, 0, 0, 1, 1, 1].flatMap((knot) => [40, knot]),
      ...path(20, 0, 20, 20, 0, 20).flatMap(([x, y], k) => [10, x, 20, y, 41, k === 1 ? Math.SQRT1_2 : 1]),
    );
    const { curves } = of([
      WALL,
      quarter,
      loopOn("slot", [
        [40, 50, 1],
        [60, 50],
      ]),
    ]);
    expect(curves.hv).toEqual([[20, 0], { to: [0, 20], centre: [0, 0] }]);
    expect(curves.slot).toEqual([
      [40, 50],
      { to: [50, 40], centre: [50, 50] },
      { to: [60, 50], centre: [50, 50] },
      [40, 50],
    ]);
  });

  test("a circle in a stretched block is followed as an ellipse, to a millionth of the drawing", () => {
    const { study } = of(
      [WALL, insertOn("hv", "b", [50, 50], 41, 3, 42, -1)],
      {},
      { blocks: [blockOf("b", [0, 0], circleOn("0", [0, 0], 10))] },
    );
    const edges = figureOf(study.geometry).outline.edges.filter(({ names }) => names.includes("hv"));
    const errors = samplesOf(edges).map(([x, y]) => Math.abs(Math.hypot((x - 0.05) / 0.03, (y - 0.05) / 0.01) - 1));
    expect([errors.length, Math.max(...errors) < 1e-5]).toEqual([18, true]);
  });

  test("names stay text, and those that a study cannot have are changed with a word", () => {
    const layers = ["true", "1.10", "a: b # c", "高压", "constructor", "a\\U+000Ab", "axis", "region1"];
    const { curves, said, text } = of([WALL, ...layers.map((layer, k) => circleOn(layer, [10 + 10 * k, 50], 3))]);
    expect(Object.keys(curves)).toEqual([
      "ground",
      "true",
      "1.10",
      "a: b # c",
      "高压",
      "constructor_2",
      "a_b",
      "axis",
      "region1",
    ]);
    expect(said).toMatch(/The layer "constructor" is called "constructor_2"/);
    expect(Object.keys(studyFromText("a.yaml", text).data.materials)).not.toContain("region1");
  });
});

describe("units", () => {
  test.each([
    [1, undefined, "in", 30, /gives its unit as in\./],
    [2, undefined, "in", 360, /as feet, so its numbers are multiplied by 12/],
    [6, "mm", "mm", 30, /gives its unit as m, but is read in mm/],
    [0, "cm", "cm", 30, /^The device/],
  ])("the code %d with --unit %s is %s", (code, unit, symbol, radius, note) => {
    const { study, said } = of(COAX, { unit }, { header: [9, "$INSUNITS", 70, code] });
    expect(study.geometry).toMatchObject({ unit: symbol, curves: { hv: { radius } } });
    expect(said).toMatch(note);
  });
});

describe("the axis", () => {
  const half = (radius) => [
    [80 + radius, 0],
    { to: [80, radius], centre: [80, 0] },
    { to: [80 - radius, 0], centre: [80, 0] },
  ];

  test("one of two halves is cut away, and the axis closes the other", () => {
    const { study, said } = of([...COAX, lineOn("hv", [0, 200], [80, 200]), lineOn("axis", [80, 200], [160, 200])], {
      axis: "y = 200",
    });
    expect(study.geometry).toMatchObject({ symmetry: "axisymmetric", axis: "x" });
    expect(study.geometry.curves).toEqual({ hv: half(30), ground: half(70), axis: path(10, 0, 150, 0) });
    expect(said).toMatch(/half at y < 200 mirrors the other, and is cut away.*Lines on the axis are left out/s);
  });

  test("a lone half on the negative side is turned over, and its ends near the axis reach it", () => {
    const entities = [
      lineOn("0", [4.99, 0], [-45, 0]),
      lineOn("0", [-45, 0], [-45, 100]),
      lineOn("0", [-45, 100], [5.01, 100]),
    ];
    const { study, said } = of(entities, { axis: "x=5" });
    expect(study.geometry).toMatchObject({
      axis: "y",
      curves: { c1: path(0, 0, 50, 0, 50, 100, 0, 100), axis: path(0, 0, 0, 100) },
    });
    expect(said).toMatch(/overshoot the axis are cut off \(1\).*The longest move is 0.01 mm, at \(0, 0\)/s);
  });

  test("halves that differ, and a line just beside the axis, are told of", () => {
    expect(of([...COAX, circleOn("ring", [80, 150], 5)], { axis: "y=200" }).said).toMatch(
      /halves differ. That at y > 200 is kept/,
    );
    expect(of([...COAX, lineOn("0", [0, 200.004], [160, 200.004])], { axis: "y=200" }).said).toMatch(
      /beside the axis, at y = 200.004/,
    );
  });
});

describe("tidying", () => {
  test("ends that nearly meet go to where their curves cross, and the move is told", () => {
    const entities = [
      lineOn("a", [0, 0], [99.99, 0]),
      lineOn("a", [100, -0.02], [100, 100]),
      arcOn("a", [100, 0], 100, 90, 180),
      lineOn("b", [50, 0.015], [50, 86.6]),
    ];
    const { curves, said } = of(entities);
    expect(curves).toEqual({
      a: [...path(0, 0, 100, 0, 100, 100), { to: [0, 0], centre: [100, 0] }],
      b: path(50, 0, 50, 86.60254),
    });
    expect(said).toMatch(/moved to meet \(4\). The longest move is 0.02 mm, at \(100, 0\)/);
  });

  test("what is drawn twice is kept once, with the names of both", () => {
    const entities = [
      WALL,
      WALL,
      lineOn("0", [100, 0], [20, 0]),
      lineOn("lid", [30, 100], [60, 100]),
      lineOn("0", [5, 5], [5, 5]),
    ];
    const { curves, said } = of(entities);
    expect(curves).toEqual({ ground: path(0, 0, 100, 0, 100, 100, 0, 100, 0, 0), lid: path(60, 100, 30, 100) });
    expect(said).toMatch(/pieces of no length.*\(1\).*drawn once/s);
  });

  test("a thin layer and foils side by side stay as they are drawn", () => {
    const entities = [
      WALL,
      ...[50, 50.003].map((y) => lineOn("coat", [0, y], [100, y])),
      ...[0, 1].map((k) => lineOn("foils", [10 + 9 * k, 20 + 0.02 * k], [80, 20 + 0.02 * k])),
    ];
    const { curves, study, said } = of(entities);
    expect(curves).toMatchObject({
      coat: [path(0, 50, 100, 50), path(0, 50.003, 100, 50.003)],
      foils: [path(10, 20, 80, 20), path(19, 20.02, 80, 20.02)],
    });
    expect(Object.keys(study.materials)).toHaveLength(3);
    expect(said).toMatch(/open ends at \(10, 20\)/);
    expect(said).not.toMatch(/moved|drawn once/);
  });

  const facesAndEnds = (seed) => {
    const { entities, faces } = sloppySection(seed, 1e-4);
    const { outline, openEnds } = figureOf(of(entities, { axis: "y=0" }).study.geometry);
    return [outline.faces.length - 1 - faces, openEnds.length];
  };
  test.each([2, 19, 76])("the careless section %d has the faces that were meant, and only its foils end", (seed) => {
    expect(facesAndEnds(seed)).toEqual([0, 4]);
  });
  test("so have a hundred of them", { tags: "slow" }, () => {
    expect(Array.from({ length: 100 }, (_, seed) => facesAndEnds(seed))).toEqual(Array(100).fill([0, 4]));
  });
});

test("faces with no field between them are told of", () => {
  const { said } = of([circleOn("hv", [0, 0], 1), circleOn("ground", [5, 0], 1)]);
  expect(said).toMatch(/2 separate bodies.*No two curves could be electrodes/s);
});

const grid = Array.from({ length: 50 }, (_, k) => [
  lineOn("0", [k, -1], [k, 50]),
  lineOn("0", [-1, k], [50, k]),
]).flat();
test.each([
  [COAX, {}, [], /a.dxf: the drawing does not say its unit. Add --unit/],
  [COAX, { unit: "kV" }, [], /--unit: "kV" is not a unit of length/],
  [COAX, { axis: "z=1" }, undefined, /--axis: "z=1" is no line. Write x=0/],
  [[record("TEXT")], {}, undefined, /no lines, arcs or other curves. Left out: text \(1\)/],
  [[arcOn("0", [0, 0], 10, 0, 180)], {}, undefined, /enclose no face.*They end at \(10, 0\), \(-10, 0\).*--axis/],
  [[lineOn("0", [0, 0], [1, 0])], { axis: "y=0" }, undefined, /all of the drawing lies on the axis/],
  [[circleOn("0", [1e11, 0], 1)], {}, undefined, /Move it near to the origin/],
  [grid, {}, undefined, /more than 2000 crossings.*exploded hatching/],
])("a drawing that gives no study is refused with its cause (%#)", (entities, told, header, message) => {
  expect(refusalOf(() => of(entities, told, { header }))).toMatch(message);
});

describe("the way to DXF and back", () => {
  // A spline that crosses itself gains the face of its loop.
  const failures = (seeds) => seeds.map(roundTrip).filter(({ straying, gained }) => !(straying < 1e-5) || gained < 0);

  test("keeps fillets, and circles that touch, to 1e-5 of its size", () => {
    expect(failures([0, 38, 5])).toEqual([]);
  });

  test("keeps 500 of them", { tags: "slow", timeout: 600_000 }, () => {
    expect(failures(Array.from({ length: 500 }, (_, seed) => seed))).toEqual([]);
  });
});
