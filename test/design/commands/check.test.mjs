import { expect, test } from "vitest";
import { SolveError } from "../../../src/base/errors.ts";
import { runCheck } from "../../../src/design/commands/check.ts";
import { layersWith } from "../made-up.mjs";

test("the probes of all load cases are drawn", () => {
  const probe = (loadCase) => ({ type: "potential", point: [0.5, 0.5], cases: [loadCase] });
  const study = layersWith({ cases: { a: {}, b: {} }, quantities: { first: probe("a"), second: probe("b") } });
  const saved = {};
  const { nodes } = runCheck(study, { saveFields: (name, fields) => Object.assign(saved, { [name]: fields }) });
  expect([nodes, saved.drawing.probes.map(({ name }) => name)]).toEqual([15, ["first", "second"]]);
});

test("each end of a dimension's range is tried, with the other dimensions as they are", () => {
  const shapes = Object.fromEntries(["u", "v"].map((name) => [name, { move: "seam", direction: [0, 1] }]));
  const study = layersWith({
    geometry: { mesh: "layers.msh", unit: "m", symmetry: "planar", shapes },
    variables: { lift: { path: "geometry.shapes.u.by", min: -0.1, max: 0.2 } },
  });
  study.cases[""].device.shape.fits = ({ u, v }) => {
    throw new SolveError(`No room at ${u}, ${v}.`);
  };
  expect(runCheck(study, { saveFields() {} }).warnings).toEqual([
    "With lift = -100 mm: No room at -0.1, 0. A search stops short of that.",
    "With lift = 200 mm: No room at 0.2, 0. A search stops short of that.",
  ]);
});
