import { expect, test } from "vitest";
import { describeHotSpot, Runaway } from "../../../src/physics/coupling/runaway.ts";

const reals = (...values) => Float64Array.from(values.flat());

test("a hot spot is described by the node and the region of its vertex", () => {
  const coupling = {
    system: { coordinates: reals(0, 0, 0.0123456, -0.002, 0.03, 0.04) },
    heat: {
      layout: {
        nodeOf: [2, 0, 1],
        regions: [
          { name: "core", vertices: [0, 1] },
          { name: "sheath", vertices: [2] },
        ],
      },
    },
  };
  expect(describeHotSpot(coupling, reals(300, 310, 350))).toBe('(12.35, -2) mm in "sheath"');
  expect(describeHotSpot(coupling, reals(300, 310, 350), 0)).toBe('(30, 40) mm in "core"');
});

test("a runaway keeps its margin and its time under a remark, at either polarity", () => {
  const remarked = new Runaway("Lost.", { voltages: [0, -30, -80], given: -100 }, 7).remarked("Cool it.");
  expect([remarked.message, remarked.margin, remarked.time]).toEqual(["Lost. Cool it.", 0.8, 7]);
  expect(new Runaway("Lost.").margin).toBeNaN();
});
