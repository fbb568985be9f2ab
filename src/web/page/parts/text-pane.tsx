/** The editor, with the study's problems under it. */

import { useSignal, useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { clamp } from "../../../base/vectors.js";
import { commandLine } from "../outputs.js";
import type { Props } from "./props.js";

const [NARROWEST, KEY_STEP] = [220, 40];

function Problems({ bench: { study } }: Props): JSX.Element {
  const { problems = [], contents } = study.reading.value ?? {};
  const needsGmsh = contents?.files.some(({ key }) => key.at(-1) === "geo");
  return (
    <ul class="problems" aria-label="Problems" aria-live="polite">
      {problems.map(({ severity, line, message }) => (
        <li class={severity} key={`${line} ${message}`}>
          <button type="button" disabled={line === undefined} onClick={() => study.editor.goToLine(line ?? 1)}>
            <b>
              {severity === "error" ? "Error" : "Warning"}
              {line ? `, line ${line}` : ""}
            </b>{" "}
            <span class={message.includes("\n") ? "quoting" : ""}>{message}</span>
          </button>
        </li>
      ))}
      {needsGmsh && (
        <li>
          <pre>{commandLine(["solve", study.name.value])}</pre>
        </li>
      )}
    </ul>
  );
}

export function TextPane({ bench }: Props): JSX.Element {
  const { study, viewing } = bench;
  const [pane, holder] = [useRef<HTMLElement>(null), useRef<HTMLDivElement>(null)];
  const width = useSignal<number | undefined>(undefined);
  useLayoutEffect(() => holder.current?.append(study.editor.view.dom), []);
  useSignalEffect(() => {
    const isOnStage = viewing.pointedKey.value !== undefined;
    const spans = (isOnStage && study.isRead.value && viewing.pointed.value?.spans) || [];
    // Not at once, since the editor may be in the middle of a change, and a pointer that only passes should not scroll it.
    const timer = setTimeout(() => study.editor.point(spans, true), 60);
    return () => clearTimeout(timer);
  });
  const resize = (by: number): void => {
    width.value = clamp((pane.current?.offsetWidth ?? 0) + by, NARROWEST, 0.6 * innerWidth);
  };
  return (
    <section class="text" aria-label="Text" ref={pane} style={{ width: width.value && `${width.value}px` }}>
      <div class="bar">
        <span class="name">{study.name}</span>
        <button type="button" class="plain" title="Ctrl+Z" onClick={study.editor.undo}>
          Undo
        </button>
        <button type="button" class="plain" title="Ctrl+Y" onClick={study.editor.redo}>
          Redo
        </button>
      </div>
      <div class="editor" ref={holder} />
      <Problems bench={bench} />
      <p class="hint">
        {study.meaning.value || "Ctrl+Space lists what can be typed here. Point at a key for its meaning."}
      </p>
      <button
        type="button"
        class="divider"
        aria-label="Width of the text: drag, or use the arrow keys"
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={(event) => event.buttons === 1 && resize(event.clientX - (pane.current?.offsetWidth ?? 0))}
        onKeyDown={({ key }) => key.startsWith("Arrow") && resize(key === "ArrowLeft" ? -KEY_STEP : KEY_STEP)}
      />
    </section>
  );
}
