// A made-up Gmsh runs the script. test/system runs the real one.
import { expect, test } from "vitest";
import { SolveError } from "../../../../src/base/errors.ts";
import { hostWith } from "../../../../src/design/study/host.ts";
import { studyFromText } from "../../../../src/design/study/load.ts";
import { boundsOf } from "../../../../src/device/geometry/mesh.ts";
import { layersStudy } from "../../../support/meshes.mjs";
import { refusalOf } from "../../../support/refusal.mjs";
import { near } from "../../../support/reports.mjs";

/** A box `w` wide and 10 high, with the curves 11 to 14. Asked for `points`, its top has a ridge that turns by `turn`. */
function boxFile({ w = 20 }, points, { turn = 0, sliver = 0, groups = [2], blocks = (own) => own, periodic = false }) {
  const positions = [0, 0, 0, w, 0, 0, w, 10, 0, 0, 10, 0];
  const inner = points && turn ? [positions.push(w / 2, 10 + (w / 2) * Math.tan(turn / 2), 0) / 3] : [];
  const line = (entity, own, path) => ({
    dimension: 1,
    entity,
    groups: own,
    corners: 2,
    nodes: Float64Array.from(path.slice(1).flatMap((tag, k) => [path[k], tag])),
  });
  const lines = [line(11, [1], [1, 2]), line(12, [], [2, 3]), line(13, groups, [3, ...inner, 4]), line(14, [], [4, 1])];
  const surface = { dimension: 2, entity: 1, groups: [3], corners: 3, nodes: Float64Array.of(1, 2, 3, 1, 3, 4) };
  if (sliver && !points) {
    // One small triangle in the first corner.
    positions.push(sliver, 0, 0, sliver, sliver, 0);
    lines[0] = line(11, [1], [1, 5, 2]);
    surface.nodes = Float64Array.of(1, 5, 6, 5, 2, 6, 6, 2, 3, 6, 3, 4, 1, 6, 4);
  }
  return {
    names: new Map(Object.entries({ "1 1": "bottom", "1 2": "top", "2 3": "gas" })),
    groupsOfEntity: new Map(Object.entries({ "0 1": [w], "1 11": [1], "1 13": groups, "2 1": [3] })),
    nodeTags: Float64Array.from({ length: positions.length / 3 }, (_, row) => row + 1),
    positions: Float64Array.from(positions),
    nodesWithinCurves: [],
    periodic,
    blocks: blocks(points ? lines : [...lines, surface]),
  };
}

/** `oddityAt` changes the file by the constants. `calls` has each run's points, or "mesh", and its widths. */
function scripted(geometry, oddityAt = () => ({})) {
  const calls = [];
  const texts = Object.entries({ "box.geo": 'DefineConstant[ w = 20, n = 1 ]; Include "more.geo";', "more.geo": "" });
  const runScript = (_, sets, { points, asked = [] }) => {
    calls.push(`${points ?? "mesh"}: ${sets.map(({ w }) => w)}`);
    return sets.map((set) => ({
      file: boxFile(set, points, oddityAt(set, points)),
      values: { ...Object.fromEntries(asked.map((name) => [name, set[name]])), ...oddityAt(set).values },
    }));
  };
  const host = { ...hostWith(new Map(texts.map(([name, text]) => [name, Buffer.from(text)]))), runScript };
  const tree = layersStudy("", {
    geometry: { geo: "box.geo", unit: "mm", symmetry: "planar", dimensions: { w: "3 cm", n: 2 }, ...geometry },
    materials: { gas: { conductivity: 1, relativePermittivity: 1 } },
    quantities: { power: { type: "joulePower" } },
  });
  const study = studyFromText("s.json", JSON.stringify(tree), [], host);
  const shapeAt = (w) => study.casesOn({ meshedAt: { w, n: 2 } })[""].device.shape;
  return { ...study, calls, shapeAt, shape: study.cases[""].device.shape };
}
const widthOf = (xy) => boundsOf(xy)[0][1];

