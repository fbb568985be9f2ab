import { nextTurn } from "../../base/event-loop.js";
import { maxAbs, quantile, times } from "../../base/vectors.js";
import type { CompareResult, CostRow } from "../../formats/run/results.js";
import type { Model } from "../../physics/model/model.js";
import { crossoverOf, decisiveAmong } from "../cost/crossover.js";
import {
  COMPARED,
  type Compared,
  type CostPlan,
  differencedIn,
  modelFor,
  type Timed,
  type Timing,
  timeMethods,
} from "../cost/gradient-cost.js";
import { Session } from "../session/session.js";
import { type Study, scaleOf } from "../study/study.js";
import { type RunContext, runJobs, statusOf } from "./context.js";

const QUANTITY_COUNTS = [1, 2, 4, 8];
/** The number of variables while the number of quantities is varied. */
const FEW_VARIABLES = 4;
/** Every size is timed twice, and again while half the time is left. Those that decide the crossover use the rest. */
const [LEAST_TURNS, MOST_TURNS, SECONDS] = [3, 40, 10];

/** One size of the problem, and what each method took on it in each turn. */
class ProblemSize {
  readonly timings: Record<Compared | "forward", Timing[]> = { forward: [], adjoint: [], direct: [], fd: [] };

  constructor(
    readonly plan: CostPlan,
    readonly model: Model,
    private readonly scales?: number[],
  ) {}

  get variables(): number {
    return this.plan.variables;
  }

  /** The forward run is the same for both, so its noise is left out. */
  get ratios(): number[] {
    return this.timings.direct.map(({ seconds }, turn) => seconds / this.timings.adjoint[turn].seconds);
  }

  /** Whichever comes second finds the caches warm, so the two take turns at that. */
  run(turn: number): void {
    const methods: Compared[] = turn % 2 ? ["direct", "adjoint"] : ["adjoint", "direct"];
    const timings = timeMethods(this.model, turn === 0 ? [...methods, "fd"] : methods, this.scales);
    for (const [part, timing] of Object.entries(timings)) this.timings[part as Compared].push(timing);
  }

  /** `before` is the time of the forward run. */
  rowOf(method: Compared, before: number, peakMegabytes: number): CostRow {
    const { timings, plan } = this;
    const [[forward], [first], [reference]] = [timings.forward, timings[method], timings.adjoint];
    const count = method === "fd" ? plan.variables : 1;
    const all = timings[method].map((timing) => timing.seconds);
    const [low, seconds, high] = [0.1, 0.5, 0.9].map((share) => before + count * quantile(all, share));
    const gaps = Object.entries(first.gradients).map(([name, gradient]) => {
      const exact = reference.gradients[name].map((entry, j) => entry * (this.scales?.[j] ?? 1));
      const columns =
        method === "fd" ? [differencedIn(reference.gradients, this.scales ?? this.model.start)] : [...exact.keys()];
      return maxAbs(columns.map((j, k) => gradient[k] * (this.scales?.[j] ?? 1) - exact[j])) / maxAbs(exact) || 0;
    });
    return {
      ...plan,
      method,
      seconds,
      spread: [low, high],
      turns: timings[method].length,
      factorizations: forward.factorizations + count * first.factorizations,
      solves: forward.solves + count * first.solves,
      peakMegabytes,
      disagreement: maxAbs(gaps),
      extrapolated: count > 1,
    };
  }
}

/** A series has one forward run. Timed by size, it would pay for the garbage of the direct method before it. */
function forwardSecondsOf({ plan }: ProblemSize, sizes: ProblemSize[]): number {
  const timings = sizes.flatMap((size) => (size.plan.series === plan.series ? size.timings.forward : []));
  return quantile(
    timings.map(({ seconds }) => seconds),
    0.5,
  );
}

function plansFor(study: Study, quantities: number, mostVariables: number): CostPlan[] {
  const counts = new Set([...times(Math.floor(Math.log2(mostVariables)) + 1, (k) => 2 ** k), mostVariables]);
  return [
    ...[...counts].map((variables) => ({
      series: "variables" as const,
      variables,
      quantities: Math.min(8, quantities),
    })),
    ...QUANTITY_COUNTS.map((count) => ({
      series: "quantities" as const,
      variables: Math.min(FEW_VARIABLES, mostVariables),
      quantities: count,
    })),
    ...(study.variables.length > 0 ? [{ series: "own" as const, variables: study.variables.length, quantities }] : []),
  ];
}

