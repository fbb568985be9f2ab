import { expect, test } from "vitest";
import { Trajectory } from "../../../src/physics/electric/trajectory.ts";

test("beyond its room a trajectory keeps checkpoints, and solves each stretch again once", () => {
  const stages = Array.from({ length: 9 }, (_, index) => ({ index }));
  const resumed = [];
  const integrator = {
    resume: (own, start, visit) => {
      resumed.push(start);
      for (const stage of own.slice(1)) visit(stage, 10 * stage.index);
    },
  };
  const [roomy, tight] = [9, 8].map((room) => new Trajectory(integrator, stages, room));
  for (const stage of stages) for (const own of [roomy, tight]) own.record(stage, 10 * stage.index);
  expect(roomy.guide).toHaveLength(9);
  expect(tight.guide).toBeUndefined();
  expect(stages.toReversed().map(({ index }) => tight.at(index))).toEqual(roomy.guide.toReversed());
  expect(resumed).toEqual([40, 0]);
});
