import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { asText } from "../../src/node/cli/terminal.ts";
import { readRun } from "../../src/node/store/read-run.ts";
import { writeTables } from "../../src/node/store/table-files.ts";
import { answerOf } from "../../src/report/content/index.ts";
import { comparisonSections } from "../../src/report/content/several.ts";
import { scratch } from "../support/files.mjs";

const files = scratch();
const E_MAX = { name: "E", bound: "max", limit: 12.4e6 };
const DESIGN = { design: { d: 0.002 }, peaks: {}, nodes: 100, steps: 10, warnings: [] };
const MEASURED = { quantities: { E: 12.3412e6, T: 358.37 }, errors: { E: 0.0412e6, T: 0.33 } };
const [E_SHOWN, T_SHOWN] = ["12.34 ± 0.05 kV/mm", "85.2 °C ± 0.4 K"];
const at = (E, error) => ({ quantities: { E, T: 358.37 }, errors: { E: error, T: 0.33 } });

/** A run as it is read from its folder, of a field E and a temperature T over a length d. */
function runOf(command, result, { limits = [], study = { geometry: { curves: {} } } } = {}) {
  const variables = [{ name: "d", group: "d", dimension: "length", start: 0.001, min: 0.001, max: 0.002, log: false }];
  const quantities = { E: "field", T: "temperature" };
  const info = { command, title: "", options: {}, variables, quantities, internal: [], limits, minimized: ["E"] };
  const stored = { folder: files.fresh(), info, study, iterations: [], failures: [], designs: () => [] };
  return { ...stored, result: { status: "done", warnings: [], ...result } };
}

/** What the terminal prints, with a bar between the cells of a table. */
const said = (run) => asText(answerOf(run)).replace(/ {2,}/g, " | ");
const solved = (result, options) => said(runOf("solve", { ...DESIGN, ...result }, options));

describe("a solved design", () => {
  test("states each error, and what it covers", () => {
    const text = solved(MEASURED);
    expect(text).toContain(`E | ${E_SHOWN}\nT | ${T_SHOWN}`);
    expect(text).toMatch(/± is the estimated error from the mesh and the time steps together.* The mesh adapts/);
    expect(text).not.toMatch(/refinement|no estimate/);
    expect(solved(MEASURED, { study: { geometry: { curves: {}, refinement: 1 } } })).toContain("The mesh is fixed");
  });

  test("says so where errors are missing", () => {
    const { quantities } = MEASURED;
    expect(solved({ quantities })).toMatch(/E \| 12.34 kV\/mm\nT \| 85.22 °C\n\nThis run has no error estimates\. /);
    expect(solved({ quantities }, { study: { solver: { estimate: false } } })).toContain("solver.estimate is false");
    expect(solved({ quantities, errors: { T: 0.33 } })).toContain("Some values have no estimate");
  });

  test.each([
    [12.2e6, "holds"],
    [12.35e6, "holds by less than the error"],
    [12.45e6, "VIOLATED by less than the error"],
    [12.6e6, "VIOLATED"],
  ])("at %d V/m its limit %s", (value, verdict) => {
    expect(solved(at(value, 0.1e6), { limits: [E_MAX] })).toContain(`max 12.4 kV/mm: ${verdict}\n`);
  });

  test("has each load case's own error, and a lower limit is judged by the least case", () => {
    const quantities = { E: 9e6, "E@a": 9e6, "E@b": 4e6, T: 300, "T@a": 300 };
    const errors = { E: 0.03e6, "E@a": 0.03e6, "E@b": 0.5e6, T: 1, "T@a": 1 };
    const text = solved({ quantities, errors }, { limits: [{ name: "E", bound: "min", limit: 4.2e6 }] });
    expect(text).toContain("E | 9.00 ± 0.03 kV/mm | 4.0 ± 0.5 kV/mm | a");
    expect(text).toContain("min 4.2 kV/mm: VIOLATED by less than the error");
  });

  test("lists many load cases down the page", () => {
    const quantities = { E: 9e6, "E@a": 2e6, "E@b": 9e6, "E@c": 4e6, T: 300, "T@a": 300 };
    const text = solved({ quantities, errors: { "E@c": 0.5e6 } });
    expect(text).toContain("Load case | E | T\n");
    expect(text).toContain("c | 4.0 ± 0.5 kV/mm | –\nGoverning case | b | a");
  });

  test("has no more digits in its derivatives than in its values", () => {
    const gradients = { E: { d: 1.23456e9 }, T: { d: 4567.8 } };
    const text = said(runOf("sensitivity", { ...DESIGN, ...at(12e6, 1.5e6), method: "adjoint", gradients }));
    expect(text).toContain("E | 12.0 ± 1.5 kV/mm");
    expect(text).toContain("d (mm) | 1.2 | 4.57\n");
  });
});

