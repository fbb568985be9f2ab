import { cpSync } from "node:fs";
import { importSource } from "../scripts/import-source.mjs";
import { boxOf, GRADIENT_TOLERANCE, objectiveOf, STANDARD_PROBLEMS } from "../test/support/standard-problems.mjs";
import { fieldgrade, gap, judge, median, need, OUT, PAPER, paperMesh, show, timed } from "./support.mjs";

const PYTHON = "/usr/bin/python3";
const ROUNDS = 5;

export function numpy() {
  need("python3-scipy python3-meshio python3-cvxopt libopenblas0-serial", PYTHON, "-c", "import scipy, meshio, cvxopt");
  const mesh = paperMesh();
  // OpenBLAS is left to choose its fastest kernels.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("OPENBLAS_")));
  const ours = () => [1, 2, 3].map(() => fieldgrade("sensitivity", PAPER));
  // Our runs surround each of the peer's, so that drift in the machine evens out.
  const rounds = Array.from({ length: ROUNDS }, () => {
    const [before, peer] = [ours(), timed(PYTHON, ["bench/peers/numpy_tuned.py", mesh], { env })];
    return { peer, own: [...before, ...ours()] };
  });
  const [peers, runs] = [rounds.map(({ peer }) => peer), rounds.flatMap(({ own }) => own)];
  const theirs = JSON.parse(peers[0].stdout);
  const { quantities, gradients, nodes } = runs[0].result;
  const gaps = (ourGradient, theirGradient) =>
    Object.keys(theirGradient).map((name) => gap(ourGradient[name], theirGradient[name]));
  const typicalOf = (all) => median(all.map(({ seconds }) => seconds));
  const ratios = rounds.map(({ peer, own }) => peer.seconds / typicalOf(own));
  show("NumPy + CHOLMOD, reusing its factors", typicalOf(peers), `s, ${Math.round(peers[0].megabytes)} MB`);
  show(`fieldgrade on ${nodes} nodes, median of ${runs.length}`, typicalOf(runs), "s");
  judge(`times faster, median of ${ratios.map((ratio) => ratio.toFixed(1)).join(", ")}`, median(ratios), "", {
    least: 9,
  });
  judge("peak memory", Math.max(...runs.map((run) => run.megabytes)), "MB", { most: 213 });
  judge(
    "largest difference in values",
    Math.max(gap(quantities.losses, theirs.losses), gap(quantities.criticalField, theirs.criticalField)),
    "",
    { most: 1e-6 },
  );
  judge(
    "largest difference in gradients",
    Math.max(...gaps(gradients.losses, theirs.dLosses), ...gaps(gradients.criticalField, theirs.dCriticalField)),
    "",
    { most: 1e-5 },
  );
}

export function getdp() {
  need("getdp", "getdp", "--version");
  const mesh = paperMesh();
  cpSync("bench/peers/joint.pro", `${OUT}/joint.pro`);
  const peer = timed("getdp", [`${OUT}/joint.pro`, "-msh", mesh, "-solve", "Impulse", "-v", "0"]);
  const ours = fieldgrade("solve", PAPER);
  const rows = peer.stdout
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/).map(Number))
    .filter((row) => row.length > 1 && row.every(Number.isFinite));
  const [from, to] = rows.splice(-2).map((row) => row.at(-1));
  const losses = rows
    .slice(1)
    .reduce((sum, [time, power], n) => sum + ((time - rows[n][0]) * (power + rows[n][1])) / 2, 0);
  show("GetDP, values alone", peer.seconds, `s, ${Math.round(peer.megabytes)} MB`);
  show("fieldgrade, values alone", ours.seconds, `s, ${Math.round(ours.megabytes)} MB`);
  show("times faster", peer.seconds / ours.seconds);
  const { quantities } = ours.result;
  judge(
    "largest difference in values",
    Math.max(gap(quantities.losses, losses), gap(quantities.criticalField, (from - to) / 2e-3)),
    "",
    { most: 1e-5 },
  );
}

export async function scipy() {
  need("python3-scipy", PYTHON, "-c", "import scipy");
  const input = JSON.stringify({ problems: STANDARD_PROBLEMS, tolerance: GRADIENT_TOLERANCE });
  const { results } = JSON.parse(timed(PYTHON, ["bench/peers/scipy_lbfgsb.py"], { input }).stdout);
  const { lbfgsb } = await importSource("src/numerics/optimize/lbfgsb.ts");
  let [ours, theirs, worst] = [0, 0, 0];
  for (const [name, problem] of Object.entries(STANDARD_PROBLEMS)) {
    const evaluate = objectiveOf(problem);
    const counted = async (x) => ++ours && evaluate(x);
    const { iterate } = await lbfgsb(counted, await counted(Float64Array.from(problem.start)), boxOf(problem), {
      tolerance: GRADIENT_TOLERANCE,
      noise: 1e-13,
    });
    worst = Math.max(worst, iterate.value - results[name].value);
    theirs += results[name].evaluations;
  }
  judge(
    `evaluations over SciPy's on ${Object.keys(results).length} problems (${ours} and ${theirs})`,
    ours / theirs,
    "",
    { most: 1.2 },
  );
  judge("largest excess over SciPy's minimum", worst, "", { most: 1e-7 });
}
