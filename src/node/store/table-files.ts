import { join } from "node:path";
import type { AnyRun } from "../../formats/run/stored-run.js";
import type { Warn } from "../../formats/text.js";
import { csvTablesOf } from "../../report/tables.js";
import { writeViewed } from "../files.js";

export function writeTables(run: AnyRun, warn: Warn): void {
  for (const [name, text] of csvTablesOf(run)) writeViewed(join(run.folder, "tables", `${name}.csv`), text, warn);
}
