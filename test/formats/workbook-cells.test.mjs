import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { workbookText } from "../../src/formats/workbook/workbook.ts";
import { refusalOf } from "../support/refusal.mjs";

const sheetOf = (...rows) => `<sheet>${rows.map((row) => `<row>${row}</row>`).join("")}</sheet>`;
const numbers = (...values) => values.map((value) => `<c><v>${value}</v></c>`).join("");
function read(sheets, shared = "") {
  const names = Object.keys(sheets);
  const parts = {
    "xl/workbook.xml": `<book>${names.map((name) => `<sheet name="${name}" r:id="${name}"/>`).join("")}</book>`,
    "xl/_rels/workbook.xml.rels": `<all>${names.map((name) => `<Relationship Id="${name}" Target="/xl/${name}.xml"/>`).join("")}</all>`,
    "xl/sharedStrings.xml": `<sst>${shared}</sst>`,
    ...Object.fromEntries(names.map((name) => [`xl/${name}.xml`, sheets[name]])),
  };
  const warnings = [];
  const bytes = zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)])), {
    level: 0,
  });
  return { text: workbookText("w.xlsx", bytes, (warning) => warnings.push(warning)), warnings };
}
test("a heading with mixed formatting keeps all its runs, shared or inline", () => {
  const runs = "<r><t>E</t></r><r><rPr><b/></rPr><t>max</t></r><r><t> (kV/mm)</t></r>";
  const row = `<c t="s"><v>1</v></c><c t="inlineStr"><is>${runs}</is></c><c t="s"><v>0</v></c>`;
  expect(read({ a: sheetOf(row) }, `<si><t>R&amp;D\nlab</t></si><si>${runs}</si>`).text).toBe(
    "Emax (kV/mm)\tEmax (kV/mm)\tR&D lab",
  );
});

test("cells keep their rows and columns, and a formula gives its value", () => {
  const { text } = read({ a: '<sheet><row r="3"><c r="AB3"><f>1+1</f><v>2</v></c><c><v>5</v></c></row></sheet>' });
  expect(text).toBe(`\n\n${"\t".repeat(27)}2\t5`);
});

test("the first sheet with a table is read, and the next one is named", () => {
  const { text, warnings } = read({
    cover: sheetOf(numbers(1, 2)),
    cold: sheetOf(numbers(1, -2), numbers(3, -4)),
    hot: sheetOf(numbers(5, 6), numbers(7, 8)),
  });
  expect(text).toBe("1\t-2\n3\t-4");
  expect(warnings).toEqual([expect.stringContaining('"cold" is read, and "hot" is not')]);
});

test("a workbook whose parts together are too large is refused before they are unpacked", () => {
  const bytes = Buffer.from(zipSync({ a: strToU8("1"), b: strToU8("2") }, { level: 0 }));
  // An entry of the archive's directory states its size 24 bytes after its mark.
  for (const entry of [bytes.indexOf("PK\u0001\u0002"), bytes.lastIndexOf("PK\u0001\u0002")])
    bytes.writeUInt32LE(201e6, entry + 24);
  expect(refusalOf(() => workbookText("w.xlsx", bytes, () => {}))).toContain("unpacks to over 400 MB");
});
