import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { referencePage } from "../scripts/reference.mjs";
import { studyJsonSchema } from "../src/design/study/schema/definition.ts";
import * as library from "../src/index.ts";

/** What each folder may import, as the table in the manual says. */
const ROWS = [...readFileSync("docs/architecture.md", "utf8").matchAll(/^\| `([\w.-]+)\/?` \| ([^|]+) \|.*\|$/gm)].map(
  ([, folder, allowed]) => ({ folder, allowed }),
);
const FOLDERS = ROWS.map(({ folder }) => folder);
const mayImport = (from, to) => {
  const { allowed } = ROWS[FOLDERS.indexOf(from)];
  return FOLDERS.indexOf(to) > FOLDERS.indexOf(from) && (allowed === "All below" || allowed.includes(`\`${to}\``));
};

const files = readdirSync("src", { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.replaceAll("\\", "/"));
const namesIn = (file) =>
  [...readFileSync(`src/${file}`, "utf8").matchAll(/(?:from |import\(|import )"([^"]+)"/g)].map(([, name]) => name);
const importsOf = (file) =>
  namesIn(file)
    .filter((name) => name.startsWith(".") && !name.endsWith(".json"))
    .map((name) => `${posix.join(posix.dirname(file), name).replace(/\.js$/, "")}.ts`);
const folderOf = (file) => file.split("/")[0];

test("each folder imports only what the manual allows it, and only from below", () => {
  expect(FOLDERS.toSorted()).toEqual([...new Set(files.map(folderOf))].sort());
  const pairs = files.flatMap((file) => importsOf(file).map((target) => [file, target]));
  expect(pairs.length).toBeGreaterThan(300);
  const crossing = pairs.filter(([file, target]) => folderOf(file) !== folderOf(target));
  expect(crossing.filter((pair) => !mayImport(...pair.map(folderOf)))).toEqual([]);
});

test("no imports form a circle, not even of types", () => {
  const cleared = new Set();
  const circlesFrom = (file, path) => {
    if (path.includes(file)) return [[...path.slice(path.indexOf(file)), file].join(" → ")];
    if (cleared.has(file)) return [];
    const circles = importsOf(file).flatMap((target) => circlesFrom(target, [...path, file]));
    cleared.add(file);
    return circles;
  };
  expect(files.flatMap((file) => circlesFrom(file, []))).toEqual([]);
});

test("nothing below formats/ touches files or processes", () => {
  const below = files.filter((file) => FOLDERS.indexOf(folderOf(file)) > FOLDERS.indexOf("formats"));
  expect(below.length).toBeGreaterThan(50);
  expect(below.filter((file) => namesIn(file).some((name) => name.startsWith("node:")))).toEqual([]);
});

test("the library exports what it promises, and no more", () => {
  expect(Object.keys(library).sort()).toEqual(["InputError", "SolveError", "optimize", "sensitivity", "solve"]);
});

test("the list of study keys is up to date; `npm run reference` writes it", () => {
  expect(readFileSync("docs/study-keys.md", "utf8")).toBe(referencePage(studyJsonSchema()));
});
