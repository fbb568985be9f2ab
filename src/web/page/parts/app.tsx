/** The page as a whole: the text on the left, the device in the middle, and its numbers on the right. */

import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { VERSION } from "../../../design/commands/run-info.js";
import { receiveFiles } from "../dropped-files.js";
import type { Workbench } from "../workbench.js";
import { Charts } from "./charts.js";
import { Dialogs } from "./dialogs.js";
import { Optimizing } from "./optimizing.js";
import type { Props } from "./props.js";
import { Quantities } from "./quantities.js";
import { DeviceStage } from "./stage.js";
import { StudyChooser } from "./study-chooser.js";
import { TextPane } from "./text-pane.js";
import { TimeBar, ViewBar } from "./toolbars.js";
import { Variables } from "./variables.js";

function Header({ bench }: Props): JSX.Element {
  const { study, search, isReporting } = bench;
  const title = study.sound.value?.info.title ?? study.name.value;
  useEffect(() => {
    document.title = title ? `${title} – fieldgrade` : "fieldgrade workbench";
  }, [title]);
  const reported = search.hasReport.value ? "the optimization" : "this design";
  return (
    <header>
      <span class="brand" title={`fieldgrade ${VERSION}`}>
        fieldgrade
      </span>
      <h1>{title || "Workbench"}</h1>
      {study.name.value && (
        <nav aria-label="Files">
          <button type="button" onClick={() => bench.ask({ kind: "open" })}>
            Open…
          </button>
          <button type="button" onClick={() => bench.ask({ kind: "files" })}>
            Files…
          </button>
          <button type="button" onClick={() => bench.ask({ kind: "commands" })}>
            Command line…
          </button>
          <button type="button" title="The study's text (Ctrl+S)" onClick={() => bench.saveStudy()}>
            Save study
          </button>
          <button
            type="button"
            title="This page with the study and its files in it, to keep or to send"
            onClick={() => bench.savePage()}
          >
            Save page
          </button>
          <button
            type="button"
            title={`The report of ${reported}`}
            disabled={study.isFaulty.value || search.phase.value !== "idle"}
            aria-busy={isReporting.value}
            onClick={() => isReporting.value || bench.saveReport()}
          >
            {isReporting.value ? "Writing the report…" : "Download report"}
          </button>
        </nav>
      )}
    </header>
  );
}

function NoticeBar({ bench: { notice } }: Props): JSX.Element | null {
  if (!notice.value) return null;
  const { lines, isError, action } = notice.value;
  const close = (): void => {
    notice.value = undefined;
  };
  return (
    <div class={isError ? "notice bad" : "notice"} role={isError ? "alert" : "status"}>
      <p>{lines.join(" ")}</p>
      {action && (
        <button type="button" onClick={() => [close(), action.run()]}>
          {action.label}
        </button>
      )}
      <button type="button" onClick={close}>
        Dismiss
      </button>
    </div>
  );
}

/** The keys that work everywhere on the page. The editor and the fields keep their own undo. */
function onKey(bench: Workbench, event: KeyboardEvent): void {
  const { editor, name } = bench.study;
  const isInText = (event.target as Element).matches?.("input[type=text], .cm-content, dialog *");
  const actions: Record<string, (() => unknown) | undefined> = {
    s: () => bench.saveStudy(),
    o: () => bench.ask({ kind: "open" }),
    ...(!isInText && { z: event.shiftKey ? editor.redo : editor.undo, y: editor.redo }),
  };
  const action = name.value && (event.ctrlKey || event.metaKey) && !event.altKey && actions[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

export function App({ bench }: Props): JSX.Element {
  const isDropping = useSignal(false);
  useEffect(() => {
    const hasFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes("Files") ?? false;
    addEventListener("keydown", (event) => onKey(bench, event));
    addEventListener("dragover", (event) => {
      isDropping.value = hasFiles(event);
      if (hasFiles(event)) event.preventDefault();
    });
    addEventListener("dragleave", ({ relatedTarget }) => {
      isDropping.value &&= relatedTarget !== null;
    });
    addEventListener("drop", (event) => {
      const files = [...(event.dataTransfer?.files ?? [])];
      isDropping.value = false;
      if (files.length === 0) return;
      event.preventDefault();
      bench.ask();
      void bench.attempt(() => receiveFiles(bench, files));
    });
  }, []);
  return (
    <>
      <Header bench={bench} />
      <NoticeBar bench={bench} />
      {bench.study.name.value === "" ? (
        <main class="welcome">
          <h2>Design high-voltage insulation, and see the field as you change it</h2>
          <p>Everything is solved in this page. It uses no network, and your files stay on this computer.</p>
          <StudyChooser bench={bench} />
        </main>
      ) : (
        <main class="panes">
          <TextPane bench={bench} />
          <section class="device" aria-label="Device">
            <ViewBar bench={bench} />
            <DeviceStage bench={bench} />
            <TimeBar bench={bench} />
            <Charts bench={bench} />
          </section>
          <section class="numbers" aria-label="Values">
            <Quantities bench={bench} />
            <Variables bench={bench} />
            <Optimizing bench={bench} />
          </section>
        </main>
      )}
      <Dialogs bench={bench} />
      {isDropping.value && <div class="dropping">Drop a study, a DXF or FEMM file, a mesh or a table</div>}
    </>
  );
}
