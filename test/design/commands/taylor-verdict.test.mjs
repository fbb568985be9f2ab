import { expect, onTestFinished, test, vi } from "vitest";
import "../../../src/design/commands/sensitivity.ts";
import * as differences from "../../../src/physics/sensitivity/differences.ts";
import { layersWith } from "../made-up.mjs";

test("each variable is tested along its own direction, no internal quantity is, and one failure fails the run", async () => {
  const spy = vi
    .spyOn(differences, "taylorTest")
    .mockImplementation((_, __, gradients, directions) =>
      directions.map((___, d) =>
        Object.fromEntries(Object.keys(gradients).map((name) => [name, { passed: d > 0 || name !== "middle" }])),
      ),
    );
  onTestFinished(() => spy.mockRestore());
  // A copy of its own, since a module looks up what it imports only once.
  const { runSensitivity } = await import("../../../src/design/commands/sensitivity.ts?made-up");
  const plain = { conductivity: 3, relativePermittivity: 2 };
  const study = layersWith({
    geometry: { mesh: "layers.msh", unit: "m", symmetry: "planar", shapes: { s: { move: "seam", direction: [0, 1] } } },
    materials: { upper: { ...plain, conductivity: { along: "x", values: [1, 2] } }, lower: plain },
    variables: {
      lift: { path: "geometry.shapes.s.by", min: -0.25, max: 0.25 },
      sigma: { path: "materials.upper.conductivity", min: 1, max: 3 },
    },
  });
  const { status, taylor } = await runSensitivity(study, { method: "adjoint", verify: true });
  expect([status, ...taylor.map(({ quantity, variable, passed }) => `${quantity} ${variable} ${passed}`)]).toEqual([
    "taylor-test-failed",
    "power lift true",
    "middle lift false",
    "power sigma true",
    "middle sigma true",
  ]);
  const [alone, [none, ...together]] = spy.mock.lastCall[3];
  expect([alone, none, new Set([0, ...together]).size]).toEqual([[0.5, 0, 0], 0, 3]);
});
