import { expect, test } from "vitest";
import { arranged, LEADING_FIELDS } from "../../../src/report/content/arrangement.ts";

const figures = (kind, ...names) => names.map((name) => ({ kind, name }));

test("a few figures lead, each only once, and all else is folded unless it asks to stay open", () => {
  const details = [
    { title: "Device", blocks: figures("picture", "field", "shape", "field-at-change", "peak-1") },
    { title: "Inception", blocks: [{ kind: "text", text: "Sparks.", tone: "bad" }], folded: false },
    { title: "Charts", blocks: figures("chart", "variables", "tangential-field", "surface-field-1") },
  ];
  expect(
    arranged(details, LEADING_FIELDS).map(
      ({ title, folded, blocks }) =>
        `${title}${folded ? " (folded)" : ""}: ${blocks.map(({ name, text }) => name ?? text)}`,
    ),
  ).toEqual([
    "At a glance: shape,field-at-change,surface-field-1,tangential-field",
    "Device (folded): field,peak-1",
    "Inception: Sparks.",
    "Charts (folded): variables",
  ]);
  expect(arranged(details, [])).toBe(details);
});