test("a script gets its dimensions in its own unit, and gives a mesh in metres with its groups and its files", () => {
  const { calls, shape, scripts, warnings, adaptivity } = scripted();
  expect([calls, scripts, warnings, adaptivity.tolerance]).toEqual([
    ["mesh: 30", "129: 30"],
    ["box.geo", "more.geo"],
    [],
    0.005,
  ]);
  const { coordinates, curves } = shape.mesh;
  expect(boundsOf(coordinates).flat()).toEqual(near([0, 0.03, 0, 0.01]));
  expect(["bottom", "top"].map((name) => coordinates[2 * curves.get(name)[0] + 1])).toEqual(near([0, 0.01]));
});

test("the mesh follows the curves, for which Gmsh is asked once at each set of dimensions", () => {
  const { calls, shape } = scripted();
  expect([0.031, 0.031, 0.03].map((w) => widthOf(shape.place({ w, n: 2 })))).toEqual(near([0.031, 0.031, 0.03]));
  expect(calls.slice(2)).toEqual(["129: 31"]);
});

test("a fixed mesh at other dimensions is made from Gmsh's own mesh there", () => {
  const { calls, shapeAt, adaptivity } = scripted({ refinement: 0.5 });
  expect([adaptivity, widthOf(shapeAt(0.05).mesh.coordinates)]).toEqual([undefined, near(0.05)]);
  expect(calls.slice(-2)).toEqual(["129: 50", "mesh: 50"]);
});

test("a curve is asked for with more points until it turns by less than 0.1 at each", () => {
  const { calls } = scripted({}, (_, points) => ({ turn: points < 2000 ? 0.101 : 0.099 }));
  expect(calls).toEqual(["mesh: 30", "129: 30", "513: 30", "2049: 30"]);
});

test.each([
  ["a curve changes its group", { groups: [1] }],
  ["a curve gets another number", { blocks: (own) => own.with(1, { ...own[1], entity: 15 }) }],
  ["a curve is reversed", { blocks: (own) => own.with(1, { ...own[1], nodes: Float64Array.of(3, 2) }) }],
])("there is no design where %s, and the dimension that changed is named", (_, oddity) => {
  const { shapeAt, calls } = scripted({}, ({ w }) => (w > 40 ? oddity : {}));
  expect(() => shapeAt(0.05)).toThrow(/^box.geo: its topology changes at w = 50 mm: curves appear/);
  expect(calls).not.toContain("mesh: 50");
});

test("a mesh that cannot be read is a fault of the study at first, and of a trial design later", () => {
  const empty = { blocks: (own) => own.slice(0, 4) };
  expect(refusalOf(() => scripted({}, () => empty))).toMatch(/geometry.geo: box.geo: there are no triangles/);
  expect(() => scripted({}, ({ w }) => (w > 40 ? empty : {})).shapeAt(0.05)).toThrow(SolveError);
});

test.each([
  [{}, { values: { w: 7 } }, "geometry.dimensions.w: box.geo assigns it another value, 7, so this one has no effect"],
  [{ dimensions: { ww: "1 mm" } }, {}, 'Write DefineConstant[ ww = … ]; there. Did you mean "w"?'],
  [{ dimensions: { w: "2 * n" } }, {}, "geometry.dimensions.w: "],
  [{}, { groups: [] }, 'electrodes.top: the Physical Curve "top" has no elements'],
])("%j is refused if Gmsh answers with %j", (geometry, oddity, words) => {
  expect(refusalOf(() => scripted(geometry, () => oddity))).toContain(words);
});

test("what Gmsh's mesh earns is warned of, and so is an unlikely unit", () => {
  expect(scripted({ unit: "km", dimensions: {} }, () => ({ periodic: true })).warnings).toEqual([
    expect.stringMatching(/geometry.geo: box.geo: periodic curves are not joined/),
    expect.stringMatching(/geometry.unit: the mesh is .* m across. Is km its unit\?/),
  ]);
});

test("a fixed mesh keeps the small elements that the script asks for", () => {
  const nodesWith = (sliver) => scripted({ refinement: 1 }, () => ({ sliver })).shape.mesh.coordinates.length;
  expect(nodesWith(0.2)).toBeGreaterThan(nodesWith(0));
});
