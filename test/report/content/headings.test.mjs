// What each section and figure is called, what its axes say, and the sentences about the tables.
import { describe, expect, test } from "vitest";
import { packIntegers, packReals } from "../../../src/formats/run/fields.ts";
import { errorsNote } from "../../../src/report/content/accuracy.ts";
import { behaviourBlocks } from "../../../src/report/content/behaviour.ts";
import { heatBlocks } from "../../../src/report/content/heat.ts";
import { answerOf, detailsOf, sectionsOf } from "../../../src/report/content/index.ts";
import { comparisonSections } from "../../../src/report/content/several.ts";
import { casesCharts, fieldSections, rankingCharts, showFiner } from "../../../src/report/content/solved.ts";
import { effectsChart, variableCharts, variablesTable } from "../../../src/report/content/variables.ts";
import { curvesOf, near, variable } from "../../support/reports.mjs";
import {
  fieldsWith,
  gridWith,
  headingsOf,
  infoWith,
  named,
  profileWith,
  rowsUnder,
  runWith,
  textsOf,
} from "../made-up.mjs";

const labels = { quantities: { P: "Losses" }, variables: { k: "Knee" } };
const runOf = (command, result, info, designs) => ({
  ...runWith(result, { command, labels, arguments: [], created: "", ...info }, designs),
  shellWord: String,
});
const outlineOf = (run) => detailsOf(run).flatMap(({ title, blocks }) => [title, ...headingsOf(blocks)]);
const figureOf = (run, name) =>
  named(
    detailsOf(run).flatMap(({ blocks }) => blocks),
    name,
  );
const stylesOf = ({ series }) => series.map(({ style = "line" }) => style).join(" ");
const numbered = (count, make) => Array.from({ length: count }, (_, k) => make(k));
const SOLVED = { quantities: { P: 2, U: -4 }, peaks: {}, nodes: 9, steps: 0 };

test("a run without a result says how to go on, between the same first and last sections", () => {
  const sections = sectionsOf({ ...runOf("optimize"), result: undefined });
  expect(sections.map(({ title }) => title)).toEqual(["The answer", "Heat", "So far", "Repeating this run"]);
  expect(sections[0].blocks).toMatchObject([
    { tone: "bad", text: expect.stringMatching(/has not ended.*--resume\.$/) },
  ]);
  expect(sections[3].blocks).toHaveLength(2);
});

test("the note on errors says what ± is, and nothing if no design is shown", () => {
  const noteOn = (geometry, errors) => textsOf(errorsNote({ info: infoWith(), study: { geometry } }, errors));
  const meaning =
    "± is the estimated error from the mesh and the time steps together. It is not a bound, and leaves out the material data and the model.";
  expect(noteOn({}, [{ P: 1, U: 1 }])).toEqual([`${meaning} The mesh adapts to geometry.tolerance.`]);
  expect(noteOn(undefined, [{ P: 1, U: 1 }])).toEqual([
    `${meaning} The mesh is fixed by the study and does not adapt.`,
  ]);
  expect(noteOn({}, [])).toEqual([]);
});

