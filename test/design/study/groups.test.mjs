// How a study's names meet a mesh's groups.
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { checkAssignment } from "../../../src/design/study/assignment.ts";
import { readDrawing } from "../../../src/design/study/geometry/drawing.ts";
import { checkUsedGroups } from "../../../src/design/study/geometry/used-groups.ts";
import { studyFromText } from "../../../src/design/study/load.ts";
import { Place } from "../../../src/design/study/schema/place.ts";
import { meshStarter, templateStarter } from "../../../src/design/study/starter.ts";
import { plates } from "../../support/drawings.mjs";
import { refusalOf } from "../../support/refusal.mjs";
import { layersWith } from "../made-up.mjs";

/** A row of four unit squares. A region lists its squares, and a curve the x of its upright sides. */
function rowOf(regions, curves) {
  const mapOf = (groups, members) =>
    new Map(Object.entries(groups).map(([name, own]) => [name, Int32Array.from(own.flatMap(members))]));
  return {
    coordinates: Float64Array.from([0, 1, 2, 3, 4].flatMap((x) => [x, 0, x, 1])),
    triangles: Int32Array.from([0, 2, 4, 6].flatMap((n) => [n, n + 2, n + 3, n, n + 3, n + 1])),
    regions: mapOf(regions, (k) => [2 * k, 2 * k + 1]),
    curves: mapOf(curves, (x) => [2 * x, 2 * x + 1]),
  };
}
function findingsOf(check, data, mesh) {
  const root = new Place();
  const answer = check({ data, root }, mesh);
  const [errors, warnings] = [root.findings.errors, root.findings.warnings].map((own) =>
    own.map(({ path, message }) => `${path.join(".")}: ${message}`),
  );
  return { answer, errors, warnings };
}
const starting = (...texts) => texts.map((text) => expect.stringMatching(new RegExp(`^${text}`)));
const [ON, OFF, FLOATING] = [{ dc: 1 }, { dc: 0 }, { floating: true }];

test.each([
  [
    "an umbrella group",
    { all: [0, 1, 2, 3], a: [0, 1, 2], b: [3] },
    "a",
    { x0: ON },
    ['materials: the region "b" has no material'],
  ],
  ["a misspelt region", { oil: [0, 1, 2, 3] }, "oyl", { x0: ON }, ['materials.oyl: the mesh has no region "oyl"']],
  [
    "a bare region with a curve's name",
    { a: [0, 1, 2], x4: [3] },
    "a",
    { x4: ON },
    ["materials: .* rename it in Gmsh"],
  ],
  [
    "two materials on one element",
    { a: [0, 1, 2], b: [2, 3] },
    "a b",
    { x0: ON },
    ['materials.b: .* the material "a". Keep one of the two$'],
  ],
  [
    "a material on an electrode",
    { a: [0, 1, 2], b: [3] },
    "a b",
    { b: ON },
    ["electrodes.b: .*, or leave the material its thermal constants alone"],
  ],
  [
    "an electrode behind another",
    { a: [0, 1, 2], b: [3] },
    "a",
    { b: ON, x4: ON },
    ["electrodes.x4: touches no material"],
  ],
  [
    "two floating electrodes that touch",
    { a: [0, 1, 2], b: [3] },
    "a",
    { x0: ON, b: FLOATING, x3: FLOATING },
    ['electrodes.x3: shares the node at \\(3000, 0\\) mm with "b"'],
  ],
  ["a part that only a floating electrode ties", { a: [0], m: [1], b: [2, 3] }, "a b", { x0: ON, m: FLOATING }, []],
  [
    "a part that only floats",
    { a: [0], b: [2, 3] },
    "a b",
    { x0: ON, x4: FLOATING },
    ["materials.b: the part at \\(2666.67, 333.333\\) mm reaches no electrode"],
  ],
  ["two parts with a voltage each", { a: [0], b: [2, 3] }, "a b", { x0: ON, x4: OFF }, []],
])("of %s, what is at fault is named once", (_, regions, materials, electrodes, faults) => {
  const data = {
    materials: Object.fromEntries(materials.split(" ").map((name) => [name, { conductivity: 1 }])),
    electrodes,
  };
  expect(findingsOf(checkAssignment, data, rowOf(regions, { x0: [0], x3: [3], x4: [4] })).errors).toEqual(
    starting(...faults),
  );
});

