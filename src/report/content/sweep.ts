import { formatValue } from "../../base/units.js";
import { extent } from "../../base/vectors.js";
import type { VariableInfo } from "../../formats/run/results.js";
import type { StoredRun } from "../../formats/run/stored-run.js";
import { type Block, colourOf, type Panel, type Section, say, table } from "../document.js";
import { tickLabel, ticksBetween } from "../render/ticks.js";
import { errorsNote } from "./accuracy.js";
import { gridPanel } from "./grid-panel.js";
import { limitExcess, limited, showLimit, standing } from "./limits.js";
import {
  axisFor,
  counted,
  dimensionOf,
  guideLine,
  labelOf,
  ownQuantities,
  type Stated,
  showQuantity,
  variableLabelOf,
  verdict,
  warningBlocks,
} from "./wording.js";

const ORANGE = colourOf(1);

function sweptVariables({ info, result }: StoredRun<"sweep">): VariableInfo[] {
  return result.axes.map(({ name }) => info.variables.find((variable) => variable.name === name) as VariableInfo);
}

/** The points at which the errors leave it open whether a limit holds. */
function closeCalls({ info }: StoredRun<"sweep">, solved: Stated[]): Block[] {
  return info.limits.flatMap((limit) => {
    const { length } = solved.filter((point) => standing(point, limit).isClose);
    const text = `At ${counted(length, "point")}, ${showLimit(info, limit)} holds or is broken by less than the error.`;
    return length > 0 ? [say(text)] : [];
  });
}

export function sweepAnswer(run: StoredRun<"sweep">): Block[] {
  const { info, result } = run;
  const variables = sweptVariables(run);
  const solved = result.points.flatMap(({ design, quantities, errors }) =>
    quantities ? [{ design, quantities, errors }] : [],
  );
  const rows = ownQuantities(info).flatMap((name) => {
    const sorted = solved.toSorted((a, b) => a.quantities[name] - b.quantities[name]);
    const cells = (point: (typeof solved)[number]): string[] => [
      showQuantity(info, name, point),
      variables
        .map((variable) => `${variable.name} = ${formatValue(point.design[variable.name], variable.dimension)}`)
        .join(", "),
    ];
    return sorted.length > 0 ? [[labelOf(info, name), ...cells(sorted[0]), ...cells(sorted[sorted.length - 1])]] : [];
  });
  return [
    verdict(
      result.status,
      `${solved.length} of ${result.points.length} points are solved. tables/sweep.csv lists them.`,
    ),
    ...table(["Quantity", "Least", "At", "Largest", "At"], rows),
    ...closeCalls(run, solved),
    ...errorsNote(
      run,
      solved.map(({ errors }) => errors),
    ),
    ...warningBlocks(result.warnings),
  ];
}

/** Something of each solved point on the grid of two variables, a row for each value of the second. */
function inRows({ result: { axes, points } }: StoredRun<"sweep">, pick: (point: Stated) => number): number[] {
  const [xs, ys] = axes.map(({ values }) => values);
  return ys.flatMap((_, row) =>
    xs.map((__, column) => {
      const { quantities } = points[column * ys.length + row];
      return quantities ? pick({ quantities }) : Number.NaN;
    }),
  );
}

/** All the study's limits, and a dot on each solved point that tells whether it meets them. */
function limitsOnMap(run: StoredRun<"sweep">): Required<Pick<Panel, "contours" | "lines">> {
  const { info } = run;
  const grids = info.limits.map((limit) => inRows(run, (point) => limited(point, limit).value));
  const contours = info.limits.map((own, k) => {
    const levelled = extent([own.limit, ...grids[k]])[0] > 0 ? Math.log : Number;
    return {
      values: grids[k].map((value) => levelled(value)),
      levels: [levelled(own.limit)],
      labels: [showLimit(info, own)],
      colour: ORANGE,
      width: 5,
    };
  });
  const solved = inRows(run, () => 0).flatMap((value, node) => (Number.isNaN(value) ? [] : [node]));
  const breaking = solved.filter((node) => info.limits.some((own, k) => limitExcess(own, grids[k][node]) > 0));
  const dots = (nodes: number[], colour: string, width: number): NonNullable<Panel["lines"]>[number] => ({
    ends: nodes.flatMap((node) => [node, node]),
    colour,
    width,
  });
  return { contours, lines: [dots(solved, "#ffffff", 13), dots(breaking, ORANGE, 9)] };
}

export function sweepDetails(run: StoredRun<"sweep">): Section[] {
  const { info, result } = run;
  const [x, y] = sweptVariables(run).map((variable, k) => ({
    ...axisFor(variableLabelOf(info, variable.name), variable.dimension, result.axes[k].values),
    log: variable.log,
  }));
  const xs = x.all(result.axes[0].values);
  const blocks = ownQuantities(info).flatMap((name, q): Block[] => {
    const values = result.points.map(({ quantities }) => quantities?.[name] ?? Number.NaN);
    if (!values.some(Number.isFinite)) return [];
    const axis = axisFor(labelOf(info, name), dimensionOf(info, name), values, true);
    const limits = axis.all(info.limits.filter((limit) => limit.name === name).map(({ limit }) => limit));
    const common = { name: `sweep-${q + 1}`, title: labelOf(info, name), x };
    if (!y) {
      const lines = limits.map((limit) => guideLine("limit", extent(xs), [limit, limit]));
      return [
        {
          kind: "chart",
          ...common,
          y: axis,
          series: [{ label: labelOf(info, name), x: xs, y: axis.all(values), style: "both" }, ...lines],
        },
      ];
    }
    const ys = y.all(result.axes[1].values);
    const grid = axis.all(inRows(run, ({ quantities }) => quantities[name]));
    const range = extent(grid);
    const levels = ticksBetween(...range, 8, axis.log).filter((level) => level > range[0] && level < range[1]);
    const levelled = (numbers: number[]): number[] => (axis.log ? numbers.map(Math.log) : numbers);
    const contour = {
      values: levelled(grid),
      levels: levelled(levels),
      labels: levels.map(tickLabel),
      colour: "#ffffff",
      width: 1.2,
    };
    const { contours, lines } = limitsOnMap(run);
    const caption = `Dots are solved, and all between them is interpolated.${contours.length > 0 ? " Orange lines are limits, and orange dots break one." : ""}`;
    return [
      {
        kind: "picture",
        ...common,
        caption,
        y,
        panels: [{ ...gridPanel(x, xs, y, ys, grid), contours: [...contours, contour], lines }],
        columns: 1,
        trueShape: false,
        scale: { label: axis.label, log: axis.log, range },
      },
    ];
  });
  return [{ title: "The sweep", blocks }];
}
