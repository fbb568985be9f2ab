// Each study's first comment says where its answer comes from. None of them needs a mesh.
import { expect, test } from "vitest";
import { sensitivity, solve } from "../../../src/index.ts";
import { CASES, readJson, relativeError, scratch } from "../../support/files.mjs";

const files = scratch();
const pathOf = (name) => `${CASES}/errors/${name}.yaml`;

/** `known` is the share to which the answer itself is known. */
function expectWithinError({ quantities, errors }, name, exact, known = 5e-4) {
  expect(Math.abs(quantities[name] - exact), name).toBeLessThan(2 * errors[name] + known * Math.abs(exact));
}

test.each([
  ["cable-current", { I: 1.2329e-9 }],
  ["profile-across", { E: 2.7267e7, C: 5.461e-10 }],
  ["thin-wire", { C: 8.05363e-12 }],
  ["earth-plane", { E: 1.732e5 }],
  ["electrostatic-overshoot", { p: 18916 }],
  ["current-tail", { I: -2.265e-5 }],
  ["late-impulse", { Ea: 2.105e7, Eb: 8.944e6 }],
  ["periodic-pulses", { Ea: 9.738e5 }],
])("%s is within its stated error, which is under 1%", async (study, answers) => {
  const result = await solve(pathOf(study));
  for (const [name, exact] of Object.entries(answers)) {
    expectWithinError(result, name, exact);
    expect(result.errors[name], name).toBeLessThan(0.01 * Math.abs(exact));
  }
  expect(result.warnings).toEqual([]);
});

test("the current at a crest nearly cancels, so it is named with an error that covers it", async () => {
  const result = await solve(pathOf("current-at-crest"));
  expectWithinError(result, "I", 5e-7, 0);
  if (result.errors.I > 0.01 * 5e-7) expect(result.warnings).toEqual([expect.stringMatching(/I may be off.*cancels/)]);
});

test("a sheet that is 15% past runaway has no result", { tags: "slow" }, async () => {
  await expect(solve(pathOf("missed-runaway"))).rejects.toThrow(/thermal runaway/);
});

test("nor has it on a fixed mesh that is too coarse to show the runaway", async () => {
  await expect(solve(pathOf("missed-runaway"), { set: { "geometry.refinement": 1 } })).rejects.toThrow(
    /thermal runaway.*too coarse to show this/,
  );
});

test("a mildly heated periodic state has the gradient of Frank-Kamenetskii's slab", { tags: "slow" }, async () => {
  const { gradients } = await sensitivity(pathOf("periodic-heat-gradient"));
  expect(relativeError(gradients.T.s, 8.36162e8)).toBeLessThan(0.01);
});

test("a fixed mesh that passes over a profile warns with an error that covers it, unless solver.estimate is false", async () => {
  const fixedMesh = (estimate) =>
    solve(pathOf("profile-across"), { set: { "geometry.refinement": 1, "solver.estimate": estimate } });
  const [result, without] = [await fixedMesh(true), await fixedMesh(false)];
  expect(relativeError(result.quantities.E, 2.7267e7)).toBeGreaterThan(0.02);
  expectWithinError(result, "E", 2.7267e7);
  expect(result.warnings.join()).toMatch(/too coarse: .*E may be off by about .*Remove geometry.refinement/);
  expect([without.errors, without.warnings, without.quantities]).toEqual([undefined, [], result.quantities]);
});

// From bench/peers/random_layers.py, which solves them as ordinary differential equations.
for (const [index, [device, { study, answers, tags }]] of Object.entries(readJson(CASES, "layers.json")).entries())
  test(`the random device ${device}`, { tags: index % 6 === 0 ? tags : "slow" }, async () => {
    const result = await solve(files.study(study));
    for (const [name, [exact, allowed]] of Object.entries(answers)) {
      expect(relativeError(result.quantities[name], exact), name).toBeLessThan(allowed);
      expectWithinError(result, name, exact, 0.03 * allowed);
    }
  });
