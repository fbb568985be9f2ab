// Problems with inequality limits from Hock and Schittkowski, with their starts. Each limit holds where it is at least 0.
// As in standard-problems.mjs, JavaScript and Python read the formulas alike.
import { boxOf, objectiveOf } from "./standard-problems.mjs";

const formula = (text) => text.replace(/x(\d+)/g, (_, index) => `x[${index - 1}]`);
const problem = (start, lower, upper, objective, ...limits) => ({
  formula: formula(objective),
  limits: limits.map(formula),
  start,
  bounds: start.map((_, i) => [lower, upper].map((ends) => (Array.isArray(ends) ? ends[i] : ends))),
});
const ROSENBROCK = "100*(x2 - x1**2)**2 + (1 - x1)**2";
const CHAIN = ["x2 - 2.718281828459045**x1", "x3 - 2.718281828459045**x2"];

// biome-ignore format: one problem to a line
export const LIMITED_PROBLEMS = {
  HS10: problem([-10, 10], null, null, "x1 - x2", "1 - 3*x1**2 + 2*x1*x2 - x2**2"),
  HS11: problem([4.9, 0.1], null, null, "(x1 - 5)**2 + x2**2 - 25", "x2 - x1**2"),
  HS12: problem([0, 0], null, null, "0.5*x1**2 + x2**2 - x1*x2 - 7*x1 - 7*x2", "25 - 4*x1**2 - x2**2"),
  HS15: problem([-2, 1], null, [0.5, null], ROSENBROCK, "x1*x2 - 1", "x1 + x2**2"),
  HS16: problem([-0.5, 1], [-0.5, null], [0.5, 1], ROSENBROCK, "x1 + x2**2", "x1**2 + x2"),
  HS17: problem([-0.5, 1], [-0.5, null], [0.5, 1], ROSENBROCK, "x2**2 - x1", "x1**2 - x2"),
  HS18: problem([2, 2], [2, 0], 50, "0.01*x1**2 + x2**2", "x1*x2 - 25", "x1**2 + x2**2 - 25"),
  HS19: problem([20.1, 5.84], [13, 0], 100, "(x1 - 10)**3 + (x2 - 20)**3", "(x1 - 5)**2 + (x2 - 5)**2 - 100", "82.81 - (x2 - 5)**2 - (x1 - 6)**2"),
  HS20: problem([-0.5, 1], [-0.5, null], [0.5, null], ROSENBROCK, "x1 + x2**2", "x1**2 + x2", "x1**2 + x2**2 - 1"),
  HS21: problem([2, -1], [2, -50], 50, "0.01*x1**2 + x2**2 - 100", "10*x1 - x2 - 10"),
  HS22: problem([2, 2], null, null, "(x1 - 2)**2 + (x2 - 1)**2", "2 - x1 - x2", "x2 - x1**2"),
  HS23: problem([3, 1], -50, 50, "x1**2 + x2**2", "x1 + x2 - 1", "x1**2 + x2**2 - 1", "9*x1**2 + x2**2 - 9", "x1**2 - x2", "x2**2 - x1"),
  HS24: problem([1, 0.5], 0, null, "((x1 - 3)**2 - 9)*x2**3/(27*3**0.5)", "x1/3**0.5 - x2", "x1 + 3**0.5*x2", "6 - x1 - 3**0.5*x2"),
  HS29: problem([1, 1, 1], null, null, "0 - x1*x2*x3", "48 - x1**2 - 2*x2**2 - 4*x3**2"),
  HS30: problem([1, 1, 1], [1, -10, -10], 10, "x1**2 + x2**2 + x3**2", "x1**2 + x2**2 - 1"),
  HS31: problem([1, 1, 1], [-10, 1, -10], [10, 10, 1], "9*x1**2 + x2**2 + 9*x3**2", "x1*x2 - 1"),
  HS34: problem([0, 1.05, 2.9], 0, [100, 100, 10], "0 - x1", ...CHAIN),
  HS35: problem([0.5, 0.5, 0.5], 0, null, "9 - 8*x1 - 6*x2 - 4*x3 + 2*x1**2 + 2*x2**2 + x3**2 + 2*x1*x2 + 2*x1*x3", "3 - x1 - x2 - 2*x3"),
  HS36: problem([10, 10, 10], 0, [20, 11, 42], "0 - x1*x2*x3", "72 - x1 - 2*x2 - 2*x3"),
  HS37: problem([10, 10, 10], 0, 42, "0 - x1*x2*x3", "72 - x1 - 2*x2 - 2*x3", "x1 + 2*x2 + 2*x3"),
  HS43: problem([0, 0, 0, 0], null, null, "x1**2 + x2**2 + 2*x3**2 + x4**2 - 5*x1 - 5*x2 - 21*x3 + 7*x4", "8 - x1**2 - x2**2 - x3**2 - x4**2 - x1 + x2 - x3 + x4", "10 - x1**2 - 2*x2**2 - x3**2 - 2*x4**2 + x1 + x4", "5 - 2*x1**2 - x2**2 - x3**2 - 2*x1 + x2 + x4"),
  HS44: problem([0, 0, 0, 0], 0, null, "x1 - x2 - x3 - x1*x3 + x1*x4 + x2*x3 - x2*x4", "8 - x1 - 2*x2", "12 - 4*x1 - x2", "12 - 3*x1 - 4*x2", "8 - 2*x3 - x4", "8 - x3 - 2*x4", "5 - x3 - x4"),
  HS65: problem([-4.5, 4.5, 0], [-4.5, -4.5, -5], [4.5, 4.5, 5], "(x1 - x2)**2 + (x1 + x2 - 10)**2/9 + (x3 - 5)**2", "48 - x1**2 - x2**2 - x3**2"),
  HS66: problem([0, 1.05, 2.9], 0, [100, 100, 10], "0.2*x3 - 0.8*x1", ...CHAIN),
  HS76: problem([0.5, 0.5, 0.5, 0.5], 0, null, "x1**2 + 0.5*x2**2 + x3**2 + 0.5*x4**2 - x1*x3 + x3*x4 - x1 - 3*x2 + x3 - x4", "5 - x1 - 2*x2 - x3 - x4", "4 - 3*x1 - x2 - 2*x3 + x4", "x2 + 4*x3 - 1.5"),
  HS100: problem([1, 2, 0, 4, 0, 1, 1], null, null, "(x1 - 10)**2 + 5*(x2 - 12)**2 + x3**4 + 3*(x4 - 11)**2 + 10*x5**6 + 7*x6**2 + x7**4 - 4*x6*x7 - 10*x6 - 8*x7", "127 - 2*x1**2 - 3*x2**4 - x3 - 4*x4**2 - 5*x5", "282 - 7*x1 - 3*x2 - 10*x3**2 - x4 + x5", "196 - 23*x1 - x2**2 - 6*x6**2 + 8*x7", "3*x1*x2 - 4*x1**2 - x2**2 - 2*x3**2 - 5*x6 + 11*x7"),
  HS113: problem([2, 3, 5, 5, 1, 2, 7, 3, 6, 10], null, null, "x1**2 + x2**2 + x1*x2 - 14*x1 - 16*x2 + (x3 - 10)**2 + 4*(x4 - 5)**2 + (x5 - 3)**2 + 2*(x6 - 1)**2 + 5*x7**2 + 7*(x8 - 11)**2 + 2*(x9 - 10)**2 + (x10 - 7)**2 + 45", "105 - 4*x1 - 5*x2 + 3*x7 - 9*x8", "8*x2 - 10*x1 + 17*x7 - 2*x8", "8*x1 - 2*x2 - 5*x9 + 2*x10 + 12", "120 - 3*(x1 - 2)**2 - 4*(x2 - 3)**2 - 2*x3**2 + 7*x4", "40 - 5*x1**2 - 8*x2 - (x3 - 6)**2 + 2*x4", "30 - 0.5*(x1 - 8)**2 - 2*(x2 - 4)**2 - 3*x5**2 + x6", "2*x1*x2 - x1**2 - 2*(x2 - 2)**2 - 14*x5 + 6*x6", "3*x1 - 6*x2 - 12*(x9 - 8)**2 + 7*x10"),
};

export const LEAST_GAIN = 1e-6;

export function samplerOf({ formula: objective, limits }) {
  const [own, ...others] = [objective, ...limits.map((limit) => `0 - (${limit})`)].map((text) =>
    objectiveOf({ formula: text }),
  );
  return (x) => ({
    x,
    objective: own(x),
    constraints: others.map((limit) => limit(x)).map((limit) => ({ ...limit, exact: limit.value })),
  });
}

export async function solveLimited(sqp, problem) {
  let evaluations = 0;
  const sample = samplerOf(problem);
  const evaluate = async (x) => ++evaluations && sample(x);
  const options = { leastGain: LEAST_GAIN, margin: LEAST_GAIN / 10, firstMove: 100, onIteration() {}, onFailure() {} };
  const outcome = await sqp(evaluate, await evaluate(Float64Array.from(problem.start)), boxOf(problem), options);
  return { ...outcome, evaluations };
}
