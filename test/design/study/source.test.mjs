import { expect, test } from "vitest";
import { Source } from "../../../src/design/study/source.ts";
import { refusalOf } from "../../support/refusal.mjs";

const TEXT = "a: &both\n  x: 1\nb: *both\nlist:\n  - 5\n  - 6\n  - 7\nv: { p: 1, p.q: { r: 2 } }\n";
const sourceWith = (...overrides) => new Source("s.yaml", TEXT, overrides);

test("an override changes one place of an alias, and leaves what was written", () => {
  const { tree, written } = sourceWith("b.x=2");
  expect([tree.a.x, tree.b.x, written.b.x]).toEqual([1, 2, 1]);
});

test("null takes one item out of a list, a value may hold =, and the longest dotted name is meant", () => {
  expect(sourceWith("list.1=null", "c=d=e", "v.p.q.r=3").tree).toMatchObject({
    list: [5, 7],
    c: "d=e",
    v: { p: 1, "p.q": { r: 3 } },
  });
});

test("findings come once each, by the line of their key or of the nearest above it", () => {
  const findings = [["list", 2], ["list", 2], ["b", "x"], ["b", "missing"], []].map((path) => ({
    path,
    message: "odd",
  }));
  expect(sourceWith().describe(findings)).toEqual(
    ["1: study", "2: b.x", "3: b.missing", "7: list.2"].map((where) => `s.yaml:${where}: odd.`),
  );
});

test("only the overridden key is blamed on --set", () => {
  const findings = [0, 1].map((index) => ({ path: ["list", index], message: "odd?" }));
  expect(sourceWith("list.1=9").describe(findings)).toEqual(["s.yaml:5: list.0: odd?", "s.yaml (--set): list.1: odd?"]);
});

test.each([
  ["curled quotes about a value", "a: “x: y”\nb: [„z“, say “so”]", { a: "x: y", b: ["z", "say “so”"] }],
  ["a comment of JSON", '{\n  // why\n  "a": "b // c"\n}', { a: "b // c" }],
  ["a tab that stands for two spaces", "a:\n  b: 1\n\tc: 2", { a: { b: 1, c: 2 } }],
  ["a tab that stands for eight", "a:\n        b: 1\n\tc: 2", { a: { b: 1, c: 2 } }],
  ["a number that is not finite", "a: .inf", { a: "Infinity" }],
])("%s is read as it was meant", (_, text, tree) => expect(new Source("s.yaml", text, []).tree).toEqual(tree));

test.each([
  ["- 1", [], /^s.yaml: this is not a study/],
  ["", [], /^s.yaml: this is not a study/],
  ["a: 1\nb: [2", [], /^s.yaml:2: .*\nThis is not valid YAML/],
  ["a: *none", [], /^s.yaml.*alias/is],
  [TEXT, ["=1"], /write it as dotted.path=value/],
  [TEXT, ["a..x=1"], /"" cannot be part of a path/],
  [TEXT, ["list.3=1"], /"3" is not a position in that list/],
  [TEXT, ["list.-1=1"], /"-1" is not a position in that list/],
  [TEXT, ["a="], /the value cannot be read/],
  [TEXT, ["a=[1"], /the value cannot be read/],
])("a text or an override that cannot be read is refused (%#)", (text, overrides, message) => {
  expect(refusalOf(() => new Source("s.yaml", text, overrides))).toMatch(message);
});

test("overrides apply in their order, and a section that is set takes the blame for its keys but not for itself", () => {
  const source = sourceWith("a={x: 2}", " a.x =3");
  expect([source.tree.a, source.warnings]).toEqual([{ x: 3 }, []]);
  expect(source.describe([["a"], ["a", "y"]].map((path) => ({ path, message: "odd." })))).toEqual([
    "s.yaml:1: a: odd.",
    "s.yaml (--set): a.y: odd.",
  ]);
});
