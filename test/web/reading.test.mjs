import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Service } from "../../src/web/worker/service.ts";

const CABLE = readFileSync("test/cases/cable.yaml", "utf8");
const read = (text, files = {}) => {
  const service = new Service();
  service.hold(new Map(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)])));
  return service.read({ name: "s.yaml", text });
};

/** The area that the straight lines of an SVG path enclose. */
function areaOf(path) {
  const numbers = path.slice(1).split(" ").map(Number);
  return (
    Math.abs(
      numbers.reduce(
        (sum, x, k) => (k % 2 ? sum : sum + x * (numbers[(k + 3) % numbers.length] - numbers.at(k - 1))),
        0,
      ),
    ) / 2
  );
}

test("a drawing's parts have their shapes, their roles and their places in the text, the definition first", () => {
  const { plan, problems } = read(CABLE);
  expect([problems, plan.bounds]).toEqual([
    [],
    [
      [10, 40],
      [0, 30],
    ],
  ]);
  const parts = Object.fromEntries(plan.parts.map((part) => [part.name, part]));
  expect(plan.parts.map(({ kind, name, role }) => [kind, name, role].join(" ").trim()).sort()).toEqual([
    "curve ends",
    "curve ground electrode",
    "curve hv electrode",
    "curve seam",
    "face oil",
    "face paper",
  ]);
  expect([areaOf(parts.paper.path), areaOf(parts.oil.path)]).toEqual([300, 600]);
  expect(parts.hv.spans.map((span) => CABLE.slice(...span))).toEqual([
    "hv: [[core, 0], [core, 30]]",
    "hv: { dc: 100 kV }",
    "hv",
    "hv",
  ]);
});

test("a faulty drawing is drawn as far as it goes, with its fault on its line and at its place", () => {
  const { plan, problems, sound } = read(CABLE.replace("[39, 15]", "[49, 15]"));
  expect(sound).toBeUndefined();
  expect(problems).toEqual([
    { severity: "error", line: 15, message: expect.stringMatching(/^geometry.regions.oil: .*no closed face/) },
  ]);
  expect(plan.marks[0]).toEqual({ kind: "fault", label: "oil?", point: [49, 15] });
  expect(plan.parts.filter(({ name }) => name === "").map(({ path }) => areaOf(path))).toEqual([600]);
});

test("a template's parts come from its mesh", () => {
  const { plan } = read(readFileSync("studies/joint.yaml", "utf8"));
  expect([
    plan.isDrawn,
    plan.parts
      .filter(({ kind }) => kind === "face")
      .map(({ name }) => name)
      .sort(),
  ]).toEqual([false, ["fgm", "sir", "xlpe"]]);
  expect(areaOf(plan.parts.find(({ name }) => name === "fgm").path)).toBeCloseTo(3 * 250, 3);
});

test("a message that quotes a table stays one problem, and a warning is told from an error", () => {
  const text = CABLE.replace("{ dc: 100 kV }", "{ recorded: { file: lab/Shot.csv } }").replace(
    "[core, 30]]\n",
    "[core, 30 + sin(30) - sin(30)]]\n",
  );
  const { problems, contents } = read(text, { "shot.csv": "A;B;C\n0;7;0\n1;7;50\n2;7;20\n" });
  expect(problems.find(({ line }) => line === 21)).toMatchObject({
    severity: "error",
    message: expect.stringMatching(/\n {2}line 2 .*\n.*column: /s),
  });
  expect(problems.at(-1)).toMatchObject({
    severity: "warning",
    line: 9,
    message: expect.stringMatching(/^geometry.curves.hv.* as radians/),
  });
  expect(contents.files).toEqual([{ key: ["electrodes", "hv", "recorded", "file"], written: "lab/Shot.csv" }]);
});

test("text that is no YAML has its line, and no drawing", () => {
  expect(read("version: 1\ngeometry: { a: [ }\n")).toEqual({
    problems: [
      { severity: "error", line: 2, message: expect.stringMatching(/^This is not valid YAML\. Check .* there\. \w/) },
    ],
  });
});

test("the structure stays with the variables' values, the title and comments, and changes with anything else", () => {
  const graded = CABLE.replace("{ relativePermittivity: 4 }", "{ relativePermittivity: { along: r, values: [4, 5] } }");
  const isKept = ([from, to]) => read(graded.replace(from, to)).sound.structure === own;
  const own = read(graded).sound.structure;
  expect(
    [
      ["core: 10", "core: 11"],
      ["[4, 5]", "[3, 3]"],
      ["Two-layer", "Our"],
      ["radii", ""],
    ].map(isKept),
  ).not.toContain(false);
  expect(
    [
      ["joint: 20", "joint: 21"],
      ["along: r", "along: z"],
      ["[4, 5]", "[4, 5, 6]"],
      ["100 kV", "90 kV"],
    ].map(isKept),
  ).not.toContain(true);
});

test("a table's columns show their headings, their first cells and the units that the file gives", () => {
  const { columns } = new Service().viewTable(
    "a.csv",
    Buffer.from("Scope 7\n\nt (µs);note;U (kV)\n0;a;0\n0,5;b;12\n1;c;30\n"),
  );
  expect(columns).toMatchObject([
    { headings: ["t (µs)"], cells: ["0", "0,5", "1"], holds: "numbers", unit: { dimension: "time", symbol: "µs" } },
    { headings: ["note"], holds: undefined, unit: undefined },
    { unit: { dimension: "voltage", symbol: "kV" } },
  ]);
});
