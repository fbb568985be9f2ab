import { beforeAll, expect, test } from "vitest";
import { Session } from "../../../src/design/session/session.ts";
import { unpackReals } from "../../../src/formats/run/fields.ts";
import { near } from "../../support/reports.mjs";
import { layersWith } from "../made-up.mjs";

const under = (dc) => ({ electrodes: { top: { dc } } });
const cases = { low: under(4), high: under(-16), middle: under(8) };
const fieldsOf = async (changes) =>
  (await new Session(layersWith({ cases, ...changes }), { by: "nothing" }).solve({}, { pictures: true })).fields;
const quantities = {
  U: { type: "potential", point: [0.5, 0.5] },
  E: { type: "maxField", region: "upper", radius: 0.1 },
};

// At a voltage U the upper layer has the field 1.5 U, the lower one 0.5 U, and together they take 1.5 U².
let fields;
beforeAll(async () => {
  fields = await fieldsOf({
    quantities,
    geometry: { mesh: "layers.msh", unit: "m", symmetry: "planar", refinement: 2 },
  });
});

test("without an objective, the pictures and the zoom show the case of the largest peak", () => {
  expect(fields).toMatchObject({
    case: "high",
    peak: { name: "E", value: near(24) },
    peaks: [{ case: "high", reach: 0.4 }],
  });
  expect([Math.min(...unpackReals(fields.lossDensity)), Math.max(...unpackReals(fields.lossDensity))]).toEqual(
    near([192, 576]),
  );
});

test("each case has its own history", () => {
  expect(fields.histories.map((history) => [history.case, history.voltages.top, history.power])).toEqual(
    Object.entries({ low: 4, high: -16, middle: 8 }).map(([name, U]) => [name, [U], near([1.5 * U * U])]),
  );
});

test("the seam has the charge of the jump in the displacement, in windows that stay on it", () => {
  const { curve, window, positions, charge } = fields.profile;
  expect([curve, window, positions]).toEqual(["seam", near(0.01), near([0.005, 0.25, 0.5, 0.75, 0.995])]);
  expect(charge).toEqual(near(positions.map(() => 2 * 8.854188e-12 * (24 - 8))));
});

test("with an objective, the pictures keep to its cases, and the zoom does not", async () => {
  expect(await fieldsOf({ quantities, minimize: { "E@low": 1 } })).toMatchObject({
    case: "low",
    peaks: [{ case: "high" }],
  });
});

test("an envelope along an interface is a size, whatever the voltage's sign", async () => {
  const { profile } = await fieldsOf({
    electrodes: { left: { dc: 3 }, right: { dc: 0 } },
    cases: { a: {}, b: { electrodes: { left: { dc: -5 } } } },
  });
  expect(profile.envelopes).toEqual({ a: near([3, 3, 3]), b: near([5, 5, 5]) });
});

test("the temperatures are those of the hottest case", async () => {
  const warm = { conductivity: 1, relativePermittivity: 2, thermalConductivity: 10 };
  const { heat } = await fieldsOf({
    materials: { upper: warm, lower: warm },
    heat: { boundaries: { top: { temperature: 300 }, bottom: { temperature: 300 } } },
  });
  // A slab that is cooled on both faces rises by σU²/8λ.
  expect([heat.case, Math.max(...unpackReals(heat.temperature)) - 300]).toEqual(["high", near(3.2, 0.05)]);
});
