import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, SolveError } from "../../../src/base/errors.ts";
import { formatValue } from "../../../src/base/units.ts";
import { runSensitivity } from "../../../src/design/commands/sensitivity.ts";
import { runSolve } from "../../../src/design/commands/solve.ts";
import { formulaErrors, withFormulas } from "../../../src/design/formulas/formula.ts";
import { quantitiesOf } from "../../../src/design/session/readings.ts";
import { coax, dimension, fieldAt, formula } from "../../support/coax.mjs";
import { relativeError } from "../../support/files.mjs";
import { refusalOf } from "../../support/refusal.mjs";
import { near } from "../../support/reports.mjs";
import { layersWith } from "../made-up.mjs";

const ROUGH = {
  refinement: 0.2,
  dimensions: {
    d: "2 mm",
    m: "1 mm",
    n: 3,
    slope: "30 deg",
    r: ["4 mm", "7 mm"],
    out: "b + 2 * d + 1",
    ratio: "b / a",
  },
};
const withFormula = (text, changes) => coax({ geometry: ROUGH, quantities: { f: formula(text) }, ...changes });
const reading = (value) => ({ value, smooth: value });
const workedOut = (study, values) => {
  const measured = Object.fromEntries(Object.entries(values).map(([key, value]) => [key, reading(value)]));
  return withFormulas(study, measured, { device: Object.values(study.cases)[0].device, parameters: [] });
};

// The peak is 6 kV/mm, a is 10 mm and b is 50 mm.
test.each([
  ["b - a", "40 mm"],
  ["peak / (24 kV/mm)", "0.25"],
  ["peak * (b - a)", "240 kV"],
  ["21 kV/mm * ((b - a) / 10 mm)^-0.5", "10.5 kV/mm"],
  ["100 kV/d", "50 kV/mm"],
  ["2 mm*a", "0.2 cm²"],
  ["sqrt(a * b * 5)", "50 mm"],
  ["50 % * max(a, 0, 2 * r[1]) + min(r[0], b)", "11 mm"],
  ["abs(a - b) * sin(slope) * n", "60 mm"],
  ["log(exp(2)) * pi", "6.283"],
  ["out", "55 mm"],
  ["ratio^2", "25"],
  ["3 kV/µs * 2 ms", "6000 kV"],
  ["1 kV / (2 µs)", "5e8 V/s"],
  ["8 W/(m²·K) * 1 cm^2 * 5 K", "4 mW"],
  ["85 °C - 20 °C", "65 K"],
  ["max(85 °C, 20 °C)", "85 °C"],
  ["1 / a", "100 1/m"],
])("%s is %s", (text, written) => {
  const study = withFormula(text);
  expect(formatValue(workedOut(study, { peak: 6e6 }).f.value, study.quantities.f.dimension)).toBe(written);
});

test.each([
  ["b - peak", "this subtracts a length (b) and a field strength (peak). Divide each by"],
  ["b - 3", "a length (b) and a plain number. Give the number its unit"],
  ["max(a, 1 kV)", "this compares a length (a) and a voltage"],
  ["exp(a)", "exp takes a plain number, and this is a length (a). Divide it by its unit"],
  ["2^a", "a power must be a plain number"],
  ["a^n", "can only be raised to a power that is written as a number"],
  ["21 kV/mm * a^-0.38", "this comes out in V/m^1.38. Divide by the unit"],
  ["21 kv/mm", '"kv" follows a number, and is not a unit'],
  ["2 a", '"a" follows a number, and is not a unit. Put * before it'],
  ["3 kV/m", '"m" in "kV/m" could be a unit or the name in the study'],
  ["peek", 'there is no quantity or dimension "peek". Did you mean "peak"?'],
  ["r", '"r" is a list. Name one of its entries, from r[0] to r[1]'],
  ["peak@dc", '"peak" has no case "dc". Write peak alone'],
  ["f + 1", "this depends on itself: f → f"],
  ["max(a,)", 'has ")" where a number or a name belongs'],
  ["1e999", "a number in it is too large"],
])("%s is refused", (text, message) => {
  const refusal = refusalOf(() => withFormula(text, { minimize: { f: 1 } }));
  expect(refusal.split("\n").filter((line) => !line.startsWith("Warning"))).toEqual([
    expect.stringMatching(/^coax.json:1: quantities\.f\.formula: /),
  ]);
  expect(refusal).toContain(message);
});

