import { expect, test } from "vitest";
import { optimize, sensitivity, solve } from "../../../src/index.ts";
import { CASES, readJson, relativeError } from "../../support/files.mjs";
import { NO_ESTIMATE } from "../../support/values.mjs";

// The values come from closed forms and from bench/peers/numpy_cholmod.py.
test.each(Object.entries(readJson(CASES, "expected.json")))("%s", async (_, { args, expect: wanted }) => {
  const valuesOf = (flag) => args.filter((__, i) => args[i - 1] === flag);
  const set = Object.fromEntries(valuesOf("--set").map((override) => override.split("=")));
  const result = await { optimize, sensitivity, solve }[args[0]](`${CASES}/${args[1]}`, {
    set: { ...set, ...NO_ESTIMATE },
    method: valuesOf("--method")[0],
  });
  for (const [path, want] of Object.entries(wanted)) {
    const got = path.split(".").reduce((node, key) => node[key], result);
    if (typeof want === "string") expect(got).toBe(want);
    else if (Array.isArray(want)) expect(relativeError(got, want[0]), path).toBeLessThanOrEqual(want[1]);
    else expect(got, path).toBeLessThanOrEqual(want.max);
  }
});
