import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";

export const OUT = "bench/out";
mkdirSync(OUT, { recursive: true });
export const PAPER = "bench/joint-paper.yaml";

/** Ends the benchmark with the way to install what it lacks. */
export function need(packages, program, ...args) {
  if (spawnSync(program, args).status === 0) return;
  console.error(`This benchmark needs: sudo apt-get install ${packages}`);
  process.exit(1);
}

/** Runs a whole process, and gives its output, wall time and peak memory. */
export function timed(program, args, { status: expected = 0, ...options } = {}) {
  need("time", "/usr/bin/time", "true");
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync("/usr/bin/time", ["-f", "%M", "-o", `${OUT}/memory`, program, ...args], {
    encoding: "utf8",
    maxBuffer: 1 << 28,
    ...options,
  });
  const seconds = (performance.now() - started) / 1000;
  if (status !== expected) throw new Error(`${program} ${args.join(" ")} failed:\n${stderr}`);
  return { stdout, seconds, megabytes: Number(readFileSync(`${OUT}/memory`, "utf8").trim().split("\n").at(-1)) / 1024 };
}

export const sets = (changes) =>
  Object.entries(changes).flatMap(([path, value]) => ["--set", `${path}=${JSON.stringify(value)}`]);

export const fieldgrade = (...args) => fieldgradeAt({}, ...args);

/** Runs the product that is built in some checkout, and expects this exit status. */
export function fieldgradeAt({ checkout = ".", status }, ...args) {
  rmSync(`${OUT}/run`, { recursive: true, force: true });
  const run = timed(process.execPath, [`${checkout}/dist/cli.js`, ...args, "--json", "--out", `${OUT}/run`], {
    status,
  });
  return { ...run, result: JSON.parse(run.stdout) };
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The run of median time, of several. */
export function typical(count, run) {
  return Array.from({ length: count }, run).sort((a, b) => a.seconds - b.seconds)[count >> 1];
}

/** The joint's mesh at an element size; 0.865 gives the paper's node count. */
export function jointMesh(name, scale) {
  const path = `${OUT}/${name}.msh`;
  need("gmsh", "gmsh", "--version");
  if (!existsSync(path))
    timed("gmsh", ["-2", "test/cases/joint.geo", "-setnumber", "scale", String(scale), "-format", "msh22", "-o", path]);
  return path;
}

export const paperMesh = () => jointMesh("joint-paper", 0.865);
export const gap = (a, b) => Math.abs(a / b - 1);
const short = (value) => (value !== 0 && value < 0.01 ? value.toExponential(1) : String(Number(value.toPrecision(3))));

export function show(label, value, unit = "") {
  console.log(`  ${label.padEnd(66)} ${short(value)} ${unit}`.trimEnd());
}

/** A figure with a target. Missing it fails the benchmark. */
export function judge(label, value, unit, { most = Infinity, least = -Infinity }) {
  const met = value <= most && value >= least;
  const bounds = [...(least > -Infinity ? [`at least ${least}`] : []), ...(most < Infinity ? [`at most ${most}`] : [])];
  show(label, value, `${unit}  (${bounds.join(", ")}: ${met ? "met" : "MISSED"})`.trimStart());
  if (!met) process.exitCode = 1;
}

/** The median ratio of two times, taken in turns after a warm-up. */
export function ratioOf(first, second, turns = 7) {
  const timeOf = (work) => {
    const started = performance.now();
    work();
    return performance.now() - started;
  };
  return median(Array.from({ length: turns + 2 }, () => timeOf(first) / timeOf(second)).slice(2));
}
