import type { Point } from "../../base/settings.js";
import { caveatsOf, type Entity, facingOf, stretchesOf } from "./entities.js";
import { type DxfRecord, dxfSections } from "./records.js";
import type { Stretch } from "./splines.js";

export interface DxfDrawing {
  /** The header's $INSUNITS, which is 0 if the file does not say its unit. */
  unitCode: number;
  /** The curves of the model space, with all blocks put in their places. */
  curves: (Stretch & { layer: string })[];
  /** What was left out or simplified, as sentences. */
  notes: string[];
}

const [DEEPEST_BLOCK, MOST_ENTITIES, MOST_CURVES, MOST_SPANS] = [32, 200_000, 10_000, 50_000];
const SECTION_ALONE = "Save the cross-section alone";
const [FROZEN, EXTERNAL] = [1, 4];

/** What a drawing holds besides its shapes. */
const ANNOTATIONS: [RegExp, string][] = [
  [/^(M?TEXT|ATTDEF|ATTRIB|ACAD_TABLE|TOLERANCE)$/, "text"],
  [/DIMENSION$|LEADER$/, "dimensions"],
  [/^(HATCH|MPOLYGON|SOLID|WIPEOUT)$/, "hatching and fills"],
  [/^(POINT|XLINE|RAY)$/, "points and construction lines"],
  [/^(IMAGE|OLE2?FRAME|VIEWPORT)$|UNDERLAY$/, "pictures"],
];

interface Layer {
  name: string;
  isOff: boolean;
  isFrozen: boolean;
  lineType: string;
}

interface Block {
  head: DxfRecord;
  entities: Entity[];
}

/** How the entities of a block stand in the drawing. */
interface Setting {
  place(point: Point): Point;
  /** What the block's entities on layer 0 take on. */
  layer: string;
  blocks: Block[];
}

function entitiesIn(records: DxfRecord[]): Entity[] {
  const entities: Entity[] = [];
  for (const record of records) {
    const owner = entities.at(-1);
    if (record.type === "VERTEX") {
      if (owner?.record.type !== "POLYLINE") record.refuse("belongs to no polyline");
      owner?.vertices.push(record);
    } else if (record.type !== "SEQEND") entities.push({ record, vertices: [] });
  }
  return entities;
}

/** Like those of layers, the names of blocks are the same in any letter case. */
function blocksIn(records: DxfRecord[]): Map<string, Block> {
  const blocks = new Map<string, Block>();
  let block: Block | undefined;
  for (const entity of entitiesIn(records)) {
    const { record } = entity;
    if (record.type === "BLOCK") {
      block = { head: record, entities: [] };
      blocks.set(record.text(2)?.toUpperCase() ?? "", block);
    } else if (record.type === "ENDBLK") block = undefined;
    else block?.entities.push(entity);
  }
  return blocks;
}

const countIn = (counts: Map<string, number>, key: string): void => {
  counts.set(key, (counts.get(key) ?? 0) + 1);
};
const listOf = (counts: Map<string, number>): string =>
  [...counts].map(([key, count]) => `${key} (${count})`).join(", ");

class Reading {
  readonly curves: DxfDrawing["curves"] = [];
  private readonly leftOut = new Map<string, number>();
  private readonly unread = new Map<string, number>();
  private readonly caveats = new Map<string, number>();
  private readonly spellings = new Map<string, string>();
  /** The work so far, which a small file can multiply by nesting its blocks. */
  private work = 0;
  private spans = 0;

  constructor(
    private readonly blocks: Map<string, Block>,
    private readonly layers: Map<string, Layer>,
  ) {}

  get notes(): string[] {
    const { leftOut, unread, caveats } = this;
    return [
      ...(leftOut.size > 0 ? [`Left out: ${listOf(leftOut)}.`] : []),
      ...(unread.size > 0
        ? [
            `Not read: ${listOf(unread)}. If those are part of the device, explode them into curves in your CAD program.`,
          ]
        : []),
      ...[...caveats].map(([words, count]) => `${words} (${count}).`),
    ];
  }

  add(entity: Entity, setting: Setting): void {
    const { record } = entity;
    this.spend(record, record.tags.length + 10 * entity.vertices.length);
    const layer = this.layerOf(record, setting);
    const reason = this.reasonToLeave(record, layer);
    if (reason) countIn(this.leftOut, reason);
    else if (record.type === "INSERT") this.insert(record, { ...setting, layer });
    else {
      const stretches = stretchesOf(entity);
      if (!stretches) countIn(this.unread, record.type === "POLYLINE" ? "POLYLINE mesh" : record.type);
      else for (const caveat of caveatsOf(entity)) countIn(this.caveats, caveat);
      for (const { curve, spans } of stretches ?? []) {
        this.spans += spans;
        if (this.curves.length >= MOST_CURVES || this.spans > MOST_SPANS)
          record.refuse(
            `takes the drawing past ${MOST_CURVES} curves or ${MOST_SPANS} spans of splines`,
            SECTION_ALONE,
          );
        this.curves.push({ layer, spans, curve: (t) => setting.place(curve(t)) });
      }
    }
  }

