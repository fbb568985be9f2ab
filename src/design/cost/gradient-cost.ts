import { extent, largestAt, times } from "../../base/vectors.js";
import { type Axis, centrePoint, cornersOfGroup } from "../../device/geometry/mesh.js";
import { meanOf } from "../../device/materials/material.js";
import { addWork, noWork, type Work } from "../../physics/electric/jacobian.js";
import { type Gradients, Model } from "../../physics/model/model.js";
import { type Parameter, propertyAt, withValues } from "../../physics/model/parameters.js";
import { potential } from "../../physics/quantities/probes.js";
import type { QuantitySpec } from "../../physics/quantities/quantity.js";
import { adjoint } from "../../physics/sensitivity/adjoint.js";
import { centralDifferences } from "../../physics/sensitivity/differences.js";
import { direct } from "../../physics/sensitivity/direct.js";
import type { Meshing } from "../study/geometry/geometry.js";
import type { Study } from "../study/study.js";

export interface CostPlan {
  /** While quantities are counted, all are probes, so that their number is all that changes. "own" takes the study as it is. */
  series: "variables" | "quantities" | "own";
  variables: number;
  quantities: number;
}

export const COMPARED = ["adjoint", "direct", "fd"] as const;
export type Compared = (typeof COMPARED)[number];

/** The parameter that is spread into a profile: a switching field if one is a variable. */
function gradedParameter({ variables, cases }: Study): Extract<Parameter, { kind: "law" }> {
  const laws = variables.flatMap(({ parameter, dimension }) =>
    parameter.kind === "law" ? [{ parameter, dimension }] : [],
  );
  const [[region, { permittivity }]] = Object.entries(Object.values(cases)[0].device.materials);
  const fallback = {
    kind: "law",
    region,
    side: "permittivity",
    name: Object.keys(permittivity.parameters)[0],
  } as const;
  return (laws.find(({ dimension }) => dimension === "field") ?? laws[0])?.parameter ?? fallback;
}

/** The load case that is timed, its steps, and its mesh if that adapts. */
export type Timed = { loadCase: string; grid: number[]; meshing?: Meshing };

/** That load case, with that profile or with the study's own variables. */
export function modelFor(study: Study, { loadCase, grid, meshing = {} }: Timed, plan: CostPlan): Model {
  const problem = study.casesOn(meshing)[loadCase];
  const own = Object.entries(problem.quantities).filter(([, { kind }]) => !kind.internal);
  if (plan.series === "own")
    return new Model(
      { ...problem, quantities: Object.fromEntries(own) },
      study.variables.map(({ parameter }) => parameter),
      grid,
    );
  const parameter = gradedParameter(study);
  const start = meanOf(propertyAt(problem.device, parameter).parameters[parameter.name]);
  const { shape, dimensions } = problem.device;
  const xy = shape.place(dimensions);
  const corners = cornersOfGroup(shape.mesh, parameter.region);
  const [width, height] = [0, 1].map((axis) =>
    extent(Array.from(corners, (node) => xy[2 * node + axis])).reduce((low, high) => high - low),
  );
  const device = withValues(problem.device, [], []);
  propertyAt(device, parameter).parameters[parameter.name] = {
    axis: Number(height > width) as Axis,
    values: times(plan.variables, () => start),
  };

  const probes = times(plan.quantities, (k): [string, QuantitySpec] => {
    const point = centrePoint(xy, corners, Math.floor(((corners.length / 3) * (k + 0.5)) / plan.quantities));
    return [`probe@${k}`, { kind: potential, values: { point, at: problem.time.end } }];
  });
  const quantities = Object.fromEntries(plan.series === "variables" ? own.slice(0, plan.quantities) : probes);
  return new Model(
    { ...problem, quantities, device },
    times(plan.variables, (index) => ({ ...parameter, index })),
    grid,
  );
}

/** What one part of a gradient took. */
export interface Timing extends Pick<Work, "factorizations" | "solves"> {
  seconds: number;
  gradients: Gradients;
}

/** Finite differences are run on one variable, since each costs the same: the one that matters most to the first quantity. */
export const differencedIn = (exact: Gradients, scales: number[]): number =>
  largestAt(scales.map((scale, j) => Math.abs(scale * (Object.values(exact)[0]?.[j] ?? 0))));

/** Times a forward run, and then each method on it. `scales` are large changes of the parameters. */
export function timeMethods(
  model: Model,
  methods: readonly Compared[],
  scales: number[] = model.start,
): Partial<Record<Compared, Timing>> & { forward: Timing } {
  let started = performance.now();
  const run = model.solve();
  let before = noWork();
  const timing = (gradients: Gradients): Timing => {
    const own = { ...addWork({ ...run.work }, before, -1), seconds: (performance.now() - started) / 1000, gradients };
    [before, started] = [{ ...run.work }, performance.now()];
    return own;
  };
  let exact: Gradients = {};
  const work = {
    adjoint: () => {
      exact = adjoint(run).gradients;
      return exact;
    },
    direct: () => direct(run),
    fd: () => centralDifferences(run, model.start, scales, [differencedIn(exact, scales)]),
  };
  const timings = {
    forward: timing({}),
    ...Object.fromEntries(methods.map((method) => [method, timing(work[method]())])),
  };
  run.release();
  return timings;
}

/** The job of a process that does nothing else. */
export type MemoryPlan = CostPlan & Timed & { method: Compared };