describe("a flaw of a group", () => {
  const mesh = rowOf({ a: [0, 1], b: [2], both: [3] }, { c: [0], both: [4] });
  const flawsOf = (fatal) =>
    [1, 2].flatMap((dimension) =>
      ["a", "b", "c", "both"].map((name) => ({ dimension, name, fatal, message: `${dimension}${name}` })),
    );
  const used = (data, flaws, loose = new Map()) =>
    findingsOf(checkUsedGroups, { geometry: {}, ...data }, { mesh, flaws, loose });

  test.each([
    [{}, []],
    [
      { materials: { a: {} }, electrodes: { b: {}, c: {} } },
      ["materials.a: 2a", "electrodes.b: 2b", "electrodes.c: 1c"],
    ],
    [
      { heat: { boundaries: { b: {} } }, cases: { k: { heat: { boundaries: { c: {} } } } } },
      ["heat.boundaries.b: 2b", "cases.k.heat.boundaries.c: 1c"],
    ],
    [
      { geometry: { shapes: { s: { move: ["b"] }, t: { stretch: ["c"] } } } },
      ["geometry.shapes.s.move: 2b", "geometry.shapes.t.stretch: 1c"],
    ],
    [{ quantities: { q: { type: "maxSurfaceField", curve: "c" } } }, ["quantities.q.curve: 1c"]],
  ])("is told at each key that uses the group (%#)", (data, findings) => {
    expect(used(data, flawsOf(true))).toEqual({ answer: findings.length === 0, errors: findings, warnings: [] });
    expect(used(data, flawsOf(false))).toEqual({ answer: true, errors: [], warnings: findings });
  });

  test("of a name that is also a region's is the curve's, with a warning unless a material takes the region", () => {
    expect(used({ electrodes: { both: {} } }, flawsOf(true))).toMatchObject({
      errors: ["electrodes.both: 1both"],
      warnings: starting("electrodes.both: .* the curve is taken"),
    });
    expect(used({ materials: { both: {} }, electrodes: { both: {} } }, []).warnings).toEqual([]);
  });

  test("is a loose part that crosses a material, or a curve that has no other part", () => {
    const errorsOf = (name, x) =>
      used({ materials: { a: {} }, electrodes: { [name]: {} } }, [], new Map([[name, [x, 0.2, x + 0.2, 0.4]]])).errors;
    expect([errorsOf("c", 0.5), errorsOf("c", 2.5), errorsOf("d", 2.5)]).toEqual([
      starting('electrodes.c: the curve "c" is not embedded'),
      [],
      starting('electrodes.d: the curve "d" at \\(2500, 200\\) mm lies outside the materials'),
    ]);
  });
});

test("a new study gives no material to an umbrella group or a conductor, and without a grading layer varies a permittivity", () => {
  const mesh = rowOf({ all: [0, 1, 2, 3], conductor: [0], oil: [1, 2], paper: [3] }, { rim: [2], screen: [4] });
  const { materials, electrodes, quantities, variables } = parse(meshStarter("s.json", "m.msh", "m", mesh));
  expect([materials, electrodes].map(Object.keys)).toEqual([
    ["paper", "oil"],
    ["conductor", "screen"],
  ]);
  expect([quantities.peakField, variables.permittivity.path]).toEqual([
    { type: "maxField", region: "paper", radius: "20 mm" },
    "materials.paper.relativePermittivity",
  ]);
});

const load = (tree) => studyFromText("s.json", JSON.stringify(tree));

test("the joint to start from loads without a warning, with each variable inside its bounds", () => {
  const { warnings, variables } = studyFromText("s.yaml", templateStarter("s.json"), ["geometry.refinement=0.25"]);
  expect([warnings, variables.map(({ min, start, max }) => min < start && start < max)]).toEqual([
    [],
    [true, true, true],
  ]);
});

test("a face without a region is doubted unless electrodes enclose it", () => {
  const warningsOf = (more) =>
    load(
      plates(
        {
          curves: {
            ring: [
              [40, 40],
              [60, 40],
              [50, 60],
              [40, 40],
            ],
          },
        },
        { electrodes: { hv: ON, ground: OFF, ...more } },
      ),
    ).warnings;
  expect([warningsOf({}), warningsOf({ ring: FLOATING })]).toEqual([
    [expect.stringContaining("is not enclosed by electrodes")],
    [],
  ]);
});

test("a drawing of over 2000 steps is refused, in which a circle counts twice", () => {
  const errorsOf = (...more) => {
    const place = new Place();
    readDrawing({ curves: { many: [...Array(1000).fill({ centre: [5, 5], radius: 1 }), ...more] } }, place);
    return place.findings.errors.map(({ message }) => message);
  };
  expect([errorsOf(), errorsOf([0, 1].map((x) => [x, 0]))]).toEqual([[], starting("has more than 2000 steps")]);
});

test("a uniform temperature beside a radial one is doubted, and so are garbled letters", () => {
  const material = { conductivity: 1, relativePermittivity: 2, thermal: { law: "exponential", coefficient: 0.01 } };
  const warningsOf = (uniform, title) =>
    layersWith({
      title,
      geometry: { mesh: "layers.msh", unit: "m", symmetry: "axisymmetric" },
      materials: { upper: material, lower: material },
      temperature: { uniform, radial: { innerRadius: 0.1, outerRadius: 1, inner: 330, outer: 300 } },
    }).warnings;
  expect([warningsOf(), warningsOf(300), warningsOf(undefined, "Ìóôòà êàáåëÿ")]).toEqual([
    [],
    ...["no effect beside radial", "look garbled"].map((words) => [expect.stringContaining(words)]),
  ]);
});

test("a refusal ends with the warnings, which may explain it", () => {
  const lines = refusalOf(() => layersWith({ temperature: 300, minimize: { none: 1 } })).split("\n");
  expect(lines).toEqual(
    starting("layers.json:1: minimize.none: ", "Warning: layers.json:1: temperature: has no effect"),
  );
});
