import { expect, test } from "vitest";
import { optimizeAnswer } from "../../../src/report/content/optimization.ts";
import { casesTable, sensitivityAnswer, sensitivityDetails, solveAnswer } from "../../../src/report/content/solved.ts";
import { sweepDetails } from "../../../src/report/content/sweep.ts";
import { near, variable } from "../../support/reports.mjs";
import { infoWith, named, rowsUnder, runWith, textsOf } from "../made-up.mjs";

const inCases = (P, a, b) => ({ P, "P@b": P, U: Math.max(a, b), "U@a": a, "U@b": b });
const solved = (quantities, more) => ({ quantities, peaks: {}, nodes: 9, steps: 0, design: { k: 1, s: 10 }, ...more });
const lower = { name: "U", bound: "min", limit: -5 };

test("each quantity has its own governing case, and more cases than quantities run down the page", () => {
  const quantities = inCases(3, -2, -4);
  expect(casesTable(infoWith(), { quantities })[0].rows.map(String)).toEqual(["P,3 W,–,b", "U,-4 V,-2 V,a"]);
  const [turned] = casesTable(infoWith(), { quantities: { ...quantities, "U@c": -9 } });
  expect([turned.head, ...turned.rows].map(String)).toEqual([
    "Load case,P,U",
    "b,3 W,-4 V",
    "a,–,-2 V",
    "c,–,-9 V",
    "Governing case,b,a",
  ]);
});

test("a solve judges a lower limit by the least case, on the finer mesh if there is one", () => {
  const limits = [lower, { name: "U@a", bound: "max", limit: -1 }];
  const verdictsOf = (finer) =>
    rowsUnder(solveAnswer(runWith(solved(inCases(3, -2, -4), { finer }), { limits })), "Limit")[1].at(-1);
  expect(verdictsOf()).toBe("min -5 V: holds; max -1 V: holds");
  expect(verdictsOf(solved(inCases(3, -2, -6)))).toBe("min -5 V: VIOLATED; max -1 V: holds");
});

test("a sweep's map marks the points that break any limit in any case, and none that failed", () => {
  const points = [
    inCases(1, 0, -6),
    inCases(9, 0, 0),
    undefined,
    inCases(4, -5, 0),
    inCases(2, 0, 0),
    inCases(3, -7, 0),
  ];
  const axes = [
    { name: "k", values: [0, 5, 10] },
    { name: "s", values: [1, 100] },
  ];
  const limits = [lower, { name: "P", bound: "max", limit: 8 }];
  const [{ blocks }] = sweepDetails(
    runWith({ axes, points: points.map((quantities) => ({ quantities })) }, { limits }),
  );
  const [{ values, lines, contours, view }] = blocks[0].panels;
  expect([values, view.flat()]).toEqual([
    [1, Number.NaN, 2, 9, 4, 3],
    [0, 10, 0, 2],
  ]);
  expect(lines.map(({ ends }) => [...new Set(ends)].join())).toEqual(["0,2,3,4,5", "0,3,5"]);
  expect(contours.slice(0, 2).map(({ levels }) => levels)).toEqual([[-5], [Math.log(8)]]);
});

test("a search tells of a start that broke a limit in its least case, and of the largest difference of any case", () => {
  const result = solved(inCases(2, -1, -4), {
    status: "converged",
    terms: [{ name: "P", weight: -1, value: 2 }],
    limits: [{ ...lower, value: -4, holds: true }],
    start: solved(inCases(1, -1, -6)),
    finer: solved(inCases(2.02, -1, -3.8)),
  });
  const failures = [{ failure: "One." }, { failure: "Two." }];
  const texts = textsOf(optimizeAnswer({ ...runWith(result, { limits: [lower] }), failures }));
  expect(texts[0]).toMatch(/^P: up from 1 W to 2 W \(\+100%\), and is 2.02 W .* The start broke the limit on U\.$/);
  expect(texts).toContainEqual(expect.stringContaining("differ by at most 5%."));
  expect(texts.at(-1)).toMatch(/^2 trial designs .* The last: Two\.$/);
});

test("the derivatives of a negative quantity keep their sign, in the units shown and as shares", () => {
  const run = runWith(solved({ U: -4e3, T: 350 }, { gradients: { U: { d: 2e6 }, T: { d: -5e3 } } }), {
    quantities: { U: "voltage", T: "temperature" },
    minimized: [],
    variables: [variable("d", "length", [1e-3, 2e-3, 4e-3])],
  });
  expect(rowsUnder(sensitivityAnswer(run), "U (kV)")).toEqual([["d (mm)", "2.00", "-5.00"]]);
  expect(named(sensitivityDetails(run)[0].blocks, "sensitivities-1").series[0].x).toEqual(near([1.5]));
});
