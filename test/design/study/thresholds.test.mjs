import { expect, test } from "vitest";
import { checkRadius, warnOfUnit } from "../../../src/design/study/geometry/geometry.ts";
import { readAmount } from "../../../src/design/study/schema/fields.ts";
import { Place, suggest } from "../../../src/design/study/schema/place.ts";
import { buildTolerances } from "../../../src/design/study/variables.ts";
import { refusalOf } from "../../support/refusal.mjs";
import { layersWith } from "../made-up.mjs";

const PLAIN = { conductivity: 3, relativePermittivity: 2 };
const driven = (top) => ({ top, bottom: { dc: 0 } });
const saying = (...texts) => texts.map((text) => expect.stringContaining(text));
function findingsOf(use) {
  const place = new Place();
  use(place);
  return [...place.findings.errors, ...place.findings.warnings].map(({ message }) => message);
}

test("a bare number is plausible by its size, whatever its sign, and so is 0", () => {
  const isDoubted = (raw) => findingsOf((place) => readAmount(raw, place, "field")).length > 0;
  expect([-2e10, -1e6, -999, 0, 1e3, 1e10, "5 V/m"].filter(isDoubted)).toEqual([-2e10, -999]);
  expect(findingsOf((place) => readAmount(0, place, "number", { atLeast: 0 }))).toEqual([]);
});

test("a mesh's unit is doubted below 0.1 mm and above 100 m", () => {
  const isDoubted = (span) =>
    findingsOf((place) => warnOfUnit({ coordinates: Float64Array.of(0, 0, span, 0) }, "m", place)).length > 0;
  expect([9e-5, 1.1e-4, 99, 101].filter(isDoubted)).toEqual([9e-5, 101]);
});

test("only the radial coordinate must not be negative, beyond rounding", () => {
  const check = (radial) => () => checkRadius(Float64Array.of(-1e-12, -0.5, 1, 1), { radial });
  expect(check(0)).not.toThrow();
  expect(check(1)).toThrow("(y < 0). Draw one side of the x axis only, or set geometry.axis: y");
});

test("a longer name may be further off, and case does not count", () => {
  expect([
    suggest("abXYZ", ["abcde"]),
    suggest("abcdefXYZ", ["other", "abcdefghi"]),
    suggest("ABC", ["A", "abc"]),
  ]).toEqual(["Choose from abcde", 'Did you mean "abcdefghi"?', 'Did you mean "abc"?']);
});

test("a fault spoils the keys above and below it, but not those beside it", () => {
  const root = new Place();
  root.at("a", "b").fail("Wrong");
  expect(["a", "a.b.c", "a.c", "b"].filter((path) => root.at(...path.split(".")).isSound)).toEqual(["a.c", "b"]);
});

test("a period may miss by 0.3% of the crest, whatever the voltage's sign", () => {
  const periodic = (end) => () =>
    layersWith({
      start: "periodic",
      time: { end },
      electrodes: driven({ dc: -1, sine: { amplitude: 1, frequency: 1 } }),
    });
  // The crest is 2 V, and the slope at the start 2π V/s.
  expect(periodic(1.0009)).not.toThrow();
  expect(refusalOf(periodic(0.999))).toContain("does not repeat after time.end, 999 ms");
});

test("a record may end early by 1% of its own length", () => {
  const warningsOf = (end) =>
    layersWith(
      { time: { end, steps: 4 }, electrodes: driven({ recorded: { file: "u.csv" } }) },
      { "u.csv": "t (s),U (V)\n5,0\n10,1\n15,2\n" },
    ).warnings;
  expect(warningsOf(15.09)).toEqual([]);
  expect(warningsOf(15.11)).toEqual(saying("ends at 15 s, and its last voltage is held until 15.11 s"));
});

test("a floating electrode's want of a voltage makes no field", () => {
  const electrodes = { top: { dc: 8 }, bottom: { dc: 8 }, seam: { floating: true } };
  expect(refusalOf(() => layersWith({ electrodes }))).toContain("no two electrodes differ");
});

