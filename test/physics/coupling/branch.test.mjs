import { expect, test, vi } from "vitest";
import { Branch } from "../../../src/physics/coupling/branch.ts";
import { Steady } from "../../../src/physics/coupling/steady.ts";
import { stagesOf } from "../../../src/physics/time/schemes.ts";
import { near } from "../../support/reports.mjs";
import { cubeOf, driven, equationsOf, material, problemOf, thermalMaterial, warming } from "../small-problems.mjs";

function branchOf(problem) {
  const { coupling, jacobian, work } = equationsOf(problem);
  const steady = new Steady(coupling, jacobian, 1e-10, stagesOf("euler", [0])[0]);
  const stateAt = (rise) => coupling.vector().fill(300 + rise, coupling.offset, -1);
  return { steady, work, stateAt, branch: new Branch(steady), riseOf: (state) => steady.hottestOf({ state }) - 300 };
}
/** That of the cube, at a rise. */
const voltageFor = (rise, coefficient) => Math.sqrt(10 * rise * Math.exp(-coefficient * rise));

test.each([0.004, 3])("with %d per kelvin, the fold is at a rise of one over that", (coefficient) => {
  const { branch, riseOf } = branchOf(cubeOf(2, coefficient));
  const { factor, state } = branch.limit;
  expect([2 * factor, riseOf(state)]).toEqual([
    near(voltageFor(1 / coefficient, coefficient), 1e-4),
    expect.closeTo(1 / coefficient, 2),
  ]);
});

test.each([0, -0.01, 0.0036])("with %d per kelvin, the steady states end at 300 °C", (coefficient) => {
  const { branch, riseOf } = branchOf(cubeOf(2, coefficient));
  const { factor, state } = branch.limit;
  expect([2 * factor, riseOf(state)]).toEqual([near(voltageFor(273.15, coefficient), 1e-5), near(273.15, 1e-9)]);
});

test("the curve rises through steady states that are 30 K apart at most, and has few of them", () => {
  const { voltages, hottest } = branchOf(cubeOf(2, 0.004)).branch.curve;
  const rises = hottest.map((kelvin) => kelvin - 300);
  expect(voltages.slice(1)).toEqual(
    near(
      rises.slice(1).map((rise) => voltageFor(rise, 0.004)),
      0.01,
    ),
  );
  expect([voltages[0], rises[0]]).toEqual(near([0, 0]));
  expect(voltages.slice(1, 4).map((voltage) => voltage / voltages[4])).toEqual(near([0.4, 0.65, 0.85]));
  const steps = rises.slice(1).map((rise, k) => rise - rises[k]);
  expect([Math.min(...steps) > 0, Math.max(...steps), steps.length < 20]).toEqual([true, near(30, 1e-3), true]);
});

test.each([undefined, 9, 15, 19])("the stable state is found from a guess of %d K", (guess) => {
  // The unstable one has a rise of 17.6 K.
  const { branch, stateAt, riseOf } = branchOf(cubeOf(voltageFor(5, 0.1), 0.1));
  const given = guess === undefined ? undefined : stateAt(guess);
  expect(riseOf(branch.given(given))).toEqual(near(5, 1e-5));
  if (given) expect(given).toEqual(stateAt(guess));
});

test("a mild design is solved without following its branch, and is the same once that has been followed", () => {
  const { branch, work, riseOf } = branchOf(cubeOf(voltageFor(9, 0.1), 0.1));
  const rise = riseOf(branch.given());
  const direct = work.solves;
  expect(branch.limit.factor).toBeGreaterThan(1);
  expect(work.solves).toBeGreaterThan(direct);
  expect([rise, riseOf(branch.given())]).toEqual(near([9, 9], 1e-4));
});

test("a state just above 300 °C is a runaway, even for a guess that is right", () => {
  const given = (rise, isGuessed) => {
    const { branch, stateAt, riseOf } = branchOf(cubeOf(voltageFor(rise, 0), 0));
    return riseOf(branch.given(isGuessed ? stateAt(rise) : undefined));
  };
  expect(given(273)).toEqual(near(273, 1e-5));
  for (const isGuessed of [false, true]) expect(() => given(274, isGuessed)).toThrow(/margin of 0\.998.* 300 °C/);
});

