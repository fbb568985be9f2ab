import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { InputError, SolveError } from "../../src/base/errors.ts";
import { runSolve } from "../../src/design/commands/solve.ts";
import { studyFromText } from "../../src/design/study/load.ts";
import { setAt } from "../../src/design/study/source.ts";
import { readVoltageTable } from "../../src/formats/csv/records.ts";
import { readConductivityTable } from "../../src/formats/csv/tables.ts";
import { plainText } from "../../src/formats/text.ts";
import { loadStudy, NODE_HOST } from "../../src/node/host.ts";
import { CASES, scratch } from "../support/files.mjs";
import { workbookParts, zipped } from "../support/workbooks.mjs";

const files = scratch();
/** The inputs stay in memory, since writing each would take a fifth of the time. */
const pathOf = (name) => join(files.folder, name);
const RUNS = Number(process.env.DAMAGE_RUNS ?? 120);
const WORDS = [
  "",
  "-1",
  "0",
  "1e308",
  "99999999999",
  "NaN",
  "x",
  '"',
  "\n",
  "\0",
  "$",
  ",",
  ";",
  ":",
  "{",
  "[",
  "*a",
  "&a",
  " ",
  "é",
];

/** The bytes with a few stretches cut, overwritten or repeated, or with the end missing. */
function damaged(original) {
  const blow = fc.tuple(
    fc.nat(2 ** 30),
    fc.oneof(fc.nat(3), fc.nat(200)),
    fc.oneof(fc.constantFrom(...WORDS), fc.uint8Array({ maxLength: 8 }), fc.constantFrom(null, undefined)),
  );
  return fc.array(blow, { minLength: 1, maxLength: 3 }).map((blows) =>
    blows.reduce((bytes, [place, length, filler]) => {
      const at = Math.imul(place, 0x9e3779b1) >>> 1;
      const from = at % (bytes.length + 1);
      if (filler === null) return bytes.subarray(0, from);
      const middle =
        filler === undefined
          ? Buffer.concat([0, 1].map(() => bytes.subarray(from, from + length)))
          : Buffer.from(filler);
      return Buffer.concat([bytes.subarray(0, from), middle, bytes.subarray(from + length)]);
    }, original),
  );
}

/** Either the input is usable, or the error is one of ours and names the file. Most damage must be noticed. */
async function survives(inputs, seed, use) {
  let refused = 0;
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await use(input);
    } catch (error) {
      if (!(error instanceof InputError || error instanceof SolveError)) throw error;
      if (error instanceof InputError) expect(error.message).toContain(files.folder);
      refused++;
    }
  });
  await fc.assert(property, { seed, numRuns: RUNS });
  expect(refused).toBeGreaterThan(RUNS / 4);
}

const RESISTOR = readFileSync(`${CASES}/resistor.yaml`, "utf8").replace("2000", "4");

test.each(["resistor.msh", "resistor-2.2-binary.msh", "resistor-4.1-binary.msh", "resistor-2.2.msh"])(
  "damage to %s",
  { tags: "slow" },
  async (name) => {
    const use = async (bytes) => {
      const host = { ...NODE_HOST, exists: () => true, read: () => bytes };
      const { quantities } = await runSolve(studyFromText(pathOf("resistor.yaml"), RESISTOR, [], host));
      expect(Object.values(quantities).every(Number.isFinite)).toBe(true);
      return quantities;
    };
    expect((await use(readFileSync(`${CASES}/${name}`))).energy).toBeCloseTo(0.068, 4);
    await survives(damaged(readFileSync(`${CASES}/${name}`)), 6, use);
  },
);

const CASES_STUDY = readFileSync("studies/joint-cases.yaml", "utf8").replace("refinement: 0.8", "refinement: 0.25");

test("damage to the text of a study", { tags: "slow" }, async () => {
  const path = pathOf("study.yaml");
  await survives(damaged(Buffer.from(CASES_STUDY)), 7, (bytes) => loadStudy(path, [], plainText(path, bytes)));
});

test.each([
  ["load cases", CASES_STUDY],
  ["tolerances", readFileSync("studies/joint-tolerances.yaml", "utf8").replace("refinement: 0.8", "refinement: 0.25")],
  ["a profile", readFileSync("studies/joint-graded.yaml", "utf8").replace("refinement: 1", "refinement: 0.25")],
  [
    "a mesh",
    RESISTOR.replace("resistor.msh", `${CASES}/resistor.msh, shapes: { lift: { move: [top], direction: [0, 1] } }`),
  ],
])("any value at any key of a study with %s", { tags: "slow" }, async (_, text) => {
  const tree = JSON.parse(JSON.stringify(parse(text)));
  const pathsIn = (node, path) => [
    path,
    ...(typeof node === "object" && node ? Object.keys(node).flatMap((key) => pathsIn(node[key], [...path, key])) : []),
  ];
  const values = [
    null,
    {},
    [],
    [[]],
    true,
    "",
    "text",
    -1,
    0,
    2,
    1e-300,
    1e300,
    "5 kg",
    { law: "fgm" },
    { along: "z" },
    [1, 2],
    { a: { b: 1 } },
  ];
  const changes = fc.array(fc.tuple(fc.constantFrom(...pathsIn(tree, []).slice(1)), fc.constantFrom(...values)), {
    minLength: 1,
    maxLength: 2,
  });
  await survives(changes, 8, (list) => {
    const changed = structuredClone(tree);
    for (const [path, value] of list) setAt(changed, path, structuredClone(value));
    loadStudy(pathOf("study.json"), [], JSON.stringify(changed));
  });
});

const record = (keys) => (path, bytes, warn) => readVoltageTable(path, bytes, warn, keys);
const PARTS = workbookParts(
  { shot: [["time", "U (kV)"], ...[0, 1, 2].map((k) => [[k / 24, 1], { xml: `><f>A1</f><v>${k}.5</v>` }])] },
  { formats: ["[h]:mm"] },
);
const inPart = (name) => (path, bytes, warn) => readVoltageTable(path, zipped({ ...PARTS, [name]: bytes }, 0), warn);

test.each([
  ["conductivities", readFileSync("studies/measured-fgm.csv"), readConductivityTable],
  ["voltages", 'Scope 4\nt [µs];"U [kV]"\n0;0\n0,5;60,5\n1,2;100\n50;50\n', readVoltageTable],
  ["counted samples", "CH1,CH2,Start,Increment\nVolt,Volt,0,1e-6\n0,1\n4.2,2\n5,3\n", record({ column: "CH2" })],
  ["told samples", "Name,u\nVUnit,V\nHOffset,0\n,0\n,4.2\n,5\n", record({ column: "2", interval: 1 })],
  ["dates", "Day;Hour;U (V)\n29.02.2024;23:59:59;3\n01.03.2024;00:00:00,5;5\n", readVoltageTable],
  ["a workbook", zipped(PARTS), readVoltageTable],
  ...["xl/shot.xml", "xl/styles.xml"].map((name) => [`a workbook, in ${name}`, PARTS[name], inPart(name)]),
])("damage to a table of %s", async (_, original, read) => {
  const use = (bytes) => {
    const { x, y } = read(pathOf("data.csv"), bytes, () => {});
    expect(x.length).toBeGreaterThan(1);
    expect([...x, ...y].every(Number.isFinite) && x.every((value, i) => i === 0 || value > x[i - 1])).toBe(true);
  };
  use(Buffer.from(original));
  await survives(damaged(Buffer.from(original)), 9, use);
});