test("one case that starts from DC is enough to need conductivities, and one that does not silences the hint", () => {
  const cases = { a: { start: "electrostatic" }, b: {} };
  const beside = (lower, changes) => layersWith({ materials: { upper: PLAIN, lower }, cases, ...changes });
  expect(refusalOf(() => beside({ relativePermittivity: 5 }))).toContain("lower.conductivity: is missing");
  expect(beside({ relativePermittivity: 5 }, { start: "electrostatic" }).warnings).toEqual([]);
  expect(beside({ ...PLAIN, relativePermittivity: 5 }).warnings).toEqual([]);
});

test("one case with a temperature is enough for a thermal law", () => {
  const materials = { upper: { ...PLAIN, thermal: { law: "exponential", coefficient: 0.01 } }, lower: PLAIN };
  expect(layersWith({ materials, cases: { a: {}, b: { temperature: 330 } } }).warnings).toEqual([]);
});

test("one case with a time span is enough to need heat capacities, unless it is periodic", () => {
  const warm = { ...PLAIN, thermalConductivity: 1 };
  const beside = (b) => () =>
    layersWith({
      materials: { upper: warm, lower: warm },
      heat: { boundaries: { top: { temperature: 300 } } },
      cases: { a: {}, b },
    });
  expect(refusalOf(beside({ time: { end: 1 } }))).toContain("needs a heatCapacity");
  expect(beside({ time: { end: 1 }, start: "periodic" })).not.toThrow();
});

test("electrodes may touch only if their voltages agree in every case", () => {
  const warm = { ...PLAIN, thermalConductivity: 1 };
  const heated = { materials: { upper: warm, lower: warm }, heat: { boundaries: { top: { temperature: 300 } } } };
  const touching = (b) => () =>
    layersWith({ ...heated, electrodes: { top: { dc: 8 }, left: { dc: 8 } }, cases: { a: {}, b } });
  expect(touching({})).not.toThrow();
  expect(refusalOf(touching({ electrodes: { left: { dc: 7 } } }))).toContain("left: shares the node");
});

test("a tolerance is doubted if any control value of a profile could pass 0", () => {
  const materials = { upper: { ...PLAIN, conductivity: { along: "x", values: [5, 2, 9] } }, lower: PLAIN };
  const warningsOf = (sigma) => layersWith({ materials, tolerances: { sigma } }).warnings;
  expect([warningsOf(1.9), warningsOf("99%"), warningsOf(2.1)]).toEqual([[], [], saying("reaches below 0")]);
});

const C = { type: "capacitance", electrode: "top" };

test("a capacitance bears 0.5% of its voltage on another electrode, of either sign", () => {
  const warningsOf = (dc) =>
    layersWith({ start: "electrostatic", quantities: { C }, electrodes: { top: { dc: -100 }, bottom: { dc } } })
      .warnings;
  expect([warningsOf(0.49), warningsOf(-0.51)]).toEqual([[], saying('the voltage of "bottom" at that instant')]);
});

test("it bears the space charge of 1% of the difference in relaxation", () => {
  // The rates σ/ε are 1/s and 3/s.
  const materials = {
    upper: { conductivity: 1e-9, permittivity: 1e-9 },
    lower: { conductivity: 3e-9, permittivity: 1e-9 },
  };
  const warningsOf = (at) =>
    layersWith({
      materials,
      variables: {},
      start: "electrostatic",
      time: { end: 1 },
      quantities: { C: { ...C, at } },
      electrodes: driven({ dc: -8 }),
    }).warnings;
  expect([warningsOf(0.0049), warningsOf(0.0051)]).toEqual([[], saying("has built up space charge")]);
});

const RATES = (upper, lower) => ({
  upper: { conductivity: 1e-9 * upper, permittivity: 1e-9 },
  lower: { conductivity: 1e-9 * lower, permittivity: 1e-9 },
});
const isCharged = (materials, changes) =>
  layersWith({ materials, variables: {}, quantities: { C }, ...changes }).warnings.some((text) =>
    text.includes("space charge"),
  );

test("after DC, it bears rates that differ by 1% of the slower", () => {
  expect([100.9, 101.1].map((rate) => isCharged(RATES(100, rate)))).toEqual([false, true]);
});