test("a circle of formulas is named once, and a formula may be named after its dimension", () => {
  const circle = { p: formula("q"), q: formula("2 * s"), s: formula("p"), user: formula("p") };
  expect(refusalOf(() => coax({ quantities: circle }))).toBe(
    "coax.json:1: quantities.s.formula: this depends on itself: p → q → s → p. Write one of them without the others.",
  );
  const study = coax({ quantities: { twice: formula("2 * b"), b: formula("b") } });
  expect(workedOut(study, {}).twice.value).toEqual(near(0.1));
  expect(refusalOf(() => coax({ quantities: { twice: formula("2 * b"), b: formula("a") } }))).toContain(
    '"b" is both a quantity and a dimension',
  );
});

test("a limit on a dimension, or on an expression, is told how to become a quantity", () => {
  expect(refusalOf(() => coax({ constraints: { b: { max: "1 m" } } }))).toContain(
    '"b" is a dimension, and not a quantity. Give it min and max under variables, or add b: { type: formula, formula: b }',
  );
  expect(refusalOf(() => coax({ constraints: { "b - a": { min: "1 mm" } } }))).toContain(
    'Add NAME: { type: formula, formula: "b - a" }',
  );
});

test("a limit on a formula takes its unit, also one that has no name", () => {
  const limitOf = (max) => withFormula("peak / (1 ms)", { constraints: { f: { max } } });
  expect(limitOf("2 kV/(mm·µs)").limits[0].value).toEqual(near(2e12));
  expect(refusalOf(() => limitOf("2 kV"))).toContain("Use one such as V/(m·s)");
});

test("a mangled formula is a number or a clear error, and none is run as code", { tags: "slow" }, () => {
  const whole = "21 kV/mm * ((b - a) / 1 mm)^(-0.38) / max(peak, 0.5 * peak)";
  const code = [
    "process.exit(1)",
    "(globalThis.ran = 1)",
    "`1`",
    "constructor",
    "__proto__",
    "this",
    "a.b",
    "toString(1)",
  ];
  const put = fc.oneof(
    fc.string({ unit: fc.constantFrom(..."()+*/^.,e a@[]0m°%;µ"), maxLength: 3 }),
    fc.constantFrom(...code),
  );
  const outcomes = { read: 0, refused: 0 };
  const property = fc.property(fc.nat(whole.length), fc.nat(4), put, (from, length, text) => {
    try {
      const { f } = workedOut(
        layersWith({
          geometry: GEOMETRY,
          quantities: { ...PEAK, f: formula(whole.slice(0, from) + text + whole.slice(from + length)) },
        }),
        { peak: 6e6 },
      );
      expect(Number.isFinite(f.value)).toBe(true);
      outcomes.read++;
    } catch (error) {
      if (!(error instanceof InputError || error instanceof SolveError)) throw error;
      expect(error.message).toMatch(/quantities\.f\.formula: .+[.?] \p{Lu}|The formula f has no finite/u);
      outcomes.refused++;
    }
  });
  const shape = (by) => ({ move: "seam", direction: [0, 1], by });
  const GEOMETRY = {
    mesh: "layers.msh",
    unit: "m",
    symmetry: "planar",
    shapes: { a: shape("1 mm"), b: shape("5 mm") },
  };
  const PEAK = { peak: { type: "maxField", region: "upper", radius: 0.1 } };
  fc.assert(property, { seed: 22, numRuns: 250 });
  expect([outcomes.read > 10, outcomes.refused > 150, globalThis.ran]).toEqual([true, true, undefined]);
});

