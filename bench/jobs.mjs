import { fieldgrade, judge, median, sets, show, typical } from "./support.mjs";

export function flagship() {
  const { seconds, result } = typical(3, () => fieldgrade("optimize", "studies/joint.yaml"));
  judge(`npm start, with its report (${result.evaluations} evaluations), median of 3`, seconds, "s", { most: 20 });
}

export function pareto() {
  const { seconds, result } = fieldgrade("pareto", "studies/joint.yaml");
  judge(`designs for a front of ${result.front.length} points (${seconds.toFixed(0)} s)`, result.evaluations, "", {
    most: 90,
  });
}

export function workers() {
  const sweep = (count) =>
    fieldgrade(
      "sweep",
      "studies/joint.yaml",
      "--vary",
      "a2",
      "--vary",
      "thickness",
      "--points",
      "16",
      "--workers",
      String(count),
    );
  const [one, two] = [sweep(1), sweep(2)];
  judge(
    `two workers over one, 256 points (${one.seconds.toFixed(1)} s and ${two.seconds.toFixed(1)} s)`,
    one.seconds / two.seconds,
    "",
    { least: 1.5 },
  );
}

export function gradients() {
  const runs = [1, 2, 3, 4, 5].map(() => fieldgrade("compare", "studies/joint.yaml"));
  const results = runs.map(({ result }) => result);
  const secondsOf = (method, variables) =>
    median(
      results.map(
        ({ rows }) =>
          rows.find((row) => row.series === "variables" && row.method === method && row.variables === variables)
            .seconds,
      ),
    );
  judge("compare, the slowest of 5 runs", Math.max(...runs.map(({ seconds }) => seconds)), "s", { most: 20 });
  judge(
    "the adjoint's time for 256 variables over that for 1",
    secondsOf("adjoint", 256) / secondsOf("adjoint", 1),
    "",
    { most: 1.2 },
  );
  for (const method of ["adjoint", "direct", "fd"])
    show(`${method}, 1 variable and 256`, secondsOf(method, 1), `s and ${secondsOf(method, 256).toPrecision(3)} s`);
  for (const { crossover, crossoverRange } of results)
    show("the adjoint is faster from", crossover, `variables (${crossoverRange.join(" to ")})`);
  const outside = results.flatMap(({ crossover }) =>
    results.filter(({ crossoverRange: [low, high] }) => crossover < low || crossover > high),
  );
  judge("pairs of runs in which one's crossover is outside the other's range", outside.length, "", { most: 0 });
  const direct = results.flatMap(({ rows, own }) => [...rows, ...own]).filter(({ method }) => method === "direct");
  judge("largest difference between adjoint and direct", Math.max(...direct.map((row) => row.disagreement)), "", {
    most: 1e-6,
  });
}

export function graded() {
  const peakOf = (changes) =>
    fieldgrade("optimize", "studies/joint-graded.yaml", ...sets(changes)).result.quantities.peakField / 1e6;
  const [uniform, profile] = [
    peakOf({ "materials.fgm.conductivity.a2": 7e5, "variables.a2.smoothness": null }),
    peakOf({}),
  ];
  show(
    `a graded layer gains (${profile.toFixed(3)} against ${uniform.toFixed(3)} kV/mm)`,
    100 * (1 - profile / uniform),
    "%",
  );
}

export function validate() {
  judge("fieldgrade validate", fieldgrade("validate").seconds, "s", { most: 120 });
  show("fieldgrade validate --paper-size", fieldgrade("validate", "--paper-size").seconds, "s");
}
