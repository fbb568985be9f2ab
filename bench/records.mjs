import { writeFileSync } from "node:fs";
import { plates } from "../test/support/drawings.mjs";
import { fieldgrade, judge, OUT, show } from "./support.mjs";

/** A lightning impulse of a million noisy samples, with a pre-trigger. */
export function record() {
  let state = 1;
  const noise = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return 3000 * (state / 2 ** 32 - 0.5);
  };
  const rows = Array.from({ length: 1e6 }, (_, k) => {
    const time = 1e-10 * k - 1e-5;
    return `${time.toExponential(7)},${((time > 0 ? 1e5 * (Math.exp(-time / 68e-6) - Math.exp(-time / 0.4e-6)) : 0) + noise()).toExponential(5)}`;
  });
  writeFileSync(`${OUT}/record.csv`, `Source,CH1\r\nSecond,Volt\r\n${rows.join("\r\n")}\r\n`);
  const electrodes = { hv: { recorded: { file: "record.csv" } }, ground: { dc: 0 } };
  writeFileSync(
    `${OUT}/record.json`,
    JSON.stringify(
      plates({ refinement: 0.3 }, { electrodes, time: { end: 9e-5 }, quantities: { losses: { type: "jouleEnergy" } } }),
    ),
  );
  const { seconds, megabytes, result } = fieldgrade("solve", `${OUT}/record.json`);
  judge("reading a million noisy rows and solving a small device under them", seconds, "s", { most: 3 });
  judge("its peak memory", megabytes, "MB", { most: 300 });
  show("the steps that it takes", result.steps);
}
