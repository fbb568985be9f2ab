import { expect, test } from "vitest";
import { utf8Bytes } from "../../../src/base/bytes.ts";
import { pointOf } from "../../../src/device/geometry/mesh.ts";
import { parseGmsh } from "../../../src/formats/gmsh/parse.ts";
import { readGmsh } from "../../../src/formats/gmsh/read.ts";
import { Scanner } from "../../../src/formats/gmsh/scanner.ts";
import { gmshText } from "../../../src/formats/gmsh/write.ts";
import { refusalOf } from "../../support/refusal.mjs";

/** The lines of each section are parted by commas. */
const fileOf = (sections) =>
  Object.entries(sections)
    .map(([name, lines]) => `$${name}\n${lines.replaceAll(", ", "\n")}\n$End${name}\n`)
    .join("");
const parsed = (text) => parseGmsh("m.msh", utf8Bytes(text));
function read(text, metres = 1) {
  const warnings = [];
  return { ...readGmsh("m.msh", parsed(text), metres, (warning) => warnings.push(warning)), warnings };
}
const smoothIn = ({ smooth, coordinates }) =>
  [...smooth.keys()].filter((node) => smooth[node]).map((node) => pointOf(coordinates, node));

/** Two triangles on a floor of two sides, with the nodes (0, 0), (1, 0), (3, 0) and (0, 2). */
const OLD = {
  MeshFormat: "2.2 0 8",
  PhysicalNames: '2, 1 -5 " floor ", 2 6 "gas"',
  Nodes: "4, 1 0 0 0, 2 1 0 0, 3 3 0 0, 4 0 2 0",
  Elements: "4, 1 1 2 -5 8 1 2, 2 1 2 -5 8 2 3, 3 2 2 6 9 1 2 4, 4 2 2 6 9 2 3 4",
};
const NEW = {
  MeshFormat: "4.1 0 8",
  PhysicalNames: OLD.PhysicalNames,
  Entities: "1 1 1 0, 1 0 0 0 0, 8 0 0 0 3 0 0 1 -5 2 1 -2, 9 0 0 0 3 2 0 1 6 1 8",
  Nodes: "3 4 1 4, 0 1 0 2, 1, 3, 0 0 0, 3 0 0, 1 8 1 1, 2, 1 0 0 0.3, 2 9 1 1, 4, 0 2 0 0.1 0.9",
  Elements: "2 4 1 4, 1 8 1 2, 1 1 2, 2 2 3, 2 9 2 2, 3 1 2 4, 4 2 3 4",
};
const { Nodes, ...WITHOUT_NODES } = OLD;

test.each([
  ["2.2", OLD],
  ["2.2 after comments", { Comments: "$Nodes", ...OLD }],
  [
    "2.2 with parametric nodes",
    { ...WITHOUT_NODES, ParametricNodes: "4, 1 0 0 0 0 1, 2 1 0 0 1 8 0.3, 4 0 2 0 2 9 0.1 0.9, 3 3 0 0 3 1" },
  ],
  ["2.2 with more tags", { ...OLD, Elements: OLD.Elements.replace("2 2 6 9 2", "2 4 6 9 1 1 2") }],
  ["4.1 with parametric nodes", NEW],
])("format %s gives its groups whatever their signs, and is smooth within a curve", (_, sections) => {
  const { mesh, entities, warnings, flaws } = read(fileOf(sections), 2);
  expect([mesh.coordinates, mesh.triangles, ...mesh.regions, ...mesh.curves, ...entities].map(String)).toEqual([
    "0,0,2,0,0,4,6,0",
    "0,1,2,1,3,2",
    "gas,0,1",
    "floor,0,1,1,3",
    "8,0,1,1,3",
  ]);
  expect([smoothIn(mesh), warnings, flaws]).toEqual([[[2, 0]], [], []]);
});

test("a curve without a number vouches for no node, but format 4.1 does so without the curve's elements", () => {
  expect(smoothIn(read(fileOf({ ...OLD, Elements: OLD.Elements.replaceAll("-5 8", "5 0") })).mesh)).toEqual([]);
  expect(smoothIn(read(fileOf({ ...OLD, Elements: OLD.Elements.replace("8 2 3", "7 2 3") })).mesh)).toEqual([]);
  expect(smoothIn(read(fileOf({ ...NEW, Elements: "1 2 1 2, 2 9 2 2, 3 1 2 4, 4 2 3 4" })).mesh)).toEqual([[1, 0]]);
});

test("a segment that is no side is kept apart, in metres, and its curve is no entity", () => {
  const { mesh, loose, entities } = read(fileOf({ ...OLD, Elements: OLD.Elements.replace("8 2 3", "8 3 1") }), 2);
  expect([[...mesh.curves.get("floor")], loose.get("floor"), entities.size]).toEqual([[0, 1], [6, 0, 0, 0], 0]);
});

