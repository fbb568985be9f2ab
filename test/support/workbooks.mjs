import { strToU8, zipSync } from "fflate";

/** A text, a number, or `{ xml }` for all that follows "<c". `[number, style]` takes the style's format. */
function cellOf(cell) {
  if (Array.isArray(cell)) return `<c s="${cell[1]}"><v>${cell[0]}</v></c>`;
  if (typeof cell === "object") return `<c${cell.xml}</c>`;
  return typeof cell === "number" ? `<c><v>${cell}</v></c>` : `<c t="inlineStr"><is><t>${cell}</t></is></c>`;
}

/** The parts of a workbook. A sheet is its rows or its XML, and a format is a code or a built-in number, for styles from 1. */
export function workbookParts(sheets, { formats = [], hidden = [], settings = "" } = {}) {
  const names = Object.keys(sheets);
  const entry = (name) => `<sheet name="${name}" r:id="${name}"${hidden.includes(name) ? ' state="hidden"' : ""}/>`;
  const link = (name) => `<Relationship Id="${name}" Target="${name}.xml"/>`;
  const idOf = (format, k) => (typeof format === "number" ? format : 164 + k);
  const codes = formats.map((format, k) =>
    typeof format === "number"
      ? ""
      : `<numFmt numFmtId="${164 + k}" formatCode="${format.replaceAll('"', "&quot;")}"/>`,
  );
  const styles = [0, ...formats.map(idOf)].map((id) => `<xf numFmtId="${id}"/>`);
  const sheetOf = (rows) =>
    typeof rows === "string" ? rows : rows.map((cells) => `<row>${cells.map(cellOf).join("")}</row>`).join("");
  return {
    "xl/workbook.xml": `<workbook>${settings}${names.map(entry).join("")}</workbook>`,
    "xl/_rels/workbook.xml.rels": `<all>${names.map(link).join("")}</all>`,
    "xl/styles.xml": `<styles><numFmts>${codes.join("")}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>${styles.join("")}</cellXfs></styles>`,
    ...Object.fromEntries(names.map((name) => [`xl/${name}.xml`, `<sheet>${sheetOf(sheets[name])}</sheet>`])),
  };
}

export const zipped = (parts, level = 6) =>
  zipSync(
    Object.fromEntries(
      Object.entries(parts).map(([name, text]) => [name, typeof text === "string" ? strToU8(text) : text]),
    ),
    { level, mtime: new Date(2020, 0) },
  );
