import { expect, test } from "vitest";
import { times } from "../../../src/base/vectors.ts";
import { recordViewsOf } from "../../../src/design/fields/record-views.ts";

const under = (part, time = {}) => ({
  device: { electrodes: [{ name: "hv", parts: [{}, part] }] },
  time: { end: 7, ...time },
});

test("each stretch of a long record keeps its lowest and highest sample, in their order", () => {
  const record = { x: times(1800, (k) => k), y: times(1800, (k) => [5, 1, 2, 3, 3, 3][k % 6]), scale: -2 };
  const [view] = recordViewsOf({ "": under({ record }) });
  expect([view.label, view.end, view.times.length]).toEqual(["hv", 7, 900]);
  expect([view.times.slice(0, 4), view.voltages.slice(0, 4)]).toEqual([
    [0, 1, 3, 6],
    [-10, -2, -6, -10],
  ]);
});

test("a record is shown once, and as solved only where its noise is evened out", () => {
  const noisy = () => ({ record: { x: [1, 2], y: [3, 4], scale: 1 }, noise: {}, voltage: (time) => 10 * time });
  const shared = noisy();
  const views = recordViewsOf({ a: under(shared, { tolerance: 0.01 }), b: under(shared), c: under(noisy()) });
  expect(views.map(({ label, solved }) => [label, solved])).toEqual([
    ["hv, a", [10, 20]],
    ["hv, c", undefined],
  ]);
});
