/** What a reader sees first, and what waits until it is asked for. */

import type { Block, Section } from "../document.js";

/** The figures that may lead a report, the most telling first. Of the names in one entry, only the first that exists counts. */
export type Leading = string[][];

const MOST = { picture: 3, chart: 2 };

export const LEADING_FIELDS: Leading = [
  ["shape"],
  ["field-at-change", "field"],
  ["temperature"],
  ["field-between-conductors"],
  ["surface-field-1"],
  ["tangential-field"],
  ["profile-1"],
  ["conductivity-1"],
  ["variables"],
];

/** Moves the leading figures into a section of their own, and folds all others but those that ask to stay open. */
export function arranged(details: Section[], leading: Leading): Section[] {
  const figures = details.flatMap(({ blocks }) => blocks).filter((block) => "name" in block);
  const found = leading.flatMap((names) =>
    names.flatMap((name) => figures.filter((figure) => figure.name === name)).slice(0, 1),
  );
  const first: Block[] = (["picture", "chart"] as const).flatMap((kind) =>
    found.filter((figure) => figure.kind === kind).slice(0, MOST[kind]),
  );
  if (first.length === 0) return details;
  const rest = details.map(({ title, blocks, folded = true }) => ({
    title,
    blocks: blocks.filter((block) => !first.includes(block)),
    folded,
  }));
  return [{ title: "At a glance", blocks: first }, ...rest];
}
