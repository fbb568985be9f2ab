/** All that the page can ask of a worker. A method that takes long is handed a `tell` for news, after its inputs. */

import type { Point } from "../../base/settings.js";
import type { Layout } from "../../design/session/discrete-study.js";
import type { Note } from "../../design/session/notes.js";
import { Session } from "../../design/session/session.js";
import { hostWith } from "../../design/study/host.js";
import { studyFromText } from "../../design/study/load.js";
import type { Study } from "../../design/study/study.js";
import type { Numbers } from "../../formats/run/results.js";
import type { AnyRun } from "../../formats/run/stored-run.js";
import type { StudyFiles } from "../project.js";
import { type Completions, completionsAt, type Meaning, meaningAt, type PartNames } from "./completion.js";
import { type Edited, editedStudy, type StudyEdit } from "./edits.js";
import type { Film } from "./film.js";
import { type Foreign, importedText } from "./importing.js";
import { type Painting, type PaintRequest, Projector, type Sighting } from "./projector.js";
import { readingOfText, type TextReading } from "./reading.js";
import { type Optimized, optimizedInMemory, reportOfRun, type SearchNews, solvedInMemory } from "./runs.js";
import { checkedSolve, quickSolve, type Slopes, type Solving, slopesOf } from "./solving.js";
import { type TableView, tableViewOf } from "./table-view.js";

/** A study, by the name of its file and its text. */
export interface Written {
  name: string;
  text: string;
}

export class Service {
  private files: StudyFiles = new Map();
  /** Of the quick solves. */
  private session: { session: Session; layout?: Layout } | undefined;
  private projector: Projector | undefined;
  private stopper = new AbortController();
  private optimization: AnyRun | undefined;

  hold(files: StudyFiles): void {
    this.files = files;
  }

  read(written: Written): TextReading {
    return readingOfText(written.name, written.text, () => this.load(written));
  }

  edit({ name, text }: Written, edit: StudyEdit): Edited {
    return editedStudy(name, text, edit);
  }

  complete(text: string, offset: number, names: PartNames): Completions | undefined {
    return completionsAt(text, offset, names);
  }

  explain(text: string, offset: number): Meaning | undefined {
    return meaningAt(text, offset);
  }

  importFile(foreign: Foreign): Edited {
    return importedText(foreign);
  }

  viewTable(name: string, bytes: Uint8Array): TableView {
    return tableViewOf(name, bytes);
  }

  /** Opens the study whose designs `preview` solves. */
  prepare(written: Written, layout: Layout | undefined): void {
    this.session = { session: new Session(this.load(written)), layout };
  }

  preview(design: Numbers): Solving {
    const { session, layout } = this.session as NonNullable<Service["session"]>;
    return quickSolve(session, design, layout);
  }

  check(written: Written, tell: Note): Promise<Solving & { layout: Layout }> {
    return checkedSolve(this.load(written), tell);
  }

  differentiate(written: Written, layout: Layout): Slopes {
    return slopesOf(this.load(written), layout);
  }

  project(film: Film): void {
    this.projector = new Projector(film);
  }

  paint(request: PaintRequest): Painting | undefined {
    return this.projector?.paint(request);
  }

  probe(point: Point): Sighting | undefined {
    return this.projector?.sight(point);
  }

  async optimize(written: Written, tell: (progress: SearchNews) => void): Promise<Optimized> {
    this.stopper = new AbortController();
    const { run, ...optimized } = await optimizedInMemory(this.load(written), tell, this.stopper.signal);
    this.optimization = run;
    return optimized;
  }

  stop(): void {
    this.stopper.abort();
  }

  /** That of a study's own design or, without one, of the last optimization. `viewer` is the report's script. */
  async report(written: Written | undefined, viewer: string): Promise<string> {
    return reportOfRun(written ? await solvedInMemory(this.load(written)) : (this.optimization as AnyRun), viewer);
  }

  private load({ name, text }: Written): Study {
    return studyFromText(name, text, [], hostWith(this.files));
  }
}
