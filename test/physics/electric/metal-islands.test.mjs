import { expect, test } from "vitest";
import { metalIn } from "../../../src/physics/electric/device.ts";

const integers = (...values) => Int32Array.from(values.flat());

test("the best conductor that touches no driven electrode is named as an island", () => {
  const advice = (levels) =>
    metalIn({
      materials: Object.fromEntries(
        levels.map((value, k) => [`r${k}`, { conductivity: { law: "constant", parameters: { value } } }]),
      ),
      electrodes: [
        { name: "hv", floating: false },
        { name: "foil", floating: true },
      ],
      shape: {
        mesh: {
          triangles: integers(0, 1, 2, 1, 3, 2, 2, 3, 4, 3, 5, 4),
          regions: new Map(levels.map((_, k) => [`r${k}`, integers(k)])),
          curves: new Map([
            ["hv", integers(0)],
            ["foil", integers(5)],
          ]),
        },
      },
    });
  expect(advice([1e7, 1e-12, 1, 30])).toMatch(
    /"r3" is an island that conducts 3e13 times .* as r3: \{ floating: true \}/,
  );
  expect(advice([1e7, 1e-12, 1e-3, 1e-3])).toBeUndefined();
});
