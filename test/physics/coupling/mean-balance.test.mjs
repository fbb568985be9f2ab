import { expect, test } from "vitest";
import { sumOf, times } from "../../../src/base/vectors.ts";
import { MeanBalance } from "../../../src/physics/coupling/mean-balance.ts";
import { stagesOf } from "../../../src/physics/time/schemes.ts";
import { near } from "../../support/reports.mjs";
import { equationsOf, material, obeying, problemOf, rootOf, thermalMaterial } from "../small-problems.mjs";

const STEEP = obeying("exponential", { base: 1e-3, field: 0.25 });
const steeply = (field) => 1e-3 * field * Math.exp(4 * Math.abs(field));
const topAt = (share) => 6 + 2 * Math.sin(2 * Math.PI * share + 1);

/** A period of uneven steps, in which the potential between the cubes ripples about `level`. */
function periodOf(upper, level, { steps = 5, room = 1e3, spike = 0 } = {}) {
  const { system, coupling, jacobian, work } = equationsOf(
    problemOf({
      materials: { lower: material(3), upper: material(upper) },
      thermalMaterials: { lower: thermalMaterial(1), upper: thermalMaterial(1) },
      heat: {},
    }),
  );
  const grid = times(steps + 1, (n) => (n / steps) ** 1.5);
  const stages = stagesOf("euler", grid);
  const balance = new MeanBalance(system, coupling, jacobian, stages, room);
  const middleAt = (share) =>
    level + 1.5 * Math.sin(2 * Math.PI * share + 1) + 0.2 * share + spike * (grid.indexOf(share) % 2);
  const take = () => {
    balance.clear();
    for (const stage of stages.slice(1)) {
      const state = Float64Array.of(middleAt(stage.time), middleAt(stage.time), 0, topAt(stage.time));
      system.evaluate(state);
      balance.add(stage, state);
    }
  };
  take();
  /** The mean of a formula in the fields of the lower and the upper cube. */
  const meanOf = (formula, shift) =>
    sumOf(grid.slice(1).map((t, n) => (t - grid[n]) * formula(middleAt(t) + shift, topAt(t) - middleAt(t) - shift)));
  const shiftFor = (flux) => rootOf((shift) => meanOf((lower, own) => 3 * lower - flux(own), shift), -30, 30);
  return { balance, work, system, take, meanOf, shiftFor };
}

test("with linear materials one solve finds the shift, and a second period forgets the first", () => {
  const { balance, work, take, shiftFor } = periodOf(1, 5);
  const shift = shiftFor((field) => field);
  expect([[...balance.findShift(8)], work.solves]).toEqual([near([shift, shift, 0, 0]), 1]);
  take();
  expect(balance.findShift(8)[0]).toEqual(near(shift));
});

test.each([-6, 0, 4, 4.5, 6, 14])("under a steep law it is found from a level of %d V in a few factors", (level) => {
  const { balance, work, shiftFor } = periodOf(STEEP, level);
  expect(balance.findShift(8)[0]).toEqual(near(shiftFor(steeply), 0.01));
  expect(work.factorizations).toBeLessThan(8);
});

test("a shift of linear materials is twice the voltage at most, and none if there is no voltage", () => {
  expect([periodOf(1, 50).balance.findShift(8)[0], periodOf(1, 50).balance.findShift(0)[0]]).toEqual(near([-16, 0]));
});

test("the losses are the mean of those at the shifted potentials", () => {
  const { balance, meanOf } = periodOf(STEEP, 4);
  expect(sumOf(balance.lossesWith(Float64Array.of(0.3, 0.3, 0, 0)))).toEqual(
    near(meanOf((lower, upper) => 3 * lower ** 2 + upper * steeply(upper), 0.3)),
  );
});

test("without room, at most 64 samples stand for the period, and are corrected by what they miss", () => {
  const { balance, system, take, meanOf, shiftFor } = periodOf(STEEP, 3.85, { steps: 200, room: 0 });
  take();
  const [update, seen] = [system.updateTerms.bind(system), []];
  system.updateTerms = (potential) => seen.push(update(potential));
  expect([sumOf(balance.lossesWith(system.vector())), seen.length]).toEqual([
    near(meanOf((lower, upper) => 3 * lower ** 2 + upper * steeply(upper), 0)),
    50,
  ]);
  expect(balance.findShift(8)[0]).toEqual(near(shiftFor(steeply), 0.03));
});

test("a mean current is turned into a shift by the mean slopes of all materials", () => {
  const { balance, meanOf, shiftFor } = periodOf(STEEP, 4);
  const slope = (field) => 1e-3 * (1 + 4 * field) * Math.exp(4 * field);
  balance.findShift(8);
  const current = Float64Array.of(0.5, 0.5, 0, 0);
  balance.solve([current]);
  expect(1 / current[0]).toEqual(near(3 + meanOf((_, upper) => slope(upper), shiftFor(steeply)), 0.03));
});

test("a current that flows only between the samples is balanced too", () => {
  const gentle = obeying("power", { base: 1, field: 1e3, exponent: 2 });
  const { balance, shiftFor } = periodOf(gentle, 3, { steps: 66, room: 0, spike: 2 });
  expect(balance.findShift(8)[0]).toEqual(
    near(
      shiftFor((field) => field),
      1e-3,
    ),
  );
});
