import { expect, test, vi } from "vitest";
import { Session } from "../../../src/design/session/session.ts";
import { solveDesign } from "../../../src/design/session/solve-design.ts";
import { near } from "../../support/reports.mjs";
import { layersWith } from "../made-up.mjs";

const cases = Object.fromEntries(
  Object.entries({ first: 6, high: 8, low: 2, last: 4 }).map(([name, dc]) => [name, { electrodes: { top: { dc } } }]),
);
const power = { type: "joulePower" };
const E = { type: "maxSurfaceField", curve: "top" };

function solved(changes, options = { pictures: true }) {
  const study = layersWith({ cases, ...changes });
  return solveDesign(study, new Session(study).initial, [1], options);
}

test.each([
  ["in which the objective is highest", { minimize: { power: 1 } }, "high"],
  ["in which one that is raised is lowest", { minimize: { power: -1 } }, "low"],
  ["that the objective names", { minimize: { "power@last": 1 } }, "last"],
  [
    "of the first maximum, without an objective",
    { quantities: { power, E: { ...E, cases: ["low", "last"] } } },
    "last",
  ],
  [
    "of the first quantity in a formula",
    { quantities: { E, power, twice: { type: "formula", formula: "2 * power@low" } }, minimize: { twice: 1 } },
    "low",
  ],
])("the pictures show the case %s", (_, changes, shown) => {
  expect(solved(changes).fields.case).toBe(shown);
});

test("each peak is shown in its own highest case, and each case has a history", () => {
  const { peaks, histories, inceptions } = solved({ quantities: { power, E }, minimize: { power: -1 } }).fields;
  expect([peaks, inceptions]).toMatchObject([[{ name: "E", case: "high", value: near(12) }], undefined]);
  expect(histories.map((history) => history.case)).toEqual(Object.keys(cases));
});

test("each case keeps the gradients that were found on its own solution", () => {
  const seen = [];
  const { readings, fields } = solved(
    {},
    {
      gradients: (run) => ({ power: [run.readings.middle.value] }),
      inspect: (_, loadCase, gradients) => seen.push([loadCase, gradients.power]),
    },
  );
  // A quarter of the voltage lies across the lower layer.
  expect([readings["power@low"].gradient, seen[1], fields]).toEqual([near([0.5]), ["high", near([2])], undefined]);
});

test("each corner starts warm from its own last solve, and its peaks' gradients are by shares too", async () => {
  const variables = { sigma: { path: "materials.upper.conductivity", min: 1, max: 11 } };
  const session = new Session(layersWith({ variables, tolerances: { sigma: "10%" } }), { by: "inputs" });
  const own = { gradient: [1], highs: [{ gradient: [2] }], lows: [{ gradient: [3] }] };
  const evaluate = vi
    .spyOn(session.scheduler, "evaluate")
    .mockImplementation(async (_, all) => all.map(() => ({ own })));
  const corners = [1, -1].map((share) => ({ shares: [share] }));
  const [, { own: found }] = await session.scenariosAt({}, [0], { corners, warm: true });
  await session.scenariosAt({}, [0], { corners });
  expect([found, ...found.highs, ...found.lows].map(({ gradient }) => gradient[0])).toEqual(near([11, 22, 33]));
  const [warm, cold] = evaluate.mock.calls.map(([, requests]) => new Set(requests.map((request) => request.warm)));
  expect([warm.size, warm.has(undefined), [...cold]]).toEqual([3, false, [undefined]]);
});
