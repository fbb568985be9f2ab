/** The ways to a study: a file, one that was changed here before, or an example. */

import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { unpackProject } from "../../page-file.js";
import { storedDrafts } from "../drafts.js";
import { receiveFiles } from "../dropped-files.js";
import { type Example, embedded } from "../embedded.js";
import type { Props } from "./props.js";

export function FilePicker({ bench, children }: Props & { children: string }): JSX.Element {
  const pick = (input: HTMLInputElement): void => {
    const files = [...(input.files ?? [])];
    input.value = "";
    if (files.length === 0) return;
    bench.ask();
    void bench.attempt(() => receiveFiles(bench, files));
  };
  return (
    <label class="picker">
      <input type="file" multiple onChange={({ currentTarget }) => pick(currentTarget)} />
      {children}
    </label>
  );
}

export function StudyChooser({ bench }: Props): JSX.Element {
  const examples = useMemo(() => embedded<Example[]>("examples"), []);
  const drafts = useMemo(storedDrafts, []);
  return (
    <>
      <FilePicker bench={bench}>
        Choose files, or drop them anywhere: a study, a DXF or FEMM file, a Gmsh mesh, or a report
      </FilePicker>
      {drafts.length > 0 && <h3>Changed in this browser</h3>}
      <div class="cards">
        {drafts.map((draft) => (
          <button type="button" key={draft.id} onClick={() => bench.openDraft(draft)}>
            <b>{draft.name}</b>
            <span>{new Date(draft.time).toLocaleString()}</span>
          </button>
        ))}
      </div>
      <h3>Examples</h3>
      <div class="cards">
        {examples.map((example) => (
          <button type="button" key={example.text} onClick={() => bench.open(unpackProject(example))}>
            <b>{example.title}</b>
            <span>{example.about}</span>
          </button>
        ))}
      </div>
    </>
  );
}
