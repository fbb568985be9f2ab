/** What the page learns from a study's text without solving it. */

import { InputError, SolveError } from "../../base/errors.js";
import { runInfoOf } from "../../design/commands/run-info.js";
import { posesOf } from "../../design/study/geometry/figures.js";
import { filesNamedIn } from "../../design/study/named-files.js";
import { isMap } from "../../design/study/schema/groups.js";
import { Source, setAt, valueAt } from "../../design/study/source.js";
import type { Study, Variable } from "../../design/study/study.js";
import { isControlValue } from "../../design/study/with-design.js";
import type { RunInfo } from "../../formats/run/results.js";
import { checkStudySize, type Path } from "../../formats/yaml.js";
import { type DevicePlan, planOfDrawing, planOfMesh } from "./plan.js";

export interface TextProblem {
  severity: "error" | "warning";
  /** From 1. */
  line?: number;
  message: string;
}

/** A study that has no faults. */
export interface SoundStudy {
  /** The same for two studies that differ in the values of their variables alone. */
  structure: string;
  /** The same, but for the mesh that an optimum has pinned. */
  problem: string;
  info: RunInfo;
  variables: Variable[];
}

export interface TextReading {
  problems: TextProblem[];
  plan?: DevicePlan;
  sound?: SoundStudy;
  /** Left out if the text is not YAML. */
  contents?: { files: { key: Path; written: string }[]; materials: string[]; electrodes: string[] };
}

/** The engine's messages begin with the file and the line. One that quotes a table goes on over further lines. */
function problemsIn(name: string, message: string, severity: TextProblem["severity"]): TextProblem[] {
  const problems: TextProblem[] = [];
  for (const written of message.split("\n")) {
    const isWarning = written.startsWith(`Warning: ${name}:`);
    const own = isWarning ? written.slice("Warning: ".length) : written;
    const place = own.startsWith(`${name}:`) ? /^(?:(\d+):)? (.*)$/.exec(own.slice(name.length + 1)) : null;
    if (!place && problems.length > 0) problems[problems.length - 1].message += `\n${own}`;
    else
      problems.push({
        severity: isWarning ? "warning" : severity,
        line: place?.[1] ? Number(place[1]) : undefined,
        message: place?.[2] ?? own,
      });
  }
  return problems;
}

function structureOf({ data, variables }: Study): Pick<SoundStudy, "structure" | "problem"> {
  const tree = { ...structuredClone(data), title: undefined };
  for (const { path, parameter } of variables)
    setAt(tree, path, isControlValue(parameter) ? { along: valueAt(data, [...path, "along"]) } : "varied");
  const names = variables.map(({ name }) => name);
  const unpinned = { ...tree, geometry: { ...tree.geometry, meshedAt: undefined } };
  return { structure: JSON.stringify([tree, names]), problem: JSON.stringify([unpinned, names]) };
}

/** What `step` gives, or nothing if the study is at fault. */
function unlessFaulty<T>(step: () => T, onFault?: (message: string) => void): T | undefined {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof InputError || error instanceof SolveError)) throw error;
    onFault?.(error.message);
    return undefined;
  }
}

export function readingOfText(name: string, text: string, load: () => Study): TextReading {
  const problems: TextProblem[] = [];
  const study = unlessFaulty(load, (message) => problems.push(...problemsIn(name, message, "error")));
  problems.push(...(study?.warnings ?? []).flatMap((warning) => problemsIn(name, warning, "warning")));
  const source =
    study?.source ??
    unlessFaulty(() => {
      checkStudySize(name, text);
      return new Source(name, text, []);
    });
  // What follows the first slip of YAML is mostly its echo.
  const [, advice] = problems.at(-1)?.message.split("\n") ?? [];
  if (!source)
    return { problems: [{ ...problems[0], message: [advice, problems[0].message.split("\n")[0]].join(" ").trim() }] };
  const keysOf = (key: string): string[] => (isMap(source.tree[key]) ? Object.keys(source.tree[key]) : []);
  const isDrawn = keysOf("geometry").includes("curves");
  const [posed] = (isDrawn && unlessFaulty(() => posesOf(name, text, [], false))) || [];
  return {
    problems,
    plan: posed ? planOfDrawing(source, posed) : study && planOfMesh(study),
    contents: { files: filesNamedIn(source), materials: keysOf("materials"), electrodes: keysOf("electrodes") },
    sound: study && {
      ...structureOf(study),
      info: runInfoOf({ command: "solve", name, study, arguments: [], options: {} }, {}),
      variables: study.variables,
    },
  };
}
