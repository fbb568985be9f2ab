/** The device: its field as the painter has made it, under the drawing. It pans, zooms and tells values. */

import { useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Point } from "../../../base/settings.js";
import type { PlanPart } from "../../worker/plan.js";
import { partKey } from "../viewing.js";
import type { Workbench } from "../workbench.js";
import { Overlay } from "./overlay.js";
import type { Props } from "./props.js";
import { PointerValue, Rulers, StageCaption } from "./stage-notes.js";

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
    const index = parts.findIndex((own) => partKey(own) === pointedKey.value);
    const part = parts.at((index < 0 ? Math.min(0, by) : index + by) % parts.length);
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
        <PointerValue bench={bench} />
      </div>
      <StageCaption bench={bench} />
      <Rulers bench={bench} />
    </div>
  );
}
