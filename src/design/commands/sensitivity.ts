import { InputError } from "../../base/errors.js";
import { mapValues } from "../../base/vectors.js";
import type { Method, SensitivityResult, TaylorResult } from "../../formats/run/results.js";
import { latinHypercube } from "../../numerics/optimize/sampling.js";
import type { Solution } from "../../physics/model/model.js";
import { withValues } from "../../physics/model/parameters.js";
import { continuousAdjoint } from "../../physics/sensitivity/continuous.js";
import {
  alongOne,
  centralDifferences,
  type Nearby,
  nearby,
  taylorTest,
} from "../../physics/sensitivity/differences.js";
import { direct } from "../../physics/sensitivity/direct.js";
import { type Designed, withFormulas } from "../formulas/formula.js";
import { byQuantity, type Readings } from "../session/readings.js";
import { Session } from "../session/session.js";
import type { DesignOptions } from "../session/solve-design.js";
import { designOf, keyOf, type Study, scaleOf, startOf, type Variable } from "../study/study.js";
import type { RunContext } from "./context.js";

/** One direction per variable of the study. A profile's control values move together, by random amounts. */
function testDirections(variables: Variable[]): Record<string, number[]> {
  const scales = variables.map(scaleOf);
  const [amounts] = latinHypercube(1, variables.length, 1);
  return mapValues(Object.fromEntries(variables.map(({ group }, j) => [group, j])), (last, group) =>
    variables[last - 1]?.group === group
      ? variables.map((variable, j) => (variable.group === group ? (1.5 * amounts[j] - 0.5) * scales[j] : 0))
      : alongOne(scales, last),
  );
}

/** `cases` solve each load case near the study's design, and the formulas follow from those. */
function taylorTests(
  study: Study,
  readings: Readings,
  cases: [string, Nearby][],
  { device, parameters }: Designed,
): TaylorResult[] {
  const values = startOf(study.variables);
  const all: Nearby = (direction, step, tolerance) => {
    const measured = cases.flatMap(([loadCase, at]) =>
      Object.entries(at(direction, step, tolerance)).map(([name, value]) => [
        keyOf(name, loadCase),
        { value, smooth: value },
      ]),
    );
    const moved = withValues(
      device,
      parameters,
      values.map((value, j) => value + step * direction[j]),
    );
    return mapValues(
      withFormulas(study, Object.fromEntries(measured), { device: moved, parameters }),
      ({ value }) => value,
    );
  };
  // As drawn, all triangles tie for the worst distortion, so it has no derivative there.
  const tested = Object.entries(readings).filter(([key]) => !study.quantities[key.split("@")[0]].internal);
  const gradients = Object.fromEntries(tested.map(([key, { gradient }]) => [key, gradient as number[]]));
  const directions = testDirections(study.variables);
  return taylorTest(all, values, gradients, Object.values(directions)).flatMap((results, d) =>
    Object.entries(results).map(([quantity, result]) => ({
      quantity,
      variable: Object.keys(directions)[d],
      ...result,
    })),
  );
}

export function checkDifferentiable(study: Study, method: Method, verify: boolean): void {
  const { variables, source } = study;
  const refuse = (key: string, message: string): never => {
    throw new InputError(source.describe([{ path: [key], message }])[0]);
  };
  if (variables.length === 0) refuse("variables", "there is nothing to differentiate by. Add a variable");
  if (method === "continuous") {
    if (verify)
      throw new InputError(
        "--verify tests exact gradients, and --method continuous is right to first order only. Leave one out.",
      );
    if (Object.values(study.cases).some(({ time, device }) => device.heat || (time.start ?? "dc") !== "dc"))
      throw new InputError("--method continuous is defined for a DC start without heat. Choose another method.");
    const other = Object.values(study.cases).some(({ time }) => time.end > 0 && time.scheme !== "euler");
    if (other) refuse("time", "--method continuous is defined for implicit Euler. Add --set time.scheme=euler");
  }
}

export async function runSensitivity(
  study: Study,
  { method, verify, check }: { method: Method; verify?: boolean; check?: boolean },
  { folder, listener }: Partial<RunContext> = {},
): Promise<SensitivityResult> {
  const { variables } = study;
  const values = startOf(variables);
  const methods: Record<Method, DesignOptions["gradients"]> = {
    adjoint: "adjoint",
    direct: (run) => direct(run),
    fd: (run) => centralDifferences(run, values, variables.map(scaleOf)),
    continuous: (run) => continuousAdjoint(run, values),
  };
  const cases: [string, Nearby][] = [];
  let designed: Designed | undefined;
  const inspect = (run: Solution, loadCase: string): void => {
    if (verify) cases.push([loadCase, nearby(run, values)]);
    designed = { device: run.system.device, parameters: run.model.parameters };
  };
  const options = { gradients: methods[method], pictures: folder !== undefined, inspect, check };
  const { solved, readings, fields, warnings } = await new Session(study, { note: listener?.note }).solve({}, options);
  folder?.saveFields("result", fields);
  const taylor = verify ? taylorTests(study, readings, cases, designed as Designed) : [];
  return {
    status: taylor.every(({ passed }) => passed) ? "done" : "taylor-test-failed",
    method,
    ...solved,
    gradients: mapValues(
      byQuantity(study, readings, ({ gradient }) => gradient as number[]),
      (gradient) => designOf(variables, gradient),
    ),
    taylor: verify ? taylor : undefined,
    warnings,
  };
}
