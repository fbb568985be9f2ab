import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { studyFromText } from "../../src/design/study/load.ts";
import { editedStudy } from "../../src/web/worker/edits.ts";

const CABLE = readFileSync("test/cases/cable.yaml", "utf8");
const edited = (edit, text = CABLE) => editedStudy("s.yaml", text, edit);
const renamed = (from, to, text) => edited({ kind: "rename", from, to }, text);

describe("a design", () => {
  const { variables } = studyFromText("s.yaml", CABLE);

  test("changes its own numbers alone, in their units, and pins no mesh", () => {
    const fixed = CABLE.replace("core: 10 mm", "core: 1 cm").replace("  curves:", "  refinement: 1\n  curves:");
    expect(edited({ kind: "design", variables, design: { core: 0.0125 } }, fixed).text).toBe(
      fixed.replace("1 cm", "1.25 cm"),
    );
  });

  test("is refused once its place in the text is gone", () => {
    const text = CABLE.replace("  paper: { relativePermittivity: 4 }\n", "");
    expect(() => edited({ kind: "design", variables, design: { paper: 3 } }, text)).toThrow(
      /has no materials.paper.relativePermittivity any more/,
    );
  });
});

describe("a new name", () => {
  test("of a region reaches its material and the paths of variables, but not a variable that is called alike", () => {
    expect(renamed("paper", "kraft").text).toBe(
      CABLE.replace("paper: [", "kraft: [")
        .replace("paper: { rel", "kraft: { rel")
        .replace("materials.paper", "materials.kraft"),
    );
  });

  test("of a curve reaches electrodes, load cases and quantities, and is quoted where YAML needs that", () => {
    const text = `${CABLE}cases: { a: { electrodes: { hv: { dc: 1 V } } } }\n`;
    expect(renamed("hv", "1, core", text).text).toBe(text.replace(/\bhv\b/g, '"1, core"'));
  });

  test("keeps tabs", () => {
    const tabbed = CABLE.replace(/^( {2})+/gm, (indent) => "\t".repeat(indent.length / 2));
    expect(renamed("ground", "screen", tabbed).text).toBe(tabbed.replaceAll("ground", "screen"));
  });

  test("of a repeated curve reaches its copies", () => {
    const text = readFileSync("studies/drawings/bushing.yaml", "utf8");
    const { electrodes, quantities } = parse(renamed("foil", "screen", text).text);
    expect([electrodes.screen, quantities.tap.electrode]).toEqual([{ floating: true }, "screen[19]"]);
    expect(() => renamed("earthed", "foil", text)).toThrow(/repeated curve cannot be joined/);
  });

  test("that another curve has makes one curve of both, and says which entry went", () => {
    const { text, notes } = renamed("hv", "ground");
    const { geometry, electrodes, quantities } = parse(text);
    expect(geometry.curves.ground.map(([[r]]) => r)).toEqual([40, "core"]);
    expect([Object.keys(geometry.curves), electrodes, quantities.stress.curve]).toEqual([
      ["seam", "ground", "ends"],
      { ground: { dc: "0 V" } },
      "ground",
    ]);
    expect(notes).toEqual([
      '"hv" is now a piece of "ground".',
      'electrodes.hv is removed, since "ground" has its own entry there.',
    ]);
    expect(text).toContain("# between the layers");
  });

  test.each([
    ["oil", /is the name of a region/],
    ["", /cannot be a name/],
    ["a.b", /cannot be a name/],
    ["constructor", /cannot be a name/],
  ])("such as %j is refused", (name, words) => {
    expect(() => renamed("seam", name)).toThrow(words);
  });
});

describe("a face without a region", () => {
  const thin = CABLE.replace("joint: 20 mm", "joint: 39.8 mm").replace("    oil: [39, 15]\n", "");
  const named = (name, point = [0.039876, 0.012345]) => edited({ kind: "region", point, name }, thin);

  test("gets a point with as few decimals as keep it inside, and a guessed material only if it has none", () => {
    expect(named("oil")).toEqual({ text: thin.replace("15]\nmat", "15]\n    oil: [39.88, 12.35]\nmat"), notes: [] });
    expect(named("gap").text).toContain("\n  gap: { relativePermittivity: 1 } # CHECK\n");
  });

  test("may join a region that there is", () => {
    expect(parse(named("paper").text).geometry.regions.paper).toEqual([
      ["core + 1", 15],
      [39.88, 12.35],
    ]);
  });

  test("must still be one", () => {
    expect(() => named("gap", [0.015, 0.01])).toThrow(/has changed meanwhile/);
  });
});

test("a record that is told anew keeps its divider's ratio, and loses its old columns", () => {
  const text = CABLE.replace("{ dc: 100 kV }", "{ recorded: { file: a.csv, interval: 1 ns, scale: 500 } } # measured");
  const edit = {
    kind: "set",
    path: ["electrodes", "hv", "recorded"],
    value: { file: "b.csv", column: 2 },
    keeps: ["scale"],
  };
  expect(edited(edit, text).text).toContain("hv: { recorded: { file: b.csv, column: 2, scale: 500 } } # measured\n");
});