test("without groups, things go by their numbers in the drawing, and names that were dropped are explained", () => {
  const sections = { ...OLD, Elements: OLD.Elements.replaceAll(/-5 8|6 9/g, (tags) => `0 ${tags.at(-1)}`) };
  const { mesh, warnings, flaws } = read(fileOf(sections));
  expect([...mesh.regions.keys(), ...mesh.curves.keys()]).toEqual(["9", "8"]);
  expect([warnings, flaws[0].message]).toEqual([
    [expect.stringContaining('("Save all" drops them')],
    expect.stringContaining('without "Save all"'),
  ]);
  expect(read(fileOf({ ...sections, PhysicalNames: "0" })).warnings).toEqual([
    expect.stringContaining("physical group, so"),
  ]);
});

test.each([
  ["too many nodes", { ...OLD, Nodes: Nodes.replace("4", "3") }, /^m.msh:15: .*\$Nodes has more entries than it says/],
  ["a name without quotes", { ...OLD, PhysicalNames: "1, 2 6 gas" }, /lacks its quotes/],
  ["a negative count", { ...OLD, Nodes: "-1" }, /a count is not a whole number/],
  ["a count beyond its end", { ...OLD, Nodes: "999" }, /cut off/],
  ["a fraction for a node", { ...OLD, Elements: "1, 1 2 2 6 9 1 2.5 4" }, /2.5 stands where a whole number belongs/],
  ["an unknown element", { ...OLD, Elements: "1, 1 99 2 6 9 1" }, /element type 99 is not supported/],
  ["a node twice", { ...OLD, Nodes: Nodes.replace("3 3", "2 3") }, /two nodes have the same number/],
  ["a node past the last", { ...OLD, Elements: "1, 1 2 2 6 9 1 2 5" }, /uses node 5, which the file lacks/],
  ["a node 0", { ...OLD, Elements: "1, 1 2 2 6 9 1 2 0" }, /uses node 0, which the file lacks/],
  ["curves alone", { ...OLD, Elements: "1, 1 1 2 5 8 1 2" }, /^m.msh: there are no triangles/],
  ["nothing in it", { ...OLD, Nodes: "0", Elements: "0" }, /the mesh is empty, so there are no triangles/],
  ["entities alone", { MeshFormat: NEW.MeshFormat, Entities: NEW.Entities }, /choose Mesh > 2D/],
  ["no nodes", WITHOUT_NODES, /cut off/],
  ["a huge coordinate", { ...OLD, Nodes: Nodes.replace("3 3", "3 3e9") }, /not a usable number/],
  [
    "a first triangle under another",
    { ...OLD, Elements: "2, 1 2 2 6 9 1 2 4, 2 2 2 6 9 1 3 4" },
    /overlap in "gas" at \(333.333, 666.667\) mm/,
  ],
  [
    "a node on another region's side",
    {
      ...OLD,
      Nodes: "6, 1 0 0 0, 2 1 0 0, 3 3 0 0, 4 0 2 0, 5 0 -1 0, 6 2 -1 0",
      Elements: "2, 1 2 2 6 9 1 3 4, 2 2 2 7 7 5 6 2",
    },
    /"7" and "gas" touch or overlap at \(1000, 0\) mm/,
  ],
])("a file with %s is refused", (_, sections, message) =>
  expect(refusalOf(() => read(fileOf(sections)))).toMatch(message),
);

test("an ANSYS mesh and binary data that was changed are named as such, and a size may have four bytes", () => {
  expect(refusalOf(() => parsed('(1 "meshio")\n'))).toContain("an ANSYS mesh");
  expect(refusalOf(() => parsed("$MeshFormat\n4.1 1 8\n\u0002\0\0\0\n"))).toMatch(/^m.msh: .* transfer as text/);
  const scanner = new Scanner("m.msh", Uint8Array.of(9, 1, 0, 0, 0, 2, 1, 0, 0, 7).subarray(1));
  scanner.startBinary(4);
  expect([scanner.size(), refusalOf(() => scanner.size())]).toEqual([258, expect.stringContaining("cut off")]);
});

test("a written mesh keeps its smooth stretches apart, its overlapping groups, and a name with quotes", () => {
  const { mesh } = read(fileOf(OLD));
  mesh.regions.set('the "tip"', Int32Array.of(1));
  mesh.curves.set("again", mesh.curves.get("floor"));
  const again = read(gmshText(mesh, 1));
  expect([...again.mesh.regions, ...again.mesh.curves].map(([name, { length }]) => `${name} ${length}`)).toEqual([
    "gas 2",
    "the 'tip' 1",
    "floor 4",
    "again 4",
  ]);
  expect([again.entities.size, smoothIn(again.mesh)]).toEqual([5, []]);
  mesh.regions.delete('the "tip"');
  expect(smoothIn(read(gmshText(mesh, 1)).mesh)).toEqual([[1, 0]]);
});
