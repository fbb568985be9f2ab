import { distance } from "fastest-levenshtein";
import type { Dimension, NumberSetting } from "../../../base/settings.js";
import type { Finding, Path } from "../../../formats/yaml.js";

/** A number that was read: what a variable's path can name. */
export interface KnownNumber {
  path: Path;
  setting: NumberSetting;
  dimension: Dimension;
  /** The length of a list of dimensions. */
  entries?: number;
}

/** What reading one study collects. */
export interface Findings {
  errors: Finding[];
  warnings: Finding[];
  numbers: Map<string, KnownNumber>;
  /** The keys that name files. */
  files: Path[];
}

/** Each copy of a repeated curve would say the same. */
const isAmongLatest = (findings: Finding[], path: Path, message: string): boolean =>
  findings.slice(-100).some((own) => own.message === message && String(own.path) === String(path));

/** A key in the study being read, where faults are reported so that all of them come at once. */
export class Place {
  constructor(
    readonly findings: Findings = { errors: [], warnings: [], numbers: new Map(), files: [] },
    readonly path: Path = [],
  ) {}

  at(...keys: Path): Place {
    return new Place(this.findings, [...this.path, ...keys]);
  }

  /** Returns a stand-in for the value that could not be read. It is never used, because the study is refused. */
  fail(message: string): never {
    const { errors } = this.findings;
    if (!isAmongLatest(errors, this.path, message)) errors.push({ path: this.path, message });
    return undefined as never;
  }

  warn(message: string): void {
    const { warnings } = this.findings;
    if (!isAmongLatest(warnings, this.path, message)) warnings.push({ path: this.path, message });
  }

  /** True if nothing at, above or below this key has failed. */
  get isSound(): boolean {
    return !this.findings.errors.some(({ path }) =>
      path.every((key, i) => i >= this.path.length || key === this.path[i]),
    );
  }
}

/** "Did you mean …?" for the nearest name, or the list of names if none is near. */
export function suggest(wrong: string, names: string[]): string {
  if (names.length === 0) return "There are none";
  const gaps = names.map((name) => distance(wrong.toLowerCase().slice(0, 200), name.toLowerCase()));
  const least = Math.min(...gaps);
  if (least <= Math.max(2, wrong.length / 3)) return `Did you mean "${names[gaps.indexOf(least)]}"?`;
  return `Choose from ${names.slice(0, 30).join(", ")}${names.length > 30 ? ", …" : ""}`;
}
