import { expect, test } from "vitest";
import { runSensitivity } from "../../../src/design/commands/sensitivity.ts";
import { runSolve } from "../../../src/design/commands/solve.ts";
import { B, coax, coaxTree, dimension, fieldAt, potentialAt, studyOfTree, upright } from "../../support/coax.mjs";
import { relativeError } from "../../support/files.mjs";
import { refusalOf } from "../../support/refusal.mjs";

const onFoil = (i) => ({ type: "potential", electrode: `foil[${i}]` });
const foils = (changes) =>
  coaxTree({
    geometry: {
      dimensions: { r: ["15 mm", "24 mm", "35 mm"] },
      curves: { foil: { repeat: 3, path: upright("r + i") } },
      regions: { oil: [["a + 1", 4], ...[0, 1, 2].map((i) => [`r[${i}] + 4`, 4])] },
    },
    electrodes: { foil: { floating: true } },
    quantities: { first: onFoil(0), last: onFoil(2), all: { type: "maxSurfaceField", curve: "foil" } },
    variables: { r: dimension("r", "12 mm", "45 mm", { rising: "2 mm" }) },
    ...changes,
  });

test("each copy of a floating curve takes its own entry of a list, and floats by itself", async () => {
  const { quantities, gradients, design } = await runSensitivity(studyOfTree(foils()), { method: "adjoint" });
  expect(design).toEqual({ "r[0]": 0.015, "r[1]": 0.024, "r[2]": 0.035 });
  const wanted = { first: potentialAt(0.015), last: potentialAt(0.037), all: fieldAt(0.015), "r.rising": 0.009 };
  for (const [name, value] of Object.entries(wanted)) expect(relativeError(quantities[name], value)).toBeLessThan(0.01);
  expect(relativeError(gradients.last["r[2]"], -fieldAt(0.037))).toBeLessThan(0.02);
  expect(Math.abs(gradients.last["r[0]"])).toBeLessThan(0.01 * fieldAt(0.037));
});

test("one copy can be given a voltage of its own, and one entry can be a variable", async () => {
  const tree = foils({
    electrodes: { foil: { floating: true }, "foil[2]": { dc: 0 } },
    variables: { mid: dimension("r[1]", "20 mm", "30 mm") },
  });
  const study = studyOfTree(tree, ["geometry.dimensions.r.0=0.016"]);
  expect(study.variables).toMatchObject([{ name: "mid", start: 0.024 }]);
  expect(relativeError((await runSolve(study)).quantities.first, potentialAt(0.016, 0.01, 0.037))).toBeLessThan(0.01);
});

test.each([
  ["geometry.curves.foil.repeat=4", 'the list "r" has 3 entries for 4 copies'],
  ["geometry.curves.foil.repeat=0", "foil.repeat: must be a whole number from 1 to 500"],
  ["geometry.curves.foil.path=[[20, 0], [20, 8]]", "foil.path: is the same for all copies. Use i"],
  ["geometry.curves.hv=[[r, 0], [r, 8]]", '"r" is a list. Name one of its entries, from r[0] to r[2]'],
  ["geometry.dimensions.i=2", '"i" numbers the copies here, and is a dimension too'],
  ["geometry.dimensions.r=[15 mm, 24 deg, 35 mm]", "r.1: must be a length, like the first entry"],
  ["geometry.dimensions.r=[15 mm, a + 1, 35 mm]", "A list holds amounts, and no expressions"],
  ["geometry.dimensions.r=[]", "must list from 1 to 500 values"],
  ["quantities.first.electrode=foil", 'Each of its copies floats by itself. Name one in quotes, such as "foil[0]"'],
  ["quantities.first.point=[a, 1 mm]", "first: needs either point or electrode"],
  ["variables.r.falling=1 mm", "rising: cannot go with falling"],
  ["variables.r.rising=17 mm", "3 values with steps of 17 mm do not fit between min and max"],
  ["variables.a={path: geometry.dimensions.a, min: 1 mm, max: 2 mm, rising: 0}", "rising: applies to a list"],
  ["variables.one={path: geometry.dimensions.r.1, min: 1 mm, max: 2 mm}", 'is already the path of "r"'],
  ["quantities.all.curve=[hv, foyl]", 'the mesh has no curve "foyl". Did you mean "foil"?'],
  ["quantities.all.region=[oil, oil]", "region: takes one name or text, and this is a list"],
])("%s is refused", (override, message) => {
  expect(refusalOf(() => studyOfTree(foils(), [override]))).toContain(message);
});

test("a list of curves is measured as one, and a window runs across their junction", async () => {
  const along = (curve) => ({ type: "maxTangentialField", curve, window: "10 mm" });
  const study = coax({
    geometry: {
      regions: { oil: [40, 4] },
      curves: {
        near: [
          ["a", 4],
          [14, 4],
        ],
        far: [
          [14, 4],
          [30, 4],
        ],
      },
    },
    quantities: {
      both: { type: "maxSurfaceField", curve: ["ground", "hv"] },
      outer: { type: "maxSurfaceField", curve: ["ground"] },
      joined: along(["far", "near"]),
      far: along("far"),
    },
  });
  const { quantities } = await runSolve(study);
  const drop = (r) => (potentialAt(r) - potentialAt(r + 0.01)) / 0.01;
  const wanted = { both: quantities.peak, outer: fieldAt(B), joined: drop(0.01), far: drop(0.014) };
  for (const [name, value] of Object.entries(wanted)) expect(relativeError(quantities[name], value)).toBeLessThan(0.01);
});
