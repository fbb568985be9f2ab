import { MultiBar } from "cli-progress";
import { afterEach, describe, expect, test, vi } from "vitest";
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

test("four quantities at most get a column, each under its heading, and a failed trial gets a remark", () => {
  const names = [..."abcde"];
  const all = (value) => Object.fromEntries(names.map((name) => [name, value]));
  const lines = piped({ minimized: names, limits: [], quantities: all("number") }, (display) => {
    display.iteration({ failure: "No\u0007 mesh." }, 0);
    display.iteration({ iteration: 0, evaluations: 1, quantities: all(7), projectedGradient: 1, step: 0 }, 0);
  });
  expect(lines).toEqual([
    "      A trial design failed, so the step is shortened. No? mesh.",
    "iter  solves  a         b         c         d         gradient  step",
    "0     1       7         7         7         7         1.0e+0    0.0e+0",
  ]);
});

describe("in a terminal", () => {
  afterEach(() => vi.restoreAllMocks());

  /** What the bar is told, what is written above it, and what goes past it, if `use` comes after some seconds. */
  function shown(seconds, use) {
    const [bar, above, plain] = [[], [], []];
    vi.spyOn(process, "stderr", "get").mockReturnValue({ isTTY: true, write: (text) => plain.push(text) });
    const create = vi
      .spyOn(MultiBar.prototype, "create")
      .mockReturnValue({ update: (done, { words }) => bar.push([done, words]) });
    vi.spyOn(MultiBar.prototype, "log").mockImplementation((text) => above.push(text));
    const [update, stop] = ["update", "stop"].map((name) => vi.spyOn(MultiBar.prototype, name).mockReturnValue());
    const clock = vi.spyOn(performance, "now").mockReturnValue(7000);
    const display = new ProgressDisplay({ minimized: [], limits: [] });
    clock.mockReturnValue(7000 + 1000 * seconds);
    use(display);
    return { bar, above, plain, calls: [create, update, stop].map(({ mock }) => mock.calls.length) };
  }

  test.each([
    [25, 10, "about 30 s left"],
    [75, 10, "about 4 s left"],
    [50, 99, "about 99 s left"],
    [50, 100, "about 2 min left"],
    [25, 1205, "about 60 min left"],
    [100, 10, "about 0 s left"],
    [2, 10, "estimating the time left"],
    [3, 0.33, "about 11 s left"],
    [50, 0.29, "estimating the time left"],
  ])("%d of 100 jobs in %d s leave: %s", (done, seconds, words) => {
    expect(shown(seconds, (display) => display.jobs(done, 100))).toMatchObject({
      bar: [[done / 100, `${done} of 100, ${words}`]],
      plain: [],
      above: [],
    });
  });

  test("notes go above the one bar for as long as it is shown, and each is drawn at once", () => {
    const told = shown(2, (display) => {
      display.iteration({ iteration: 0, evaluations: 1, projectedGradient: 1, step: 0 }, 0.25);
      display.note("During\u001b");
      display.jobs(1, 2);
      display.stop();
      display.note("After");
    });
    expect([told.bar[0], told.above, told.plain.slice(2), told.calls]).toEqual([
      [0.25, "about 6 s left"],
      ["During?\n"],
      ["After\n"],
      [1, 3, 1],
    ]);
  });
});