describe("a solve", () => {
  test("has each entry under its heading, and the finer mesh's change from the first", () => {
    const result = { ...SOLVED, peaks: { P: { point: [0.001, 0.002], time: 0 } }, finer: { quantities: { P: 2.5 } } };
    const [, { head, rows }] = answerOf(runOf("solve", result, { limits: [{ name: "P", bound: "max", limit: 3 }] }));
    expect([head, ...rows].map((row) => row.join(" | "))).toEqual([
      "Quantity | Value | On the finer mesh | Where and when | Limit",
      "Losses | 2 W | 2.5 W (+25%) | (1, 2) mm, DC | max 3 W: holds",
      "U | -4 V |  |  | ",
    ]);
    expect(showFiner(infoWith(), "U", { ...SOLVED, errors: { U: 0.3 }, finer: { quantities: { U: -4.4321 } } })).toBe(
      "-4.4 V (-11%)",
    );
  });

  test("is close to its limit if only the finer mesh is", () => {
    const result = { ...SOLVED, errors: { P: 0.2 }, finer: { quantities: { P: 2.9 } } };
    const blocks = answerOf(runOf("solve", result, { limits: [{ name: "P", bound: "max", limit: 3 }] }));
    expect(rowsUnder(blocks, "Limit")[0].at(-1)).toBe("max 3 W: holds by less than the error");
  });

  test("draws the load cases of two designs in the unit of the last", () => {
    const designs = Object.entries({
      start: { U: 5e3, "U@a": 5e3, "U@b": 1e3 },
      optimum: { U: 9, "U@a": 2, "U@b": 9 },
    });
    const charts = casesCharts(infoWith(), designs);
    expect([headingsOf(charts), stylesOf(charts[0])]).toEqual([["cases-2 | By load case: U | V | "], "bars bars"]);
    expect(charts[0].series.map(({ x }) => x)).toEqual([
      [5e3, 1e3],
      [2, 9],
    ]);
  });

  test("marks the start's peak to the start's error, and the optimum's to its own", () => {
    const fields = gridWith([0, 4], [0, 3], () => "a", {}, { peak: { name: "U", point: [0, 0], value: 12.345 } });
    const run = runOf(
      "optimize",
      { start: { errors: { U: 3 } }, errors: { U: 0.3 } },
      {},
      Object.entries({ start: fields, optimum: fields }),
    );
    expect(fieldSections(run)[0].blocks[0].panels.map(({ marks }) => marks[0].label)).toEqual(["U: 12 V", "U: 12.3 V"]);
  });
});

describe("gradients", () => {
  const variables = [variable("k", "temperature", [200, 300, 400]), variable("d", "length", [0, 2e-3, 4e-3])];
  const taylor = [{ quantity: "U", variable: "k", steps: [0.1], remainders: [2], order: 2, passed: true }];
  const gradients = { P: { k: 0.5, d: 0 }, U: { k: -1, d: 3e3 } };
  const run = runOf("sensitivity", { ...SOLVED, gradients, taylor }, { variables });

  test("have their charts, with remainders as shares of a quantity's size", () => {
    expect(outlineOf(run)).toEqual([
      "Sensitivities",
      "sensitivities-1 | What Losses depends on | change (%) per 1% of the variable's range | ",
      "sensitivities-2 | What U depends on | change (%) per 1% of the variable's range | ",
      "taylor-1 | Taylor remainder of U | log relative step | log relative remainder",
      "The device",
      "Heat",
      "Along the interface and over time",
    ]);
    expect(curvesOf(figureOf(run, "taylor-1"))).toEqual([["k", [0.1], [0.5]]]);
    expect(figureOf(run, "sensitivities-2").y.categories).toEqual(["Knee", "d"]);
  });

  test("by a temperature are per kelvin, and the Taylor test has its tone", () => {
    expect(rowsUnder(answerOf(run), "Losses (W)").map(String)).toEqual(["Knee (K),0.500,-1.00", "d (mm),0,3.00"]);
    const toneIf = (passed) =>
      answerOf({ ...run, result: { ...run.result, taylor: [{ ...taylor[0], passed }] } }).find(({ text }) =>
        text?.includes("Taylor"),
      ).tone;
    expect([true, false].map(toneIf)).toEqual(["good", "bad"]);
  });

  test.each([
    [16, "all digits"],
    [17, "all variables and digits"],
  ])("of %d variables are listed up to sixteen, and ranked up to twelve", (count, rest) => {
    const many = numbered(count, (k) => variable(`v${k}`, "number", [0, 1, 2]));
    const slopes = Object.fromEntries(many.map(({ name }, k) => [name, k]));
    const own = runOf("sensitivity", { ...SOLVED, gradients: { P: slopes, U: slopes } }, { variables: many });
    expect(rowsUnder(answerOf(own), "Derivative by")).toHaveLength(16);
    expect(textsOf(answerOf(own)).at(-1)).toBe(
      `The errors of the derivatives are not estimated. tables/gradients.csv lists ${rest}.`,
    );
    expect(figureOf(own, "sensitivities-1").y.categories).toEqual(numbered(12, (k) => `v${count - 1 - k}`));
  });

  test("are ranked for six quantities at most", () => {
    const all = (value) => Object.fromEntries(numbered(7, (k) => [`q${k}`, value]));
    expect(rankingCharts(infoWith({ quantities: all("power"), minimized: [] }), all({ k: 1, s: 1 }))).toHaveLength(6);
  });
});

