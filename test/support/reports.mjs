import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import Papa from "papaparse";
import { expect } from "vitest";
import { RUN_FORMAT } from "../../src/formats/run/results.ts";
import { readRun } from "../../src/node/store/read-run.ts";
import { sectionsOf } from "../../src/report/content/index.ts";

/** What a run folder's report says and shows, without drawing it. `text` is its answer, with a bar between cells. */
export function reportOf(folder) {
  const sections = sectionsOf(readRun(folder));
  const blocks = sections.flatMap((section) => section.blocks);
  const answer = sections[0].blocks;
  const linesOf = ({ text, head, rows }) => text ?? [head, ...rows].map((row) => row.join(" | "));
  return {
    sections,
    headline: [answer[0].tone, answer[0].text],
    text: `${answer.flatMap(linesOf).join("\n")}\n`,
    warnings: answer.slice(1).flatMap(({ tone, text }) => (tone === "warning" ? [text] : [])),
    figures: Object.fromEntries(blocks.flatMap((block) => (block.name ? [[block.name, block]] : []))),
    /** The rows of the answer's table that has this heading, with the headings first. */
    table: (heading) => answer.flatMap(({ head, rows }) => (head?.includes(heading) ? [head, ...rows] : [])),
  };
}

/** A chart's series as [label, x, y], to six digits. */
export const curvesOf = ({ series }) => series.map(({ label, x, y }) => [label, rounded(x), rounded(y)]);

export const rounded = (values, digits = 6) => Array.from(values, (value) => Number(value.toPrecision(digits)) + 0);

/** Matches a number, or each of several, to within a share of itself. */
export const near = (wanted, share = 1e-6) =>
  typeof wanted === "number"
    ? expect.closeTo(wanted, -Math.log10(2 * share * (Math.abs(wanted) || 1)))
    : Array.from(wanted, (value) => near(value, share));

/** The rows of one of a run's tables, by their headings. */
export const csvOf = (folder, name) =>
  Papa.parse(readFileSync(join(folder, "tables", `${name}.csv`), "utf8"), {
    header: true,
    dynamicTyping: true,
    skipEmptyLines: true,
  }).data;

export const variable = (name, dimension, [min, start, max], more = {}) => ({
  name,
  group: name,
  dimension,
  start,
  min,
  max,
  log: false,
  ...more,
});

/** Writes a run of a field E and a power P, over a length d and a logarithmic conductivity s. */
export function writeRun(folder, command, result, { info, iterations, files } = {}) {
  const contents = {
    "run.json": {
      format: RUN_FORMAT,
      fieldgrade: "1.2.3",
      command,
      arguments: [command],
      options: {},
      created: "2031-04-05T06:07:08Z",
      title: "A study",
      inputs: {},
      variables: [
        variable("d", "length", [1e-3, 2e-3, 5e-3]),
        variable("s", "conductivity", [0.01, 0.1, 100], { log: true }),
      ],
      quantities: { E: "field", P: "power", meshDistortion: "number" },
      internal: ["meshDistortion"],
      limits: [],
      minimized: ["E"],
      ...info,
    },
    ...(result && { "result.json": { status: "done", warnings: [], ...result } }),
    ...files,
  };
  for (const [name, content] of Object.entries(contents)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), JSON.stringify(content));
  }
  if (iterations)
    writeFileSync(join(folder, "iterations.jsonl"), iterations.map((record) => `${JSON.stringify(record)}\n`).join(""));
  return folder;
}
