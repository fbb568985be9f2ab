import { expect, test } from "vitest";
import { jouleEnergy, joulePower } from "../../../src/physics/quantities/joule.ts";
import { meshDistortion } from "../../../src/physics/quantities/mesh-distortion.ts";
import { meanField, potential } from "../../../src/physics/quantities/probes.ts";
import { storedEnergy } from "../../../src/physics/quantities/stored-energy.ts";
import { maxTemperature, temperature } from "../../../src/physics/quantities/temperatures.ts";
import { stagesOf } from "../../../src/physics/time/schemes.ts";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const reals = (...values) => Float64Array.from(values.flat());
const integers = (...values) => Int32Array.from(values.flat());

const mesh = { coordinates: reals(0, 0, 10, 0, 0, 10), triangles: integers(0, 1, 2) };
const system = { coordinates: mesh.coordinates, device: { shape: { mesh } }, discretization: { dofOf: [2, 0, 1] } };
const STAGES = stagesOf("euler", [0, 1, 3]);
function observed(quantity, stateAt, powers = []) {
  for (const stage of STAGES) quantity.observe(stage, stateAt(stage.time), powers[stage.index]);
  return { ...quantity.read(), level: quantity.level() };
}
test("probes read their own instant, and a mean field is the drop from its first point", () => {
  // φ = t (x + 2y)
  const stateAt = (time) => reals(10 * time, 20 * time, 0);
  expect(observed(potential.create({ point: [1, 3], at: 1 }, system), stateAt)).toMatchObject({
    value: expect.closeTo(7, 9),
    level: expect.closeTo(21, 9),
  });
  expect(observed(meanField.create({ from: [1, 1], to: [4, 5], at: 1 }, system), stateAt).value).toBeCloseTo(
    -11 / 5,
    9,
  );
  expect(() => potential.create({ point: [-1, 3], at: 0 }, system)).toThrow("(-1000, 3000) mm outside");
});

test("temperatures are read past the potentials, and the hottest is placed at its node in its own region", () => {
  const regions = [
    { name: "other", corners: integers(), vertices: integers() },
    { name: "body", corners: mesh.triangles, vertices: integers(3, 1, 2) },
  ];
  const coupling = { offset: 2, heat: { layout: { regions, nodeOf: [0, 1, 2, 0] } } };
  const stateAt = (time) => reals(1e3, 1e3, 900, 310, time === 1 ? 350 : 320, 300);
  expect(observed(maxTemperature.create({ region: "body" }, system, 99, { coupling }), stateAt)).toMatchObject({
    value: 350,
    time: 1,
    point: [0, 10],
  });
  expect(observed(temperature.create({ point: [1, 2], at: 1 }, system, 99, { coupling }), stateAt).value).toBeCloseTo(
    311,
    9,
  );
});

test("losses are integrated over uneven steps, or taken at one", () => {
  expect(observed(jouleEnergy.create({}, system), reals, [2, 4, 10])).toMatchObject({ value: 17, level: 17 });
  expect(observed(joulePower.create({ at: 1 }, system), reals, [2, 4, 10])).toMatchObject({ value: 4, level: 10 });
});

test("a charge of u³ stores three quarters of u times that charge", () => {
  const cubic = {
    nonlinear: { permittivity: [{}] },
    charge: reals(0),
    vector: () => reals(0),
    evaluate: ([u]) => cubic.charge.fill(u ** 3),
  };
  expect(observed(storedEnergy.create({ at: 1 }, cubic), (time) => reals(-2 * time)).value).toBeCloseTo(12, 9);
  expect(cubic.charge[0]).toBe(-216);
});

test("distortion compares the squares of the sides over the area, and ignores size", () => {
  const distortionAt = (...xy) =>
    observed(meshDistortion.create({}, { ...system, coordinates: reals(xy) }, Infinity), reals).value;
  expect([distortionAt(0, 0, 1, 0, 0, 1), distortionAt(0, 0, 1, 0, 0, 2)]).toEqual(near([1, 1.25]));
});