describe("the behaviour of a design", () => {
  const history = (times, hv = times.map((time) => 2e3 * time)) => ({
    case: "a",
    times,
    voltages: { hv },
    power: times.map((time) => 10 ** time),
  });
  const law = { region: "film", fields: [0, 1e6], conductivity: [1, 2], dcRange: [0, 0], peakRange: [0, 0] };
  const design = (count, profile, changes) =>
    fieldsWith({
      case: "a",
      profile: profileWith(
        numbered(count, (n) => [n, 2]),
        profile,
      ),
      histories: [history(numbered(count, Number))],
      laws: [law],
      ...changes,
    });
  const blocks = behaviourBlocks(
    Object.entries({ start: design(4), optimum: design(4, { charge: [1e-6, 0], envelopes: { a: [1, 2] } }) }),
  );

  test("has its axes named with their units", () => {
    const along = "distance along seam (mm)";
    expect(headingsOf(blocks)).toEqual([
      `tangential-field | Tangential field: the largest over time | ${along} | tangential field (kV/mm)`,
      `tangential-field-by-case | Tangential field by load case: optimum | ${along} | tangential field (kV/mm)`,
      `interface-profile | Tangential field at one instant | ${along} | tangential field (kV/mm)`,
      `tangential-map | Tangential field over position and time | ${along} | time (s) | tangential field (kV/mm)`,
      `interface-charge | Charge along the interface | ${along} | charge (µC/m²)`,
      "voltage-1 | Voltage: a | time (s) | voltage (kV)",
      "power-1 | Joule power: a | time (s) | log Joule power (W)",
      "conductivity-1 | σ(E) of film | field strength (kV/mm) | log conductivity (S/m)",
    ]);
  });

  test("keeps each design's colour, and starts its envelope at 0", () => {
    const { series } = named(blocks, "conductivity-1");
    expect(series.map(({ label, colour, style }) => [label, colour, style].join())).toEqual([
      "start,0,",
      "start: range in use,0,thick",
      "optimum,1,",
      "optimum: range in use,1,thick",
    ]);
    expect([series[0].x, series[0].y]).toEqual([
      [0, 1],
      [1, 2],
    ]);
    expect(named(blocks, "interface-profile").series.map(({ colour }) => colour)).toEqual([1, -1, -1]);
    expect([blocks[0].y.min, named(blocks, "voltage-1").caption]).toEqual([0, undefined]);
    expect(named(blocks, "tangential-map").panels.map(({ label }) => label)).toEqual(["start, a", "optimum, a"]);
  });

  test("needs two instants for a history, three for a slider, and a charge beyond rounding", () => {
    const namesOf = (count, charge) =>
      behaviourBlocks([["d", design(count, { charge: [charge, 0] }, { laws: [] })]])
        .slice(1)
        .map(({ name }) => name)
        .join(" ");
    expect([namesOf(1, 0.9e-12), namesOf(2, 1.1e-12), namesOf(3, 0)]).toEqual([
      "",
      "interface-charge voltage-1 power-1",
      "interface-profile tangential-map voltage-1 power-1",
    ]);
  });

  test("marks up to sixty steps of its voltage", () => {
    const styleOf = (count) =>
      stylesOf(behaviourBlocks([["d", fieldsWith({ histories: [history(numbered(count, Number))] })]])[0]);
    expect([60, 61].map(styleOf)).toEqual(["both", "line"]);
  });

  test("under an impulse leaves the start out of its map, with its row", () => {
    const times = [0, 1, 10, 100];
    const own = behaviourBlocks([["d", design(4, { times }, { histories: [history(times, [5, 9, 8, 6])] })]]);
    expect(named(own, "tangential-map").panels[0]).toMatchObject({
      values: [1, 2, 2, 2, 3, 2],
      view: [
        [1, 2],
        [0, 2],
      ],
    });
    expect(named(own, "voltage-1").caption).toBe("The axis leaves out the start, with hv at 5 V.");
  });
});

