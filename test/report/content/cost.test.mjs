import { expect, test } from "vitest";
import { scratch } from "../../support/files.mjs";
import { curvesOf, reportOf, writeRun } from "../../support/reports.mjs";

const files = scratch();
const row = (method, variables, seconds, more) => ({
  series: "variables",
  method,
  variables,
  quantities: 3,
  seconds,
  solves: 100 * seconds,
  factorizations: 7,
  peakMegabytes: 50 + variables,
  disagreement: 1.234e-9,
  extrapolated: false,
  ...more,
});
const rows = [
  row("adjoint", 1, 2, { turns: 3, spread: [1.5, 2.5] }),
  row("direct", 1, 1, { turns: 1, spread: [1, 1] }),
  row("fd", 1, 3),
  row("adjoint", 8, 2),
  row("direct", 8, 4),
  row("fd", 8, 17, { extrapolated: true }),
  row("adjoint", 4, 5, { series: "quantities", quantities: 2 }),
];
const compared = (changes) => reportOf(writeRun(files.fresh(), "compare", { rows, nodes: 9, steps: 2, ...changes }));
const FASTER = "the adjoint is faster than the direct method from";

test.each([
  [undefined, undefined, "the direct method is faster throughout"],
  [1, [1, 1], "the adjoint is faster throughout"],
  [1, [1, 2], `${FASTER} 2 variables on, and about as fast with fewer`],
  [4.4, [3, 6], `${FASTER} 6 variables on, and slower with 3 or fewer`],
  [3.33, undefined, `${FASTER} 4 variables on, and slower with 3 or fewer`],
])("a crossover at %s, within %j: %s", (crossover, crossoverRange, words) => {
  expect(compared({ crossover, crossoverRange }).headline).toEqual(["good", `With 3 quantities, ${words}.`]);
});

test("an incomplete comparison is not called good", () => {
  expect(compared({ status: "interrupted" }).headline).toEqual(["bad", expect.stringMatching(/^Incomplete\. With 3/)]);
});

test("one sentence and the chart come first, and the tables are folded", () => {
  const [answer, glance, ...rest] = compared().sections;
  expect([answer.blocks.length, glance.blocks[0].name, glance.folded]).toEqual([1, "cost-by-variables", undefined]);
  expect(rest.map(({ folded }) => folded)).toEqual([true, true, true]);
});

const timingsOf = (changes) =>
  compared(changes)
    .sections.find(({ title }) => title === "All timings")
    .blocks.flatMap(({ text, head, rows: cells }) => text ?? [head, ...cells].map((own) => own.join(" | ")))
    .join("\n");

test("each series has its table, with spreads, differences and what is extrapolated", () => {
  const text = timingsOf({ own: [row("direct", 5, 6, { series: "own" })] });
  expect(text).toMatch(/own variables:\n.*\ndirect \(DSM\) \| 5 \| 3 \| 6 s \| 600 \| 7 \| 1.2e-9\nOne material/);
  expect(text).toContain("adjoint | 1 | 3 | 2 s (1.5 … 2.5) | 200 | 7 |  | \ndirect (DSM) | 1 | 3 | 1 s | 100 |");
  expect(text).toContain("finite differences | 8 | 3 | 17 s | 1700 | 7 | 1.2e-9 | extrapolated\nThe same");
  expect(text).toMatch(/probes:\n.*\nadjoint \| 4 \| 2 \| 5 s \| 500 \| 7\nOn 9 nodes and 2 steps/);
  expect(timingsOf()).not.toMatch(/own variables|in turns/);
});

test("the charts keep what is extrapolated apart, and mark the crossover", () => {
  const { figures } = compared({ crossover: 3, crossoverRange: [2, 4] });
  expect(curvesOf(figures["cost-by-variables"])).toEqual([
    ["adjoint", [1, 8], [2, 2]],
    ["direct (DSM)", [1, 8], [1, 4]],
    ["finite differences", [1], [3]],
    ["extrapolated", [8], [17]],
    ["crossover: 2 … 4", [2, 2], [1, 17]],
    ["", [4, 4], [1, 17]],
  ]);
  expect(curvesOf(figures["solves-by-variables"])[1]).toEqual(["direct (DSM)", [1, 8], [100, 400]]);
  expect(curvesOf(figures["cost-by-quantities"])[0]).toEqual(["adjoint", [2], [5]]);
  expect(figures["memory-by-variables"].series.map(({ y }) => y)).toEqual([[51, 58], [51, 58], [51]]);
});
