/** The command line's `solve` and `optimize` with their run folder kept in memory, and the report of such a run. */

import { posixWord } from "../../base/shell.js";
import { type Listener, type RunStore, SILENT } from "../../design/commands/context.js";
import { checkOptimizable, defaultOptimizer, runOptimize } from "../../design/commands/optimize.js";
import { runInfoOf } from "../../design/commands/run-info.js";
import { runSolve } from "../../design/commands/solve.js";
import type { Study } from "../../design/study/study.js";
import { textWithDesign } from "../../design/study/with-design.js";
import type { LogRecord, Numbers, OptimizeResult, RunInfo } from "../../formats/run/results.js";
import { type AnyRun, openRun, type StoredRun } from "../../formats/run/stored-run.js";
import { sectionsOf, subtitleOf } from "../../report/content/index.js";
import { briefAnswer } from "../../report/content/optimization.js";
import type { Block } from "../../report/document.js";
import { type Drawn, pageHtml } from "../../report/render/page.js";
import { drawPicture } from "../../report/render/picture.js";

export type SearchNews = { record: LogRecord; done: number } | { note: string };

export interface Optimized {
  status: OptimizeResult["status"];
  design: Numbers;
  /** The study with that design, as optimum.yaml has it. */
  text: string;
  /** The sentences of the report's answer. */
  answer: Extract<Block, { kind: "text" }>[];
}

class MemoryFolder implements RunStore {
  readonly entries = new Map<string, unknown>();
  savedDesign = "";

  constructor(
    private readonly study: Study,
    command: RunInfo["command"],
    options: RunInfo["options"] = {},
  ) {
    const name = study.source.path;
    // A report only names the files, so they need no digests.
    const inputs = Object.fromEntries(study.files.map(({ path }) => [path, ""]));
    this.entries.set("run.json", runInfoOf({ command, name, study, arguments: [command, name], options }, inputs));
    this.entries.set("study.json", study.data);
  }

  write(name: string, content: string): void {
    this.entries.set(name, content);
  }

  copy(from: string, to: string): void {
    if (this.entries.has(from)) this.entries.set(to, this.entries.get(from));
  }

  readonly openLog: RunStore["openLog"] = (name) => {
    const records: unknown[] = [];
    this.entries.set(name, records);
    return { earlier: [], append: (record) => void records.push(record), keepFirst: () => {} };
  };

  readonly saveFields: RunStore["saveFields"] = (name, fields) => void this.entries.set(`fields/${name}.json`, fields);

  readonly saveDesign: RunStore["saveDesign"] = (name, design, meshing = {}) => {
    this.savedDesign = textWithDesign(this.study, structuredClone(this.study.source.tree), design, meshing);
    this.write(name, this.savedDesign);
    return name;
  };

  finish(result: unknown): AnyRun {
    const json = <T>(name: string): T | undefined => this.entries.get(name) as T | undefined;
    this.entries.set("result.json", result);
    return openRun({ folder: "", json, text: json, lines: (name) => json(name) ?? [], shellWord: posixWord });
  }
}

export async function solvedInMemory(study: Study): Promise<AnyRun> {
  const folder = new MemoryFolder(study, "solve");
  return folder.finish(await runSolve(study, {}, { folder }));
}

export async function optimizedInMemory(
  study: Study,
  tell: (progress: SearchNews) => void,
  signal: AbortSignal,
): Promise<Optimized & { run: AnyRun }> {
  checkOptimizable(study);
  const options = { optimizer: defaultOptimizer(study) };
  const folder = new MemoryFolder(study, "optimize", options);
  const listener: Listener = {
    ...SILENT,
    iteration: (record, done) => tell({ record, done }),
    note: (note) => tell({ note }),
  };
  const result = await runOptimize(study, options, { folder, listener, signal });
  const run = folder.finish(result);
  const answer = briefAnswer(run as StoredRun<"optimize">).filter((block) => block.kind === "text");
  return { status: result.status, design: result.design, text: folder.savedDesign, answer, run };
}

/** `viewer` is the script of the report's page. */
export async function reportOfRun(run: AnyRun, viewer: string): Promise<string> {
  const sections = sectionsOf(run);
  const drawn: Drawn = new Map();
  for (const picture of sections.flatMap(({ blocks }) => blocks).filter((block) => block.kind === "picture")) {
    const canvas = new OffscreenCanvas(1, 1);
    const hover = drawPicture(picture, canvas);
    const png = new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
    drawn.set(picture, { png, hover });
  }
  return pageHtml(run.info.title, subtitleOf(run), sections, drawn, viewer);
}
