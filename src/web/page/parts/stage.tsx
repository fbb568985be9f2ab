/** The device: its field as the painter has made it, under the drawing. It pans, zooms and tells values. */

import { useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Point } from "../../../base/settings.js";
import { formatNumber } from "../../../base/units.js";
import { axesOf } from "../../../report/content/sheet.js";
import { tickLabel, ticksBetween } from "../../../report/render/ticks.js";
import type { PlanPart } from "../../worker/plan.js";
import { partKey } from "../viewing.js";
import type { Workbench } from "../workbench.js";
import { Overlay } from "./overlay.js";
import type { Props } from "./props.js";

/** In pixels. A shorter drag is a click. */
const [LEAST_DRAG, KEY_STEP] = [4, 40];
/** The names that an import makes up. */
const MADE_UP = /^(c|region|.*_)\d+$/;
const KEYS =
  "The device. Arrow keys pan, plus and minus zoom, 0 fits. N and P point at the next and previous part, Enter goes to its line, and F2 names it.";

function useCanvas({ viewing }: Workbench): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { painting, camera, showing } = viewing;
  useSignalEffect(() => {
    const [own, latest] = [canvas.current, painting.value];
    if (!own || !latest) return;
    const { width, height } = latest.request;
    if (own.width !== width || own.height !== height) Object.assign(own, { width, height });
    own.getContext("2d")?.drawImage(latest.bitmap, 0, 0);
  });
  // Until the next painting comes, the last one is moved to where it now belongs.
  const request = painting.value?.request;
  const isShown = request && showing.value !== "drawing" && request.turned === camera.turned.value;
  const [[left, right], [bottom, top]] = request?.view ?? camera.view.value;
  const [[x, y], { scale }] = [camera.toStage(camera.placed([left, top])), camera.pose.value];
  const style = {
    left: `${x}px`,
    top: `${y}px`,
    width: `${scale * (right - left)}px`,
    height: `${scale * (top - bottom)}px`,
  };
  return <canvas ref={canvas} hidden={!isShown} style={style} />;
}

function Rulers({
  bench: {
    viewing: { camera },
    study,
  },
}: Props): JSX.Element | null {
  const plan = study.plan.value;
  if (!plan) return null;
  const { x, y } = axesOf(plan.radial, camera.turned.value);
  const ruler = (axis: number, label: string): JSX.Element => {
    const [[low, high], length] = [camera.view.value[axis], camera.size.value[axis]];
    const ticks = ticksBetween(low, high, Math.max(2, Math.round(length / (axis ? 70 : 110))));
    const placeOf = (tick: number): number => ((tick - low) / (high - low)) * length;
    return (
      <div class={axis ? "ruler upright" : "ruler level"} aria-hidden="true">
        {ticks
          .filter((tick) => placeOf(tick) > 8 && placeOf(tick) < length - (axis ? 30 : 64))
          .map((tick) => (
            <span key={tick} style={{ [axis ? "bottom" : "left"]: `${placeOf(tick)}px` }}>
              {tickLabel(tick)}
            </span>
          ))}
        <b>{label}</b>
      </div>
    );
  };
  return (
    <>
      {ruler(0, x.label)}
      {ruler(1, y.label)}
    </>
  );
}

function Probe({ bench: { viewing, study, outcomes } }: Props): JSX.Element | null {
  const { probe, sighting, camera, painting, showing, pointed, pointedKey } = viewing;
  const [place, plan] = [probe.value, study.plan.value];
  if (!place || !plan) return null;
  const { x, y } = axesOf(plan.radial, false);
  const decimals = Math.max(0, Math.ceil(Math.log10(camera.pose.value.scale)));
  const [u, v] = camera.placed(camera.fromStage(place)).map((at) => at.toFixed(decimals));
  const { value, region } = (showing.value !== "drawing" && sighting.value) || {};
  const unit = /\((.*)\)/.exec(painting.value?.scale?.label ?? "")?.[1];
  const part = pointedKey.value ? pointed.value : undefined;
  const [width, height] = camera.size.value;
  const flips = place.map((at, axis) => (at > (axis ? height - 80 : width - 190) ? "calc(-100% - 14px)" : "14px"));
  const standing = outcomes.standing.value;
  return (
    <div
      class="probe"
      role="tooltip"
      style={{ left: `${place[0]}px`, top: `${place[1]}px`, transform: `translate(${flips})` }}
    >
      {value !== undefined && Number.isFinite(value) && (
        <b>
          ≈ {formatNumber(value, 3)} {unit}
          {standing === "checked" ? "" : standing === "provisional" ? ", provisional" : ", out of date"}
        </b>
      )}
      <span>{part?.kind === "curve" || !region ? part && (part.name || "no region") : region}</span>
      <span>
        {x.label[0]} = {u} mm, {y.label[0]} = {v} mm
      </span>
    </div>
  );
}