describe("heat", () => {
  const curve = (given) => ({ voltages: [1e3, 2e3], hottest: [300, 350], given });
  const heated = (size, given) =>
    fieldsWith(
      {
        heat: {
          case: "",
          time: 0,
          triangles: packIntegers([0, 1, 2]),
          temperature: packReals([300, 300, 300, 300]),
          curve: curve(given),
        },
        histories: [{ case: "", times: [0, 5], voltages: {}, hottest: [300, 301] }],
      },
      size,
    );
  const blocksOf = (size) =>
    heatBlocks(infoWith(), Object.entries({ start: heated(size, 3e6), optimum: heated(size, 3e6) }), []);

  test("is in °C, against a voltage whose unit also suits the study's own", () => {
    const blocks = blocksOf([4, 3]);
    expect(headingsOf(blocks)).toEqual([
      "temperature | Temperature | x (mm) | y (mm) | temperature (°C)",
      expect.stringMatching(
        /^steady-states \| The hot spot against the voltage \| DC voltage \([kM]V\) \| hottest temperature \(°C\)$/,
      ),
      "hottest-1 | The hottest temperature | time (s) | hottest temperature (°C)",
    ]);
    expect([stylesOf(blocks[1]), blocks[1].series.map(({ colour }) => colour)]).toEqual([
      "both hollow both hollow dashed",
      [0, 0, 1, 1, -1],
    ]);
  });

  test("that is even still has a scale, and wide devices are stacked", () => {
    expect(blocksOf([4, 3])[0].scale.range).toEqual(near([26.85, 26.86]));
    expect([17, 19].map((width) => blocksOf([width, 10])[0].columns)).toEqual([2, 1]);
  });
});

