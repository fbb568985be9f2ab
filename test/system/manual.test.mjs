import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { CLI, fieldgrade, launch } from "../support/cli.mjs";
import { readJson, scratch } from "../support/files.mjs";

const files = scratch();
mkdirSync(join(files.folder, "bin"));
symlinkSync(CLI, join(files.folder, "bin/fieldgrade"));

/** Runs shell lines in a new folder that has the example studies and the example report. */
async function runAsUser(lines) {
  const cwd = files.fresh();
  for (const folder of ["studies", "reports/example"]) cpSync(folder, join(cwd, folder), { recursive: true });
  const env = { ...process.env, BROWSER: "true", PATH: `${join(files.folder, "bin")}${delimiter}${process.env.PATH}` };
  const { status, stderr } = await launch("sh", ["-ec", lines.join("\n")], { cwd, env }).ended;
  expect(status, stderr.slice(-2000)).toBe(0);
  return cwd;
}

// Blocks marked "sh" are run. Those marked "text" need a checkout or a cluster, and have tests of their own.
const pages = ["README.md", ...readdirSync("docs").map((name) => `docs/${name}`)]
  .filter((name) => name.endsWith(".md"))
  .map((name) => [name, [...readFileSync(name, "utf8").matchAll(/```sh\n(.*?)```/gs)].map(([, block]) => block)])
  .filter(([, blocks]) => blocks.length > 0);

test.each(pages)("the commands of %s run", (_, blocks) => runAsUser(blocks));

const withVariables = readdirSync("studies", { recursive: true })
  .map((name) => join("studies", name))
  .filter((path) => path.endsWith(".yaml") && /^variables:/m.test(readFileSync(path, "utf8")));

test.each(withVariables)("%s has gradients", async (study) => {
  const { status, stderr } = await fieldgrade(["sensitivity", study, "--json", "--out", join(files.fresh(), "run")]);
  expect(status, stderr).toBe(0);
});

describe("--help", async () => {
  const commands = [...(await fieldgrade(["--help"])).stdout.matchAll(/^ {2}(?!help)([a-z]+) \[/gm)].map(
    ([, name]) => name,
  );
  test.each(commands)("of %s has an example that runs", async (command) => {
    const [, examples] = (await fieldgrade([command, "--help"])).stdout.split("Example:\n");
    expect(examples).toContain(`fieldgrade ${command}`);
    const cwd = await runAsUser([examples]);
    if (command !== "compare") return;
    const { rows } = readJson(
      cwd,
      "reports",
      readdirSync(join(cwd, "reports")).find((name) => name.includes("compare")),
      "result.json",
    );
    expect(rows.filter(({ method, disagreement }) => disagreement > (method === "fd" ? 1e-4 : 1e-6))).toEqual([]);
    expect(rows.filter(({ method, extrapolated }) => extrapolated && method !== "fd")).toEqual([]);
  });
});
