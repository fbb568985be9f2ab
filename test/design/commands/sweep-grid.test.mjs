import { expect, test } from "vitest";
import { runSweep, sweepAxes } from "../../../src/design/commands/sweep.ts";
import { refusalOf } from "../../support/refusal.mjs";
import { near } from "../../support/reports.mjs";
import { madeUpContext } from "../made-up.mjs";

const study = {
  warnings: ["Of the study."],
  limits: [],
  variables: [
    { name: "d", dimension: "length", min: 1e-3, max: 3e-3, start: 2e-3 },
    { name: "k", dimension: "number", min: -1, max: 9, start: 7 },
    { name: "s", dimension: "number", min: 1, max: 100, start: 5, log: true },
  ],
};
const axes = sweepAxes(study, ["s", "d"], 2);

test("a range of its own keeps the variable's scale, and may pass its bounds", () => {
  const values = sweepAxes(study, ["s = 10..1000", "k=-4..0"], 3).map((axis) => axis.values);
  expect(values).toEqual([near([10, 100, 1000]), near([-4, -2, 0])]);
});

test.each(["k=2..2", "k=3..2", "k=1..2..3", "k=1", "s=0..2"])("the range %s is refused", (entry) => {
  expect(refusalOf(() => sweepAxes(study, [entry], 3))).toContain(`--vary ${entry}: write the range as LOW..HIGH`);
});

test("the last axis runs fastest, and jobs have the variables in the study's order", async () => {
  const context = madeUpContext((_, i) => ({ result: { E: i }, errors: { E: i / 10 } }));
  const { status, points } = await runSweep(study, axes, context);
  expect(context.batches[0].map(({ values }) => values)).toEqual(
    [1, 100].flatMap((s) => [1e-3, 3e-3].map((d) => near([d, 7, s]))),
  );
  expect(points[1]).toEqual({ design: { s: near(1), d: near(3e-3) }, quantities: { E: 1 }, errors: { E: 0.1 } });
  expect(status).toBe("done");
});

test("a swept value of 0 is not taken for a missing one", async () => {
  const context = madeUpContext(() => ({ result: {} }));
  await runSweep(study, sweepAxes(study, ["k=0..1"], 2), context);
  expect(context.batches[0][0].values).toEqual([2e-3, 0, 5]);
});

test("four warnings are listed with their points, and the rest are counted", async () => {
  const warningsOf = async (...last) => {
    const outcomes = [{ failure: "One." }, { warnings: ["A", "B"] }, { warnings: last }, { failure: "Two." }];
    const context = madeUpContext((_, i) => outcomes[i]);
    return (await runSweep(study, axes, context)).warnings;
  };
  const listed = [
    "Of the study.",
    "At s = 1, d = 3 mm: A",
    "At s = 1, d = 3 mm: B",
    "At s = 100, d = 1 mm: C",
    "At s = 100, d = 1 mm: D",
  ];
  const failed = "2 of 4 points have no result. The first: One.";
  expect(await warningsOf("C", "D")).toEqual([...listed, failed]);
  expect(await warningsOf("C", "D", "E", "F")).toEqual([...listed, expect.stringMatching(/^2 more warnings/), failed]);
});

test("a point that breaks the order of a list is warned of, and one that passes another limit is not", async () => {
  const ordered = {
    ...study,
    quantities: { "r.rising": { internal: true }, E: {} },
    limits: ["r.rising", "E", "E@hot"].map((name) => ({ name, value: 2 })),
  };
  const outcomes = [
    { result: { "r.rising": 2, E: 1 } },
    { result: { "r.rising": 1.9 }, warnings: ["A"] },
    {},
    { result: { "r.rising": 3 } },
  ];
  const { warnings } = await runSweep(
    ordered,
    axes,
    madeUpContext((_, i) => outcomes[i]),
  );
  expect(warnings).toEqual([
    "Of the study.",
    "At s = 1, d = 3 mm: This design does not keep variables.r.rising.",
    "At s = 1, d = 3 mm: A",
  ]);
});