describe("in load cases", () => {
  const study = coax({
    geometry: ROUGH,
    cases: { dc: {}, "type-test": { electrodes: { hv: { dc: 2e5 } } } },
    quantities: {
      late: { type: "maxSurfaceField", curve: "ground", cases: "dc" },
      use: formula("peak / (10 kV/mm)"),
      margin: formula("1 / use"),
      fixed: formula("peak@type-test-peak@dc"),
      either: formula("max(peak, late)"),
    },
  });
  const readings = workedOut(study, { "peak@dc": 2e6, "peak@type-test": 5e6, "late@dc": 3e6 });

  test("a formula is worked out in each, and shows its largest or, if it falls as they get worse, its least", () => {
    expect(quantitiesOf(study, readings)).toMatchObject({
      "use@dc": near(0.2),
      use: near(0.5),
      "margin@dc": near(5),
      margin: near(2),
      fixed: 3e6,
      "either@dc": 3e6,
      "either@type-test": 5e6,
    });
    expect(study.quantities.fixed.cases).toEqual([""]);
  });

  test("its error is what the errors of its quantities do to it, and allows for a tie", () => {
    const errors = { "peak@dc": 1.5e6, "peak@type-test": 1e5, "late@dc": 1e5 };
    expect(formulaErrors(study, readings, errors, study.cases.dc.device)).toMatchObject({
      "use@dc": near(0.15),
      "margin@type-test": near(1 / 0.49 - 2),
      fixed: near(1.6e6),
      "either@dc": near(6e5),
    });
  });
});

test("a formula without a value is no result, and one that magnifies errors is warned of", async () => {
  await expect(runSolve(withFormula("sqrt((a - b) / a)"))).rejects.toThrow("The formula f has no finite value");
  const { warnings, errors } = await runSolve(withFormula("(peak / (6 kV/mm))^400", { solver: {} }));
  expect([warnings.at(-1), errors.f > 0]).toEqual([
    expect.stringMatching(/^Formulas pass on the errors .*: f may be off/),
    true,
  ]);
});

describe("gradients of formulas", () => {
  const study = coax({
    geometry: { dimensions: { width: "b - a" } },
    materials: {
      oil: { relativePermittivity: 2.2, conductivity: { law: "exponential", base: 1e-12, field: "20 kV/mm" } },
    },
    cases: { ac: {}, dc: { start: "dc", electrodes: { hv: { dc: 1.5e5 } } } },
    quantities: {
      loss: { type: "joulePower", cases: "dc" },
      plain: formula("peak@ac * width / (100 kV)"),
      mixed: formula(
        "exp(-max(peak, 1 kV/mm) / knee) * log(loss / (1 nW)) + abs(cos(a / b) - 2)^(b / a) / min(plain, 9) + tan(a / b) + sqrt(sin(a / b))",
      ),
    },
    variables: {
      a: dimension("a", "5 mm", "30 mm"),
      b: dimension("b", "40 mm", "80 mm"),
      knee: { path: "materials.oil.conductivity.field", min: "5 kV/mm", max: "50 kV/mm" },
    },
  });

  test("pass the Taylor test, agree by every method, and follow the closed form", async () => {
    const { gradients, taylor, quantities } = await runSensitivity(study, { method: "adjoint", verify: true });
    const ofMixed = taylor.filter(({ quantity }) => quantity.startsWith("mixed"));
    expect(ofMixed.map(({ order }) => order)).toEqual(new Array(6).fill(expect.closeTo(2, 0.5)));
    for (const [method, bound] of [
      ["direct", 1e-8],
      ["fd", 1e-5],
    ]) {
      const other = (await runSensitivity(study, { method })).gradients;
      for (const name of ["a", "b", "knee"])
        expect(relativeError(other.mixed[name], gradients.mixed[name])).toBeLessThan(bound);
    }
    const plain = (a) => (fieldAt(a, a) * (0.05 - a)) / 1e5;
    expect(relativeError(quantities.plain, plain(0.01))).toBeLessThan(0.01);
    expect(relativeError(gradients.plain.a, (plain(0.01001) - plain(0.00999)) / 2e-5)).toBeLessThan(0.05);
  });
});
