import { expect, test } from "vitest";
import { Arena, ArenaGroup } from "../../../src/numerics/kernels/arena.ts";
import { axpy, gathered } from "../../../src/numerics/kernels/routines.ts";
import { CLI, launch } from "../../support/cli.mjs";
import { CASES, scratch } from "../../support/files.mjs";

const files = scratch();

test("arenas do not overlap, and one that is released is handed out again, cleared", () => {
  const group = new ArenaGroup();
  const [first, second] = [new Arena(1e5, 0, group), new Arena(1e5, 0)];
  const [a, b] = [first.doubles(1e5).fill(1), second.doubles(1e5).fill(2)];
  expect([new Set(a), new Set(b)]).toEqual([new Set([1]), new Set([2])]);
  group.release();
  const again = new Arena(1e5, 0, group).doubles(1e5);
  expect([again.byteOffset, new Set(again), new Set(b)]).toEqual([a.byteOffset, new Set([0]), new Set([2])]);
  expect(() => first.kernels).toThrow(/after its memory had been released/);
});

test("an arena refuses more than it was made for", () => {
  expect(() => new Arena(10, 0).doubles(1000)).toThrow(/too small/);
  expect(() => new Arena(2 ** 28, 0)).toThrow(/more than 2 GB/);
});

test("the tests run on a build in which a routine cannot go out of bounds", () => {
  expect(() => gathered([1, 2], [2])).toThrow(/out of bounds/);
  expect(() => axpy(new Float64Array(6), 1, [1, 2])).toThrow(/out of bounds/);
});

test.skipIf(process.platform !== "linux")(
  "16 GB of addresses suffice, and with too few the mend is named",
  async () => {
    const coarse = ["--set", "geometry.refinement=0.5"];
    const words = [process.execPath, CLI, "sensitivity", `${CASES}/joint-template.yaml`, ...coarse, "--json", "--out"];
    const within = (kilobytes) =>
      launch("sh", ["-c", `ulimit -v ${kilobytes}; exec "$@"`, "sh", ...words, files.fresh()]).ended;
    const [enough, short] = await Promise.all([within(16e6), within(6e6)]);
    expect([enough.status, enough.json.warnings]).toEqual([0, []]);
    expect(short.stderr).toMatch(/cannot get its memory.*ulimit -v/);
    expect(short.stderr).not.toMatch(/unexpectedly/);
  },
);
