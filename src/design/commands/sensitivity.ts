import { InputError } from "../../base/errors.js";
import { mapValues } from "../../base/vectors.js";
import type { Method, SensitivityResult, TaylorResult } from "../../formats/run/results.js";
import { latinHypercube } from "../../numerics/optimize/sampling.js";
import type { Gradients, Solution } from "../../physics/model/model.js";
import { continuousAdjoint } from "../../physics/sensitivity/continuous.js";
import { alongOne, centralDifferences, taylorTest } from "../../physics/sensitivity/differences.js";
import { direct } from "../../physics/sensitivity/direct.js";
import { byQuantity } from "../session/readings.js";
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
  const taylor: TaylorResult[] = [];
  const inspect = (run: Solution, loadCase: string, all: Gradients): void => {
    if (!verify) return;
    // As drawn, all triangles tie for the worst distortion, so it has no derivative there.
    const gradients = Object.fromEntries(Object.entries(all).filter(([name]) => !study.quantities[name].internal));
    const directions = testDirections(variables);
    taylorTest(run, values, gradients, Object.values(directions)).forEach((results, d) => {
      for (const [name, result] of Object.entries(results))
        taylor.push({ quantity: keyOf(name, loadCase), variable: Object.keys(directions)[d], ...result });
    });
  };
  const options = { gradients: methods[method], pictures: folder !== undefined, inspect, check };
  const { solved, readings, fields, warnings } = await new Session(study, { note: listener?.note }).solve({}, options);
  folder?.saveFields("result", fields);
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
