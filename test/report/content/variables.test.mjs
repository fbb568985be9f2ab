import { expect, test } from "vitest";
import { rankingCharts } from "../../../src/report/content/solved.ts";
import { effectsChart, variableCharts, variablesTable } from "../../../src/report/content/variables.ts";
import { curvesOf, variable } from "../../support/reports.mjs";
import { infoWith, named, runWith } from "../made-up.mjs";

const profile = [0, 1, 2].map((k) => variable(`p[${k}]`, "number", [0, 1, 4], { group: "p" }));
const variables = [...infoWith().variables, ...profile];
const byVariable = (...values) => Object.fromEntries(variables.map(({ name }, j) => [name, values[j]]));
const runOf = (changes) =>
  runWith(
    {
      status: "converged",
      terms: [{ name: "P", weight: 1 }],
      limits: [{ active: false }, { active: true }],
      objective: 0.5,
      quantities: { P: 5 },
      start: { quantities: { P: 10 }, design: byVariable(2, 10, 1, 1, 1) },
      design: byVariable(0, 1e4, 4, 3, 0),
      ...changes,
    },
    { variables },
  );
const notesOf = (changes) => variablesTable(runOf(changes), "Optimum")[0].rows.map((row) => row.at(-1));

test("a note tells the bound, and adds up the gains of a profile's own control values", () => {
  const bounds = Object.entries({ k: 9e-5, s: 0.0123, "p[0]": 0.02, "p[2]": 0.03 }).map(([name, gainIfMoved]) => ({
    variable: name,
    gainIfMoved,
  }));
  expect(notesOf({ bounds })).toEqual([
    "on the lower bound, which does not matter",
    "on the upper bound; moving it gains 1.2%",
    "2 of 3 on a bound; moving it gains 5%",
  ]);
  expect(notesOf({ bounds, errors: { P: 0.1 } }).slice(1)).toEqual([
    "on the upper bound; moving it gains less than the error",
    "2 of 3 on a bound; moving it gains 5%",
  ]);
  expect(notesOf({ design: byVariable(0.01, 1.5, 4, 3, 1) })).toEqual(["", "", "1 of 3 on a bound"]);
});

test("effects are ranked by size, with a profile's summed, and a raised term has no bars of its own", () => {
  const changes = { effects: byVariable(2, -5, 4, -1, 0), sensitivities: { P: byVariable(7, 8, 1, 1, 1) } };
  const [chart] = effectsChart(runOf(changes));
  expect([chart.y.categories, ...chart.series.map(({ x }) => x)]).toEqual([
    ["s", "p", "k"],
    [-5, 3, 2],
    [8, 3, 7],
  ]);
  expect(effectsChart(runOf({ ...changes, terms: [{ name: "P", weight: -1 }] }))[0].series).toHaveLength(1);
  expect(effectsChart(runOf({ ...changes, limits: [{ active: false }] }))).toEqual([]);
});

test("what is minimized is ranked first, by size", () => {
  const sensitivities = { P: byVariable(0, 0, 0, 0, 0), U: byVariable(1, -3, 2, 2, -2) };
  const charts = rankingCharts(infoWith({ variables, minimized: ["U"] }), sensitivities);
  expect(charts.map(({ title }) => title)).toEqual(["What U depends on", "What P depends on"]);
  expect([charts[0].y.categories.join(), charts[0].series[0].x]).toEqual(["s,p,k", [-3, 2, 1]]);
});

test("single variables are placed on their own scales, and a profile along its region", () => {
  const charts = variableCharts(runOf({ status: "stalled" }));
  expect(curvesOf(named(charts, "variables"))).toEqual([
    ["start", [20, 25], [0, 1]],
    ["best so far", [0, 100], [0, 1]],
  ]);
  expect(curvesOf(named(charts, "profile-1"))[1]).toEqual(["best so far", [0, 50, 100], [4, 3, 0]]);
});