describe("the variables of a search", () => {
  const profile = [0, 1].map((k) => variable(`p[${k}]`, "power", [1, 2 + k, 900], { group: "p" }));
  const design = (k, s, ...p) => ({ k, s, "p[0]": p[0], "p[1]": p[1] });
  const [start, last] = [design(2, 10, 2, 3), design(5, 1e3, 4, 800)];
  const searched = (changes, variables = [...infoWith().variables, ...profile]) => ({
    ...runOf("optimize", { status: "converged", start: { design: start }, design: last, ...changes }, { variables }),
    iterations: [start, last].map((own) => ({ design: own })),
  });

  test("are listed from start to end, with their ranges and bounds and a word on what is shown", () => {
    const [{ head, rows }, legend] = variablesTable(searched({ ranges: { k: [4, 6] } }), "Optimum");
    expect([head, ...rows].map((row) => row.join(" | "))).toEqual([
      "Variable | Start | Optimum | About as good | Bounds",
      "Knee | 2 | 5 | 4 … 6 | 0 … 10",
      "s | 10 | 1000 |  | 1 … 10000",
      "p (2 values) | 2 W … 3 W | 4 W … 800 W |  | 1 W … 900 W",
    ]);
    expect(legend.text).toMatch(/^Within its range, .* by under 0\.5%\.$/);
    expect(variablesTable(searched(), "Optimum")).toHaveLength(1);
  });

  test("are drawn between their bounds, at the ends and by iteration", () => {
    const charts = variableCharts(searched());
    expect(headingsOf(charts)).toEqual([
      "variables | Variables between their bounds | position between the bounds (%) | ",
      "variables-by-iteration | Variables by iteration | iteration | position between the bounds (%)",
      "profile-1 | Profile of p | position along the region (%) | log p (W)",
    ]);
    expect([charts[0].y.categories, charts[0].series[1].label, stylesOf(charts[0])]).toEqual([
      ["Knee", "s"],
      "optimum",
      "hollow points",
    ]);
    expect(curvesOf(charts[1])).toEqual([
      ["Knee", [0, 1], [20, 50]],
      ["s", [0, 1], [25, 75]],
    ]);
    expect(variableCharts(searched({}, profile)).map(({ name }) => name)).toEqual(["profile-1"]);
  });

  test("have effects on their one term, or else on the objective", () => {
    const chartOf = (...names) =>
      effectsChart(
        searched({
          effects: last,
          sensitivities: { P: start },
          limits: [{ active: true }],
          terms: names.map((name) => ({ name, weight: 1 })),
        }),
      )[0];
    expect(
      [chartOf("P"), chartOf("P", "U")].map(({ title, series }) => [title, ...series.map(({ label }) => label)]),
    ).toEqual([
      ["What each variable does for Losses", "with the limits held", "by itself"],
      ["What each variable does for the objective", "with the limits held"],
    ]);
  });

  test("come after the load cases of both ends, with the optima and the course of the search", () => {
    const inCases = (a, b) => ({ P: Math.max(a, b), "P@a": a, "P@b": b });
    const optima = [{ design: last, objective: 1, quantities: inCases(3, 4) }];
    const result = {
      start: { design: start, quantities: inCases(5, 6) },
      quantities: inCases(3, 4),
      terms: [],
      limits: [],
      peaks: {},
      optima,
    };
    const run = searched({ ...result, sensitivities: { P: last, U: last } }, infoWith().variables);
    run.iterations = run.iterations.map((record) => ({ ...record, quantities: { P: 2 } }));
    run.info.limits = [{ name: "P", bound: "max", limit: 300 }];
    expect(outlineOf(run).slice(8, 12)).toEqual([
      "optima | The distinct optima | position between the bounds (%) | ",
      "convergence-1 | Losses by iteration | iteration | log Losses (W)",
      "convergence | Convergence | iteration | log in shares of the variables' ranges",
      "Sensitivities of the final design",
    ]);
    expect(figureOf(run, "cases-1").series.map(({ label, x }) => `${label} ${x}`)).toEqual(["start 5,6", "result 3,4"]);
  });
});

test("a front has what is traded across, on a logarithmic axis if it spans decades", () => {
  const front = [1, 200].map((P) => ({ design: { k: 1, s: 1 }, quantities: { P, U: 9 } }));
  const run = runOf("pareto", { minimized: "U", against: "P", front });
  expect(outlineOf(run)).toEqual([
    "The front",
    "front | The trade-off | log Losses (W) | U (V)",
    "front-variables | Variables along the front | log Losses (W) | position between the bounds (%)",
  ]);
  expect([stylesOf(figureOf(run, "front")), answerOf(run)[1].head]).toEqual([
    "both",
    ["Study", "Losses", "U", "Knee", "s"],
  ]);
});

test("tolerances have a histogram only of samples that differ", () => {
  const spread = (values) => ({
    nominal: 2,
    causes: [{ name: "k", effect: 1 }],
    linear: {},
    sampled: { low: values[0], high: values[1], values },
  });
  expect(outlineOf(runOf("tolerance", { spreads: { P: spread([1, 3]), U: spread([2, 2]) } }))).toEqual([
    "Causes and spread",
    "causes-1 | Causes of the spread of Losses | change (%) at the upper end of the tolerance | ",
    "spread-1 | Spread of Losses | Losses (W) | samples",
    "causes-2 | Causes of the spread of U | change (%) at the upper end of the tolerance | ",
  ]);
});

test("a sweep is named by its labels, and a limit on a signed quantity is drawn without logarithms", () => {
  const points = [-3, 5].map((U) => ({ design: { k: 1, s: 1 }, quantities: { P: 2, U } }));
  const run = runOf("sweep", { axes: [{ name: "k", values: [1, 2] }], points });
  expect(outlineOf(run)).toEqual(["The sweep", "sweep-1 | Losses | Knee | Losses (W)", "sweep-2 | U | Knee | U (V)"]);
  const axes = ["k", "s"].map((name) => ({ name, values: [1, 2] }));
  const map = runOf(
    "sweep",
    { axes, points: [...points, ...points] },
    { limits: [{ name: "U", bound: "max", limit: 4 }] },
  );
  expect(figureOf(map, "sweep-2").panels[0].contours[0]).toMatchObject({ levels: [4], values: [-3, -3, 5, 5] });
});

