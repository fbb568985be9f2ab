import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { loadStudy } from "../../src/node/host.ts";
import { CASES, scratch } from "../support/files.mjs";
import { layers, layersStudy, SIDES } from "../support/meshes.mjs";
import { refusalOf } from "../support/refusal.mjs";
import { quantitiesOf } from "../support/values.mjs";

const files = scratch();
const PLAIN = layers();
const studyOn = (text, changes) => files.study(layersStudy(files.mesh(text), changes));
const tagOf = (text, name) => new RegExp(`(\\d+) "${name}"`).exec(text)[1];

function withRows(text, section, rows) {
  const grown = (_, count, body) => `${Number(count) + rows.length}\n${body}${rows.map((row) => `${row}\n`).join("")}`;
  return text.replace(new RegExp(`(?<=\\$${section}\\n)(\\d+)\\n([^$]*)`), grown);
}

/** Adds a line to a curve. Its stops are numbers of the grid's nodes, or points that become nodes of their own. */
function withLine(text, name, stops) {
  const named = text.includes(`"${name}"`) ? text : withRows(text, "PhysicalNames", [`1 50 "${name}"`]);
  const tags = stops.map((stop, k) => (Array.isArray(stop) ? 100 + k : stop));
  const nodes = stops.flatMap((stop, k) => (Array.isArray(stop) ? [`${tags[k]} ${stop.join(" ")} 0`] : []));
  const lines = tags.slice(1).map((tag, k) => `${200 + k} 1 2 ${tagOf(named, name)} 60 ${tags[k]} ${tag}`);
  return withRows(withRows(named, "Nodes", nodes), "Elements", lines);
}

async function expectPower(study, power, warnings = []) {
  expect(loadStudy(study).warnings).toEqual(warnings.map((warning) => expect.stringMatching(warning)));
  expect((await quantitiesOf(study)).power / power).toBeCloseTo(1, 9);
}

describe("a curve that is not embedded", () => {
  const FIN = [
    [0.1, 0.8],
    [0.3, 0.8],
  ];
  const electrodes = { top: { dc: 8 }, bottom: { dc: 0 }, foil: { floating: true } };
  const geometry = (text) => ({
    ...layersStudy(files.mesh(text)).geometry,
    shapes: { lift: { move: "foil", direction: [0, 1] } },
  });
  const foil = withLine(PLAIN, "foil", FIN);
  test.each([
    ["part of an electrode", withLine(PLAIN, "bottom", FIN), {}, /electrodes.bottom: .* at \(200, 800\) mm/],
    ["a whole electrode", foil, { electrodes }, /electrodes.foil: /],
    ["a chord between nodes of the mesh", withLine(PLAIN, "bottom", [1, 9]), {}, /electrodes.bottom: /],
    [
      "a line across the mesh from outside",
      withLine(PLAIN, "bottom", [
        [-1, 0.3],
        [9, 0.3],
      ]),
      {},
      /electrodes.bottom: /,
    ],
    [
      "a copy of a boundary",
      withLine(PLAIN, "bottom", [
        [1, 0.1],
        [1, 0.4],
      ]),
      {},
      /electrodes.bottom: /,
    ],
    [
      "a quantity's curve",
      foil,
      { quantities: { e: { type: "maxTangentialField", curve: "foil", window: 0.1 } } },
      /quantities.e.curve: /,
    ],
    ["a shape's curve", foil, { geometry: geometry(foil) }, /shapes.lift.move: /],
  ])("is refused as %s", (_, text, changes, place) => {
    const message = refusalOf(() => loadStudy(studyOn(text, changes)));
    expect(message).toMatch(place);
    expect(message).toMatch(/^[^\n]*not embedded.*In Surface[^\n]*$/);
  });

  test("is refused if all of it is outside", () => {
    const outside = withLine(PLAIN, "foil", [
      [2, 0],
      [3, 0],
    ]);
    expect(refusalOf(() => loadStudy(studyOn(outside, { electrodes })))).toMatch(/at \(2000, 0\) mm lies outside/);
  });

  test.each([
    ["the study does not use it", foil],
    ["it is the far side of a conductor", withLine(PLAIN, "top", [13, [0, 2], [1, 2], 15])],
    [
      "it doubles the electrode",
      withLine(PLAIN, "top", [
        [0, 1],
        [0.3, 1],
        [1, 1],
      ]),
    ],
  ])("does no harm if %s", (_, text) => expectPower(studyOn(text), 96));

  test("does no harm inside a meshed conductor", () => {
    const changes = {
      materials: { lower: layersStudy().materials.lower },
      electrodes: { upper: { dc: 8 }, lid: { dc: 8 }, bottom: { dc: 0 } },
    };
    return expectPower(studyOn(withLine(withLine(PLAIN, "lid", [7, 8]), "lid", FIN), changes), 384);
  });

  test("pins no stray node when a chord outside the mesh is refined", async () => {
    const notched = layers({
      across: 4,
      regionOf: (u, v) => (v > 0.75 && Math.abs(u - 0.5) < 0.25 ? undefined : v < 0.5 ? "lower" : "upper"),
    });
    const power = async (text) => (await quantitiesOf(studyOn(text), { "geometry.refinement": 2 })).power;
    expect(await power(withLine(notched, "top", [22, 24]))).toBeCloseTo(await power(notched), 9);
  });
});

