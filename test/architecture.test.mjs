import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";
import { referencePage } from "../scripts/reference.mjs";
import * as library from "../src/index.ts";
import { studyJsonSchema } from "../src/study/schema/definition.ts";

const LAYERS = [
  "cli",
  "index.ts",
  "report",
  "run",
  "study",
  "optimize",
  "sensitivity",
  "quantities",
  "eqs",
  "materials",
  "geometry",
  "sparse",
  "base",
];
const layerOf = (path) => LAYERS.indexOf(path.split(sep)[0]);

const imports = readdirSync("src", { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) =>
    [...readFileSync(join("src", file), "utf8").matchAll(/(?:from |import\(|import )"([^"]+)"/g)].map(([, name]) => ({
      file,
      name,
      from: layerOf(file),
      to:
        name.startsWith(".") && !name.endsWith(".json")
          ? layerOf(join(dirname(file), name).replace(/index\.js$/, "index.ts"))
          : undefined,
    })),
  );

test("imports point down the layers only", () => {
  expect(imports.length).toBeGreaterThan(300);
  expect(imports.filter(({ from, to }) => from < 0 || to < from)).toEqual([]);
});

test("nothing below study/ touches files or processes", () => {
  expect(imports.filter(({ from, name }) => from > LAYERS.indexOf("study") && name.startsWith("node:"))).toEqual([]);
});

test("the optimizer knows vectors, not fields", () => {
  const allowed = [undefined, LAYERS.indexOf("optimize"), LAYERS.indexOf("base")];
  expect(imports.filter(({ from, to }) => LAYERS[from] === "optimize" && !allowed.includes(to))).toEqual([]);
});

test("the library exports what it promises, and no more", () => {
  expect(Object.keys(library).sort()).toEqual(["InputError", "SolveError", "optimize", "sensitivity", "solve"]);
});

test("the list of study keys is up to date; `npm run reference` writes it", () => {
  expect(readFileSync("docs/study-keys.md", "utf8")).toBe(referencePage(studyJsonSchema()));
});