describe("costs", () => {
  const row = (series, method, variables, more) => ({
    series,
    method,
    variables,
    quantities: 2,
    seconds: 1.5,
    solves: 30,
    factorizations: 7,
    disagreement: 0.25,
    ...more,
  });
  const rows = [row("variables", "fd", 4, { extrapolated: true }), row("quantities", "adjoint", 4)];
  const compared = (changes) => runOf("compare", { rows, nodes: 9, steps: 2, ...changes });

  test("have each figure under its heading, and say how they were timed", () => {
    const run = compared({ crossover: 3, crossoverRange: [3, 3], warnings: ["Mind."] });
    const blocks = [...answerOf(run), ...detailsOf(run)[1].blocks];
    expect(
      blocks.flatMap(({ text, head, rows: cells }) => text ?? [head, ...cells].map((own) => own.join(" | "))),
    ).toEqual([
      "With 2 quantities, the adjoint is faster than the direct method from 3 variables on, and slower with fewer.",
      "Mind.",
      "One material parameter, spread into a profile:",
      "Method | Variables | Quantities | Time | Solves | Factorizations | Difference from adjoint | Note",
      "finite differences | 4 | 2 | 1.5 s | 30 | 7 | 0.25 | extrapolated",
      "The same, with several potential probes:",
      "Method | Variables | Quantities | Time | Solves | Factorizations",
      "adjoint | 4 | 2 | 1.5 s | 30 | 7",
      "On 9 nodes and 2 steps. Times and counts include the forward run. The methods are timed in turns after a warm-up; brackets hold eight turns in ten. Finite differences are run on few variables, and extrapolated.",
    ]);
    expect(textsOf(detailsOf(compared({ own: rows }))[1].blocks).at(-1)).toContain("timed in turns");
    expect(answerOf(compared({ status: "interrupted", rows: [] }))[0].text.trim()).toBe("Incomplete.");
  });

  test("are drawn against what was varied, with what is extrapolated hollow in its method's colour", () => {
    expect(headingsOf(detailsOf(compared())[0].blocks)).toEqual([
      "cost-by-variables | Cost against the number of variables | log variables | log time (s)",
      "solves-by-variables | Solves against the number of variables | log variables | log solves",
      "cost-by-quantities | Cost against the number of quantities | log quantities | log time (s)",
      "memory-by-variables | Memory, measured at both ends and interpolated | log variables | peak memory (MB)",
    ]);
    const seriesOf = (changes) => figureOf(compared(changes), "cost-by-variables").series;
    expect(seriesOf().map(({ colour, style }) => `${colour} ${style}`)).toEqual([
      "0 both",
      "1 both",
      "2 both",
      "2 hollow",
    ]);
    expect(seriesOf({ crossover: 3.33 }).slice(4)).toMatchObject([{ label: "crossover: 3.3", x: [3.33, 3.33] }]);
  });
});

