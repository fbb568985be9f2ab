import { maxAbs, times } from "../base/vectors.js";
import { JobBatches, statusOf } from "../executors/batches.js";
import type { RunContext } from "../executors/context.js";
import { evaluatorOf } from "../problem/evaluator.js";
import type { Measurement } from "../problem/gradient-cost.js";
import type { CompareResult, CostRow } from "../run-format/results.js";
import type { Study } from "../study/study.js";

const QUANTITY_COUNTS = [1, 2, 4, 8];
/** The number of variables while the number of quantities is varied. */
const FEW_VARIABLES = 4;

function disagreement(measured: Measurement, reference: Measurement): number {
  const shares = Object.entries(measured.gradients).map(([name, gradient]) => {
    const exact = reference.gradients[name];
    return maxAbs(gradient.map((entry, k) => entry - exact[measured.columns[k]])) / maxAbs(exact) || 0;
  });
  return maxAbs(shares);
}

/** Where the direct method's time rises through the adjoint's for the last time, on logarithmic axes. */
export function crossoverOf(rows: Pick<CostRow, "method" | "variables" | "seconds">[]): number | undefined {
  const leads = rows.flatMap(({ method, variables, seconds }) => {
    const rival = rows.find((row) => row.method === "adjoint" && row.variables === variables);
    return method === "direct" && rival ? [{ variables, lead: Math.log(seconds / rival.seconds) }] : [];
  });
  const last = leads.findLastIndex(({ lead }) => lead < 0);
  if (last < 0) return leads[0]?.variables;
  const [before, after] = [leads[last], leads[last + 1]];
  return after && before.variables * (after.variables / before.variables) ** (before.lead / (before.lead - after.lead));
}

export async function runCompare(study: Study, mostVariables: number, context: RunContext): Promise<CompareResult> {
  const own = Math.min(
    8,
    Object.values(Object.values(study.cases)[0].quantities).filter(({ kind }) => !kind.internal).length,
  );
  const counts = [...new Set([...times(Math.floor(Math.log2(mostVariables)) + 1, (k) => 2 ** k), mostVariables])];
  const sizes = [
    ...counts.map((variables) => ({ series: "variables" as const, variables, quantities: own })),
    ...QUANTITY_COUNTS.map((quantities) => ({
      series: "quantities" as const,
      variables: Math.min(FEW_VARIABLES, mostVariables),
      quantities,
    })),
  ];
  const plans = sizes.flatMap((size) => (["adjoint", "direct", "fd"] as const).map((method) => ({ ...size, method })));
  const evaluator = evaluatorOf(study, [], context.listener.note);
  const doubts = evaluator.doubtsAbout([], evaluator.evaluate({ values: [] }));
  const outcomes = await JobBatches.once(
    context,
    plans.map((plan, i) => ({ name: `cost-${i + 1}`, kind: "cost" as const, plan })),
  );
  const rows = outcomes.flatMap(({ result }, i): CostRow[] => {
    const reference = outcomes[i - (i % 3)].result;
    if (!result || !reference) return [];
    const { seconds, peakMegabytes, columns } = result;
    const counted = { factorizations: Math.round(result.factorizations), solves: Math.round(result.solves) };
    return [
      {
        ...plans[i],
        seconds,
        ...counted,
        peakMegabytes,
        disagreement: disagreement(result, reference),
        extrapolated: columns.length < plans[i].variables,
      },
    ];
  });
  const { nodes = 0, steps = 0 } = outcomes[0].result ?? {};
  return {
    status: statusOf(context, plans.length - rows.length),
    nodes,
    steps,
    rows,
    crossover: crossoverOf(rows.filter(({ series }) => series === "variables")),
    warnings: [
      ...study.warnings,
      ...doubts,
      ...new Set(outcomes.flatMap(({ failure }) => (failure ? [`A measurement is missing. ${failure}`] : []))),
    ],
  };
}