describe("an optimum", () => {
  const optimized = (changes, limit) =>
    said(
      runOf(
        "optimize",
        {
          ...DESIGN,
          ...MEASURED,
          status: "converged",
          iterations: 3,
          evaluations: 4,
          objective: 0.617,
          start: { ...DESIGN, ...at(20e6, 0.4e6) },
          finer: { ...DESIGN, quantities: { E: 12.3567e6, T: 358.61 } },
          terms: [{ name: "E", weight: 1, value: 12.3412e6 }],
          limits: limit ? [{ ...E_MAX, value: 12.3412e6, finerValue: 12.3567e6, holds: true, ...limit }] : [],
          ...changes,
        },
        { limits: limit ? [E_MAX] : [] },
      ),
    );

  test("leads with the errors of both ends, and a change to the digits that they leave", () => {
    const text = optimized();
    expect(text).toContain(`E: down from 20.0 ± 0.4 kV/mm to ${E_SHOWN} (-38%), and is 12.36 kV/mm on the finer mesh.`);
    expect(text).toContain("differ by at most 0.13% or 0.24 K");
  });

  test("claims no gain that the two errors together could account for", () => {
    const text = optimized({ start: { ...DESIGN, ...at(12.4e6, 0.03e6) } });
    expect(text).toContain(`E: no change beyond the errors, from 12.40 ± 0.03 kV/mm to ${E_SHOWN}`);
    expect(text).toContain(`${E_SHOWN} | within the errors`);
    expect(text).not.toMatch(/down|-0\.\d+%/);
  });

  test("nor one from moving a bound or a limit", () => {
    const gaining = (gain) =>
      optimized(
        { bounds: [{ variable: "d", bound: "max", gainIfMoved: gain }] },
        { active: true, gainIfRelaxed: gain },
      );
    expect(gaining(0.003)).toMatch(/active \| less than the error.*moving it gains less than the error/s);
    expect(gaining(0.004)).toMatch(/active \| about 0.4%.*moving it gains 0.4%/s);
  });

  test("says calmly that an active limit is within the error", () => {
    const text = optimized({}, { active: true, finerValue: 12.39e6 });
    expect(text).toContain("All limits hold on both meshes, with less room than the error for E.");
    expect(text).toContain(`${E_SHOWN} | 12.39 kV/mm | holds by less than the error, active`);
    expect(text).toContain("it is usual");
    expect(text).not.toContain("Warning");
    expect(optimized({}, {})).not.toMatch(/than the error/);
    expect(optimized({}, { holds: false, finerValue: 12.41e6 })).toContain("not met: E (by less than the error).");
  });

  test("tells a search that stalled from one whose optimum a finer mesh overruled", () => {
    expect(optimized({ status: "stalled" })).toContain("found no step that lowered the objective");
    const overruled = optimized({ status: "stalled", finer: undefined, effects: { d: 0 } }, { finerValue: undefined });
    expect(overruled).toMatch(/^No optimum.*hold on the search's own mesh.*no solution on a finer one/s);
    expect(overruled).not.toContain("no step");
  });

  test("gives each of several its own errors", () => {
    const optima = [{ study: "b.yaml", starts: 2, objective: 0.7123, design: DESIGN.design, ...at(14.246e6, 0.8e6) }];
    expect(optimized({ optima })).toContain(`b.yaml | 2 | 0.71 ± 0.04 | 14.2 ± 0.8 kV/mm | ${T_SHOWN}`);
  });
});

function csvOf(run, name) {
  writeTables(run, console.error);
  return readFileSync(join(run.folder, "tables", `${name}.csv`), "utf8")
    .trim()
    .split("\r\n");
}

test("a sweep states its errors, and its table has them in full after the other columns", () => {
  const points = [
    { design: { d: 0.001 }, ...at(20e6, 0.4e6) },
    { design: { d: 0.0015 }, failure: "lost" },
    { design: { d: 0.002 }, ...MEASURED },
  ];
  const axes = [{ name: "d", values: [0.001, 0.0015, 0.002] }];
  const run = runOf("sweep", { axes, points }, { limits: [{ ...E_MAX, limit: 12.36e6 }] });
  expect(said(run)).toContain(`E | ${E_SHOWN} | d = 2 mm | 20.0 ± 0.4 kV/mm | d = 1 mm`);
  expect(said(run)).toContain("At 1 point, E ≤ 12.36 kV/mm holds or is broken by less than the error.");
  expect(csvOf(run, "sweep")).toEqual([
    "d (m),E (V/m),T (K),failure,error of E (V/m),error of T (K)",
    "0.001,20000000,358.37,,400000,0.33",
    "0.0015,,,lost,,",
    "0.002,12341200,358.37,,41200,0.33",
  ]);
});

test("so does a front", () => {
  const front = [{ study: "a.yaml", design: DESIGN.design, ...MEASURED }];
  const run = runOf("pareto", { minimized: "E", against: "T", front, dominated: 0, evaluations: 9 });
  expect(said(run)).toContain(`a.yaml | ${T_SHOWN} | ${E_SHOWN} | 2 mm`);
  expect(csvOf(run, "front")).toEqual([
    "study,d (m),E (V/m),T (K),error of E (V/m),error of T (K)",
    "a.yaml,0.002,12341200,358.37,41200,0.33",
  ]);
});

test("tolerances state the nominal errors, deviations in kelvin, and the samples that are too close to call", () => {
  const spread = (nominal, deviation) => {
    const values = [-2, 0, 0.5, 2].map((count) => nominal + count * deviation);
    const linear = { deviation, low: values[0], high: values[3] };
    return { nominal, causes: [{ name: "d", effect: deviation }], linear, sampled: { ...linear, values } };
  };
  const spreads = { E: spread(12.3412e6, 0.1234e6), T: spread(358.37, 2.345) };
  const result = { samples: 4, errors: MEASURED.errors, spreads, yields: [0.5] };
  const text = said(runOf("tolerance", result, { limits: [E_MAX] }));
  expect(text).toContain(`T | ${T_SHOWN} | 2.3 K | 2.3 K | 80.5 °C … 89.9 °C`);
  expect(text).toContain("E ≤ 12.4 kV/mm | 50% | 25%");
});

test("runs side by side keep their errors, and one of an earlier release has none", () => {
  const runs = [MEASURED, { quantities: MEASURED.quantities }].map((own, i) => [
    `${i}`,
    runOf("solve", { ...DESIGN, ...own }),
  ]);
  expect(comparisonSections(runs)[0].blocks[0].rows).toContainEqual(["E", E_SHOWN, "12.34 kV/mm"]);
  const earlier = said(readRun("test/samples/run-2-optimize"));
  expect(earlier).toContain("This run has no error estimates.");
  expect(earlier).not.toMatch(/±|than the error/);
});
