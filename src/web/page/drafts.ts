/**
 * Changed studies, kept in the browser so that closing the tab loses nothing. A text goes to localStorage, which writes
 * at once. Files may be large, and go to IndexedDB.
 */

import type { Project, StudyFiles } from "../project.js";

const PREFIX = "fieldgrade-draft-";
const MOST_DRAFTS = 20;

export interface Draft {
  id: string;
  /** Tells which page it was changed in. */
  origin: string;
  name: string;
  text: string;
  time: number;
}

const finished = <T>(request: IDBRequest<T>): Promise<T> =>
  new Promise((resolve, reject) =>
    Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }),
  );

async function withFiles<T>(use: (store: IDBObjectStore) => IDBRequest<T>): Promise<T> {
  const opening = indexedDB.open("fieldgrade", 1);
  opening.onupgradeneeded = (): unknown => opening.result.createObjectStore("files");
  const database = await finished(opening);
  return finished(use(database.transaction("files", "readwrite").objectStore("files"))).finally(() => database.close());
}

/** The newest first. */
export function storedDrafts(): Draft[] {
  try {
    const ids = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return ids.map((id): Draft => ({ ...JSON.parse(localStorage[id]), id })).sort((a, b) => b.time - a.time);
  } catch {
    return [];
  }
}

export async function projectOfDraft({ id, name, text }: Draft): Promise<Project> {
  const files = await withFiles<StudyFiles | undefined>((store) => store.get(id)).catch(() => undefined);
  return { name, text, files: files ?? new Map() };
}

async function discard({ id }: Draft): Promise<void> {
  localStorage.removeItem(id);
  await withFiles((store) => store.delete(id));
}

/** The draft of one study in one tab. Each tab has its own, so that two do not overwrite each other. */
export class DraftKeeper {
  state: "stored" | "storing" | "refused" = "stored";
  private readonly id = PREFIX + crypto.getRandomValues(new Uint32Array(2)).join("-");
  private storedFiles: StudyFiles | undefined;

  /** `parent` is the draft that the study was opened from, which this one replaces. */
  constructor(
    private readonly origin: string,
    private parent?: Draft,
  ) {}

  keep(project: Project): void {
    this.state = "storing";
    this.store(project).catch(() => {
      if (this.state === "storing") this.state = "refused";
    });
  }

  private async store({ name, text, files }: Project): Promise<void> {
    const { id, origin, parent } = this;
    const hasFiles = files === this.storedFiles && id in localStorage;
    localStorage.setItem(id, JSON.stringify({ origin, name, text, time: Date.now() }));
    if (!hasFiles && files.size > 0) await withFiles((store) => store.put(files, id));
    [this.state, this.storedFiles, this.parent] = ["stored", files, undefined];
    const isReplaced = (draft: Draft): boolean => draft.id === parent?.id && draft.time === parent.time;
    if (!hasFiles)
      for (const [k, draft] of storedDrafts().entries())
        if (k >= MOST_DRAFTS || isReplaced(draft)) await discard(draft);
  }
}
