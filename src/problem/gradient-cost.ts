import { InputError } from "../base/errors.js";
import { extent, mapValues, times } from "../base/vectors.js";
import type { Work } from "../eqs/jacobian.js";
import { type Axis, centrePoint, cornersOf } from "../geometry/mesh.js";
import { type Gradients, Model } from "../model/model.js";
import type { Parameter } from "../model/parameters.js";
import { propertyAt, withValues } from "../model/parameters.js";
import { chooseSteps } from "../model/step-choice.js";
import { potential } from "../quantities/probes.js";
import type { QuantitySpec } from "../quantities/quantity.js";
import type { Discreteness } from "../run-format/results.js";
import { adjoint } from "../sensitivity/adjoint.js";
import { centralDifferences } from "../sensitivity/differences.js";
import { direct } from "../sensitivity/direct.js";
import type { Study, Variable } from "../study/study.js";

/** Finite differences cost two solves a variable, so beyond this many they are run on a selection. */
const MOST_DIFFERENCED = 8;
const REPEAT_FOR_SECONDS = 1.5;

export interface CostPlan {
  /** While quantities are counted, all are probes, so that their number is all that changes. */
  series: "variables" | "quantities";
  method: "adjoint" | "direct" | "fd";
  variables: number;
  quantities: number;
}

export interface Measurement extends Discreteness, Pick<Work, "factorizations" | "solves"> {
  seconds: number;
  peakMegabytes: number;
  /** The variables that were run, and the gradients by them. */
  columns: number[];
  gradients: Gradients;
}

/** The variable that is spread into a profile: a switching field if there is one. */
export function gradedVariable({
  variables,
  source,
}: Study): Variable & { parameter: Extract<Parameter, { kind: "law" }> } {
  const material = variables.filter(({ parameter }) => parameter.kind === "law");
  const chosen = material.find(({ dimension }) => dimension === "field") ?? material[0];
  if (!chosen)
    throw new InputError(
      source.describe([
        { path: ["variables"], message: "compare needs a material parameter as a variable. Add one" },
      ])[0],
    );
  return chosen as ReturnType<typeof gradedVariable>;
}

/** The study's first case, with that profile. */
function modelFor(study: Study, plan: CostPlan): Model {
  const { parameter, start } = gradedVariable(study);
  const [problem] = Object.values(study.cases);
  const { shape, dimensions } = problem.device;
  const xy = shape.place(dimensions);
  const members = shape.mesh.regions.get(parameter.region) as Int32Array;
  const corners = cornersOf(shape.mesh.triangles, members);
  const [width, height] = [0, 1].map((axis) =>
    extent(Array.from(corners, (node) => xy[2 * node + axis])).reduce((low, high) => high - low),
  );
  const device = withValues(problem.device, [], []);
  propertyAt(device, parameter).parameters[parameter.name] = {
    axis: Number(height > width) as Axis,
    values: times(plan.variables, () => start),
  };

  const probes = times(plan.quantities, (k): [string, QuantitySpec] => {
    const point = centrePoint(xy, corners, Math.floor((members.length * (k + 0.5)) / plan.quantities));
    return [`probe@${k}`, { kind: potential, values: { point, at: problem.time.end } }];
  });
  const own = Object.entries(problem.quantities).filter(([, { kind }]) => !kind.internal);
  const quantities = Object.fromEntries(plan.series === "variables" ? own.slice(0, plan.quantities) : probes);
  const model = new Model(
    { ...problem, quantities, device },
    times(plan.variables, (index) => ({ ...parameter, index })),
  );
  // All rows share the steps of the study's own quantities.
  return problem.time.tolerance ? model.on(chooseSteps(new Model(problem, []), []).times) : model;
}

/** Times values and gradients together, and keeps the best of a few runs so that compilation does not count. */
export function measureCost(study: Study, plan: CostPlan): Measurement {
  const model = modelFor(study, plan);
  const count = plan.method === "fd" ? Math.min(plan.variables, MOST_DIFFERENCED) : plan.variables;
  const columns = times(count, (k) => Math.floor((k * plan.variables) / count));
  const once = () => {
    const started = performance.now();
    const run = model.solve();
    const forward = { ...run.work, seconds: (performance.now() - started) / 1000 };
    const methods = {
      adjoint: () => adjoint(run).gradients,
      direct: () => direct(run),
      fd: () => centralDifferences(run, model.start, model.start, columns),
    };
    const gradients = methods[plan.method]();
    const total = {
      seconds: (performance.now() - started) / 1000,
      factorizations: run.work.factorizations,
      solves: run.work.solves,
    };
    const scaled = mapValues(total, (value, key) => {
      const before = forward[key as keyof typeof total];
      return before + ((value - before) * plan.variables) / count;
    });
    return { ...(scaled as typeof total), gradients };
  };
  const started = performance.now();
  const runs = [once()];
  const peakMegabytes = process.resourceUsage().maxRSS / 1024;
  const spent = (): number => (performance.now() - started) / 1000;
  while (spent() < REPEAT_FOR_SECONDS || (runs.length < 3 && spent() < 4 * REPEAT_FOR_SECONDS)) runs.push(once());
  const best = runs.reduce((fastest, run) => (run.seconds < fastest.seconds ? run : fastest));
  return { ...best, peakMegabytes, columns, nodes: model.discretization.dofOf.length, steps: model.times.length - 1 };
}
