import { execSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { fieldgradeAt, judge, median, OUT, PAPER, paperMesh } from "./support.mjs";

const FIRST_RELEASE = "539b9db";
// The first release's own copies, which both can read.
const [JOINT, TERMINATION] = ["joint", "termination"].map((name) => `${OUT}/${FIRST_RELEASE}/studies/${name}.yaml`);

function firstRelease() {
  const checkout = `${OUT}/${FIRST_RELEASE}`;
  if (!existsSync(`${checkout}/dist/cli.js`)) {
    mkdirSync(checkout, { recursive: true });
    execSync(`git archive ${FIRST_RELEASE} | tar -x -C ${checkout} && cd ${checkout} && npm ci`, { stdio: "ignore" });
  }
  return checkout;
}

/** Today's time over the first release's, for each of some pairs of runs. */
function ratios(count, ...args) {
  return Array.from({ length: count }, (_, pair) => {
    const order = pair % 2 ? [".", firstRelease()] : [firstRelease(), "."];
    const [first, second] = order.map((checkout) => fieldgradeAt({ checkout }, ...args).seconds);
    return pair % 2 ? first / second : second / first;
  });
}

export function release() {
  paperMesh();
  judge("time at the paper's size over the first release's, median of 9", median(ratios(9, "sensitivity", PAPER)), "", {
    most: 1.05,
  });
}

/** Whole optimizations, with their checks and reports. */
export function optimizations() {
  judge("npm start, times as fast as the first release, median of 3", 1 / median(ratios(3, "optimize", JOINT)), "", {
    least: 2.5,
  });
  judge("the termination, likewise", 1 / median(ratios(3, "optimize", TERMINATION)), "", { least: 5 });
}
