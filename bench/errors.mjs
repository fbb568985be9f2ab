// Whether stated errors can be believed, and what they cost.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { parse } from "yaml";
import { fieldgrade, judge, median, need, OUT, PAPER, paperMesh, sets, show, timed, typical } from "./support.mjs";

const PYTHON = "/usr/bin/python3";
const [LAYERED_DEVICES, SEED] = [500, 31];
/** The exact answers of the layered devices are good to this share, and the references of the drawn ones to that. */
const [EXACT_TO, REFERENCE_TO] = [3e-4, 2e-4];
const ROOM = 293.15;

/** Random plates, cylinders and spheres, whose answers need no mesh. */
export function layers() {
  need("python3-scipy", PYTHON, "-c", "import scipy");
  const folder = `${OUT}/layers-${SEED}`;
  if (!existsSync(`${folder}/expected.json`))
    timed(PYTHON, ["bench/peers/random_layers.py", folder, String(LAYERED_DEVICES), String(SEED)]);
  const counts = { silent: 0, outside: 0, warned: 0, overheats: 0 };
  const [seconds, ratios] = [[], []];
  for (const [name, { expect }] of Object.entries(JSON.parse(readFileSync(`${folder}/expected.json`, "utf8")))) {
    const words = ["dist/cli.js", "solve", `${folder}/${name}.json`, "--json", "--out", `${OUT}/run`, "--overwrite"];
    const started = performance.now();
    const run = spawnSync(process.execPath, words, { encoding: "utf8", timeout: 30_000, killSignal: "SIGKILL" });
    seconds.push((performance.now() - started) / 1000);
    const { quantities, errors, warnings } = run.status === 0 ? JSON.parse(run.stdout) : {};
    const faults = new Set(run.status !== 0 || warnings.length > 0 ? ["warned"] : []);
    if (warnings?.length > 0 && warnings.every((text) => text.includes("would overheat"))) faults.add("overheats");
    for (const [path, [exact, share]] of Object.entries(quantities ? expect : {})) {
      const key = path.replace("quantities.", "");
      // A case allows 1% of the size against which its value is judged.
      const [off, size] = [Math.abs(quantities[key] - exact), 100 * share * Math.abs(exact)];
      if (off > size / 100 && !warnings.some((text) => text.includes(key))) faults.add(`silent: ${key}`);
      if (!(off <= 2 * errors?.[key] + EXACT_TO * size)) faults.add(`outside: ${key}`);
      if (off > EXACT_TO * size) ratios.push(errors?.[key] / off);
    }
    for (const kind of new Set([...faults].map((fault) => fault.split(":")[0]))) counts[kind]++;
    if (faults.size > 0)
      console.log(
        `  ${name}: ${[...faults]}. ${warnings ? (warnings[0] ?? "") : (run.signal ?? run.stderr.slice(-200))}`,
      );
  }
  judge(`of ${seconds.length} devices, over 1% off without a warning`, counts.silent, "", { most: 0 });
  judge("outside twice their stated error", counts.outside, "", { most: 0 });
  judge("warned of, refused or over 30 s", (100 * counts.warned) / seconds.length, "%", { most: 2 });
  show("of which are only told that their losses would overheat them", (100 * counts.overheats) / seconds.length, "%");
  judge("median time", median(seconds), "s", { most: 2 });
  show("longest time", Math.max(...seconds), "s");
  show("stated over true error, median", median(ratios));
}

export const DEVICES = [
  ...["bench/devices", "studies/drawings"].flatMap((folder) => readdirSync(folder).map((name) => `${folder}/${name}`)),
  "studies/stator-bar.yaml",
];

const solved = (study, changes = {}, ...flags) => fieldgrade("solve", study, ...sets(changes), ...flags).result;

