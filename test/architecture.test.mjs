import { existsSync, readdirSync, readFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { bundleForBrowser } from "../scripts/bundle-for-browser.mjs";
import { referencePage } from "../scripts/reference.mjs";
import { studyJsonSchema } from "../src/design/study/schema/definition.ts";
import * as library from "../src/index.ts";

/** What each wing may import, as the table in the manual says. */
const ALLOWED = Object.fromEntries(
  [...readFileSync("docs/architecture.md", "utf8").matchAll(/^\| `(\w+)\/` \| ([^|]+) \|.*\|$/gm)].map((row) =>
    row.slice(1),
  ),
);
const WINGS = Object.keys(ALLOWED);
const mayImport = (from, to) =>
  WINGS.indexOf(to) > WINGS.indexOf(from) && (ALLOWED[from] === "All below" || ALLOWED[from].includes(`\`${to}\``));

const files = readdirSync("src", { recursive: true })
  .filter((file) => /\.tsx?$/.test(file))
  .map((file) => file.replaceAll("\\", "/"));
const textOf = (file) => readFileSync(`src/${file}`, "utf8");
const namesIn = (file) => [...textOf(file).matchAll(/(?:from |import\(|import )"([^"]+)"/g)].map(([, name]) => name);
const importsOf = (file) =>
  namesIn(file)
    .filter((name) => name.startsWith(".") && name.endsWith(".js"))
    .map((name) => posix.join(posix.dirname(file), name).replace(/\.js$/, ".ts"))
    .map((target) => (files.includes(target) ? target : `${target}x`));
/** The library's entry belongs with Node's wing. */
const wingOf = (file) => (file === "index.ts" ? "node" : file.split("/")[0]);
const engine = files.filter((file) => wingOf(file) !== "node");

test("each wing says what it does, and imports only what the manual allows it", () => {
  expect(WINGS.toSorted()).toEqual([...new Set(files.map(wingOf))].sort());
  expect(WINGS.filter((wing) => !existsSync(`src/${wing}/README.md`))).toEqual([]);
  const pairs = files.flatMap((file) => importsOf(file).map((target) => [file, target]));
  expect(pairs.length).toBeGreaterThan(300);
  const crossing = pairs.filter(([file, target]) => wingOf(file) !== wingOf(target));
  expect(crossing.filter((pair) => !mayImport(...pair.map(wingOf)))).toEqual([]);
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

test("the engine takes nothing from Node, by import or as a global", () => {
  expect(engine.length).toBeGreaterThan(200);
  const isNodes = (name) =>
    name.startsWith("node:") || [...builtinModules, "piscina", "@napi-rs/canvas"].includes(name);
  const globals = /\b(Buffer\b|process\.[a-z]|require\(|import\.meta|NodeJS\.)/;
  expect(engine.filter((file) => namesIn(file).some(isNodes) || globals.test(textOf(file)))).toEqual([]);
});

test("nor do the packages that it uses, so it can be bundled for a browser", async () => {
  expect((await bundleForBrowser("src/web/worker/entry.ts")).script).not.toMatch(/["']node:/);
});

test("no name is exported twice", () => {
  const declared = /^export (?:async |abstract )?(?:function\*?|const|class|interface|type) (\w+)/gm;
  const written = files.filter((file) => !file.includes(".generated."));
  const names = written.flatMap((file) => [...textOf(file).matchAll(declared)].map(([, name]) => name));
  expect(names.length).toBeGreaterThan(500);
  expect(names.filter((name, k) => names.indexOf(name) < k)).toEqual([]);
});

test("the library exports what it promises, and no more", () => {
  expect(Object.keys(library).sort()).toEqual(["InputError", "SolveError", "optimize", "sensitivity", "solve"]);
});

test("the list of study keys is up to date; `npm run reference` writes it", () => {
  expect(readFileSync("docs/study-keys.md", "utf8")).toBe(referencePage(studyJsonSchema()));
});

test("the citation names the package's version", () => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(readFileSync("CITATION.cff", "utf8").split(/\r?\n/)).toContain(`version: ${version}`);
});
