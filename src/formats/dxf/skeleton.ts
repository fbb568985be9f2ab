/**
 * All that a file of AutoCAD 2007 must hold besides its entities. That is the first version that has both a unit and
 * names in UTF-8. Each record has a handle, and names its owner's.
 */

import type { Point } from "../../base/settings.js";
import type { Tag } from "./records.js";

/** An entity's type and layer, and its tags from its first own subclass on. */
export interface DxfEntity {
  type: string;
  layer: string;
  tags: Tag[];
}

/** AutoCAD's red, blue, green, magenta, cyan, orange and violet, which show on black and on white. */
const LAYER_COLOURS = [1, 5, 3, 6, 4, 30, 200];
const MILLIMETRES = 4;

/** Tags from codes and values in turn. */
export const tagsOf = (...items: (string | number)[]): Tag[] =>
  items.flatMap((code, k): Tag[] => (k % 2 ? [] : [[code as number, items[k + 1]]]));

const sectionOf = (name: string, body: Tag[]): Tag[] => [...tagsOf(0, "SECTION", 2, name), ...body, [0, "ENDSEC"]];

/** The file opens on `bounds`, the ranges of x and y in millimetres. */
export function dxfFile(entities: DxfEntity[], [[left, right], [bottom, top]]: [Point, Point]): string {
  let count = 0;
  const handle = (): string => (++count).toString(16).toUpperCase();
  const [root, groups, plotStyles, plotStyle, model, paper] = Array.from({ length: 6 }, handle);

  const table = (type: string, subclass: string, rows: [name: string, tags: Tag[], handle?: string][]): Tag[] => {
    const [own, isOfDimensions] = [handle(), type === "DIMSTYLE"];
    return [
      ...tagsOf(0, "TABLE", 2, type, 5, own, 330, 0, 100, "AcDbSymbolTable", 70, rows.length),
      ...(isOfDimensions ? tagsOf(100, "AcDbDimStyleTable") : []),
      ...rows.flatMap(([name, tags, known]) => [
        ...tagsOf(0, type, isOfDimensions ? 105 : 5, known ?? handle(), 330, own, 100, "AcDbSymbolTableRecord"),
        ...tagsOf(100, `AcDb${subclass}TableRecord`, 2, name, 70, 0),
        ...tags,
      ]),
      [0, "ENDTAB"],
    ];
  };
  const entity = ({ type, layer, tags }: DxfEntity, owner: string = model): Tag[] => [
    ...tagsOf(0, type, 5, handle(), 330, owner, 100, "AcDbEntity", ...(owner === paper ? [67, 1] : []), 8, layer),
    ...tags,
  ];
  const spaces = Object.entries({ "*Model_Space": model, "*Paper_Space": paper });
  const layers = [...new Set(["0", ...entities.map(({ layer }) => layer)])];
  const height = 1.2 * Math.max(top - bottom, (right - left) / 1.5) || 1;
  const view = tagsOf(10, 0, 20, 0, 11, 1, 21, 1, 12, (left + right) / 2, 22, (bottom + top) / 2, 40, height, 41, 1.5);

  const tables = [
    table("VPORT", "Viewport", [["*Active", view]]),
    table(
      "LTYPE",
      "Linetype",
      ["ByBlock", "ByLayer", "Continuous"].map((name) => [name, tagsOf(3, "", 72, 65, 73, 0, 40, 0)]),
    ),
    table(
      "LAYER",
      "Layer",
      layers.map((name, k) => [
        name,
        tagsOf(62, LAYER_COLOURS[(k - 1) % LAYER_COLOURS.length] ?? 7, 6, "Continuous", 370, -3, 390, plotStyle),
      ]),
    ),
    table("STYLE", "TextStyle", [["Standard", tagsOf(40, 0, 41, 1, 50, 0, 71, 0, 42, 2.5, 3, "txt", 4, "")]]),
    table("VIEW", "View", []),
    table("UCS", "UCS", []),
    table("APPID", "RegApp", [["ACAD", []]]),
    table("DIMSTYLE", "DimStyle", [["Standard", []]]),
    table(
      "BLOCK_RECORD",
      "Block",
      spaces.map(([name, own]) => [name, [], own]),
    ),
  ];
  const blocks = spaces.flatMap(([name, owner]) => {
    const tags = tagsOf(100, "AcDbBlockBegin", 2, name, 70, 0, 10, 0, 20, 0, 30, 0, 3, name, 1, "");
    return [
      ...entity({ type: "BLOCK", layer: "0", tags }, owner),
      ...entity({ type: "ENDBLK", layer: "0", tags: tagsOf(100, "AcDbBlockEnd") }, owner),
    ];
  });
  const drawn = entities.flatMap((own) => entity(own));
  const objects = [
    tagsOf(0, "DICTIONARY", 5, root, 330, 0, 100, "AcDbDictionary", 281, 1),
    tagsOf(3, "ACAD_GROUP", 350, groups, 3, "ACAD_PLOTSTYLENAME", 350, plotStyles),
    tagsOf(0, "DICTIONARY", 5, groups, 330, root, 100, "AcDbDictionary", 281, 1),
    tagsOf(0, "ACDBDICTIONARYWDFLT", 5, plotStyles, 330, root, 100, "AcDbDictionary", 281, 1),
    tagsOf(3, "Normal", 350, plotStyle, 100, "AcDbDictionaryWithDefault", 340, plotStyle),
    tagsOf(0, "ACDBPLACEHOLDER", 5, plotStyle, 330, plotStyles),
  ];
  const header = [
    tagsOf(9, "$ACADVER", 1, "AC1021", 9, "$DWGCODEPAGE", 3, "ANSI_1252", 9, "$HANDSEED", 5, handle()),
    tagsOf(9, "$EXTMIN", 10, left, 20, bottom, 30, 0, 9, "$EXTMAX", 10, right, 20, top, 30, 0),
    tagsOf(9, "$MEASUREMENT", 70, 1, 9, "$INSUNITS", 70, MILLIMETRES),
  ];
  return [
    ...sectionOf("HEADER", header.flat()),
    ...sectionOf("CLASSES", []),
    ...sectionOf("TABLES", tables.flat()),
    ...sectionOf("BLOCKS", blocks),
    ...sectionOf("ENTITIES", drawn),
    ...sectionOf("OBJECTS", objects.flat()),
    [0, "EOF"],
  ]
    .map(([code, value]) => `${String(code).padStart(3)}\r\n${value}\r\n`)
    .join("");
}
