/** The text of an imported study. It is laid out by hand, so that a point stays on one line. */

import type { Point } from "../../base/settings.js";
import { quoted } from "../study/starter.js";
import type { WrittenStep, WrittenStroke } from "./paths.js";

/** What an import gives: a study, and all that was left out, changed or guessed, as sentences. The study holds them too. */
export interface Imported {
  text: string;
  notes: string[];
}

const WIDTH = 116;

export const pointText = ([x, y]: Point): string => `[${x}, ${y}]`;

/** Words in lines that fit the page after an indent. */
function wrapped(words: string[], indent: string): string {
  const lines = [""];
  for (const word of words) {
    const line = lines[lines.length - 1];
    if (line && indent.length + line.length + word.length >= WIDTH) lines.push(word);
    else lines[lines.length - 1] = line ? `${line} ${word}` : word;
  }
  return lines.map((line) => indent + line).join("\n");
}

/** A user's names must not end the comment that they stand in. */
export const commentOf = (text: string): string =>
  wrapped(text.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}]/gu, "?").split(" "), "# ");

function stepText(step: WrittenStep): string {
  if (Array.isArray(step)) return pointText(step);
  return "to" in step
    ? `{ to: ${pointText(step.to)}, centre: ${pointText(step.centre)} }`
    : `{ spline: [${step.spline.map(pointText).join(", ")}] }`;
}

/** What follows a key or a dash: on that line if it fits, and otherwise a step to a line. */
function strokeText(stroke: WrittenStroke, indent: string, room: number): string {
  if (!Array.isArray(stroke)) return ` { centre: ${pointText(stroke.centre)}, radius: ${stroke.radius} }`;
  const inLine = ` [${stroke.map(stepText).join(", ")}]`;
  if (inLine.length <= room) return inLine;
  return stroke
    .map((step) => {
      if (!("spline" in step)) return `\n${indent}- ${stepText(step)}`;
      const words = step.spline.map((point, i) => pointText(point) + (i + 1 < step.spline.length ? "," : "]"));
      return `\n${indent}- spline: [\n${wrapped(words, `${indent}    `)}`;
    })
    .join("");
}

export function drawingText(curves: Map<string, WrittenStroke[]>, regions: Map<string, Point[]>): string {
  const curveLines = [...curves].map(([name, strokes]) => {
    const key = `    ${quoted(name)}:`;
    return strokes.length === 1
      ? key + strokeText(strokes[0], "      ", WIDTH - key.length)
      : key + strokes.map((stroke) => `\n      -${strokeText(stroke, "        ", WIDTH - 7)}`).join("");
  });
  const regionLines = [...regions].map(
    ([name, points]) =>
      `    ${quoted(name)}: ${points.length === 1 ? pointText(points[0]) : `[${points.map(pointText).join(", ")}]`}`,
  );
  return ["  curves:", ...curveLines, "  regions:", ...regionLines].join("\n");
}

export function importedStudy(schema: string, path: string, notes: string[], body: string): Imported {
  const source = `From ${path.replace(/^.*[/\\]/, "")}. A bare number is SI, except in the drawing. See it with \`fieldgrade check\`.`;
  const head = [`# yaml-language-server: $schema=${schema}`, ...[source, ...notes].map(commentOf)];
  return { text: `${head.join("\n")}\nversion: 1\n\n${body}\n`, notes };
}
