import { readFileSync } from "node:fs";
import { importSource } from "../scripts/import-source.mjs";
import { LEAST_GAIN, LIMITED_PROBLEMS, solveLimited } from "../test/support/limited-problems.mjs";
import { randomSearch } from "../test/support/random-searches.mjs";
import { fieldgrade, fieldgradeAt, judge, median, need, sets, show, timed } from "./support.mjs";

const FLAGSHIP = "studies/joint.yaml";

export async function slsqp() {
  need("python3-scipy", "/usr/bin/python3", "-c", "import scipy");
  const input = JSON.stringify({ problems: LIMITED_PROBLEMS, tolerance: LEAST_GAIN });
  const { results } = JSON.parse(timed("/usr/bin/python3", ["bench/peers/scipy_slsqp.py"], { input }).stdout);
  const { sqp } = await importSource("src/numerics/optimize/sqp.ts");
  let [ours, theirs, worst] = [0, 0, 0];
  for (const [name, problem] of Object.entries(LIMITED_PROBLEMS)) {
    const { sample, evaluations } = await solveLimited(sqp, problem);
    const { value } = results[name];
    worst = Math.max(worst, Math.abs(sample.objective.value - value) / Math.max(1, Math.abs(value)));
    ours += evaluations;
    theirs += results[name].evaluations;
  }
  const label = `evaluations over SLSQP's on ${Object.keys(results).length} problems (${ours} and ${theirs})`;
  judge(label, ours / theirs, "", { most: 1.2 });
  judge("largest difference from SLSQP's optimum", worst, "", { most: 1e-5 });
}

export function starts() {
  const { result } = fieldgrade("optimize", FLAGSHIP, "--starts", "50");
  const ends = Array.from(
    { length: 50 },
    (_, i) => JSON.parse(readFileSync(`${result.folder}/jobs/start-${i + 1}.result.json`)).result,
  );
  judge("of 50 starts converge", ends.filter((end) => end?.status === "converged").length, "", { least: 48 });
  judge("median of their designs", median(ends.map((end) => end?.evaluations ?? Infinity)), "", { most: 20 });
  show("distinct optima", result.optima.length);
}

export function infeasible() {
  const feasible = fieldgrade("optimize", FLAGSHIP).result.evaluations;
  for (const [name, max] of Object.entries({ siliconeField: "12 kV/mm", losses: "0.01 mJ", dcPower: "1 mW" })) {
    const { evaluations, status } = fieldgradeAt(
      { status: 1 },
      "optimize",
      FLAGSHIP,
      ...sets({ [`constraints.${name}.max`]: max }),
    ).result;
    const label = `designs until ${name} ≤ ${max} is ${status}, over a feasible run's ${feasible}`;
    judge(label, status === "infeasible" ? evaluations / feasible : Infinity, "", { most: 2.2 });
  }
}

/** FIELDGRADE_SEED chooses another 300. */
export async function verdicts() {
  const sources = ["design/study/load", "design/commands/optimize", "design/commands/context"];
  const { studyFromText, runOptimize, SILENT } = await importSource(...sources.map((name) => `src/${name}.ts`));
  const first = 1000 * Number(process.env.FIELDGRADE_SEED ?? 1);
  const ends = [];
  for (let seed = first; seed < first + 300; seed++) {
    const search = randomSearch(seed);
    const study = studyFromText("layers.json", JSON.stringify(search.study));
    const result = await runOptimize(study, { optimizer: "sqp" }, { listener: SILENT });
    ends.push({ ...result, finding: search.judge(result), seed });
  }
  const count = (holds) => ends.filter(holds).length;
  const wrong = ends.filter(({ finding }) => finding !== "agrees" && finding !== "another local optimum");
  for (const { seed, finding } of wrong) console.log(`  seed ${seed}: ${finding}`);
  judge("verdicts that a scan of the box contradicts", wrong.length, "", { most: 0 });
  show(
    "other local optima",
    count(({ finding }) => finding === "another local optimum"),
  );
  show(
    "infeasible",
    count(({ status }) => status === "infeasible"),
  );
  show("median of the designs", median(ends.map(({ evaluations }) => evaluations)));
  judge("most designs", Math.max(...ends.map(({ evaluations }) => evaluations)), "", { most: 100 });
}
