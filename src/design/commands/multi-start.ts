import { SolveError } from "../../base/errors.js";
import { fromShare, toShare } from "../../base/ranges.js";
import type { OptimizeResult, Optimum } from "../../formats/run/results.js";
import { latinHypercube } from "../../numerics/optimize/sampling.js";
import type { SearchPlan, SearchResult } from "../search/plan.js";
import { type Study, startOf } from "../study/study.js";
import { type RunContext, runJobs } from "./context.js";

/** Optima are the same if their objectives agree this well or within their errors, unless designs and quantities both differ clearly. */
const SAME_OBJECTIVE = 2e-3;
const SAME_ELSE = 0.1;

function areAlike(study: Study, a: Optimum, b: Optimum): boolean {
  const near = (x: number, y: number, share: number): boolean =>
    Math.abs(x - y) <= share * Math.max(Math.abs(x), Math.abs(y));
  const sameDesign = study.variables.every(
    (variable) =>
      Math.abs(toShare(variable, a.design[variable.name]) - toShare(variable, b.design[variable.name])) <= SAME_ELSE,
  );
  const sameEffect = Object.keys(a.quantities).every((name) => near(a.quantities[name], b.quantities[name], SAME_ELSE));
  const errors = study.terms.map(({ name }) => Math.abs((a.errors?.[name] ?? 0) / a.quantities[name]) || 0);
  return near(a.objective, b.objective, Math.max(SAME_OBJECTIVE, ...errors)) && (sameDesign || sameEffect);
}

/** Optimizes from the study's own start and from a Latin hypercube of others, and gives the best optimum. */
export async function searchFromSeveral(
  study: Study,
  plan: SearchPlan,
  count: number,
  seed: number,
  context: RunContext,
): Promise<SearchResult & Pick<OptimizeResult, "optima" | "lostStarts">> {
  const { variables } = study;
  const { folder } = context;
  const others = latinHypercube(count - 1, variables.length, seed).map((shares) =>
    variables.map((variable, j) => fromShare(variable, shares[j])),
  );
  const jobs = [startOf(variables), ...others].map((start, i) => ({
    name: `start-${i + 1}`,
    kind: "search" as const,
    plan: { ...plan, start },
  }));
  const outcomes = await runJobs(context, jobs);

  const ended = outcomes.flatMap(({ result }, i) => (result ? [{ ...result, job: jobs[i].name }] : []));
  const rank = ({ status, limits }: Optimum): number =>
    status === "converged" ? 0 : 1 + limits.filter(({ holds }) => !holds).length;
  const [best] = ended.sort((a, b) => rank(a) - rank(b) || a.objective - b.objective);
  if (!best) throw new SolveError(`No start has ended. ${outcomes[0].failure} Go on with --resume.`);
  const groups: SearchResult[][] = [];
  for (const optimum of ended.filter(({ status }) => status === "converged")) {
    const group = groups.find(([first]) => areAlike(study, first, optimum));
    if (group) group.push(optimum);
    else groups.push([optimum]);
  }
  const { job, ...optimum } = best;
  folder.copy(`jobs/${job}/iterations.jsonl`, "iterations.jsonl");
  return {
    ...optimum,
    status: context.signal?.aborted ? "interrupted" : optimum.status,
    evaluations: ended.reduce((sum, { evaluations }) => sum + evaluations, 0),
    optima: groups.map(([{ objective, design, quantities, errors, state }, ...rest], i) => ({
      objective,
      design,
      quantities,
      errors,
      starts: 1 + rest.length,
      study: folder.saveDesign(`studies/optimum-${i + 1}.yaml`, design, state.layout),
    })),
    lostStarts: outcomes.flatMap(({ result, failure }, i) =>
      result?.status === "converged" ? [] : [`${jobs[i].name}: ${failure ?? result?.status}`],
    ),
  };
}
