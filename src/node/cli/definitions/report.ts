import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../../base/errors.js";
import { readRun } from "../../store/read-run.js";
import { newFolderName } from "../../store/run-folder.js";
import { defineCommand } from "../options.js";

export function addReport(program: Command): void {
  defineCommand(program, "report", "draw a run's report again without solving, or compare several runs", [
    "reports/example",
  ])
    .argument("<runs...>", "run folders")
    .option("--out <folder>", "where a comparison goes (default: a new folder under reports/)")
    .action(async (runs: string[], { out }: { out?: string }) => {
      const { writeComparison, writeReport } = await import("../../store/report-files.js");
      if (out !== undefined && runs.length === 1)
        throw new InputError("--out is for a comparison. One run's report is drawn in its own folder.");
      if (out !== undefined && ["run.json", "report.html"].some((name) => existsSync(join(out, name)))) {
        throw new InputError(`${out}: this folder holds a run or a report already. Choose another with --out.`);
      }
      console.log(
        `Report: ${await (runs.length === 1 ? writeReport(readRun(runs[0])) : writeComparison(runs, out ?? newFolderName("comparison-")))}`,
      );
    });
}