test("a periodic voltage charges for a quarter of its period, at its mean size, and for ever with an offset", () => {
  const under = (gap, dc) =>
    isCharged(RATES(1e-3, 1e-3 + gap), {
      start: "periodic",
      time: { end: 1 },
      quantities: { C: { ...C, at: 0.25 } },
      electrodes: driven({ dc, sine: { amplitude: 10, frequency: 1 } }),
    });
  const most = 0.01 / (2 / Math.PI / 4);
  expect([under(0.98 * most, 0), under(1.02 * most, 0), under(1e-4, 0.049), under(1e-4, 0.051)]).toEqual([
    false,
    true,
    false,
    true,
  ]);
});

test("a law is tried up to three times the mean field, and with heat up to 150 °C", () => {
  const gap = { geometry: { mesh: "layers.msh", unit: "cm", symmetry: "planar" } };
  const beside = (upper, changes) => isCharged({ upper: { ...PLAIN, ...upper }, lower: PLAIN }, { ...gap, ...changes });
  // The mean field is 800 V/m, and 1% is reached at an exponent of 0.00995.
  const graded = (exponent) => beside({ conductivity: { law: "exponential", base: 3, field: 2400 / exponent } });
  const warm = (exponent, heat) =>
    beside({ thermalConductivity: 1, thermal: { law: "exponential", coefficient: exponent / 130 } }, { heat });
  const heat = { boundaries: { top: { temperature: 300 } } };
  expect([graded(0.0098), graded(0.0101), warm(0.0098, heat), warm(0.0101, heat), warm(1)]).toEqual([
    false,
    true,
    false,
    true,
    false,
  ]);
});

test("a tolerance is not doubted for a number that has no minimum", () => {
  const materials = { upper: { ...PLAIN, thermal: { law: "exponential", coefficient: -0.01 } }, lower: PLAIN };
  const warningsOf = (tolerances) => layersWith({ materials, temperature: 300, tolerances }).warnings;
  expect([warningsOf({ sigma: 2.9 }), warningsOf({ "materials.upper.thermal.coefficient": 5 })]).toEqual([[], []]);
});

test.each([
  ["above", 0.4, []],
  ["above", 0.6, saying("reaches below 1,")],
  ["atLeast", 0.5, []],
  ["atLeast", 0.6, saying("reaches below 1,")],
  ["atLeast", "33%", []],
  ["atLeast", "34%", saying("reaches below 1,")],
])("a number of 1.5 that must be %s 1, with a tolerance of %s", (bound, size, warnings) => {
  const found = findingsOf((root) => {
    const path = ["geometry", "dimensions", "n"];
    root.findings.numbers.set(path.join("."), { path, dimension: "number", setting: { [bound]: 1 } });
    buildTolerances({ root, data: { tolerances: { [path.join(".")]: size } } }, { dimensions: { n: 1.5 } });
  });
  expect(found).toEqual(warnings);
});

test.each([
  ["length", [10], [11]],
  ["temperature", [180, 1000], [179, 1001]],
  ["activationEnergy", [1e-19], [0.8]],
  ["permittivity", [1e-3], [2e-3]],
  ["voltage", [1e-9, 1e12], []],
])("a bare %s is plausible as %j, and doubted as %j", (dimension, plausible, doubted) => {
  const isDoubted = (raw) => findingsOf((place) => readAmount(raw, place, dimension)).length > 0;
  expect([...plausible, ...doubted].filter(isDoubted)).toEqual(doubted);
});

test("a tolerance of the steps may be 20%, a probe may be read at the very end, and a cycle may fill its period", () => {
  const warm = { ...PLAIN, thermalConductivity: 1, heatCapacity: 1e6 };
  const { warnings } = layersWith({
    materials: { upper: warm, lower: warm },
    time: { end: 0.3, tolerance: 0.2 },
    quantities: { P: { type: "joulePower", at: 0.1 + 0.2 } },
    heat: {
      boundaries: {
        top: {
          temperature: {
            points: [
              [2, 300],
              [3, 310],
            ],
            period: 1,
          },
        },
      },
    },
  });
  expect(warnings).toEqual([]);
});
