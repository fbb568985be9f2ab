import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { scratch } from "../support/files.mjs";

const files = scratch();
const repository = join(files.folder, "repository");
const runIn = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });

const PROGRAM = `
import { InputError, optimize, sensitivity, type SolveResult, solve } from "fieldgrade";

const solved: SolveResult = await solve("study.yaml", { set: { "geometry.thickness": "2 mm" } });
const slope: number = (await sensitivity("study.yaml")).gradients.losses.a2;
const best = await optimize("study.yaml", { out: "from-library", set: { "geometry.refinement": 0.3 } });
const refused: boolean = await solve("none.yaml").then(() => false, (error) => error instanceof InputError);
// @ts-expect-error The types are real, not "any".
const wrong: string = solved.quantities.losses;
console.log(JSON.stringify([wrong !== "", slope < 0, best.status, refused]));
`;

// A copy of the work tree as a repository of its own, so that uncommitted changes are tested too.
beforeAll(() => {
  const tracked = runIn(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of tracked.filter((name) => name && existsSync(name))) cpSync(file, join(repository, file));
  runIn(repository, "git", "init", "-q");
  runIn(repository, "git", "add", "-A");
  runIn(repository, "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-qm", "Test");
});

function packed() {
  runIn(repository, "npm", "ci");
  return join(repository, runIn(repository, "npm", "pack", "--silent").trim().split("\n").at(-1));
}

test.each([
  ["a local git URL", () => `git+file://${repository}`],
  ["npm pack", packed],
])("installed from %s, the command and the typed library work", (_, source) => {
  const home = files.fresh();
  mkdirSync(home);
  writeFileSync(join(home, "package.json"), '{ "type": "module", "private": true }');
  runIn(home, "npm", "install", source());
  const command = join(home, "node_modules/.bin/fieldgrade");
  runIn(home, command, "init");
  expect(runIn(home, command, "optimize", "study.yaml", "--out", "run")).toMatch(/All limits hold/);
  expect(runIn(home, command, "sweep", "study.yaml", "--vary", "a4", "--points", "2")).toMatch(/2 of 2 points/);

  writeFileSync(join(home, "program.ts"), PROGRAM);
  runIn(
    home,
    process.execPath,
    resolve("node_modules/typescript/bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "program.ts",
  );
  expect(JSON.parse(runIn(home, process.execPath, "program.js"))).toEqual([true, true, "converged", true]);
  expect(["run", "from-library"].map((name) => existsSync(join(home, name, "charts/field.png")))).toEqual([true, true]);
});
