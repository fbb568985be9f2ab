/** The drawing as SVG: visible by itself, and invisible over a field except where it is pointed at or has faults. */

import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import type { Point } from "../../../base/settings.js";
import { labelOf } from "../../../report/content/wording.js";
import { shortened, tintOf } from "../../../report/document.js";
import type { PlanPart } from "../../worker/plan.js";
import { partKey } from "../viewing.js";
import type { Props } from "./props.js";

interface Label {
  point: Point;
  label: string;
  kind: string;
}

/** In pixels. */
const [LETTER, LINE] = [6.6, 15];

/** The labels in view, each beside its point on a side that is free. One that finds no room has no text. */
function arranged(labels: Label[], [width, height]: Point): (Label & { at?: Point })[] {
  const taken: number[][] = [];
  return labels
    .filter(({ point: [x, y] }) => x >= 0 && x <= width && y >= 0 && y <= height)
    .map((own) => {
      const [[x, y], length] = [own.point, LETTER * own.label.length];
      const isFree = ([left, top]: Point): boolean =>
        left > 0 &&
        left + length < width &&
        top > 0 &&
        top + LINE < height &&
        taken.every(([a, b, reach]) => left > a + reach || a > left + length || Math.abs(top - b) >= LINE);
      const beside = [-LINE - 3, 4].flatMap((dy) => [8, -8 - length].map((dx): Point => [x + dx, y + dy]));
      const at = (own.kind === "face" ? [[x - length / 2, y - LINE / 2] as Point, ...beside] : beside).find(isFree);
      if (at) taken.push([...at, length]);
      return { ...own, at };
    });
}

function Labels({ bench: { study, viewing } }: Props): JSX.Element {
  const { camera, showing, pointed, loadCase, instant } = viewing;
  const { parts = [], marks = [] } = study.plan.value ?? {};
  const isDrawing = showing.value === "drawing";
  const info = study.sound.value?.info;
  const { peaks = [], instants = [] } = (showing.value === "field" && loadCase.value) || {};
  const ofPart = ({ point, name, kind }: PlanPart): Label => ({ point, label: name || "no region", kind });
  const labels = [
    ...marks.filter(({ kind }) => kind === "fault"),
    ...(pointed.value ? [ofPart(pointed.value)] : []),
    ...peaks
      .filter(({ time }) => time === instants[instant.value]?.time)
      .map(({ name, point }) => ({
        point: point.map((at) => 1e3 * at) as Point,
        label: info ? labelOf(info, name) : name,
        kind: "peak",
      })),
    ...(isDrawing ? parts.filter((part) => part !== pointed.value).map(ofPart) : []),
    ...marks.filter(({ kind }) => isDrawing && kind !== "fault"),
  ].map((own) => ({ ...own, label: shortened(own.label, 32), point: camera.toStage(own.point) }));
  return (
    <g class="labels">
      {arranged(labels, camera.size.value).map(({ point: [x, y], label, kind, at }, k) => (
        <g class={kind} key={k}>
          {(at || (kind !== "face" && kind !== "curve")) && (
            <circle cx={x} cy={y} r={{ fault: 8, peak: 6, note: 3.5, dimension: 3.5, curve: 2 }[kind] ?? 0} />
          )}
          {at && (
            <text x={at[0]} y={at[1] + LINE - 4}>
              {label}
            </text>
          )}
        </g>
      ))}
    </g>
  );
}

export function Overlay({ bench }: Props): JSX.Element {
  const { study, viewing, search } = bench;
  const { camera, showing, pointed } = viewing;
  // Panning changes the transform alone, so the parts are not made anew for it.
  const parts = useComputed(() =>
    (study.plan.value?.parts ?? []).map((part, k) => (
      <g key={partKey(part)} class={`${part.kind} ${part.role ?? ""} ${part.name ? "" : "unnamed"}`}>
        <path
          d={part.path}
          data-part={partKey(part)}
          style={part.kind === "face" && part.name ? { fill: tintOf(k) } : {}}
        />
        {part.kind === "curve" && <path class="reach" d={part.path} data-part={partKey(part)} />}
      </g>
    )),
  );
  const [[x, y], { scale }] = [camera.toStage([0, 0]), camera.pose.value];
  const matrix = camera.turned.value ? [0, -scale, scale, 0, x, y] : [scale, 0, 0, -scale, x, y];
  // Over a field that is not the text's, the lines show where the text has its curves.
  const mode =
    showing.value === "drawing" ? "drawn" : search.passing.value || study.isFaulty.value ? "traced" : "hidden";
  return (
    <svg class={mode} aria-hidden="true">
      <pattern
        id="hatch"
        width="7"
        height="7"
        patternUnits="userSpaceOnUse"
        patternTransform={`scale(${1 / scale}) rotate(45)`}
      >
        <rect width="1" height="7" fill="#b9c2cb" />
      </pattern>
      <g transform={`matrix(${matrix})`}>
        {parts.value}
        {pointed.value && <path class={`pointed ${pointed.value.kind}`} d={pointed.value.path} />}
      </g>
      <Labels bench={bench} />
    </svg>
  );
}
