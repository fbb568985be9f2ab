import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { CLI, command, fieldgrade, launch } from "../../support/cli.mjs";
import { CASES, readJson, readLines, relativeError, scratch } from "../../support/files.mjs";
import { smallJoint } from "../../support/joint.mjs";
import { layers, tunableLayers } from "../../support/meshes.mjs";
import { quickCommand } from "../shortcuts.mjs";

const files = scratch();
/** Two layers, of which the upper is graded. Its field falls as it conducts better, until the losses reach their limit. */
const GRADED = files.study(
  tunableLayers(basename(files.mesh(layers())), {
    materials: {
      upper: { conductivity: { law: "exponential", base: 0.02, field: "20 V/m" }, relativePermittivity: 2 },
      lower: { conductivity: 3, relativePermittivity: 2 },
    },
    time: { end: 1, steps: 2 },
    quantities: {
      peakField: { type: "maxTangentialField", curve: "left", window: 0.1 },
      power: { type: "joulePower" },
    },
    variables: { base: { path: "materials.upper.conductivity.base", min: 0.01, max: 30, scale: "log" } },
    minimize: { peakField: 1 },
    constraints: { power: { max: 150 } },
  }),
);
const JOINT = files.study(smallJoint());
const RESISTOR = `${CASES}/resistor.yaml`;
const run = (name, study, out, ...rest) => quickCommand(name, study, "--out", out, "--json", ...rest);

test("an optimization leaves its log, its report, and an optimum that can be run again from anywhere", async () => {
  const out = files.fresh();
  const { status, json, stderr } = await command("optimize", GRADED, "--out", out, "--json", "--set", 'title=<b>"x"');
  expect([status, json.status]).toEqual([0, "converged"]);
  const log = readLines(out, "iterations.jsonl");
  expect(log.map(({ iteration }) => iteration)).toEqual([...log.keys()]);
  expect(Object.keys(log[0]).sort()).toEqual([
    "design",
    "evaluations",
    "iteration",
    "method",
    "objective",
    "peaks",
    "projectedGradient",
    "quantities",
    "seconds",
    "solves",
    "step",
    "violation",
  ]);
  expect(stderr.split("\n").filter((line) => /^\d+ +\d+ /.test(line))).toHaveLength(log.length);
  expect(stderr).not.toContain("\u001b");
  expect(readFileSync(join(out, "report.html"), "utf8")).not.toContain('<b>"x"');
  expect(readdirSync(join(out, "charts"))).toEqual(
    expect.arrayContaining(["field.png", "convergence.png", "tangential-field.png", "leverage.png"]),
  );
  const again = await fieldgrade(["solve", "optimum.yaml", "--json"], { cwd: out });
  expect(relativeError(again.json.quantities.peakField, json.quantities.peakField)).toBeLessThan(1e-7);
});

describe("the run folder", () => {
  test("is overwritten only on request, and keeps the user's own files", async () => {
    const out = files.fresh();
    await run("solve", RESISTOR, out, "--set", "time.steps=3");
    writeFileSync(join(out, "notes.txt"), "mine");
    const refused = await run("solve", RESISTOR, out, "--set", "time.steps=4");
    expect([refused.status, readJson(out, "result.json").steps]).toEqual([2, 3]);
    expect(refused.stderr).toMatch(/earlier run.*--overwrite/);
    await run("solve", RESISTOR, out, "--set", "time.steps=4", "--overwrite");
    expect([readJson(out, "result.json").steps, readFileSync(join(out, "notes.txt"), "utf8")]).toEqual([4, "mine"]);
  });

  test("that is read-only gives a clear error", async () => {
    const out = files.fresh();
    mkdirSync(out, { mode: 0o555 });
    chmodSync(files.folder, 0o755);
    // Root may write anywhere, so the program gives up root once its modules are loaded.
    const dropRoot = files.write(
      "drop.cjs",
      'const fs = require("node:fs"); const { mkdirSync } = fs; fs.mkdirSync = (...a) => { if (process.getuid() === 0) process.setuid(65534); return mkdirSync(...a); };',
    );
    const { status, stderr } = await launch(process.execPath, [
      "--require",
      dropRoot,
      CLI,
      "solve",
      RESISTOR,
      "--out",
      out,
    ]).ended;
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^Cannot write .*read-only.*\n$/)]);
  });

  test("that fills up leaves whole records, from which the run goes on", async () => {
    const out = files.fresh();
    const full = await launch("sh", [
      "-c",
      'ulimit -f 16; exec "$@"',
      "sh",
      process.execPath,
      CLI,
      "optimize",
      JOINT,
      "--out",
      out,
    ]).ended;
    expect([full.status, full.stderr.trim().split("\n").at(-1)]).toEqual([
      1,
      expect.stringMatching(/^Cannot write .*Earlier records are whole/),
    ]);
    expect(readFileSync(join(out, "evaluations.jsonl"), "utf8")).toMatch(/}\n$/);
    const before = readLines(out, "iterations.jsonl");
    expect(before.length).toBeGreaterThan(2);
    expect((await run("optimize", JOINT, out, "--resume")).json.status).toBe("converged");
    expect(readLines(out, "iterations.jsonl").slice(0, before.length)).toEqual(before);
  });

  test("escapes names that a spreadsheet would run", async () => {
    const out = files.fresh();
    await run(
      "sensitivity",
      RESISTOR,
      out,
      "--set",
      "time.steps=4",
      "--set",
      "variables.sigma1=null",
      "--set",
      'variables={"=1+1": {path: materials.upper.conductivity, min: 1, max: 20}}',
    );
    expect(readFileSync(join(out, "tables/gradients.csv"), "utf8")).toContain(`"'=1+1"`);
  });
});

