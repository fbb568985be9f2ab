import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { copiesOf, digestOf } from "../../../src/node/store/input-copies.ts";
import { scratch } from "../../support/files.mjs";

const files = scratch();
for (const folder of ["a/deep", "b", "c", "run/inputs"]) mkdirSync(join(files.folder, folder), { recursive: true });
const studyOf = (paths, scripts = []) => ({ scripts, files: paths.map((path, k) => ({ key: [k], path })) });
const namesOf = (paths, resumed) => copiesOf(studyOf(paths), resumed).map(({ name }) => name);
const [one, same, other] = [files.write("a/u.csv", "1"), files.write("b/u.csv", "1"), files.write("c/U.csv", "2")];

test("a file that is named twice, or its exact copy, is stored under one name", () => {
  expect(namesOf([one, one, same])).toEqual(["u.csv", "u.csv", "u.csv"]);
});

test("other contents get another name, even if theirs differs in case or is itself numbered", () => {
  expect(namesOf([one, other])).toEqual(["u.csv", "1-U.csv"]);
  expect(namesOf([one, files.write("2-U.csv", "3"), other])).toEqual(["u.csv", "2-U.csv", "2-2-U.csv"]);
});

test("a resumed run does not keep a clashing name whose stored file has other contents", () => {
  files.write("run/inputs/u.csv", "1");
  const inputs = { "u.csv": digestOf(Buffer.from("1")), "U.csv": digestOf(Buffer.from("2")) };
  expect(namesOf([one, other], { folder: join(files.folder, "run"), inputs })).toEqual(["u.csv", "1-U.csv"]);
});

test("a script keeps its place among the files that it reads, and alone has the key", () => {
  const scripts = ["a/deep/main.geo", "a/deep/near.geo", "b/far.geo"].map((name) => files.write(name, name));
  expect(copiesOf(studyOf([scripts[0]], scripts)).map(({ key, name, bytes }) => [key, name, String(bytes)])).toEqual([
    [[0], "script/a/deep/main.geo", "a/deep/main.geo"],
    [undefined, "script/a/deep/near.geo", "a/deep/near.geo"],
    [undefined, "script/b/far.geo", "b/far.geo"],
  ]);
  expect(copiesOf(studyOf([scripts[0]], [scripts[0]]))[0].name).toBe("main.geo");
});