  /** A long record counts as several entities. */
  private spend(record: DxfRecord, tags: number): void {
    this.work += Math.max(1, tags / 100);
    if (this.work > MOST_ENTITIES)
      record.refuse(`takes the drawing past ${MOST_ENTITIES} entities, with all copies of blocks`, SECTION_ALONE);
  }

  private layerOf(record: DxfRecord, setting: Setting): string {
    const written = record.text(8) || "0";
    const key = written.toUpperCase();
    if (!this.spellings.has(key)) this.spellings.set(key, this.layers.get(key)?.name ?? written);
    return written === "0" ? setting.layer : (this.spellings.get(key) as string);
  }

  private reasonToLeave(record: DxfRecord, layer: string): string | undefined {
    if (record.number(67, 0) === 1) return "the paper space";
    const annotation = ANNOTATIONS.find(([pattern]) => pattern.test(record.type));
    if (annotation) return annotation[1];
    const { isOff, isFrozen, lineType = "" } = this.layers.get(layer.toUpperCase()) ?? {};
    // A block on a layer that is off still shows what it has on other layers.
    if (isFrozen || (isOff && record.type !== "INSERT")) return `the hidden layer "${layer}"`;
    if (record.number(60, 0) === 1) return "invisible entities";
    const own = record.text(6) ?? "BYLAYER";
    const isCentreLine = record.type !== "INSERT" && /^cent(er|re)/i.test(/^bylayer$/i.test(own) ? lineType : own);
    return isCentreLine ? "curves drawn as centre lines" : undefined;
  }

  private insert(record: DxfRecord, outer: Setting): void {
    const name = record.text(2) ?? "";
    const block = this.blocks.get(name.toUpperCase());
    if (!block) record.refuse(`names the block "${name}", which the file does not hold`);
    if (block.head.number(70, 0) & EXTERNAL)
      record.refuse(`refers to "${name}" in another file`, "Bind that reference in your CAD program");
    if (outer.blocks.includes(block)) record.refuse(`puts the block "${name}" inside itself`);
    if (outer.blocks.length >= DEEPEST_BLOCK)
      record.refuse(`nests blocks more than ${DEEPEST_BLOCK} deep`, "Explode them in your CAD program");
    const [base, origin] = [[block.head.number(10, 0), block.head.number(20, 0)], record.point(10)];
    const [scaleX, scaleY, facing] = [record.number(41, 1), record.number(42, 1), facingOf(record)];
    const angle = (record.number(50, 0) * Math.PI) / 180;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const [columns, rows] = [70, 71].map((code) => Math.max(1, Math.floor(record.number(code, 1))));
    const [stepX, stepY] = [record.number(44, 0), record.number(45, 0)];
    for (let copy = 0; copy < columns * rows; copy++) {
      this.spend(record, 0);
      const place = ([ownX, ownY]: Point): Point => {
        const x = scaleX * (ownX - base[0]) + (copy % columns) * stepX;
        const y = scaleY * (ownY - base[1]) + Math.floor(copy / columns) * stepY;
        return outer.place([facing * (origin[0] + cos * x - sin * y), origin[1] + sin * x + cos * y]);
      };
      for (const entity of block.entities) this.add(entity, { ...outer, place, blocks: [...outer.blocks, block] });
    }
  }
}

export function readDxf(path: string, bytes: Uint8Array): DxfDrawing {
  const sections = dxfSections(path, bytes);
  const layers = (sections.get("TABLES") ?? [])
    .filter(({ type }) => type === "LAYER")
    .map((record) => ({
      name: record.text(2) ?? "",
      isOff: record.number(62, 7) < 0,
      isFrozen: (record.number(70, 0) & FROZEN) !== 0,
      lineType: record.text(6) ?? "",
    }));
  const reading = new Reading(
    blocksIn(sections.get("BLOCKS") ?? []),
    new Map(layers.map((layer) => [layer.name.toUpperCase(), layer])),
  );
  for (const entity of entitiesIn((sections.get("ENTITIES") as DxfRecord[]).slice(1)))
    reading.add(entity, { place: (point) => point, layer: "0", blocks: [] });
  const header = sections.get("HEADER")?.[0];
  const unit = header?.tags.find((_, k, tags) => k > 0 && tags[k - 1][1] === "$INSUNITS");
  return { unitCode: header && unit ? header.numberIn(unit) : 0, curves: reading.curves, notes: reading.notes };
}