describe("an element counts once", () => {
  const layer = { conductivity: 1, relativePermittivity: 1 };
  test("if format 4.1 lists its surface with both signs", () => {
    const changes = { materials: { a: layer, b: layer }, electrodes: { hv: { dc: 3 }, gnd: { dc: 0 } } };
    return expectPower(studyOn(readFileSync(`${CASES}/both-signs.msh`), changes), 9);
  });

  test("if format 2.2 repeats it turned over", () => {
    const turned = [...PLAIN.matchAll(/^\d+ (2 2 \d+ \d+) (\d+) (\d+) (\d+)$/gm)].map(
      ([, head, a, b, c]) => `9 ${head} ${a} ${c} ${b}`,
    );
    return expectPower(studyOn(withRows(PLAIN, "Elements", turned)), 96);
  });

  test("if two groups of one surface only begin alike", () => {
    const rows = [
      "1 1 2 1 0 1 2",
      "2 1 2 2 0 3 4",
      ...["3 0 1 2 5", "3 0 2 3 5", "4 0 1 2 5", "4 0 3 4 5", "5 0 4 1 5"].map((row) => `3 2 2 ${row}`),
    ];
    const text = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n3\n2 3 "a"\n2 4 "a"\n2 5 "a"\n$EndPhysicalNames\n$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 .5 .5 0\n$EndNodes\n$Elements\n7\n${rows.join("\n")}\n$EndElements\n`;
    const changes = { materials: { a: layer }, electrodes: { 1: { dc: 3 }, 2: { dc: 0 } } };
    return expectPower(studyOn(text, changes), 9, [
      /"a" names both Physical Surface 3 and Physical Surface 4/,
      /4 and .* 5/,
    ]);
  });
});

describe("a name", () => {
  const layer = { conductivity: 1, relativePermittivity: 1 };
  const numbered = (low) =>
    studyOn(readFileSync(`${CASES}/numbers.msh`), {
      materials: { 1: layer, 2: layer },
      electrodes: { 1: { dc: 1 }, [low]: { dc: 0 } },
    });
  test("that is a group's number and a drawing's number is refused", () => {
    expect(refusalOf(() => loadStudy(numbered(2)))).toMatch(
      /electrodes.2: "2" is ambiguous: it is both a Physical Curve and curve 2/,
    );
    expect(loadStudy(numbered(4)).warnings).toEqual([expect.stringMatching(/no surface is in a physical group/)]);
  });

  test("that is another group's number is refused", () => {
    const left = tagOf(PLAIN, "left");
    const text = PLAIN.replace('"left"', '""').replace('"top"', `"${left}"`);
    const study = studyOn(text, { electrodes: { [left]: { dc: 8 }, right: { floating: true } } });
    expect(refusalOf(() => loadStudy(study))).toMatch(/is ambiguous: it is the name or number of both/);
  });

  test("of a curve and a region means the curve, with a warning", () => {
    const text = layers({ curves: { bottom: SIDES.bottom, top: SIDES.top } });
    const second = [...text.matchAll(new RegExp(`^\\d+ 2 2 ${tagOf(text, "upper")} (.*)$`, "gm"))].map(
      (row) => `9 2 2 70 ${row[1]}`,
    );
    const both = withRows(withRows(text, "PhysicalNames", ['2 70 "top"']), "Elements", second);
    return expectPower(studyOn(both), 96, [/electrodes.top: "top" is both a curve and a region/]);
  });

  test("without elements is refused if it is used, and noted if not", async () => {
    const text = withRows(PLAIN, "PhysicalNames", ['2 70 "gap"']);
    await expectPower(studyOn(text), 96, [/Physical Surface "gap" has no elements/]);
    const study = studyOn(text, { materials: { ...layersStudy().materials, gap: layer } });
    expect(refusalOf(() => loadStudy(study))).toMatch(/materials.gap: .*has no elements/);
  });

  test("of which one surface has no elements earns a warning", () => {
    const text = readFileSync(`${CASES}/both-signs.msh`, "utf8")
      .replace("6 7 2 0", "6 7 3 0")
      .replace("$EndEntities", "3 0 0 0 1 1 0 1 1 0\n$EndEntities");
    const changes = { materials: { a: layer, b: layer }, electrodes: { hv: { dc: 3 }, gnd: { dc: 0 } } };
    return expectPower(studyOn(text, changes), 9, [/materials.a: surface 3 of "a" has no elements/]);
  });
});

test("periodic curves earn a warning", () =>
  expectPower(studyOn(`${PLAIN}$Periodic\n1\n1 2 1\n1\n3 1\n$EndPeriodic\n`), 96, [/periodic curves are not joined/]));