test("the place that runs away is named, though another is hotter", () => {
  const problem = problemOf({
    materials: { lower: material(1e-9), upper: material(warming(1, 0.1)) },
    thermalMaterials: { lower: thermalMaterial(1e-6), upper: thermalMaterial(10) },
    heat: { bottom: { temperature: 500 }, upper: { transfer: 10, ambient: 300 }, top: { flux: 1 } },
    electrodes: [driven("left", 0), driven("right", 10)],
  });
  expect(() => branchOf(problem).branch.given()).toThrow(
    /The hot spot is at \(\d+, 2000\) mm in "upper", .* 3[67]\.\d+ °C/,
  );
});

test("a step of Newton's method warms by 20 K at most, and a held vertex finds the factor instead", () => {
  const { steady, stateAt, riseOf } = branchOf(cubeOf(voltageFor(100, -0.001), -0.001));
  const [free, held] = [0, 40].map((rise) => ({ state: stateAt(rise), factor: 1 }));
  expect([steady.settle(free, false, undefined, 1e3), riseOf(free.state), free.factor]).toEqual([true, near(20), 1]);
  expect([steady.settle(held, false, 0), riseOf(held.state), held.factor]).toEqual([
    true,
    near(40, 1e-4),
    near(voltageFor(40, -0.001) / voltageFor(100, -0.001), 1e-4),
  ]);
});

test("boundaries that draw more heat than there is are refused", () => {
  const drawing = (flux) => branchOf(cubeOf(1, 0, { heat: { top: { transfer: 10, ambient: 300, flux } } }));
  const { steady, riseOf } = drawing(-2990);
  expect(riseOf(steady.unheated())).toEqual(near(-299));
  expect(() => drawing(-3010).steady.unheated()).toThrow("below 0 K");
});

test("one step of Newton's method changes the factor by e^0.25 at most", () => {
  const { steady, stateAt } = branchOf(cubeOf(voltageFor(100, 0), 0));
  const point = { state: stateAt(20), factor: 1 };
  steady.settle(point, false, 0, 1e3);
  expect(point.factor).toEqual(near(Math.exp(-0.25)));
});

test("each point is foreseen along the branch, and the given state from the one below it", () => {
  const { branch, steady } = branchOf(cubeOf(voltageFor(200, 0), 0));
  const [settle, guesses] = [steady.settle.bind(steady), []];
  vi.spyOn(steady, "settle").mockImplementation((point, ...rest) => {
    guesses.push({ factor: point.factor, rise: steady.hottestOf(point) - 300, voltage: point.state[1] });
    return settle(point, ...rest);
  });
  expect(branch.limit.factor).toBeGreaterThan(1);
  const late = guesses.filter(({ rise }) => rise > 150);
  expect(late.map(({ factor }) => factor)).toEqual(
    near(
      late.map(({ rise }) => Math.sqrt(rise / 200)),
      0.02,
    ),
  );
  branch.given();
  expect(guesses.at(-1)).toMatchObject({ voltage: near(voltageFor(200, 0)), rise: near(185, 0.081) });
});

test("the limit's direction is per kelvin at its own vertex", () => {
  const { branch, steady } = branchOf(
    problemOf({
      thermalMaterials: { lower: thermalMaterial(1), upper: thermalMaterial(1) },
      heat: { bottom: { transfer: 9, ambient: 575 }, top: { transfer: 1, ambient: 100 } },
    }),
  );
  const { state, direction, vertex, slope } = branch.limit;
  const at = steady.coupling.offset + vertex;
  // The rise goes with the square of the factor.
  expect([direction[at], slope]).toEqual(near([1, 0.5 / (state[at] - steady.unheated()[at])], 1e-4));
});

test("surroundings just below 300 °C still leave a curve", () => {
  const { branch } = branchOf(cubeOf(2, 0, { heat: { top: { transfer: 10, ambient: 572.25 } } }));
  const { voltages, hottest } = branch.curve;
  expect([voltages.at(-1), hottest.at(-2) < 572.8]).toEqual([near(3, 1e-4), true]);
});
