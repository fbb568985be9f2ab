import type { Command } from "commander";
import { drawingOf } from "../../store/device-drawing.js";
import { loadStudy } from "../../study/load.js";
import { conduct } from "../conduct.js";
import { defineCommand, type SharedOptions, withStudy } from "../options.js";

export function addCheck(program: Command): void {
  const command = defineCommand(
    program,
    "check",
    "list all faults of a study, and draw its regions, electrodes and probes",
    ["studies/termination.yaml"],
  );
  withStudy(command).action((path: string, options: SharedOptions) => {
    const study = loadStudy(path, options.set);
    const problems = Object.values(study.cases);
    const { device } = problems[0];
    const coordinates = device.shape.place(device.dimensions);
    return conduct(options, {
      command: "check",
      subject: study,
      run: ({ folder }) => {
        folder.saveFields(
          "drawing",
          drawingOf(device, coordinates, Object.assign({}, ...problems.map(({ quantities }) => quantities))),
        );
        return { status: "done", nodes: coordinates.length / 2, warnings: study.warnings };
      },
    });
  });
}
