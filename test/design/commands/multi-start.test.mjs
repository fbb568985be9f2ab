import { expect, test } from "vitest";
import { searchFromSeveral } from "../../../src/design/commands/multi-start.ts";
import { madeUpContext } from "../made-up.mjs";

const study = {
  variables: [
    { name: "d", min: 10, max: 20, start: 12 },
    { name: "s", min: 1, max: 1e4, start: 5, log: true },
  ],
  terms: [{ name: "E" }, { name: "P" }],
};
const ended = (objective, { d = 15, s = 100, E = 1, P = 1, status = "converged", holds = [], errors } = {}) => ({
  result: {
    status,
    objective,
    design: { d, s },
    quantities: { E, P },
    errors,
    limits: holds.map((own) => ({ holds: own })),
    evaluations: 7,
    state: { layout: `mesh of ${objective}` },
  },
});
async function search(outcomes, signal) {
  const context = madeUpContext((_, i) => outcomes[i], signal);
  return { ...context, ...(await searchFromSeveral(study, { optimizer: "sqp" }, outcomes.length, 3, context)) };
}

test.each([
  ["far apart on one plateau", 1.001, { d: 19 }, [2]],
  ["at one place, with another loss", 1.001, { d: 15.9, s: 240, P: 2 }, [2]],
  ["far apart, with a loss within a tenth of the larger", 1.001, { d: 19, P: 1.105 }, [2]],
  ["apart in one variable and one quantity", 1.001, { d: 16.1, P: 1.12 }, [1, 1]],
  ["apart in the logarithm of a variable", 1.001, { s: 30, E: 0.8 }, [1, 1]],
  ["alike but for the objective", 1.003, {}, [1, 1]],
])("two starts that end %s", async (_, objective, other, starts) => {
  const { optima } = await search([ended(1), ended(objective, other)]);
  expect(optima.map((optimum) => optimum.starts)).toEqual(starts);
});

test.each([
  [{ E: 0.05 }, [2]],
  [{ E: 0.03, P: 0.09 }, [2]],
  [{ E: 0.03, P: 0.07 }, [1, 1]],
])(
  "objectives that are a hundredth apart agree within the largest relative error of a term: %j",
  async (errors, starts) => {
    const sizes = { E: -4, P: 8 };
    const { optima } = await search([ended(1, { ...sizes, errors }), ended(1.01, sizes)]);
    expect(optima.map((optimum) => optimum.starts)).toEqual(starts);
    expect(optima[0].errors).toEqual(errors);
  },
);

test("negative objectives are compared by their size", async () => {
  expect((await search([ended(-1), ended(-1.001)])).optima).toMatchObject([{ objective: -1.001, starts: 2 }]);
});

test("the first start is the study's, and the others fill each slice of each range", async () => {
  const [[own, ...others]] = (await search([1, 2, 3, 4, 5].map((objective) => ended(objective)))).batches;
  expect(own).toEqual({ name: "start-1", kind: "search", plan: { optimizer: "sqp", start: [12, 5] } });
  expect(others.map(({ plan }) => Math.floor((plan.start[0] - 10) / 2.5)).sort()).toEqual([0, 1, 2, 3]);
  expect(others.map(({ plan }) => Math.floor(Math.log10(plan.start[1]))).sort()).toEqual([0, 1, 2, 3]);
});

test("the best converged start wins, and its log and each optimum are stored", async () => {
  const found = await search([ended(3, { d: 11 }), { failure: "No mesh." }, ended(1, { status: "stalled" }), ended(2)]);
  expect(found).toMatchObject({
    status: "converged",
    objective: 2,
    evaluations: 21,
    lostStarts: ["start-2: No mesh.", "start-3: stalled"],
  });
  expect(found.stored).toEqual([
    ["jobs/start-4/iterations.jsonl", "iterations.jsonl"],
    ["studies/optimum-1.yaml", { d: 15, s: 100 }, "mesh of 2"],
    ["studies/optimum-2.yaml", { d: 11, s: 100 }, "mesh of 3"],
  ]);
});

test("without an optimum, the start that breaks the fewest limits wins", async () => {
  const found = await search([
    ended(1, { status: "infeasible", holds: [false, false, true] }),
    ended(2, { status: "stalled", holds: [true, false, true] }),
  ]);
  expect(found).toMatchObject({ status: "stalled", objective: 2, optima: [] });
});

test("an interrupted search says so, though a start has converged", async () => {
  expect((await search([ended(1), { failure: "Stopped." }], AbortSignal.abort())).status).toBe("interrupted");
});

test("if no start ends, the first one's failure is given", async () => {
  await expect(search([{ failure: "One." }, { failure: "Two." }])).rejects.toThrow("No start has ended. One. Go on");
});

test("another seed gives other starts", async () => {
  const startsOf = async (seed) => {
    const context = madeUpContext(() => ended(1));
    await searchFromSeveral(study, {}, 2, seed, context);
    return context.batches[0][1].plan.start;
  };
  expect(await startsOf(2)).not.toEqual(await startsOf(1));
});
