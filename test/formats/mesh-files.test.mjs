import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.ts";
import { loadStudy } from "../../src/node/host.ts";
import { CASES, scratch } from "../support/files.mjs";
import { gridMesh, layers, layersStudy, SIDES } from "../support/meshes.mjs";
import { refusalOf } from "../support/refusal.mjs";

const files = scratch();
const PLAIN = layers();
const studyOn = (text, changes) => files.study(layersStudy(files.mesh(text), changes));

/** Rewrites the rows of one section of a 2.2 file, each given as its words. */
function edited(text, section, edit) {
  return text.replace(new RegExp(`(?<=\\$${section}\\n)\\d+\\n([^$]*)\\n`), (_, body) => {
    const rows = edit(body.split("\n").map((row) => row.split(" ")));
    return `${rows.length}\n${rows.map((row) => row.join(" ")).join("\n")}\n`;
  });
}
const isTriangle = (row) => row[1] === "2";
const sparse = (tag) => 2 ** 32 * tag + 7;

describe("the same result comes from a mesh", () => {
  test.each([
    ["with CRLF and a byte-order mark", `\ufeff${PLAIN.replaceAll("\n", "\r\n")}`],
    ["in UTF-16", Buffer.from(`\ufeff${PLAIN}`, "utf16le")],
    ["with clockwise triangles", layers({ place: (u, v) => [1 - u, v] })],
    [
      "with sparse node numbers beyond 32 bits",
      edited(
        edited(PLAIN, "Nodes", (rows) => rows.map(([tag, ...rest]) => [sparse(tag), ...rest]).reverse()),
        "Elements",
        (rows) => rows.map((row) => [...row.slice(0, 5), ...row.slice(5).map(sparse)]),
      ),
    ],
    ["with unused nodes", edited(PLAIN, "Nodes", (rows) => [...rows, [99, -5, 3, 8]])],
    [
      "whose surfaces are in a second group too",
      edited(PLAIN, "Elements", (rows) => [...rows, ...rows.filter(isTriangle).map((row) => row.with(3, 77))]),
    ],
    ["with comments and data", `${PLAIN}$Comments\n$Nodes\n$EndComments\n`],
  ])("%s", async (_, text) => {
    expect((await solve(studyOn(text))).quantities).toEqual({
      power: expect.closeTo(96, 9),
      middle: expect.closeTo(2, 9),
    });
  });

  test("in millimetres, with spaces, dots and accents in its names", async () => {
    const name = "Äußere Lage 1.5";
    const study = layersStudy(
      files.mesh(Buffer.from(layers({ place: (u, v) => [1000 * u, 1000 * v] }).replace("upper", name), "latin1")),
    );
    const materials = { [name]: { conductivity: 9, relativePermittivity: 1 }, lower: study.materials.lower };
    const result = await solve(files.study({ ...study, materials }), {
      set: { "geometry.unit": "mm", [`materials.${name}.conductivity`]: 1 },
    });
    expect(result.quantities.power).toBeCloseTo(96, 9);
  });

  test("whose groups have no names, and share numbers across dimensions", async () => {
    const text =
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n$Elements\n3\n1 1 2 1 1 1 2\n2 1 2 2 2 3 4\n3 3 2 1 1 1 2 3 4\n$EndElements\n";
    const result = await solve(
      studyOn(text, {
        materials: { 1: { conductivity: 2, relativePermittivity: 1 } },
        electrodes: { 1: { dc: 0 }, 2: { dc: 3 } },
      }),
    );
    expect(result.quantities.power).toBeCloseTo(18, 9);
  });
});

