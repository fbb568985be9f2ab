import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll } from "vitest";

export const CASES = resolve("test/cases");

/** A folder that lasts for one test file, and a way to put files in it. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "fieldgrade-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  let count = 0;
  const write = (name, content) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  return {
    folder,
    write,
    fresh: () => join(folder, `run-${++count}`),
    study: (tree) => write(`study-${++count}.json`, JSON.stringify(tree, null, 1)),
    mesh: (text) => write(`mesh-${++count}.msh`, text),
  };
}

export const readJson = (...parts) => JSON.parse(readFileSync(join(...parts), "utf8"));

export const readLines = (...parts) =>
  readFileSync(join(...parts), "utf8")
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));

export const relativeError = (got, wanted) => Math.abs(got / wanted - 1);
