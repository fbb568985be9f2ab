import { copyFileSync, existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { InputError } from "../../base/errors.js";
import type { RunStore } from "../../design/commands/context.js";
import { type Purpose, runInfoOf } from "../../design/commands/run-info.js";
import type { LogOpener } from "../../design/search/evaluation-log.js";
import type { Meshing } from "../../design/study/geometry/geometry.js";
import { setAt, valueAt } from "../../design/study/source.js";
import type { Study } from "../../design/study/study.js";
import { textWithDesign } from "../../design/study/with-design.js";
import type { StoredFields } from "../../formats/run/fields.js";
import type { Numbers, RunInfo } from "../../formats/run/results.js";
import { runInfoIn } from "../../formats/run/stored-run.js";
import type { Path } from "../../formats/yaml.js";
import { LineLog, readJson, removeWhole, storing, UNFINISHED, writeJson, writeWhole } from "../files.js";
import { type Copy, copiesOf, digestOf } from "./input-copies.js";
import { runFilesIn } from "./read-run.js";
import { lockFolder } from "./run-lock.js";

/** All that a run writes. Overwriting removes these and leaves whatever the user put beside them. */
const OWN_ENTRIES = [
  "result.json",
  "report.html",
  "report.new.html",
  "optimum.yaml",
  "best.yaml",
  ...["optimum", "best"].flatMap((stem) => [`${stem}.dxf`, `${stem}.msh`]),
  "iterations.jsonl",
  "evaluations.jsonl",
  "jobs",
  "fields",
  "charts",
  "tables",
  "studies",
  "vtu",
  "inputs",
  "study.json",
  "run.json",
];
const DEFAULT_PARENT = "reports";

export interface Destination {
  /** A new folder under reports/ if left out. */
  out?: string;
  resume?: boolean;
  overwrite?: boolean;
}

/** A folder under reports/ that does not exist yet, named by the prefix and the local time. */
export function newFolderName(prefix: string): string {
  const local = new Date(Date.now() - 60_000 * new Date().getTimezoneOffset());
  const stem = join(DEFAULT_PARENT, prefix + local.toISOString().slice(0, 19).replace("T", "-").replaceAll(":", ""));
  let folder = stem;
  for (let copy = 2; existsSync(folder); copy++) folder = `${stem}-${copy}`;
  return folder;
}

/** Commands that start in the same second get a folder each. */
function claimNewFolder(prefix: string): string {
  for (;;) {
    const folder = newFolderName(prefix);
    if (storing(folder, () => mkdirSync(folder, { recursive: true })) !== undefined) return folder;
  }
}

function defaultFolder({ name, command }: Pick<Purpose, "name" | "command">, resume: boolean): string {
  const prefix = `${name}-${command}-`;
  if (!resume) return claimNewFolder(prefix);
  const runs = existsSync(DEFAULT_PARENT)
    ? readdirSync(DEFAULT_PARENT).filter((entry) => entry.startsWith(prefix))
    : [];
  if (runs.length === 0)
    throw new InputError(`--resume: there is no run ${DEFAULT_PARENT}/${prefix}…. Name its folder with --out.`);
  return join(DEFAULT_PARENT, runs.sort()[runs.length - 1]);
}

/** The run that a command with --resume would go on with, if there is one. */
export function resumedRun(
  { out, resume }: Destination,
  purpose: Pick<Purpose, "name" | "command">,
): RunInfo | undefined {
  const folder = resume ? (out ?? defaultFolder(purpose, true)) : undefined;
  return folder && existsSync(join(folder, "run.json")) ? runInfoIn(runFilesIn(folder)) : undefined;
}

/** The dotted paths at which two JSON trees differ. */
function differences(a: unknown, b: unknown, path: Path = []): string[] {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b ? [] : [path.join(".")];
  const keys = [...new Set([...Object.keys(a), ...Object.keys(b)])];
  return keys.flatMap((key) => differences(valueAt(a, [key]), valueAt(b, [key]), [...path, key]));
}

const PART = 2 ** 15;

/** Fields take megabytes, so their text is never held whole. */
function* jsonInParts(value: object): Generator<string> {
  if (Array.isArray(value)) return yield JSON.stringify(value);
  for (const [k, [key, entry]] of Object.entries(value)
    .filter(([, entry]) => entry !== undefined)
    .entries()) {
    yield `${k > 0 ? "," : "{"}${JSON.stringify(key)}:`;
    if (typeof entry !== "string") yield JSON.stringify(entry);
    else {
      yield '"';
      for (let at = 0; at < entry.length; at += PART) yield JSON.stringify(entry.slice(at, at + PART)).slice(1, -1);
      yield '"';
    }
  }
  yield "}";
}

/** Where a run keeps everything. It holds a copy of every input, so it can be moved and repeated. */
export class RunFolder implements RunStore {
  readonly path: string;
  readonly info: RunInfo;
  /** The fields that this run has saved, by the name of their file. */
  readonly written = new Map<string, unknown>();
  /** It goes on with an earlier run. */
  readonly resumed: boolean;
  /** Lets other commands use the folder. Whoever makes a RunFolder calls this when the run is over. */
  readonly release: () => void;
  private readonly copies: Copy[];

  constructor(
    destination: Destination,
    private readonly purpose: Purpose,
  ) {
    const { study } = purpose;
    this.path = destination.out ?? defaultFolder(purpose, destination.resume ?? false);
    // Checked before locking too, so that a folder that is not ours is left untouched.
    this.resumed = this.holdsRun() && destination.resume === true;
    this.release = lockFolder(this.path);
    try {
      const earlier = this.resumed ? { folder: this.path, inputs: runInfoIn(runFilesIn(this.path)).inputs } : undefined;
      this.copies = study ? copiesOf(study, earlier) : [];
      this.info = runInfoOf(purpose, Object.fromEntries(this.copies.map(({ name, bytes }) => [name, digestOf(bytes)])));
      this.prepare(destination);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  private prepare(destination: Destination): void {
    const { study } = this.purpose;
    const resolved = study && this.relocated(study.data, "inputs");

    if (this.holdsRun()) {
      if (destination.resume) this.checkUnchanged(resolved);
      else if (destination.overwrite) this.clear();
      else
        throw new InputError(
          `${this.path}: this folder holds an earlier run. Choose another with --out, or add --overwrite.`,
        );
    }
    writeJson(this.file("run.json"), this.info);
    for (const { name, bytes } of this.copies) writeWhole(this.file("inputs", name), bytes);
    if (resolved) writeJson(this.file("study.json"), resolved);
  }

  file(...parts: string[]): string {
    return join(this.path, ...parts);
  }

  write(name: string, content: string): void {
    writeWhole(this.file(name), content);
  }

  copy(from: string, to: string): void {
    if (existsSync(this.file(from))) storing(this.path, () => copyFileSync(this.file(from), this.file(to)));
  }

  readonly openLog: LogOpener = (name) => new LineLog(this.file(name));

  saveFields(name: keyof StoredFields, fields: object | undefined): void {
    this.written.set(`fields/${name}.json`, fields);
    if (fields) writeWhole(this.file("fields", `${name}.json`), jsonInParts(fields));
  }

  saveDesign(name: string, design: Numbers, meshing: Meshing = {}): string {
    const study = this.purpose.study as Study;
    const tree = this.relocated(study.source.tree, relative(join(name, ".."), "inputs").replaceAll("\\", "/"));
    writeWhole(this.file(name), textWithDesign(study, tree, design, meshing));
    return name;
  }

  private relocated<T>(tree: T, inputs: string): T {
    const copy = structuredClone(tree);
    for (const { key, name } of this.copies) if (key) setAt(copy, key, `${inputs}/${name}`);
    return copy;
  }

  private holdsRun(): boolean {
    if (!existsSync(this.path)) return false;
    if (!statSync(this.path).isDirectory())
      throw new InputError(`${this.path}: --out must name a folder, and this is a file.`);
    const entries = storing(this.path, () => readdirSync(this.path));
    if (entries.includes("run.json")) return true;
    const taken = entries.find((entry) => OWN_ENTRIES.includes(entry));
    if (taken)
      throw new InputError(
        `${this.path}: this folder is not a run, and its "${taken}" would be overwritten. Choose an empty folder with --out.`,
      );
    return false;
  }

  private checkUnchanged(resolved: unknown): void {
    const earlier = runInfoIn(runFilesIn(this.path));
    const changed = [
      ...(earlier.command === this.info.command ? [] : [`the command (it was ${earlier.command})`]),
      ...differences(earlier.options, this.info.options).map((key) => `the option ${key}`),
      ...differences(earlier.inputs, this.info.inputs).map((name) => `the file ${name}`),
      ...differences(readJson(this.file("study.json")) ?? resolved, resolved).filter(
        (key) => key !== "title" && key !== "optimizer.maxEvaluations",
      ),
    ];
    if (changed.length > 0) {
      throw new InputError(
        `${this.path}: cannot resume, because these have changed: ${changed.slice(0, 8).join(", ")}. Restore them, or start a new run.`,
      );
    }
    this.info.created = earlier.created;
    this.info.firstFormat = earlier.firstFormat ?? earlier.format;
    this.remove(["result.json", "best.yaml", "best.dxf", "best.msh"]);
    // A report that is held open must not stop the run. The new one then goes beside it.
    try {
      this.remove(["report.new.html", "report.html"]);
    } catch {}
  }

  private clear(): void {
    const studyPath = this.purpose.study?.source.path;
    if (studyPath && OWN_ENTRIES.includes(relative(this.path, resolve(studyPath)).split(/[\\/]/)[0])) {
      throw new InputError(
        `${this.path}: overwriting this run would remove the study itself. Choose another folder with --out.`,
      );
    }
    this.remove(OWN_ENTRIES);
  }

  private remove(entries: string[]): void {
    storing(this.path, () => {
      const drafts = readdirSync(this.path).filter((entry) => entry.endsWith(UNFINISHED));
      for (const entry of [...drafts, ...entries]) removeWhole(this.file(entry));
    });
  }
}
