import type { Block } from "../../report/document.js";

/** Names come from users' files, and must not steer the terminal. */
export const printable = (text: string): string => text.replace(/(?!\n)\p{Cc}/gu, "?");

export function alignedRow(cells: string[], widths: number[]): string {
  return cells
    .map((cell, column) => cell.padEnd(widths[column]))
    .join("  ")
    .trimEnd();
}

/** The words and tables of a report as plain text. */
export function asText(blocks: Block[]): string {
  const parts = blocks.flatMap((block) => {
    if (block.kind === "code") return [block.text];
    if (block.kind === "text") return [`${block.tone === "warning" ? "Warning: " : ""}${block.text}`];
    if (block.kind !== "table") return [];
    const rows = [block.head, ...block.rows];
    const widths = block.head.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
    return [rows.map((row) => alignedRow(row, widths)).join("\n")];
  });
  return printable(parts.join("\n\n"));
}

export const printWarning = (warning: string): void => console.error(printable(`Warning: ${warning}`));
