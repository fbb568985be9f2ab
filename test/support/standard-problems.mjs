// Bounded test problems from Hock and Schittkowski (HS), Moré, Garbow and Hillstrom, and the L-BFGS-B driver.
// Each is a formula in x that JavaScript and Python read alike, so that SciPy minimizes the very same function.
const range = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const sum = (count, term) => range(count, term).join(" + ");
const rosenbrock = (size) => sum(size - 1, (i) => `100*(x[${i + 1}] - x[${i}]**2)**2 + (1 - x[${i}])**2`);
const problem = (formula, start, bounds) => ({
  formula,
  start,
  bounds: start.map((_, i) => (typeof bounds === "function" ? bounds(i) : bounds[i])),
});
const FREE = [null, null];

export const STANDARD_PROBLEMS = {
  HS1: problem(rosenbrock(2), [-2, 1], [FREE, [-1.5, null]]),
  HS2: problem(rosenbrock(2), [-2, 1.5], [FREE, [1.5, null]]),
  HS3: problem("x[1] + 1e-5*(x[1] - x[0])**2", [10, 1], [FREE, [0, null]]),
  HS4: problem(
    "(x[0] + 1)**3/3 + x[1]",
    [1.125, 0.125],
    [
      [1, null],
      [0, null],
    ],
  ),
  HS5: problem(
    "sin(x[0] + x[1]) + (x[0] - x[1])**2 - 1.5*x[0] + 2.5*x[1] + 1",
    [0, 0],
    [
      [-1.5, 4],
      [-3, 3],
    ],
  ),
  HS38: problem(
    "100*(x[1] - x[0]**2)**2 + (1 - x[0])**2 + 90*(x[3] - x[2]**2)**2 + (1 - x[2])**2 + 10.1*((x[1] - 1)**2 + (x[3] - 1)**2) + 19.8*(x[1] - 1)*(x[3] - 1)",
    [-3, -1, -3, -1],
    () => [-10, 10],
  ),
  HS45: problem("2 - x[0]*x[1]*x[2]*x[3]*x[4]/120", [1, 2, 2, 2, 2], (i) => [0, i + 1]),
  HS110: problem(
    `${sum(10, (i) => `log(x[${i}] - 2)**2 + log(10 - x[${i}])**2`)} - (${range(10, (i) => `x[${i}]`).join("*")})**0.2`,
    range(10, () => 9),
    () => [2.001, 9.999],
  ),
  Beale: problem(
    "(1.5 - x[0] + x[0]*x[1])**2 + (2.25 - x[0] + x[0]*x[1]**2)**2 + (2.625 - x[0] + x[0]*x[1]**3)**2",
    [1, 1],
    [
      [0.6, 10],
      [0.5, 100],
    ],
  ),
  Powell: problem(
    "(x[0] + 10*x[1])**2 + 5*(x[2] - x[3])**2 + (x[1] - 2*x[2])**4 + 10*(x[0] - x[3])**4",
    [3, -1, 0, 1],
    (i) => (i === 0 ? [0.1, 100] : [-100, 100]),
  ),
  driver: problem(
    `(x[0] - 1)**2 + 4*(${sum(24, (i) => `(x[${i + 1}] - x[${i}]**2)**2`)})`,
    range(25, () => 3),
    (i) => [i % 2 ? -100 : 1, 100],
  ),
  chained: problem(
    rosenbrock(20),
    range(20, (i) => (i % 2 ? 0.7 : -1.2)),
    () => [-2, 0.8],
  ),
};

export const GRADIENT_TOLERANCE = 1e-6;

/** The value and a fourth-order difference for the gradient, as bench/peers/scipy_lbfgsb.py takes it too. */
export function objectiveOf({ formula }) {
  const f = new Function("x", `const { sin, log } = Math; return ${formula};`);
  const slope = (x, i, h = 1e-4) => {
    const at = (count) => f(x.with(i, x[i] + count * h));
    return (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * h);
  };
  return (x) => ({ x, value: f(x), gradient: x.map((_, i) => slope(x, i)) });
}

export function boxOf({ bounds }) {
  return {
    lower: Float64Array.from(bounds, ([low]) => low ?? -Infinity),
    upper: Float64Array.from(bounds, ([, high]) => high ?? Infinity),
  };
}
