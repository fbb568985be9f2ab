import { type Command, Option } from "commander";
import { checkDifferentiable, runSensitivity } from "../../../design/commands/sensitivity.js";
import { METHODS, type Method } from "../../../formats/run/results.js";
import { loadStudy } from "../../host.js";
import { defineCommand, type SharedOptions, withCheck, withStudy } from "../options.js";
import { runCommand } from "../run-command.js";

export function addSensitivity(program: Command): void {
  const command = defineCommand(program, "sensitivity", "give the gradient of every quantity by every variable", [
    "studies/joint.yaml --method direct",
  ])
    .addOption(new Option("--method <name>", "continuous is the paper's scheme").choices(METHODS).default("adjoint"))
    .option("--verify", "run the Taylor test on the gradients");
  withStudy(withCheck(command)).action(
    (path: string, options: SharedOptions & { method: Method; verify?: boolean; check?: boolean }) => {
      const study = loadStudy(path, options.set);
      const { method, verify, check } = options;
      checkDifferentiable(study, method, verify ?? false);
      return runCommand(options, {
        command: "sensitivity",
        subject: study,
        decisive: { method, verify, check },
        run: (context) => runSensitivity(study, options, context),
      });
    },
  );
}
