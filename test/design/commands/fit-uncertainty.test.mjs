import { inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { linearSpace } from "../../../src/base/vectors.ts";
import { runFit } from "../../../src/design/commands/fit.ts";
import { near } from "../../support/reports.mjs";

const TRUE = { a1: 3e-11, a2: 9e5, a3: 2.2e6, a4: 300 };
const lawOf =
  ({ a1, a2, a3, a4 }) =>
  (field) =>
    (a1 * (1 + a4 ** (field / a2 - 1))) / (1 + a4 ** ((field - a3) / a2));

/** Each field is measured twice, too high and too low by the same factor, which leaves the true law the best. */
function fitted(fields, scatter) {
  const x = fields.flatMap((field) => [field, field]);
  return runFit("d.csv", { x, y: x.map((field, i) => lawOf(TRUE)(field) * Math.exp(i % 2 ? scatter : -scatter)) }, [
    "Read.",
  ]);
}
const FIELDS = linearSpace(1e5, 3.4e6, 5);

/** The standard deviations of ln a1 … ln a4 per unit of scatter, from the normal equations by differences. */
const DEVIATIONS = (() => {
  const logAt = (name, step, field) => Math.log(lawOf({ ...TRUE, [name]: TRUE[name] * Math.exp(step) })(field));
  const slopes = new Matrix(
    [...FIELDS, ...FIELDS].map((field) =>
      Object.keys(TRUE).map((name) => (logAt(name, 1e-5, field) - logAt(name, -1e-5, field)) / 2e-5),
    ),
  );
  return inverse(slopes.transpose().mmul(slopes)).diag().map(Math.sqrt);
})();

// Ten points leave six degrees of freedom.
test("points that scatter by 3% give the law, with two standard deviations of each parameter", async () => {
  const result = await fitted(FIELDS, 0.03);
  expect(result).toMatchObject({
    status: "done",
    residual: near(0.03, 1e-3),
    measured: { label: "measured" },
    warnings: ["Read."],
  });
  const parameters = Object.values(result.parameters);
  expect(parameters.map(({ value }) => value)).toEqual(near(Object.values(TRUE), 1e-4));
  const twice = DEVIATIONS.map((own) => 2 * 0.03 * Math.sqrt(10 / 6) * own);
  expect(parameters.map(({ factor }) => Math.log(factor))).toEqual(near(twice, 1e-3));
});

test("a parameter is undetermined once the data allow it a factor of 2", async () => {
  const { status, parameters, warnings } = await fitted(
    FIELDS,
    (1.03 * Math.LN2) / (2 * DEVIATIONS[3] * Math.sqrt(10 / 6)),
  );
  expect([status, parameters.a4.determined, parameters.a4.factor]).toEqual(["undetermined", false, undefined]);
  expect(warnings.slice(1)).toEqual([
    "The data leave a4 undetermined. Measure on the flat part below the switching field and well up the rise.",
  ]);
});

test("a table is advised once the points scatter by more than 0.3 in their logarithm", async () => {
  const { warnings } = await fitted(FIELDS, 0.31);
  expect(warnings.at(-1)).toBe("The law misses the data by a typical 36.3%. Consider law: table instead.");
});

test("four different fields are too few, however often they are measured", async () => {
  await expect(fitted(FIELDS.slice(0, 4), 0)).rejects.toThrow(
    "d.csv: four parameters need at least five different fields.",
  );
});
