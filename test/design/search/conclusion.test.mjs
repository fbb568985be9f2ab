import { expect, test } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { Formulation } from "../../../src/design/formulation/formulation.ts";
import { conclusionOf } from "../../../src/design/search/conclusion.ts";
import { Trials } from "../../../src/design/search/trials.ts";
import { DesignSpace } from "../../../src/design/session/design-space.ts";
import { Runaway } from "../../../src/physics/coupling/runaway.ts";
import { near } from "../../support/reports.mjs";

const kind = { dimension: "power", positive: true, cases: [""] };
const study = {
  data: { solver: { tolerance: 1e-9 } },
  variables: [{ name: "x", group: "x", min: 0, max: 1, smoothness: 0 }],
  tolerances: [],
  quantities: { P: kind },
  terms: [{ name: "P", quantity: "P", cases: [""], weight: 1 }],
  limits: [],
};
const readingsOf = (value) => [{ P: { value, smooth: value, gradient: [-1] } }];
const fail = (error) => {
  throw error;
};

/** Concludes a search for the least P = 2 − x, which began at 0, saw 1, and had its verdict at 0.5. */
async function conclude(
  status,
  { cold = (x) => 2 - x, assess = () => ({ errors: { P: 0.1 }, warnings: [] }), finer } = {},
) {
  const session = { study, space: new DesignSpace(study), scenariosAt: async (_, [x]) => readingsOf(cold(x)) };
  const log = { iterations: 4, work: { forwardSolves: 9 }, recordFailure() {} };
  const discrete = {
    models: { "": { problem: { device: {}, quantities: { P: { kind } } } } },
    assess,
    meshedFor: () => discrete,
  };
  const under = { discrete, formulation: new Formulation(study, study, [], readingsOf(2)[0]) };
  const trials = new Trials(session, {}, log, 1000);
  const [, sample] = [1, 0.5].map((x) => trials.of(Float64Array.of(x), readingsOf(2 - x), under));
  const verdict = status === "converged" ? { status, sample, weights: [1] } : undefined;
  return (await conclusionOf(trials, finer && { at: async () => finer }, [0], status, verdict)).optimum;
}

test("an optimum is the optimizer's design, with the values of a cold start", async () => {
  const finer = { warnings: ({ P }) => [`Checked ${P}`] };
  expect(await conclude("converged", { cold: () => 1.50001, finer })).toMatchObject({
    status: "converged",
    iterations: 3,
    evaluations: 9,
    design: { x: 0.5 },
    quantities: { P: 1.50001 },
    errors: { P: 0.1 },
    warnings: ["Checked 1.50001"],
  });
  await expect(conclude("converged", { cold: () => 1.6 })).rejects.toThrow("as 1.5 W and then as 1.6 W");
});

test("an interrupted search gives the best design seen, and checks nothing", async () => {
  expect(await conclude("interrupted", { finer: { runaway: "Hot." } })).toMatchObject({
    design: { x: 1 },
    objective: 0.5,
    errors: undefined,
    warnings: [],
  });
});

test.each([
  ["the finer mesh", { finer: { runaway: "Hot." } }],
  ["the split mesh", { assess: () => fail(new Runaway("Hot.")) }],
])("a runaway on %s undoes an optimum, and leaves another ending as it is", async (_, options) => {
  const warnings = [expect.stringContaining("so it is no optimum. Hot.")];
  expect(await conclude("converged", options)).toMatchObject({ status: "stalled", warnings });
  expect(await conclude("evaluation-limit", options)).toMatchObject({ status: "evaluation-limit", warnings });
});

test("a design that fails from cold gives way to one nearer the start, which is no optimum", async () => {
  const found = await conclude("converged", { cold: (x) => (x < 0.5 ? 2 - x : fail(new SolveError("Lost."))) });
  expect(found).toMatchObject({ status: "stalled", design: { x: near(0.495) }, quantities: { P: near(1.505) } });
  expect([found.effects, found.warnings]).toEqual([undefined, [expect.stringContaining("from a cold start")]]);
});
