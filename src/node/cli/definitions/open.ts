import type { Command } from "commander";
import { defineCommand } from "../options.js";

export function addOpen(program: Command): void {
  defineCommand(
    program,
    "open",
    "write a study into the workbench, a page that edits, solves and optimizes it, and open that",
    ["studies/joint.yaml --out joint.html"],
  )
    .argument("[study]", "a study; without one, the page offers the examples")
    .option("--out <file>", "only write the page, to this file")
    .action(async (path: string | undefined, { out }: { out?: string }) => {
      await (await import("../workbench-page.js")).openWorkbench(path, out);
    });
}