/** Says when the picture is not that of the study as it stands. */
function Caption({ bench: { study, outcomes, viewing } }: Props): JSX.Element | null {
  const [standing, failure] = [outcomes.standing.value, outcomes.failure.value];
  const isDrawing = viewing.showing.value === "drawing";
  if (failure?.isChecked)
    return (
      <p class="caption bad" role="alert">
        <b>No solution.</b> {failure.message}
      </p>
    );
  if (!study.plan.value)
    return (
      <p class="vacant">
        {study.isFaulty.value
          ? "Nothing can be drawn yet. The faults are listed under the text."
          : "Reading the study…"}
      </p>
    );
  if (study.isFaulty.value && (!isDrawing || !study.reading.value?.plan))
    return <p class="caption bad">The text has faults. This is its last {isDrawing ? "drawing" : "solution"}.</p>;
  if (failure) return <p class="caption">The quick solve has no solution. {failure.message}</p>;
  if (isDrawing || standing === "checked") return null;
  return <p class="caption">{standing === "provisional" ? "provisional" : "out of date"}</p>;
}

export function DeviceStage({ bench }: Props): JSX.Element {
  const { viewing, study, outcomes } = bench;
  const { camera, probe, pointedKey, pointed } = viewing;
  const area = useRef<HTMLDivElement>(null);
  const drag = useRef<{ from: Point; isMoving?: boolean } | undefined>(undefined);
  const placeOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = (area.current as HTMLElement).getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      camera.size.value = [Math.max(1, contentRect.width), Math.max(1, contentRect.height)];
    });
    observer.observe(area.current as HTMLElement);
    return () => observer.disconnect();
  }, []);

  const name = (part?: PlanPart): void => {
    if (part && study.plan.value?.isDrawn) bench.ask({ kind: "name", part });
  };
  const choose = (part?: PlanPart): void => {
    const isUnnamed = part?.name === "" || (MADE_UP.test(part?.name ?? "") && viewing.showing.value === "drawing");
    if (isUnnamed && study.plan.value?.isDrawn) name(part);
    else if (part?.spans[0]) study.editor.goTo(part.spans[0][0]);
  };
  const step = (by: number): void => {
    const parts = study.plan.value?.parts ?? [];
    const part = parts.at(
      (parts.findIndex((own) => partKey(own) === pointedKey.value) + Math.max(by, pointedKey.value ? by : 0)) %
        parts.length,
    );
    [pointedKey.value, probe.value] = part ? [partKey(part), camera.toStage(part.point)] : [];
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const pan = (dx: number, dy: number) => (): void => {
      camera.pan([dx * KEY_STEP, dy * KEY_STEP]);
      [pointedKey.value, probe.value] = [undefined, camera.size.value.map((length) => length / 2) as Point];
    };
    const actions: Record<string, (() => unknown) | undefined> = {
      ArrowLeft: pan(1, 0),
      ArrowRight: pan(-1, 0),
      ArrowUp: pan(0, 1),
      ArrowDown: pan(0, -1),
      "+": () => camera.zoom(1.6, probe.value),
      "=": () => camera.zoom(1.6, probe.value),
      "-": () => camera.zoom(1 / 1.6, probe.value),
      0: () => study.plan.value && camera.fit(study.plan.value),
      n: () => step(1),
      p: () => step(-1),
      Enter: () => choose(pointed.value),
      F2: () => name(pointed.value),
    };
    const action = !event.ctrlKey && !event.metaKey && !event.altKey && actions[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  };
  const onPointerMove = (event: PointerEvent): void => {
    const [place, held] = [placeOf(event), drag.current];
    const move = held && ([place[0] - held.from[0], place[1] - held.from[1]] as Point);
    if (move && event.buttons === 1 && (held.isMoving || Math.hypot(...move) > LEAST_DRAG)) {
      area.current?.setPointerCapture(event.pointerId);
      [drag.current, probe.value] = [{ from: place, isMoving: true }, undefined];
      camera.pan(move);
    } else [probe.value, pointedKey.value] = [place, (event.target as SVGElement).dataset.part];
  };
  const leave = (): void => {
    [probe.value, pointedKey.value] = [undefined, undefined];
  };

  const isOutdated = outcomes.standing.value === "stale" && !Object.keys(study.wanted.value).length;
  return (
    <div class="stage">
      <div
        ref={area}
        class={isOutdated ? "area outdated" : "area"}
        role="application"
        aria-label={KEYS}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the keys that its label lists.
        tabIndex={0}
        onKeyDown={onKeyDown}
        onWheel={(event) => {
          event.preventDefault();
          camera.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.08 : 0.003)), placeOf(event));
        }}
        onPointerDown={(event) => {
          drag.current = { from: placeOf(event) };
        }}
        onPointerMove={onPointerMove}
        onPointerLeave={leave}
        onBlur={() => area.current?.matches(":hover") || leave()}
        onClick={() => drag.current?.isMoving || choose(pointedKey.value ? pointed.value : undefined)}
        onDblClick={() => name(pointedKey.value ? pointed.value : undefined)}
      >
        {useCanvas(bench)}
        <Overlay bench={bench} />
        <Probe bench={bench} />
      </div>
      <Caption bench={bench} />
      <Rulers bench={bench} />
    </div>
  );
}
