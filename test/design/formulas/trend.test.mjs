import { expect, test } from "vitest";
import { coax, formula } from "../../support/coax.mjs";

test.each([
  ["100 kV / (b - a) / peak", true],
  ["(10 kV/mm - peak) / peak", true],
  ["log(b / a) * 10 kV/mm / peak", true],
  ["(a - b) * peak", true],
  ["(b - a) * peak", false],
  ["abs(peak - 3 kV/mm)", false],
  ["peak@ac / peak", true],
  ["1 kV/mm / peak@ac", false],
  ["1 / margin", false],
  ["2 * margin", true],
])("%s shows its least load case: %s", (text, falls) => {
  const { quantities } = coax({
    geometry: { refinement: 0.2 },
    cases: { ac: {}, test: { electrodes: { hv: { dc: 2e5 } } } },
    quantities: { margin: formula("10 kV/mm / peak"), f: formula(text) },
  });
  expect(quantities.f.leastCounts).toBe(falls);
});
