import { importSource } from "../scripts/import-source.mjs";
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

export async function gradients() {
  // In turns and in one process, so that drift in the machine does not pass for a difference.
  const { loadStudy, measureCost } = await importSource("src/study/load.ts", "src/problem/gradient-cost.ts");
  const study = loadStudy("studies/joint.yaml");
  const secondsFor = (variables) =>
    measureCost(study, { series: "variables", method: "adjoint", variables, quantities: 4 }).seconds;
  const ratios = [1, 2, 3, 4, 5].map(() => secondsFor(256) / secondsFor(1));
  judge("the adjoint's time for 256 variables over that for 1", median(ratios), "", { most: 1.2 });

  const { rows, crossover } = fieldgrade("compare", "studies/joint.yaml").result;
  const rowsOf = (method) => rows.filter((row) => row.series === "variables" && row.method === method);
  for (const method of ["adjoint", "direct", "fd"])
    show(
      `${method}, 1 variable and 256`,
      rowsOf(method)[0].seconds,
      `s and ${rowsOf(method).at(-1).seconds.toPrecision(3)} s`,
    );
  show("the adjoint is faster than the direct method from", crossover, "variables");
  judge(
    "largest difference between the two",
    Math.max(...rows.filter(({ method }) => method === "direct").map((row) => row.disagreement)),
    "",
    { most: 1e-6 },
  );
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
