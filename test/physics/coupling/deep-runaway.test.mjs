import { expect, test } from "vitest";
import { Session } from "../../../src/design/session/session.ts";
import { studyFromText } from "../../../src/design/study/load.ts";
import { relativeError } from "../../support/files.mjs";

const slabAt = (voltage) => `
geometry:
  unit: mm
  symmetry: planar
  tolerance: 2%
  curves: { ground: [[0, 0], [4, 0]], hv: [[0, 5], [4, 5]], sides: [[[0, 0], [0, 5]], [[4, 0], [4, 5]]] }
  regions: { a: [2, 2] }
materials:
  a: { conductivity: 1e-8 S/m, relativePermittivity: 2, thermal: { law: exponential, coefficient: 0.1 1/K },
    thermalConductivity: 0.2 W/(m·K), heatCapacity: 2 MJ/(m³·K) }
electrodes: { hv: { dc: ${voltage} }, ground: { dc: 0 V } }
heat: { boundaries: { ground: { temperature: 20 °C } } }
quantities: { hot: { type: maxTemperature, region: a } }`;

test("far beyond its limit, a design is still told its own voltage and the same limit", {
  tags: ["slow"],
}, async () => {
  const limits = [];
  for (const kilovolts of [500, 20_000]) {
    const session = new Session(studyFromText("s.yaml", slabAt(`${kilovolts} kV`)), { by: "nothing" });
    const { curve } = await session.solve().catch((error) => error);
    expect(curve.given).toBe(1e3 * kilovolts);
    limits.push(curve.voltages.at(-1));
  }
  expect(limits[0]).toBeLessThan(0.25 * 500e3);
  expect(relativeError(...limits)).toBeLessThan(0.1);
});