test("a validation names each figure for its derivative, with a guide line at half of the first error", () => {
  const three = numbered(3, (k) => ({ label: `s${k}`, x: [1e6, 4e6], y: [0.08, 0.02 + k] }));
  const keys = [
    "potentialByPermittivity",
    "potentialError",
    "energyByConductivity",
    "energyError",
    "law",
    "jointError",
  ];
  const checks = [{ name: "c", measured: 1, target: "t", passed: true }];
  const run = runOf("validate", { nodes: 77, checks, figures: Object.fromEntries(keys.map((key) => [key, three])) });
  const errors = "log time steps | log relative error (%)";
  expect(outlineOf(run)).toEqual([
    "The layered resistor",
    "resistor-potential | dφ/dε1 against the closed form | log ε1 (F/m) | log dφ/dε1 (V·m/F)",
    `resistor-potential-error | Error of dφ/dε1 | ${errors}`,
    "resistor-energy | dW/dσ1 against the closed form | log σ1 (S/m) | log dW/dσ1 (J·m/S)",
    `resistor-energy-error | Error of dW/dσ1 | ${errors}`,
    "The cable joint",
    "conductivity | σ(E) for several a2 | field strength (kV/mm) | log conductivity (S/m)",
    `joint-error | Error against a time-converged direct solution | ${errors}`,
  ]);
  expect(["resistor-energy", "joint-error"].map((name) => stylesOf(figureOf(run, name)))).toEqual([
    "line hollow points",
    "both hollow both dashed",
  ]);
  expect(curvesOf(figureOf(run, "joint-error")).at(-1)).toEqual(["first order", [1e6, 4e6], [4, 1]]);
  expect(answerOf(run).slice(1)).toMatchObject([
    { head: ["Check", "Measured", "Target", "Result"] },
    { text: expect.stringMatching(/The joint has 77 nodes\.$/) },
  ]);
});

test("a fit has four digits in its table, and six in the line to paste", () => {
  const values = { a1: 1e-10, a2: 1234567, a3: 3e6, a4: 100, activationEnergy: 0.7654321 * 1.602176634e-19 };
  const parameters = Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, { value, determined: true, factor: 1.1 }]),
  );
  const run = runOf("fit", { parameters, residual: 0, measured: { x: [1e6], y: [1] } });
  const [, { head, rows }, { text }] = answerOf(run);
  expect([head, rows[1], rows[4]].map(String)).toEqual([
    "Parameter,Value,Two standard deviations",
    "a2,1.235 kV/mm,± 10%",
    "activationEnergy,0.7654 eV,± 10%",
  ]);
  expect(text).toMatch(/a2: 1\.23457 kV\/mm, .*\nthermal: .* 0\.765432 eV }$/);
  expect(outlineOf(run)).toEqual([
    "The fit",
    "fit | σ(E), measured and fitted | field strength (kV/mm) | log conductivity (S/m)",
    "fit-residuals | Residuals | field strength (kV/mm) | measured over fit (%)",
  ]);
});

test("a check names its drawing, its ranges and its records in that order", () => {
  const outline = {
    radial: 0,
    edges: [{ names: ["hv"], points: packReals([0, 0, 1, 1]) }],
    regions: ["oil"],
    marks: [{ kind: "dimension", point: [0, 0] }],
  };
  const stored = {
    "fields/outlines.json": [outline, outline],
    "fields/drawing.json": fieldsWith({
      radial: 0,
      records: [{ label: "hv", times: [0, 2e-3], voltages: [0, 5e3], end: 1 }],
    }),
  };
  const run = { ...runOf("check"), json: (name) => stored[name] };
  expect(outlineOf(run).map((line) => line.replace(" | r (mm) | z (mm)", "*"))).toEqual([
    "The device",
    "drawing | The drawing*",
    "regions | Regions, electrodes and probes*",
    "mesh | The mesh*",
    "ranges-1 | The ends of each variable's range*",
    "Recorded voltages",
    "record-1 | The record of hv | time (ms) | voltage (kV)",
  ]);
  const { scale, panels } = figureOf(run, "drawing");
  expect([scale.legend.map(({ label }) => label), panels[0].marks[0].colour]).toEqual([
    ["oil", "hv (curve)"],
    "#0072b2",
  ]);
  expect(scale.legend[1].colour).toBe(panels[0].lines[0].colour);
});

test("runs side by side have their laws, and their objective against their effort", () => {
  const laws = [{ region: "film", fields: [0, 1e6], conductivity: [1, 2], dcRange: [0, 0], peakRange: [0, 0] }];
  const run = { ...runOf("solve", {}, {}, [["design", fieldsWith({ laws })]]), iterations: [{}, {}] };
  expect(headingsOf(comparisonSections([["a", run]])[1].blocks)).toEqual([
    "conductivity-1 | σ(E) of film | field strength (kV/mm) | log conductivity (S/m)",
    "convergence | Objective against effort | forward solves | objective",
  ]);
});