async function timeInTurns(
  sizes: ProblemSize[],
  bySize: ProblemSize[],
  { signal, listener }: RunContext,
): Promise<void> {
  // Lets the engine compile every method before any is timed.
  for (const { model } of [sizes[0], sizes[sizes.length - 1], sizes[0]]) timeMethods(model, ["adjoint", "direct"]);
  const started = performance.now();
  const spent = (): number => (performance.now() - started) / 1000;
  for (let turn = 0; turn < LEAST_TURNS || (turn < MOST_TURNS && spent() < SECONDS); turn++) {
    const isFull = turn < 2 || spent() < SECONDS / 2;
    for (const size of isFull ? sizes : decisiveAmong(bySize)) {
      await nextTurn();
      if (signal?.aborted) return;
      size.run(turn);
    }
    if (turn < LEAST_TURNS) listener.note(`Timed turn ${turn + 1} of at least ${LEAST_TURNS}`);
  }
}

/** Each method's peak memory by the number of variables: a line through two processes of their own. */
async function memoryOf([fewest, most]: CostPlan[], timed: Timed, context: RunContext) {
  const plans = COMPARED.flatMap((method) =>
    (method === "fd" ? [fewest] : [fewest, most]).map((plan) => ({ ...plan, method, ...timed })),
  );
  const outcomes = await runJobs(
    context,
    plans.map((plan, i) => ({ name: `memory-${i + 1}`, kind: "cost" as const, plan })),
  );
  const at = (method: Compared, variables: number): number => {
    const [low = 0, high = low] = outcomes.filter((_, i) => plans[i].method === method).map(({ result }) => result);
    return low + (((high - low) * (variables - fewest.variables)) / (most.variables - fewest.variables) || 0);
  };
  return { at, failures: [...new Set(outcomes.flatMap(({ failure }) => failure ?? []))] };
}

export async function runCompare(study: Study, mostVariables: number, context: RunContext): Promise<CompareResult> {
  const discrete = new Session(study, { by: "nothing", note: context.listener.note }).initial;
  const meshWarnings = discrete.assess([], discrete.evaluate({ values: [] }), context.listener.note).warnings;
  const [[loadCase, { times: grid, problem, discretization }]] = Object.entries(discrete.models).sort(
    ([, a], [, b]) => b.times.length - a.times.length,
  );
  const { tiling } = discrete.layout;
  const timed = { loadCase, grid, meshing: tiling && { tiling } };
  const plans = plansFor(
    study,
    Object.values(problem.quantities).filter(({ kind }) => !kind.internal).length,
    mostVariables,
  );
  const scalesFor = ({ series }: CostPlan) => (series === "own" ? study.variables.map(scaleOf) : undefined);
  const all = plans.map((plan) => new ProblemSize(plan, modelFor(study, timed, plan), scalesFor(plan)));
  const isBySize = ({ plan }: ProblemSize): boolean => plan.series === "variables";
  const ends = [all[0], all.findLast(isBySize) as ProblemSize].map(({ plan }) => plan);
  const memory = await memoryOf(ends, timed, context);
  await timeInTurns(all, all.filter(isBySize), context);

  const sizes = all.filter(({ timings }) => timings.forward.length > 0);
  const rows = sizes.flatMap((size) =>
    COMPARED.map((method) => size.rowOf(method, forwardSecondsOf(size, sizes), memory.at(method, size.variables))),
  );
  const found = sizes.length > 0 ? crossoverOf(sizes.filter(isBySize)) : undefined;
  return {
    status: statusOf(context, memory.failures.length + Number(context.signal?.aborted ?? 0)),
    nodes: discretization.dofOf.length,
    steps: grid.length - 1,
    rows: rows.filter(({ series }) => series !== "own"),
    own: rows.filter(({ series }) => series === "own"),
    crossover: found?.crossover,
    crossoverRange: found?.range,
    warnings: [
      ...study.warnings,
      ...meshWarnings,
      ...memory.failures.map((failure) => `A measurement of memory is missing. ${failure}`),
    ],
  };
}
