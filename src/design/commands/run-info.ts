import { version } from "../../../package.json";
import { mapValues } from "../../base/vectors.js";
import { type Results, RUN_FORMAT, type RunInfo } from "../../formats/run/results.js";
import type { Study } from "../study/study.js";

export const VERSION: string = version;

export interface Purpose {
  command: keyof Results;
  /** Names a new folder. */
  name: string;
  study?: Study;
  arguments: string[];
  options: RunInfo["options"];
}

const labelsIn = (entries: Record<string, { label?: string }>): Record<string, string> =>
  Object.fromEntries(Object.entries(entries).flatMap(([name, { label }]) => (label ? [[name, label]] : [])));

/** What run.json says of a run. `inputs` has the digest of each file that the study reads. */
export function runInfoOf(
  { command, study, name, options, arguments: words }: Purpose,
  inputs: RunInfo["inputs"],
): RunInfo {
  return {
    format: RUN_FORMAT,
    fieldgrade: VERSION,
    command,
    arguments: words,
    options: JSON.parse(JSON.stringify(options)),
    created: new Date().toISOString(),
    title: study?.title ?? name,
    inputs,
    variables: (study?.variables ?? []).map(({ name, group, parameter, grid, dimension, start, min, max, log }) => ({
      name,
      group,
      isListed: (name !== group && parameter.kind === "dimension") || undefined,
      grid,
      dimension,
      start,
      min,
      max,
      log,
    })),
    quantities: mapValues(study?.quantities ?? {}, ({ dimension }) => dimension),
    internal: Object.keys(study?.quantities ?? {}).filter((key) => study?.quantities[key].internal),
    limits: (study?.limits ?? []).map(({ name: label, bound, value }) => ({ name: label, bound, limit: value })),
    minimized: (study?.terms ?? []).map((term) => term.name),
    labels: study && {
      quantities: { ...labelsIn(study.quantities), ...labelsIn(study.data.quantities) },
      variables: labelsIn(study.data.variables),
    },
  };
}
