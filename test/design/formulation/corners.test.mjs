import { expect, test } from "vitest";
import { withGoverningCorners } from "../../../src/design/formulation/corners.ts";
import { Formulation } from "../../../src/design/formulation/formulation.ts";

const variables = ["x", "y"].map((name) => ({ name, group: name, smoothness: 0, parameter: { name } }));
const study = {
  source: { path: "s.yaml" },
  variables,
  tolerances: variables.map((input) => ({ inputs: [input], size: 1 })),
  quantities: { E: {}, P: {} },
};
const of = (quantity, more) => ({ name: quantity, quantity, cases: ["a", "b"], ...more });
const read = (value, gradient) => ({ value, smooth: value, gradient });
const readings = {
  "E@a": read(1, [1, 1]),
  "E@b": read(2, [3, -1]),
  "P@a": read(9, [1, 0.004]),
  "P@b": read(4, [-1, 0.006]),
};
const cornersOf = (terms, limits = [], known = []) =>
  withGoverningCorners(study, { terms, limits }, known, [1, 1], readings);
const [lowered, raised] = [1, -1].map((weight) => of("E", { weight }));

test("a term's corner makes its governing case worse", () => {
  expect(cornersOf([lowered])).toEqual([{ shares: [1, -1], quantities: ["E"] }]);
  expect(cornersOf([raised])).toEqual([{ shares: [-1, -1], quantities: ["E"] }]);
});

test("a corner within 1% of the worst is shared", () => {
  expect(cornersOf([lowered], [of("P", { bound: "max", value: 9 })])).toEqual([
    { shares: [1, -1], quantities: ["E", "P"] },
  ]);
  const known = [{ shares: [1, 1], quantities: ["E"] }];
  expect(cornersOf([], [of("P", { bound: "min", value: 1 })], known)).toEqual([
    { shares: [1, 1], quantities: ["E"] },
    { shares: [1, -1], quantities: ["P"] },
  ]);
  expect(known).toHaveLength(1);
});

test("nothing is added if one of the corners that would do counts for the quantity already", () => {
  const known = [
    { shares: [1, -1], quantities: ["E"] },
    { shares: [1, 1], quantities: ["P"] },
  ];
  expect(cornersOf([], [of("P", { bound: "max", value: 9 })], known)).toEqual(known);
});

test("a corner differentiates only the quantities that it counts for", () => {
  const keysOf = Formulation.keysOf(
    { terms: [lowered], limits: [] },
    [{ quantities: ["P"] }],
    [of("P", { cases: ["b"] })],
  );
  expect([0, 1, 2].map(keysOf)).toEqual([["E@a", "E@b", "P@b"], ["P@b"], []]);
});

test("the design as drawn stands in for a corner that was not solved or not differentiated", () => {
  const limits = [of("E", { cases: ["a"], bound: "max", value: 4 })];
  const formulation = new Formulation(study, { terms: [], limits }, [{ quantities: ["E"] }], readings);
  const inCorner = (...own) => formulation.excesses([readings, ...own])[1];
  expect([inCorner(), inCorner({ "E@a": read(3) }), inCorner({ "E@a": read(3, [0, 0]) })]).toEqual([
    -0.75, -0.75, -0.25,
  ]);
});
