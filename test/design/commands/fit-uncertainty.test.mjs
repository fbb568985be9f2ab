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
const FIELDS = linearSpace(1e5, 3.4e6, 7);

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

// Fourteen points leave ten degrees of freedom.
test.each([
  [0.001, 0.02],
  [0.1, 0.1 * Math.sqrt(14 / 10)],
])(
  "points that scatter by %d give the law, with two standard deviations for a scatter of %d",
  async (scatter, trusted) => {
    const result = await fitted(FIELDS, scatter);
    expect(result).toMatchObject({
      status: "done",
      residual: near(scatter, 1e-3),
      measured: { label: "measured" },
      warnings: ["Read."],
    });
    expect(Object.values(result.parameters).map(({ value }) => value)).toEqual(near(Object.values(TRUE), 1e-4));
    expect(Object.values(result.parameters).map(({ factor }) => Math.log(factor))).toEqual(
      near(
        DEVIATIONS.map((own) => 2 * trusted * own),
        1e-3,
      ),
    );
  },
);

test.each([
  [0.97, []],
  [1.03, ["The data leave a4 undetermined. Measure on the flat part below the switching field and well up the rise."]],
])("a parameter is determined within a factor of 2: at %d times the scatter that gives that", async (share, advice) => {
  const scatter = (share * Math.LN2) / (2 * DEVIATIONS[3] * Math.sqrt(14 / 10));
  const { status, parameters, warnings } = await fitted(FIELDS, scatter);
  expect(warnings.filter((warning) => warning.includes("undetermined"))).toEqual(advice);
  expect([status === "done", parameters.a4.determined, parameters.a4.factor !== undefined]).toEqual(
    Array(3).fill(share < 1),
  );
});

test("a table is advised once the points scatter by more than 0.3 in their logarithm", async () => {
  const adviceAt = async (scatter) =>
    (await fitted(FIELDS, scatter)).warnings.filter((warning) => warning.includes("law: table"));
  expect([await adviceAt(0.29), await adviceAt(0.31)]).toEqual([
    [],
    ["The law misses the data by a typical 36.3%. Consider law: table instead."],
  ]);
});

test("five different fields are enough, and four are not, however often they are measured", async () => {
  await expect(fitted(FIELDS.slice(0, 4), 0)).rejects.toThrow(
    "d.csv: four parameters need at least five different fields.",
  );
  expect((await fitted(linearSpace(1e5, 3.4e6, 5), 0)).residual).toBeLessThan(1e-3);
});
