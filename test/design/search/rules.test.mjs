import { expect, test } from "vitest";
import { FinerCheck } from "../../../src/design/search/optimum-check.ts";
import { Rules } from "../../../src/design/search/rules.ts";
import { Session } from "../../../src/design/session/session.ts";
import { coax, dimension, fieldAt, formula } from "../../support/coax.mjs";
import { near } from "../../support/reports.mjs";

test("a design that keeps one of two rules is moved to the nearest that keeps both", () => {
  const study = coax({
    geometry: { refinement: 0.2 },
    quantities: { gap: formula("b - a"), size: formula("b") },
    variables: { a: dimension("a", "5 mm", "25 mm"), b: dimension("b", "40 mm", "60 mm") },
    constraints: { gap: { min: "30 mm" }, size: { max: "58 mm" } },
  });
  const rules = new Rules(new Session(study), study);
  const x = Float64Array.of(1, 0.5);
  expect(rules.brokenAt(x).map(({ name }) => name)).toEqual(["gap"]);
  expect([...rules.nearest(x)]).toEqual(near([0.875, 0.625], 2e-3));
});

test("the finer check of a robust optimum solves its tolerance corners too", async () => {
  const session = new Session(coax({ tolerances: { a: "1 mm" } }), { by: "inputs" });
  const corners = [{ shares: [-1], quantities: ["peak"] }];
  const { readings } = await new FinerCheck(session).at(session.initial, [0.2], corners);
  expect(readings.map(({ peak }) => peak.value)).toEqual(near([fieldAt(0.01), fieldAt(0.009, 0.009)], 0.005));
});
