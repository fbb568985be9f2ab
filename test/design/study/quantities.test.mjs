import { describe, expect, test } from "vitest";
import { refusalOf } from "../../support/refusal.mjs";
import { layersWith } from "../made-up.mjs";

const power = { type: "joulePower" };
const formula = (text, more) => ({ type: "formula", formula: text, ...more });
const measuring = (quantities, changes) => layersWith({ quantities: { power, ...quantities }, ...changes });
const withUpper = (own) => ({
  materials: {
    upper: { conductivity: 1, relativePermittivity: 2, ...own },
    lower: { conductivity: 3, relativePermittivity: 2 },
  },
});

describe("a quantity", () => {
  const boxed = (within) => measuring({ E: { type: "maxSurfaceField", curve: "top", within } });

  test("with a box that reaches twenty times as far as the device is warned of", () => {
    expect(
      boxed([
        ["-20 m", 0],
        [1, 2],
      ]).warnings,
    ).toEqual([]);
    expect(
      boxed([
        ["-21 m", 0],
        [1, 2],
      ]).warnings,
    ).toEqual([expect.stringContaining("E.within: reaches 21000 mm, far beyond")]);
  });

  test.each([
    [
      [
        [0, 1],
        [1, 1],
      ],
      "has no area",
    ],
    [
      [
        [0.5, 0],
        [0.5, 1],
      ],
      "has no area",
    ],
    [
      [
        [0, 0],
        [1, 0.8],
      ],
      'no part of "top" lies within the box',
    ],
  ])("within %j is refused", (within, message) => {
    expect(refusalOf(() => boxed(within))).toContain(message);
  });

  test("counts in the cases where it can, and warns only of one that was asked for", () => {
    const cases = { steady: {}, surge: { time: { end: 1, steps: 2 } } };
    const study = measuring(
      { W: { type: "jouleEnergy" }, V: { type: "jouleEnergy", cases: ["steady", "surge"] } },
      { cases },
    );
    expect([study.quantities.W.cases, study.quantities.V.cases]).toEqual([["surge"], ["surge"]]);
    expect(study.warnings).toEqual([expect.stringContaining('V.cases: "steady" is left out: this is an integral')]);
  });

  test("that is a margin of a gas counts in a case whose voltage comes only later", () => {
    const cases = {
      steady: {},
      later: { electrodes: { top: { dc: 0, sine: { amplitude: 8, frequency: 1 } } }, time: { end: 1, steps: 40 } },
    };
    const gas = withUpper({ gas: { kind: "air", pressure: "1 bar" } });
    const study = measuring({ m: { type: "inceptionMargin", region: "upper" } }, { ...gas, cases });
    expect(study.quantities.m.cases).toEqual(["steady", "later"]);
  });

  test("must be measured in the field, for one at least", () => {
    expect(refusalOf(() => layersWith({ quantities: { s: formula("2 * sigma") } }))).toContain("has formulas alone");
  });
});

describe("a formula", () => {
  test("counts in the cases of the quantities that follow them, in the study's order, or in those that it lists", () => {
    const { quantities } = measuring(
      {
        late: { ...power, cases: ["c"] },
        ratio: formula("late / power@b"),
        fixed: formula("power@a / power@b"),
        listed: formula("power", { cases: ["c", "a"] }),
      },
      { cases: { a: {}, b: {}, c: {} } },
    );
    expect(["ratio", "fixed", "listed"].map((name) => quantities[name].cases)).toEqual([["c"], [""], ["a", "c"]]);
  });

  test("of a variable is positive only if that variable's whole range is", () => {
    const isPositive = (min) =>
      measuring(
        { twice: formula("2 * k") },
        {
          ...withUpper({ thermal: { law: "exponential", coefficient: 0.02 } }),
          variables: { k: { path: "materials.upper.thermal.coefficient", min, max: 0.09 } },
        },
      ).quantities.twice.positive;
    expect([0.01, 0].map(isPositive)).toEqual([true, false]);
  });

  test.each([
    [formula("power * 1e999"), "a number in it is too large"],
    [formula("power@hot"), 'has no case "hot". Write power alone'],
    [formula("power", { cases: ["hot"] }), 'there is no case "hot"'],
  ])("%j is refused", (own, message) => {
    expect(refusalOf(() => measuring({ own }))).toContain(message);
  });
});

describe("the order of a profile", () => {
  const ordered = (values, order) =>
    layersWith({
      ...withUpper({ relativePermittivity: { along: "x", values } }),
      variables: { eps: { path: "materials.upper.relativePermittivity", min: 1, max: 9, ...order } },
    });

  test.each([
    ["falling", [0, 1], [1, 2]],
    ["rising", [1, 0], [2, 1]],
  ])("that is %s limits the least of its steps", (key, ...steps) => {
    const { limits, quantities } = ordered([4, 5, 3], { [key]: 0.5, label: "filler" });
    const name = `eps.${key}`;
    expect(limits).toEqual([{ name, quantity: name, cases: [""], bound: "min", value: 0.5 }]);
    const operands = steps.map((pair) => ({ operation: "-", operands: pair.map((k) => ({ name: `eps[${k}]` })) }));
    expect(quantities[name]).toMatchObject({
      label: "least step of filler",
      internal: true,
      positive: false,
      formula: { expression: { operation: "min", operands } },
    });
  });

  test.each([
    [[2, 3, 4], "falling", ["rising"]],
    [[4, 3, 2], "rising", ["falling"]],
    [[2, 3, 4], "rising", []],
    [[2, 4, 3], "falling", []],
    [[3, 3, 3], "falling", []],
    [[3, 3, 3], "rising", []],
  ])("%j, said to be %s, is warned of only if every step runs the other way", (values, key, advice) => {
    const { warnings } = ordered(values, { [key]: 0 });
    expect(warnings.flatMap((warning) => /the other way. Write (\w+),/.exec(warning)?.[1] ?? [])).toEqual(advice);
  });

  test("needs steps that are not negative, and that leave room between the bounds", () => {
    expect(ordered([2, 3, 4], { rising: 3.9 }).limits).toHaveLength(1);
    expect(refusalOf(() => ordered([2, 3, 4], { rising: 4 }))).toContain("3 values with steps of 4 do not fit");
    expect(refusalOf(() => ordered([2, 3, 4], { rising: -1 }))).toContain("variables.eps.rising: must");
  });
});