/** Steps whose error is far below any mesh's. */
function withFineSteps(study) {
  const { time, cases = {} } = parse(readFileSync(study, "utf8"));
  const owners = [["time", time], ...Object.entries(cases).map(([name, own]) => [`cases.${name}.time`, own.time])];
  const finer = ([path, own]) => (own.steps ? [`${path}.steps`, 8 * own.steps] : [`${path}.tolerance`, 5e-4]);
  return Object.fromEntries(owners.filter(([, own]) => own).map(finer));
}

/** A mesh with a fifth of the error, split once more and extrapolated: about twenty times the nodes. */
export function referenceOf(study) {
  const { quantities, finer } = solved(study, { ...withFineSteps(study), "geometry.tolerance": 1e-3 }, "--check");
  const kinds = JSON.parse(readFileSync(`${OUT}/run/run.json`, "utf8")).quantities;
  return Object.entries(quantities).map(([name, value]) => {
    const exact = finer.quantities[name] + (finer.quantities[name] - value) / 3;
    return { name, exact, size: Math.abs(kinds[name.split("@")[0]] === "temperature" ? exact - ROOM : exact) };
  });
}

export const worstOf = ({ quantities }, reference) =>
  Math.max(...reference.map(({ name, exact, size }) => Math.abs(quantities[name] - exact) / size));

/** The worst errors of fixed meshes, from coarse to fine, until two in a row are within `aim`. */
export function refinementSeries(study, reference, aim) {
  const series = [];
  for (const refinement of [0.35, 0.5, 0.7, 1, 1.4, 2, 2.8, 4]) {
    const fixed = { ...withFineSteps(study), "geometry.refinement": refinement, "solver.estimate": false };
    const result = solved(study, fixed);
    series.push({ nodes: result.nodes, error: worstOf(result, reference) });
    if (result.nodes > 40_000 || (series.length > 1 && series.slice(-2).every(({ error }) => error <= aim))) break;
  }
  return series;
}

/** From the last mesh that misses, the error is taken to fall at second order, which favours `refinement`. */
export function nodesToReach(series, aim) {
  const last = series.findLastIndex(({ error }) => error > aim);
  if (last < 0) return series[0].nodes;
  return Math.min((series[last].nodes * series[last].error) / aim, series[last + 1]?.nodes ?? Infinity);
}

/** Drawn devices with triple points, foils, narrow gaps and heat. */
export function devices() {
  const [ratios, shares] = [[], []];
  let outside = 0;
  for (const study of DEVICES) {
    const reference = referenceOf(study);
    const { quantities, errors } = solved(study);
    for (const { name, exact, size } of reference) {
      const off = Math.abs(quantities[name] - exact);
      if (!(off <= 2 * errors[name] + REFERENCE_TO * size)) outside++;
      if (off > REFERENCE_TO * size) ratios.push(errors[name] / off);
    }
    const adapted = solved(study, withFineSteps(study));
    const error = worstOf(adapted, reference);
    const needed = nodesToReach(refinementSeries(study, reference, error), error);
    shares.push(adapted.nodes / needed);
    show(`${study.split("/").at(-1)}: ${adapted.nodes} nodes against ${Math.round(needed)}, off by`, 100 * error, "%");
  }
  judge("values outside twice their stated error", outside, "", { most: 0 });
  judge(`stated over true error, median of ${ratios.length}`, median(ratios), "", { least: 1, most: 3 });
  show("and at least", Math.min(...ratios));
  judge("nodes over those that refinement needs, median", median(shares), "", { most: 0.333 });
}

/** What the errors of a fixed mesh add to a solve with its gradients. */
export function estimate() {
  paperMesh();
  const fixedDrawing = ["studies/drawings/stress-cone.yaml", ...sets({ "geometry.refinement": 2 })];
  for (const study of [[PAPER], ["studies/joint.yaml"], ["studies/termination.yaml"], fixedDrawing]) {
    const [without, along] = [false, true].map(
      (wanted) => typical(5, () => fieldgrade("sensitivity", ...study, ...sets({ "solver.estimate": wanted }))).seconds,
    );
    judge(`${study[0]}: the estimate over ${without.toFixed(2)} s`, along / without - 1, "", { most: 2 });
  }
}