describe("a mesh is refused, with the mend, for", () => {
  const doubled = edited(
    edited(PLAIN, "Nodes", (rows) => [...rows, [50, 0.5, 0.5, 0]]),
    "Elements",
    (rows) =>
      rows.map((row) =>
        isTriangle(row) && row.slice(5).some((tag) => tag > 9)
          ? [...row.slice(0, 5), ...row.slice(5).map((tag) => (tag === "8" ? 50 : tag))]
          : row,
      ),
  );
  const island = gridMesh({
    across: 4,
    up: 2,
    regionOf: (u, v) => (u > 0.5 && u < 0.75 ? undefined : v < 0.5 ? "lower" : "upper"),
    curves: { top: (u, v) => v === 1 && u < 0.5, bottom: (u, v) => v === 0 && u < 0.5 },
  });
  const resistor = readFileSync(`${CASES}/resistor.msh`, "utf8");
  test.each([
    [
      "tetrahedra",
      edited(PLAIN, "Elements", (rows) => [...rows, [99, 4, 2, 1, 1, 1, 2, 4, 5]]),
      {},
      /three-dimensional. Draw/,
    ],
    [
      "a bent surface",
      edited(PLAIN, "Nodes", (rows) => rows.with(4, rows[4].with(3, 0.2))),
      {},
      /not in the x–y plane/,
    ],
    [
      "a negative radius",
      layers({ place: (u, v) => [u - 0.1, v] }),
      { axisymmetric: true },
      /negative radius.*geometry.axis/,
    ],
    [
      "a degenerate element",
      edited(PLAIN, "Nodes", (rows) => rows.with(4, [5, 0.5, 0, 0])),
      {},
      /degenerate.*mesh again/,
    ],
    [
      "regions that touch without sharing nodes",
      doubled,
      {},
      /touch or overlap at \(500, 500\) mm without sharing nodes.*Coherence/,
    ],
    ["a part that reaches no electrode", island, {}, /reaches no electrode/],
    [
      "a region without a material",
      PLAIN,
      { materials: { upper: { conductivity: 1, relativePermittivity: 1 } } },
      /"lower" has no material/,
    ],
    [
      "two voltages on one node",
      PLAIN,
      { electrodes: { top: { dc: 1 }, left: { dc: 0 } } },
      /two voltages on one node/,
    ],
    ["a probe outside it", PLAIN, { quantities: { p: { type: "potential", point: [2, 0] } } }, /outside the mesh/],
    ["a cut in its nodes", resistor.slice(0, 1500), {}, /cut off/],
    ["a cut in its last line", resistor.slice(0, -5), {}, /cut off/],
    ["a drawing", "Point(1) = {0, 0, 0};", {}, /not a Gmsh mesh/],
    ["format 4.0", PLAIN.replace("2.2", "4"), {}, /version 4.1 or 2.2/],
  ])("%s", (_, text, { axisymmetric, ...changes }, message) => {
    expect(
      refusalOf(() => loadStudy(studyOn(text, changes), axisymmetric ? ["geometry.symmetry=axisymmetric"] : [])),
    ).toMatch(message);
  });
});

test("two groups at the same voltage may meet", async () => {
  const curves = { ...SIDES, topLeft: (u, v) => v === 1 && u < 0.5, topRight: (u, v) => v === 1 && u > 0.5 };
  const result = await solve(
    studyOn(layers({ curves }), { electrodes: { topLeft: { dc: 8 }, topRight: { dc: 8 }, bottom: { dc: 0 } } }),
  );
  expect(result.quantities.power).toBeCloseTo(96, 9);
});

test("a 4.1 file whose header counts too few nodes is read whole", async () => {
  const mesh = files.mesh(readFileSync(`${CASES}/resistor.msh`, "utf8").replace("15 56 1 56", "15 20 1 20"));
  const [damaged, whole] = await Promise.all(
    [{ "geometry.mesh": resolve(files.folder, mesh) }, {}].map((set) =>
      solve(`${CASES}/resistor.yaml`, { set: { ...set, "time.steps": 4 } }),
    ),
  );
  expect([damaged.nodes, damaged.quantities]).toEqual([56, whole.quantities]);
});
