import { utf8Bytes } from "../../base/bytes.js";
import { decode } from "../../formats/text.js";
import { isReserved } from "../study/schema/groups.js";

const LONGEST_NAME = 255;

/** Gives out the names of a study's curves and regions, each of them once. */
export class StudyNames {
  readonly notes: string[] = [];
  private readonly taken = new Set<string>();

  /** The first of `stem`, `stem_2` and so on that is free. */
  free(stem: string): string {
    let name = stem;
    for (let count = 2; this.taken.has(name) || isReserved(name) || name === "<<"; count++) name = `${stem}_${count}`;
    this.taken.add(name);
    return name;
  }

  /** The first of `stem1`, `stem2` and so on that is free. */
  numbered(stem: string): string {
    let count = 1;
    while (this.taken.has(`${stem}${count}`)) count++;
    return this.free(`${stem}${count}`);
  }

  /** A name from the user's file, which is kept if a study can have it. `what` says what it names there. */
  of(what: string, written: string): string {
    // The study will be read by `decode`, which must find nothing to change.
    const legible = decode(
      utf8Bytes(written.slice(0, LONGEST_NAME).replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\ufffe\uffff]/gu, "_")),
    );
    const name = this.free(legible.trim() || what);
    if (name !== written)
      this.notes.push(`The ${what} "${written.slice(0, LONGEST_NAME)}" is called "${name}" in the study.`);
    return name;
  }
}
