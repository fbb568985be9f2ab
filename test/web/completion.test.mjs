import { expect, test } from "vitest";
import { completionsAt, meaningAt } from "../../src/web/worker/completion.ts";

const NAMES = { curves: ["hv", "seam"], regions: ["oil"] };
/** A bar stands for the cursor. */
const at = (look, text) => look(text.replace("|", ""), text.indexOf("|"), NAMES);
const labelsAt = (text) => at(completionsAt, text)?.options.map(({ label }) => label);

test.each([
  ["version: 1\nmat|\ntime: {}", ["materials", "geometry"], ["version", "time", "$schema"]],
  ["geometry:\n  template: cable-joint\n  |\n", ["thickness", "nose"], ["curves", "mesh", "template"]],
  ["geometry:\n  curves: {}\n  |", ["regions", "tolerance"], ["thickness", "shapes"]],
  ["materials:\n  a:\n    conductivity: { law: fgm, a1: 1, | }", ["a2", "a4"], ["a1", "exponent", "file"]],
  ["materials:\n  a:\n    conductivity: { law: | }", ["fgm", "power", "table"], ["a2"]],
  ["quantities:\n  q: { type: maxF| }", ["maxField", "jouleEnergy"], []],
  ["quantities:\n  q: { type: maxTangentialField, | }", ["curve", "window"], ["radius"]],
  ["quantities:\n  q: { type: maxSurfaceField, curve: [hv, |] }", ["seam"], ["oil"]],
  ["electrodes:\n  hv: {}\n  |", ["seam", "oil"], ["hv"]],
  ["electrodes: { hv: { floating: | } }", ["true", "false"], []],
  ["quantities: { p: {}, q: {} }\nminimize: { p: 1, | }", ["q"], ["p"]],
  [
    "geometry: { unit: mm, dimensions: { gap: 3 mm }, curves: { a: [[1, 2]] } }\nmaterials: { m: { conductivity: { law: fgm, a2: 1 kV/mm } } }\nvariables: { v: { path: | } }",
    ["geometry.dimensions.gap", "materials.m.conductivity.a2"],
    ["geometry.unit", "geometry.curves.a", "materials.m.conductivity.law"],
  ],
  ["geometry: { dimensions: { gap: 3 mm }, curves: { a: [[g|, 2]] } }", ["gap"], []],
])("in %j one can type %j, and not %j", (text, offered, withheld) => {
  expect(labelsAt(text)).toEqual(expect.arrayContaining(offered));
  expect(labelsAt(text).filter((label) => withheld.includes(label))).toEqual([]);
});

test("a key replaces the word that is begun, gets a colon unless it has one, and says what it is for", () => {
  const copiesAt = (text) => at(completionsAt, text).options.find(({ label }) => label === "copies");
  expect(at(completionsAt, "geometry: { cop| }").from).toBe(12);
  expect(copiesAt("geometry: { cop| }")).toMatchObject({
    apply: "copies: ",
    info: expect.stringMatching(/mirrored half.* Default: 1\.$/),
  });
  expect(copiesAt("geometry: { cop|: 2 }").apply).toBe("copies");
});

test("nothing is offered in a comment", () => {
  expect(labelsAt("version: 1 # mat|")).toBeUndefined();
});

test("a key's meaning is that in its own kind of entry, and a plain value has none", () => {
  expect(at(meaningAt, "solver: { toler|ance: 1 }")).toEqual({
    span: [10, 19],
    text: expect.stringMatching(/each potential/),
  });
  expect(at(meaningAt, "optimizer: { toler|ance: 1 }").text).toMatch(/counts as flat/);
  expect(at(meaningAt, "quantities: { q: { type: joule|Energy } }").text).toBe("∫∫ σE² dΩ dt over the whole run.");
  expect(at(meaningAt, "solver: { tolerance: 12|3 }")).toBeUndefined();
  expect(at(meaningAt, "solver: { construc|tor: 1 }")).toBeUndefined();
});
