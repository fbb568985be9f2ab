import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { studyFromText } from "../../../src/design/study/load.ts";
import { Source } from "../../../src/design/study/source.ts";
import { textWithDesign } from "../../../src/design/study/with-design.ts";
import { editedYaml } from "../../../src/formats/yaml-edit.ts";

const read = (text) => new Source("s.yaml", text, []);

const STUDY = `# Mine.
geometry:
  unit: mm   # millimetres
  symmetry: planar
  dimensions:
    h: 0.4 cm # the height
    r: [2 mm,   3 mm]
  curves: {hv: [[0, 0], [10, 0]], ground: [[0, h], [10, h]], sides: [[[0, 0], [0, h]], [[10, 0], [10, h]]],
    foil: {repeat: 2, path: [[1, r], [9, r]]}}
  regions: {oil: [5, 1]}

materials:
  oil:
    relativePermittivity: 2
    conductivity:
      along: [x, y]
      points: [2, 2]
      value: 5 pS/m
electrodes: {hv: {dc: 1 kV}, ground: {dc: 0 V}}
quantities: {loss: {type: joulePower}}
variables:
  h: {path: geometry.dimensions.h, min: 3.5 mm, max: 6 mm}
  r: {path: geometry.dimensions.r, min: 1 mm, max: 3.4 mm}
  s: {path: materials.oil.conductivity, min: 1 pS/m, max: 9 pS/m}
`;
const DESIGN = {
  h: 0.0051,
  "r[0]": 0.002,
  "r[1]": 0.00325,
  "s[0][0]": 1e-12,
  "s[0][1]": 2e-12,
  "s[1][0]": 3e-12,
  "s[1][1]": 4e-12,
};

test.each([
  ["as written", (text) => text],
  ["with the line ends of Windows", (text) => text.replaceAll("\n", "\r\n")],
])("an optimum is the study's own text with its values changed, %s", (_, saved) => {
  const study = studyFromText("s.yaml", saved(STUDY), ["electrodes.hv.dc=2 kV"]);
  const wanted = STUDY.replace("geometry:", "version: 1\ngeometry:")
    .replace("0.4 cm", "0.51 cm")
    .replace("  3 mm]", "  3.25 mm]")
    .replace("1 kV", "2 kV")
    .replace(/points: .*\n.*/, "values: [[1 pS/m, 2 pS/m], [3 pS/m, 4 pS/m]]");
  expect(textWithDesign(study, structuredClone(study.source.tree), DESIGN, {})).toBe(saved(wanted));
});

test.each([
  ["an alias keeps the old value of its anchor", "a: &x 1 # one\nb: *x\n", { a: 2, b: 1 }, "a: &x 2 # one\nb: 1\n"],
  [
    "a change behind an alias stays there",
    "a: &x {k: 1}\nb: *x\n",
    { a: { k: 1 }, b: { k: 2 } },
    "a: &x {k: 1}\nb: { k: 2 }\n",
  ],
  [
    "a merged key is overridden",
    "a: &x {k: 1}\nb:\n  <<: *x\n",
    { a: { k: 1 }, b: { k: 2 } },
    "a: &x {k: 1}\nb:\n  k: 2\n  <<: *x\n",
  ],
  ["tabs and // comments stay", "// c\na:\n\tk: 1\n\tm: 2\n", { a: { k: 3, m: 2 } }, "// c\na:\n\tk: 3\n\tm: 2\n"],
  [
    "a new key follows the comment of the last",
    "a:\n  k: 1 # one\nb: 2",
    { a: { k: 1, "r[0]": 2 }, b: 2 },
    'a:\n  k: 1 # one\n  "r[0]": 2\nb: 2',
  ],
  ["a list of another length is written anew", "a:\n- 1\n- 2\nb: 2\n", { a: [1], b: 2 }, "a: [1]\nb: 2\n"],
  [
    "a text that looks like more is quoted",
    "a: {k: x}\n",
    { a: { k: "max(a, b)", m: "1" } },
    'a: {k: "max(a, b)", m: "1"}\n',
  ],
  ["a key goes with its line and its comment", "a: 1 # one\nb: 2 # two\nc: 3\n", { a: 1, c: 3 }, "a: 1 # one\nc: 3\n"],
  ["so it does with the line ends of Windows", "a: 1\r\nb: 2\r\nc: 3\r\n", { a: 1, c: 3 }, "a: 1\r\nc: 3\r\n"],
  ["a new key may replace the last", "a: 1 # one\nb: 2\n", { a: 1, c: 3 }, "a: 1 # one\nc: 3\n"],
  ["new keys keep their order", "a: 1\n", { a: 1, b: 2, c: 3 }, "a: 1\nb: 2\nc: 3\n"],
  [
    "a new key in a list's entry lines up with the others",
    "a:\n  - k: 1\n",
    { a: [{ k: 1, m: 2 }] },
    "a:\n  - k: 1\n    m: 2\n",
  ],
  ["one entry of a list changes alone", "a:\n- 1 # one\n- 2 # two\n", { a: [1, 3] }, "a:\n- 1 # one\n- 3 # two\n"],
  ["an empty value is filled", "a:\nb: 2\n", { a: 1, b: 2 }, "a: 1\nb: 2\n"],
  ["an empty map is no empty list", "a: {}\n", { a: [] }, "a: []\n"],
  [
    "a long list goes on in an indented line",
    "a:\n  k: 1\n",
    { a: { k: ["x", "y", "z"].map((letter) => letter.repeat(40)) } },
    `a:\n  k: [${"x".repeat(40)}, ${"y".repeat(40)},\n      ${"z".repeat(40)}]\n`,
  ],
])("%s", (_, text, wanted, edited) => {
  expect(editedYaml(text, wanted, read)).toBe(edited);
});

test("any tree can be edited into any other", () => {
  const key = fc.constantFrom("a", "b", "c d", "e[0]");
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.integer(),
      fc.constantFrom("2 mm", "x: y", "#", "true"),
      fc.array(tie("value"), { maxLength: 3 }),
      fc.dictionary(key, tie("value"), { noNullPrototype: true }),
    ),
  }));
  const tree = fc.dictionary(key, value, { minKeys: 1, noNullPrototype: true });
  const property = fc.property(tree, tree, fc.constantFrom("any", "flow"), (from, to, collectionStyle) => {
    expect(read(editedYaml(`# Kept.\n${stringify(from, { collectionStyle })}`, to, read)).tree).toEqual(to);
  });
  fc.assert(property, { seed: 7, numRuns: 150 });
});
