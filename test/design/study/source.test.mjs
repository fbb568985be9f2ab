import { expect, test } from "vitest";
import { Source } from "../../../src/design/study/source.ts";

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
