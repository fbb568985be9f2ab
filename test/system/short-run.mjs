// What a user does first, run by whichever Node runs this: optimize, sweep, kill and resume, under an awkward path.
// It needs no test runner, so that .ci/other-nodes can run it on Windows' Node and on the newest one.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const CLI = resolve("dist/cli.js");
/** The flagship's optimum in V/m, as the Node of the other tests finds it. */
const wanted = Number(process.argv[2]);
const cwd = join(mkdtempSync(join(tmpdir(), "fieldgrade-")), "Prüfstand 2");
mkdirSync(cwd);
copyFileSync("studies/joint.yaml", join(cwd, "große Muffe.yaml"));

const start = (command, out, ...more) =>
  spawn(process.execPath, [CLI, command, "große Muffe.yaml", "--out", out, ...more], { cwd, stdio: "inherit" });

async function run(command, out, ...more) {
  assert.deepEqual(await once(start(command, out, ...more), "exit"), [0, null]);
  return JSON.parse(readFileSync(join(cwd, out, "result.json"), "utf8"));
}

const whole = await run("optimize", "Läufe 1");
assert.equal(whole.status, "converged");
assert.ok(Math.abs(whole.quantities.peakField / wanted - 1) < 1e-4, `${whole.quantities.peakField} is not ${wanted}`);
assert.match(readFileSync(join(cwd, "Läufe 1", "report.html"), "utf8"), /tangential field: down from/);

const sweep = await run("sweep", "Läufe 1", "--vary", "a2", "--points", "3", "--workers", "2", "--overwrite");
const fields = sweep.points.map(({ quantities }) => quantities.peakField);
assert.ok(fields[0] < fields[1] && fields[1] < fields[2], `The field should rise with a2: ${fields}`);
assert.deepEqual(
  readdirSync(join(cwd, "Läufe 1")).filter((name) => /optimum|\.jsonl/.test(name)),
  [],
);

const [killed, log] = [start("optimize", "Läufe 2"), join(cwd, "Läufe 2", "evaluations.jsonl")];
const ended = once(killed, "exit");
while (killed.exitCode === null && !(existsSync(log) && readFileSync(log, "utf8").split("\n").length > 2))
  await sleep(20);
killed.kill("SIGKILL");
await ended;
assert.ok(!existsSync(join(cwd, "Läufe 2", "result.json")), "The run had ended before it was killed.");
assert.deepEqual((await run("optimize", "Läufe 2", "--resume")).design, whole.design);
console.log(`All is well on Node ${process.version} for ${process.platform}.`);
