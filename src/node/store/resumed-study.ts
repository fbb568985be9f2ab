import { nameOf } from "../../design/study/load.js";
import { isMap } from "../../design/study/schema/groups.js";
import { Source } from "../../design/study/source.js";
import type { Study } from "../../design/study/study.js";
import type { Results } from "../../formats/run/results.js";
import { checkStudySize } from "../../formats/yaml.js";
import { loadStudy, readText } from "../host.js";
import { type Destination, resumedRun } from "./run-folder.js";

/** Before this format, a drawing or script without `refinement` had the fixed mesh of `refinement: 1`. */
const FIRST_ADAPTING_FORMAT = 3;

function leavesMeshOpen(path: string, text: string, overrides: string[]): boolean {
  checkStudySize(path, text);
  const { geometry } = new Source(path, text, overrides).tree;
  if (!isMap(geometry)) return false;
  const has = (key: string): boolean => Object.hasOwn(geometry, key);
  return (has("curves") || has("geo")) && !has("refinement") && !has("tolerance");
}

/** The study of a command that may resume a run. It then means what it meant to the release that began that run. */
export function studyToRun(path: string, command: keyof Results, options: Destination & { set?: string[] }): Study {
  const [text, overrides] = [readText(path), options.set ?? []];
  const earlier = resumedRun(options, { command, name: nameOf(path) });
  const isOld = earlier !== undefined && (earlier.firstFormat ?? earlier.format) < FIRST_ADAPTING_FORMAT;
  if (!isOld || !leavesMeshOpen(path, text, overrides)) return loadStudy(path, overrides, text);
  const study = loadStudy(path, [...overrides, "geometry.refinement=1"], text);
  const warnings = study.source.describe([
    {
      path: ["geometry"],
      message:
        "this run began before meshes adapted, so it goes on with its fixed mesh, as with refinement: 1. Start a new run to have the mesh adapt",
    },
  ]);
  return { ...study, warnings: [...study.warnings, ...warnings] };
}
