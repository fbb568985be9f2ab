import type { Command } from "commander";
import { InputError } from "../../../base/errors.js";
import { runCheck } from "../../../design/commands/check.js";
import { outlineViewOf } from "../../../design/fields/outline-views.js";
import { posesOf } from "../../../design/study/geometry/figures.js";
import type { Study } from "../../../design/study/study.js";
import { loadStudy, readText } from "../../host.js";
import { defineCommand, type SharedOptions, withStudy } from "../options.js";
import { runCommand } from "../run-command.js";

export function addCheck(program: Command): void {
  const command = defineCommand(
    program,
    "check",
    "list all faults of a study, and draw its outline, regions, electrodes and probes",
    ["studies/drawings/termination.yaml"],
  );
  withStudy(command).action(async (path: string, options: SharedOptions) => {
    const text = readText(path);
    const outlines = posesOf(path, text, options.set ?? []).map(outlineViewOf);
    let study: Study | undefined;
    let refusal: InputError | undefined;
    try {
      study = loadStudy(path, options.set, text);
    } catch (error) {
      if (!(error instanceof InputError) || outlines.length === 0) throw error;
      refusal = error;
    }
    await runCommand(options, {
      command: "check",
      subject: study ?? path,
      refusal,
      run: ({ folder }) => {
        if (outlines.length > 0) folder.saveFields("outlines", outlines);
        return study
          ? runCheck(study, folder)
          : { status: "faulty", nodes: 0, faults: refusal?.message.split("\n"), warnings: [] };
      },
    });
  });
}
