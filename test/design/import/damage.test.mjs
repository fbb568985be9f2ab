import { expect, test } from "vitest";
import { parse } from "yaml";
import { InputError } from "../../../src/base/errors.ts";
import { studyFromDxf } from "../../../src/design/import/dxf.ts";
import { studyFromFemm } from "../../../src/design/import/femm.ts";
import { EVERY_KIND, figureOf } from "../../support/dxf.mjs";
import { circleSides, femmText, platesWith } from "../../support/femm.mjs";
import { mangled } from "../../support/mangled.mjs";

const plates = platesWith({ frequency: 50, conductors: { top: { vcr: 1 } }, holes: [[3, 3.5]] });
const SAMPLES = {
  DXF: [
    EVERY_KIND,
    (bytes, seed) => studyFromDxf("schema.json", "file", bytes, { axis: seed % 5 ? undefined : "x=20" }),
  ],
  FEMM: [
    femmText({ ...plates, sides: [...plates.sides, ...circleSides([3, 3.5], 1)] }),
    (bytes) => studyFromFemm("schema.json", "file", bytes),
  ],
};

/** Each damaged file gives a drawing without faults, or a refusal that names it. Gives the share of the first. */
function shareImported(format, count) {
  const [text, read] = SAMPLES[format];
  let imported = 0;
  for (let seed = 0; seed < count; seed++) {
    try {
      const { geometry } = parse(read(mangled(text, seed), seed).text);
      expect(figureOf(geometry).outline.faces.length, `seed ${seed}`).toBeGreaterThan(1);
      imported++;
    } catch (error) {
      if (!(error instanceof InputError)) throw new Error(`seed ${seed}`, { cause: error });
      expect(error.message, `seed ${seed}`).toMatch(/^file[:,].*\.$/s);
    }
  }
  return imported / count;
}

const isMixed = (share) => share > 0.1 && share < 0.9;

test.each([
  ["DXF", 4],
  ["FEMM", 18],
])("a damaged %s file is imported or refused", (format, count) => {
  expect(shareImported(format, count)).toSatisfy(isMixed);
});

test.each([
  ["DXF", 600],
  ["FEMM", 3000],
])("so are many more of %s", { tags: "slow", timeout: 600_000 }, (format, count) => {
  expect(shareImported(format, count)).toSatisfy(isMixed);
});
