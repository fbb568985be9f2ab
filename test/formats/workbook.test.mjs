import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { solve } from "../../src/index.ts";
import { scratch } from "../support/files.mjs";
import { layers, layersStudy } from "../support/meshes.mjs";

const files = scratch();
const MESH = files.mesh(layers());

/** A row from cells such as "B2=1.5" or, without an address, "=1.5". */
function rowOf(cells) {
  const written = cells.map((cell) => {
    const [address, value] = cell.split("=");
    const content = Number.isNaN(Number(value)) ? ` t="inlineStr"><is><t>${value}</t></is>` : `><v>${value}</v>`;
    return `<c${address && ` r="${address}"`}${content}</c>`;
  });
  const number = /^[A-Z]+(\d+)/.exec(cells[0])?.[1];
  return `<row${number ? ` r="${number}"` : ""}>${written.join("")}</row>`;
}

function workbookOf(sheets) {
  const names = Object.keys(sheets);
  const parts = {
    "xl/workbook.xml": `<workbook>${names.map((name) => `<sheet name="${name}" r:id="${name}"/>`).join("")}</workbook>`,
    "xl/_rels/workbook.xml.rels": `<all>${names.map((name) => `<Relationship Id="${name}" Target="${name}.xml"/>`).join("")}</all>`,
    ...Object.fromEntries(
      names.map((name) => [`xl/${name}.xml`, `<x:sheet>${sheets[name].map(rowOf).join("")}</x:sheet>`]),
    ),
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)])));
}

/** The voltage that a workbook's record gives at 1 s, and the warnings. */
async function recorded(sheets, column) {
  const file = files.write("record.xlsx", workbookOf(sheets));
  const { quantities, warnings } = await solve(
    files.study(
      layersStudy(MESH, {
        electrodes: { top: { recorded: { file, column } }, bottom: { dc: 0 } },
        time: { end: 2, steps: 2 },
        quantities: { top: { type: "potential", point: [0.5, 1], at: 1 } },
        solver: { estimate: false },
      }),
    ),
  );
  return [Number(quantities.top.toFixed(6)), ...warnings];
}

const ramp = (height) => [
  ["=t (s)", "=U (V)"],
  ["=0", "=0"],
  ["=2", `=${height}`],
];

test("a cell that is left out does not move those after it", async () => {
  const shot = [
    ["A1=t (s)", "B1=remark", "C1=U (V)", "D1=spare (V)"],
    ["A2=0", "B2=start", "C2=0", "D2=70"],
    ["A3=1", "C3=5", "D3=80"],
    ["A4=2", "B4=end", "C4=6", "D4=90"],
  ];
  expect(await recorded({ shot }, "U")).toEqual([5]);
});

test("columns after Z keep their places, and a cell without an address follows the one before", async () => {
  const shot = [
    ["A1=t (s)", "Z1=spare (V)", "AA1=U (V)"],
    ["A2=0", "Z2=70", "=0"],
    ["A3=1", "Z3=80", "=5"],
    ["A4=2", "Z4=90", "AA4=6"],
  ];
  expect(await recorded({ shot }, "U")).toEqual([5]);
});

test("a fault is named by the row's own number", async () => {
  const shot = [
    ["A5=t (s)", "B5=U (V)"],
    ["A6=0", "B6=0"],
    ["A9=2", "B9=1"],
    ["A12=2", "B12=3"],
  ];
  await expect(recorded({ shot })).rejects.toThrow(/record.xlsx:12: two voltages/);
});

test("of two sheets with tables the first is read, with a warning", async () => {
  expect(await recorded({ notes: [["=Shot 12"]], early: ramp(6), late: ramp(8) })).toEqual([
    3,
    expect.stringContaining('the sheet "early" is read, and "late" is not'),
  ]);
});

test("an archive without sheets is no workbook", async () => {
  await expect(recorded({})).rejects.toThrow(/damaged workbook, or another kind of archive/);
});
