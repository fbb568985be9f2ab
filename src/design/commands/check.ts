import { SolveError } from "../../base/errors.js";
import { formatValue } from "../../base/units.js";
import type { CheckResult } from "../../formats/run/results.js";
import { drawingOf } from "../fields/device-drawing.js";
import { recordViewsOf } from "../fields/record-views.js";
import type { Study } from "../study/study.js";
import type { RunStore } from "./context.js";

/** The ends of variables' ranges at which there is no device. */
function rangeWarnings({ cases, variables }: Study): string[] {
  const { shape, dimensions } = Object.values(cases)[0].device;
  return variables.flatMap(({ name, parameter, min, max, dimension }) =>
    (parameter.kind === "dimension" ? [min, max] : []).flatMap((end) => {
      try {
        shape.fits?.({ ...dimensions, [parameter.name]: end });
        return [];
      } catch (error) {
        if (!(error instanceof SolveError)) throw error;
        return [
          `With ${name} = ${formatValue(end, dimension)}: ${error.message.replace(/\.$/, "")}. A search stops short of that.`,
        ];
      }
    }),
  );
}

export function runCheck(study: Study, folder: RunStore): CheckResult {
  const problems = Object.values(study.cases);
  const { device } = problems[0];
  const coordinates = device.shape.place(device.dimensions);
  const drawing = drawingOf(device, coordinates, Object.assign({}, ...problems.map(({ quantities }) => quantities)));
  folder.saveFields("drawing", { ...drawing, records: recordViewsOf(study.cases) });
  return { status: "done", nodes: coordinates.length / 2, warnings: [...study.warnings, ...rangeWarnings(study)] };
}