test("a changed mesh is noticed on resuming", async () => {
  const study = files.write("resistor.yaml", readFileSync(RESISTOR, "utf8").replace("2000", "4"));
  const mesh = readFileSync(`${CASES}/resistor.msh`, "utf8");
  files.write("resistor.msh", mesh);
  const out = files.fresh();
  await run("sweep", study, out, "--vary", "sigma1", "--points", "2");
  files.write("resistor.msh", mesh.replace("0.01", "0.011"));
  expect((await run("sweep", study, out, "--vary", "sigma1", "--points", "2", "--resume")).stderr).toMatch(
    /changed: the file resistor.msh/,
  );
});

test.each([
  [["solve", "missing.yaml"], /missing.yaml: no such file/],
  [["solve", RESISTOR, "--set", "time.steps=many"], /time.steps: must be a whole number/],
  [["sensitivity", RESISTOR, "--method", "magic"], /Allowed choices/],
  [["optimize", RESISTOR], /there is no objective/],
  [["sweep", RESISTOR, "--vary", "sigma2"], /Did you mean "sigma1"/],
  [["report", CASES], /not a run folder/],
  [["optimise"], /Did you mean optimize/],
])("%j is bad input, and leaves nothing behind", async (args, message) => {
  const before = readdirSync("reports");
  const { status, stdout, stderr } = await command(...args);
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(readdirSync("reports")).toEqual(before);
});

test("the process ends with the command's status", async () => {
  expect(await fieldgrade(["solve", "missing.yaml"], { cwd: files.folder })).toMatchObject({ status: 2, stdout: "" });
  expect(existsSync(join(files.folder, "reports"))).toBe(false);
});

test("without --out a run gets a new folder under reports/, named after its study and command", async () => {
  const cwd = files.fresh();
  mkdirSync(cwd);
  const { json } = await fieldgrade(["solve", RESISTOR, "--set", "time.steps=4", "--json"], { cwd });
  expect(json.folder).toMatch(/^reports.resistor-solve-\d{4}-\d\d-\d\d-\d{6}$/);
  expect(readJson(cwd, json.folder, "result.json").quantities).toEqual(json.quantities);
});

test("asking for help or the version succeeds", async () => {
  expect(await command("--version")).toMatchObject({ status: 0, stdout: `${readJson("package.json").version}\n` });
  expect(await command("sweep", "--help")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/--points <count> .*default: 11.*Example:\n {2}fieldgrade sweep /s),
  });
});

test("init writes a study from a mesh's names, which check accepts and draws", async () => {
  const study = join(files.fresh(), "own.yaml");
  expect((await command("init", study, "--mesh", "studies/termination.msh", "--unit", "mm")).status).toBe(0);
  expect(readFileSync(study, "utf8")).toMatch(/\n {2}housing: .*\n {2}hv: .*curve: interface/s);
  const out = files.fresh();
  expect((await command("check", study, "--out", out, "--json")).json).toMatchObject({ status: "done", warnings: [] });
  expect(existsSync(join(out, "charts/regions.png"))).toBe(true);
  expect((await command("init", study)).stderr).toMatch(/exists already/);
  expect((await command("init", `${study}.new`, "--unit", "mm")).stderr).toMatch(/Add --mesh/);
});
