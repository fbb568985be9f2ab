/** The changes that the page makes to a study's text. Each keeps its comments and its layout. */

import { InputError } from "../../base/errors.js";
import type { Point } from "../../base/settings.js";
import { findUnit, toSi } from "../../base/units.js";
import { posesOf } from "../../design/study/geometry/figures.js";
import { isRepeated } from "../../design/study/schema/geometry.js";
import { isMap, isReserved } from "../../design/study/schema/groups.js";
import { Source, setAt, valueAt } from "../../design/study/source.js";
import type { Variable } from "../../design/study/study.js";
import { setDesign } from "../../design/study/with-design.js";
import type { Numbers } from "../../formats/run/results.js";
import type { Path } from "../../formats/yaml.js";
import { editedYaml, scalarText } from "../../formats/yaml-edit.js";
import { holdsParts, type Mention, mentionsIn } from "./mentions.js";

export type StudyEdit =
  | { kind: "design"; variables: Variable[]; design: Numbers }
  /** Replaces a map. `keeps` are the keys of the old one that stay. */
  | { kind: "set"; path: Path; value: object; keeps: string[] }
  /** Gives the face about a point, in metres, a region. */
  | { kind: "region"; point: Point; name: string }
  | { kind: "rename"; from: string; to: string };

export interface Edited {
  text: string;
  /** What was done beyond what was asked. */
  notes: string[];
}

function changed(source: Source, change: (tree: Source["tree"]) => void): string {
  const tree = structuredClone(source.tree);
  change(tree);
  const text = editedYaml(source.text, tree, (own) =>
    own === source.text ? source : new Source(source.path, own, []),
  );
  if (text === undefined)
    throw new InputError("This change cannot be written without spoiling the layout of the text. Type it there.");
  return text;
}

function checkName(name: string): void {
  if (name === "" || isReserved(name) || name === "<<" || /[\p{Cc}.[\]@]/u.test(name))
    throw new InputError(`"${name}" cannot be a name. Choose another, without dots, brackets and @.`);
}

/** A curve's strokes, or a region's points, as a list of them. */
function piecesOf(written: unknown, kind: "curves" | "regions"): unknown[] {
  const [first] = Array.isArray(written) ? written : [];
  const isList =
    kind === "regions" ? Array.isArray(first) : isMap(first) || (Array.isArray(first) && Array.isArray(first[0]));
  return isList ? (written as unknown[]) : [written];
}

/** A point of a face in the drawing's unit, with as few decimals as leave it well inside. */
function roundPointIn({ path, text, tree }: Source, point: Point): number[] {
  const [posed] = posesOf(path, text, [], false);
  const unit = findUnit(String(valueAt(tree, ["geometry", "unit"])), "length");
  const face = posed?.figure.faceAt(point);
  if (!unit || !posed?.figure.unnamedFaces.some((own) => own.face === face))
    throw new InputError("That face has changed meanwhile. Click it again.");
  const metres = toSi(1, unit);
  for (let decimals = 0; ; decimals++) {
    const [x, y] = point.map((at) => Number((at / metres).toFixed(decimals)));
    const step = 10 ** -decimals;
    const around = [0, -step, step].flatMap((dx) =>
      [0, -step, step].map((dy): Point => [metres * (x + dx), metres * (y + dy)]),
    );
    if (decimals === 12 || around.every((own) => posed.figure.faceAt(own) === face)) return [x, y];
  }
}

