import type { Command } from "commander";
import { runSolve, type SolveOptions } from "../../commands/solve.js";
import { loadStudy } from "../../study/load.js";
import { conduct } from "../conduct.js";
import { defineCommand, type SharedOptions, withCheck, withStudy } from "../options.js";

export function addSolve(program: Command): void {
  const command = defineCommand(program, "solve", "solve the study's design and report its quantities", [
    'studies/joint.yaml --set "geometry.thickness=2 mm" --vtu',
  ]);
  withStudy(withCheck(command).option("--vtu", "also write every step for ParaView")).action(
    (path: string, options: SharedOptions & SolveOptions) => {
      const study = loadStudy(path, options.set);
      return conduct(options, {
        command: "solve",
        subject: study,
        decisive: { check: options.check },
        brief: true,
        run: (context) => runSolve(study, options, context),
      });
    },
  );
}
