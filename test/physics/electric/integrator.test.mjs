import { expect, test, vi } from "vitest";
import { Integrator, voltageScale } from "../../../src/physics/electric/integrator.ts";
import { Newton } from "../../../src/physics/electric/newton.ts";
import { stagesOf } from "../../../src/physics/time/schemes.ts";
import { near } from "../../support/reports.mjs";
import { driven, equationsOf, problemOf } from "../small-problems.mjs";

const electrodes = [driven("bottom", 0), driven("top", 8, (time) => -14 * time)];
const STAGES = stagesOf("euler", [0, 1, 3]);

/** The states of a run, and what Newton's method was given at each stage. */
function marched(guide, guess) {
  const { system, jacobian } = equationsOf(problemOf({ electrodes }));
  const [honest, states, given] = [Newton.prototype.solve, [], []];
  const spy = vi.spyOn(Newton.prototype, "solve").mockImplementation(function (potential, ...rest) {
    given.push({ middle: potential[0], guessed: rest[1], when: rest[2] });
    honest.call(this, potential, ...rest);
  });
  new Integrator(system, jacobian, 1e-10, STAGES).run((_, state) => states.push(state), guide, guess);
  spy.mockRestore();
  return { states, given };
}

test("the scale of a run is its largest voltage of either sign", () => {
  expect(voltageScale({ driven: electrodes }, STAGES)).toBe(34);
});

test("a change of voltage is guessed to spread by the capacitances, and each stage is named by its time", () => {
  const { given } = marched();
  expect(given[1].middle).toEqual(near(2 - (14 * 5) / 7));
  expect(given.map(({ guessed, when }) => [guessed, when])).toEqual([
    [false, "for the DC steady state"],
    [true, "at t = 1.000 s"],
    [true, "at t = 3.000 s"],
  ]);
});

test("a guide's offset from the run is carried on to the next guess, and the guide is left as it was", () => {
  const { states } = marched();
  const guide = states.map((state) => state.map((value, i) => value + (i < 2 ? 0.5 : 0)));
  const guided = marched(guide);
  expect(guided.given.map(({ middle }) => middle)).toEqual(near([2.5, states[1][0], states[2][0]]));
  expect([guided.given[0].guessed, guide[0][0], guided.states[2][0]]).toEqual([true, near(2.5), near(states[2][0])]);
  expect(marched(guide, Float64Array.of(7, 7, 0, 8)).given[0].middle).toBe(7);
});
