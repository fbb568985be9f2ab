import { expect, test, vi } from "vitest";
import { ProgressDisplay } from "../../../src/node/cli/progress.ts";
import { asText } from "../../../src/node/cli/terminal.ts";

/** The lines that `use` makes a display write to a pipe. */
function piped(info, use) {
  const lines = [];
  const stderr = { isTTY: false, write: (text) => lines.push(text.trimEnd()) };
  const spy = vi.spyOn(process, "stderr", "get").mockReturnValue(stderr);
  try {
    use(new ProgressDisplay(info));
  } finally {
    spy.mockRestore();
  }
  return lines;
}

test("columns are as wide as their widest cell, and only a warning is called one", () => {
  const blocks = [
    { kind: "text", text: "No\u001b.", tone: "bad" },
    { kind: "chart" },
    { kind: "table", head: ["a", "long", "c"], rows: [["wide", "b", ""]] },
    { kind: "text", text: "Mind.", tone: "warning" },
  ];
  expect(asText(blocks)).toBe("No?.\n\na     long  c\nwide  b\n\nWarning: Mind.");
});

test("a pipe is told of each tenth of the jobs once", () => {
  const lines = piped({}, (display) => {
    for (const done of [0, 2, 3, 4, 5, 5, 24, 25]) display.jobs(done, 25);
  });
  expect(lines).toEqual([3, 5, 24, 25].map((done) => `${done} of 25 done`));
});

test("iterations have one heading, and keep the unit of the limit or else of the start", () => {
  const info = {
    minimized: ["P", "M"],
    limits: [{ name: "U@a", limit: 2e3 }, { name: "M" }],
    quantities: { P: "power", U: "voltage", M: "number" },
  };
  const record = (iteration, P) => ({
    iteration,
    evaluations: 3,
    solves: 99,
    quantities: { P, M: 1.23456, "U@a": -5 },
    projectedGradient: 0.25,
    step: 0.01,
  });
  const lines = piped(info, (display) => {
    display.iteration(record(0, 2), 0);
    display.iteration(record(1, 4e3), 0);
  });
  expect(lines.map((line) => line.split(/ {2,}/).join())).toEqual([
    "iter,solves,P (W),M,U@a (kV),gradient,step",
    "0,3,2,1.2346,-0.005,2.5e-1,1.0e-2",
    "1,3,4000,1.2346,-0.005,2.5e-1,1.0e-2",
  ]);
});
