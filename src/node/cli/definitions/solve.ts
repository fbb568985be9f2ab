import type { Command } from "commander";
import { runSolve, type SolveFlags } from "../../../design/commands/solve.js";
import { loadStudy } from "../../host.js";
import { defineCommand, type SharedOptions, withCheck, withStudy } from "../options.js";
import { runCommand } from "../run-command.js";

export function addSolve(program: Command): void {
  const command = defineCommand(program, "solve", "solve the study's design and report its quantities", [
    'studies/joint.yaml --set "geometry.thickness=2 mm" --vtu',
  ]);
  withStudy(withCheck(command).option("--vtu", "also write every step for ParaView")).action(
    (path: string, options: SharedOptions & SolveFlags) => {
      const study = loadStudy(path, options.set);
      return runCommand(options, {
        command: "solve",
        subject: study,
        decisive: { check: options.check },
        run: (context) => runSolve(study, options, context),
      });
    },
  );
}
