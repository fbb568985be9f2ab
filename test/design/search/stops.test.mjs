import { expect, test } from "vitest";
import { optimize } from "../../../src/index.ts";
import { scratch } from "../../support/files.mjs";
import { layers, tunableLayers } from "../../support/meshes.mjs";
import { near } from "../../support/reports.mjs";

const files = scratch();
const MESH = files.mesh(layers());
const upper = { type: "joulePower", region: "upper" };

async function stopped(start, changes, options) {
  const study = files.study(tunableLayers(MESH, changes));
  return optimize(study, { ...options, set: { "materials.upper.conductivity": start, ...options.set } });
}
const after = (evaluations) => ({ set: { "optimizer.maxEvaluations": evaluations } });

test("a search at its limit of evaluations keeps a step that gained", async () => {
  const { status, design, objective, quantities } = await stopped(10, { minimize: { power: 1 } }, after(4));
  expect([status, design.sigma < 9]).toEqual(["evaluation-limit", true]);
  expect(quantities.power).toEqual(near((384 * design.sigma) / (design.sigma + 3)));
  expect(objective).toEqual(near(quantities.power / (3840 / 13)));
});

test("and drops one that overshot", async () => {
  // The upper layer's losses are highest at σ = 3, and the first step from 2.5 goes far past that.
  const goal = { quantities: { upper }, minimize: { upper: -1 }, constraints: { upper: { min: 1 } } };
  const { status, design, evaluations } = await stopped(2.5, goal, after(2));
  expect([status, evaluations, design.sigma]).toEqual(["evaluation-limit", 2, near(2.5)]);
});

test("coming nearer to a limit counts for more than the objective", async () => {
  const goal = { minimize: { power: 1 }, constraints: { middle: { min: 6 } } };
  const { status, objective, limits } = await stopped(0.2, goal, after(2));
  expect([status, objective > 2, limits[0].holds]).toEqual(["evaluation-limit", true, false]);
});

test("an interrupted search is no worse than any iterate that it showed", async () => {
  const controller = new AbortController();
  const shown = [];
  const onIteration = ({ objective }) => shown.push(objective) === 2 && controller.abort();
  const goal = { minimize: { power: 1 }, constraints: { middle: { min: 0.5 } } };
  const { status, objective } = await stopped(25, goal, { signal: controller.signal, onIteration });
  expect([status, shown[1] < shown[0], objective]).toEqual(["interrupted", true, near(shown[1])]);
});