function withRegion(source: Source, point: Point, name: string): Edited {
  checkName(name);
  const path = ["geometry", "regions", name];
  const [known, written] = [valueAt(source.tree, path), roundPointIn(source, point)];
  const needsMaterial = !["materials", "electrodes"].some((key) => valueAt(source.tree, [key, name]));
  const conducts = Object.values(source.tree.materials ?? {}).some((material) => material?.conductivity);
  const text = changed(source, (tree) => {
    setAt(tree, path, known ? [...piecesOf(known, "regions"), written] : written);
    if (needsMaterial)
      setAt(tree, ["materials", name], { ...(conducts && { conductivity: "1e-15 S/m" }), relativePermittivity: 1 });
  });
  if (!needsMaterial) return { text, notes: [] };
  const [, end] = mentionsIn(new Source(source.path, text, [])).find(
    (mention) => String(mention.path) === String(["materials", name]),
  )?.entry ?? [0, 0];
  const endsLine = end > 0 && /^\n|^$/.test(text.slice(end));
  return {
    text: endsLine ? `${text.slice(0, end)} # CHECK${text.slice(end)}` : text,
    notes: [`The material of "${name}" is only a guess. Give it its own under materials.`],
  };
}

/**
 * Makes room for a new name. Where it has an entry already, that of the old name goes. In the drawing, the old curve or
 * region then becomes a piece of the other.
 */
function withoutDoubles(source: Source, from: string, to: string, kind: "curves" | "regions"): Edited {
  const doubled = mentionsIn(source)
    .map(({ path }) => path)
    .filter((path) => path.at(-1) === from && holdsParts(path.slice(0, -1)))
    .filter((path) => valueAt(source.tree, path.with(-1, to)) !== undefined);
  const pieces = [to, from].map((name) => valueAt(source.tree, ["geometry", kind, name]));
  if (pieces[0] && pieces.some(isRepeated))
    throw new InputError("A repeated curve cannot be joined to another. Choose a name that is free.");
  const text = changed(source, (tree) => {
    for (const path of doubled) setAt(tree, path, null);
    if (pieces[0])
      setAt(
        tree,
        ["geometry", kind, to],
        pieces.flatMap((own) => piecesOf(own, kind)),
      );
  });
  const noteOn = (path: Path): string =>
    path[0] === "geometry"
      ? `"${from}" is now a piece of "${to}".`
      : `${path.join(".")} is removed, since "${to}" has its own entry there.`;
  return { text, notes: doubled.map(noteOn) };
}

function renamed(source: Source, from: string, to: string): Edited {
  if (from === to) return { text: source.text, notes: [] };
  checkName(to);
  const kindOf = (name: string): "curves" | "regions" | undefined =>
    (["curves", "regions"] as const).find((kind) => valueAt(source.tree, ["geometry", kind, name]) !== undefined);
  const [kind, taken] = [kindOf(from), kindOf(to)];
  if (!kind) throw new InputError(`The drawing has no "${from}" any more.`);
  if (taken && taken !== kind)
    throw new InputError(`"${to}" is the name of a ${taken === "curves" ? "curve" : "region"}. Choose another.`);
  const { text, notes } = withoutDoubles(source, from, to, kind);
  const mentions = mentionsIn(new Source(source.path, text, [])).filter(({ name }) => name === from);
  const replace = (own: string, { word, renamed: within }: Mention): string =>
    own.slice(0, word[0]) + scalarText(within?.(to) ?? to) + own.slice(word[1]);
  return { text: mentions.sort((a, b) => b.word[0] - a.word[0]).reduce(replace, text), notes };
}

export function editedStudy(name: string, text: string, edit: StudyEdit): Edited {
  const source = new Source(name, text, []);
  switch (edit.kind) {
    case "design": {
      const { variables, design } = edit;
      const lost = variables.find(
        (own) => own.name in design && valueAt(source.tree, own.path.slice(0, -1)) === undefined,
      );
      if (lost) throw new InputError(`The study has no ${lost.path.join(".")} any more. Mend its faults first.`);
      return { text: changed(source, (tree) => setDesign(tree, variables, design)), notes: [] };
    }
    case "set": {
      const kept = Object.entries(valueAt(source.tree, edit.path) ?? {}).filter(([key]) => edit.keeps.includes(key));
      const value = { ...edit.value, ...Object.fromEntries(kept) };
      return { text: changed(source, (tree) => setAt(tree, edit.path, value)), notes: [] };
    }
    case "region":
      return withRegion(source, edit.point, edit.name);
    case "rename":
      return renamed(source, edit.from, edit.to);
  }
}
