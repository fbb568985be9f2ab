import { expect, test } from "vitest";
import { Session } from "../../../src/design/session/session.ts";
import { layersWith } from "../made-up.mjs";

const warningsOf = async (changes) => (await new Session(layersWith(changes), { by: "nothing" }).solve()).warnings;

// The layers take 1.5 U², three quarters of it in the upper one. A watt warms a layer by 1/300 K + 1/36 K.
test("under a periodic load the mean losses last, however short the period", async () => {
  const under = (amplitude) =>
    warningsOf({
      start: "periodic",
      time: { end: 0.02, steps: 16 },
      electrodes: { top: { sine: { amplitude, frequency: 50 } }, bottom: { dc: 0 } },
    });
  expect(await under(70)).toEqual([]);
  expect(await under(80)).toEqual([expect.stringMatching(/^The losses, 3.6 kW in "upper", would overheat/)]);
});

test("each region is judged by its own share, in each load case", async () => {
  const cases = { low: {}, high: { electrodes: { top: { dc: -120 } } } };
  expect(await warningsOf({ cases })).toEqual([
    expect.stringContaining('The losses of the case "high", 16 kW in "upper"'),
    expect.stringContaining('The losses of the case "high", 5.4 kW in "lower"'),
  ]);
});

test("an electrostatic field has no lasting losses", async () => {
  expect(await warningsOf({ start: "electrostatic", electrodes: { top: { dc: 1e3 }, bottom: { dc: 0 } } })).toEqual([]);
});
