/** The study's text in CodeMirror. Every change of the study passes through it, so its history undoes all of them. */

import { autocompletion, type CompletionSource, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory, redo, undo } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { type ChangeSpec, EditorState, type Extension, StateEffect, StateField, Transaction } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightSpecialChars,
  hoverTooltip,
  keymap,
  lineNumbers,
  type Tooltip,
  tooltips,
} from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { clamp } from "../../base/vectors.js";
import type { Completions, Meaning } from "../worker/completion.js";
import type { TextSpan } from "../worker/mentions.js";
import type { TextProblem } from "../worker/reading.js";

export interface EditorHooks {
  /** `isTyped` unless the page has made the change. */
  onChange(text: string, isTyped: boolean): void;
  onCursor(offset: number): void;
  onPointer(offset: number | undefined): void;
  complete(text: string, offset: number): Promise<Completions | undefined>;
  explain(text: string, offset: number): Promise<Meaning | undefined>;
}

const COLOURS = HighlightStyle.define([
  { tag: tags.definition(tags.propertyName), color: "#0b5394" },
  { tag: tags.comment, color: "#667079", fontStyle: "italic" },
  { tag: tags.string, color: "#8a4b08" },
  { tag: [tags.squareBracket, tags.brace, tags.separator], color: "#6d7780" },
]);

const pointAt = StateEffect.define<TextSpan[]>();
const POINTED = Decoration.mark({ class: "pointed" });

const pointedSpans = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { effects, changes, newDoc }) => {
    const spans = effects.find((effect) => effect.is(pointAt))?.value as TextSpan[] | undefined;
    const ranges = spans
      ?.filter(([from, to]) => from < to && to <= newDoc.length)
      .map((span) => POINTED.range(...span));
    return ranges ? Decoration.set(ranges, true) : marks.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** The part in which two texts differ. */
function changeBetween(old: string, next: string, offset: number): ChangeSpec {
  let [head, tail] = [0, 0];
  const shared = Math.min(old.length, next.length);
  while (head < shared && old[head] === next[head]) head++;
  while (tail < shared - head && old.at(-1 - tail) === next.at(-1 - tail)) tail++;
  return { from: offset + head, to: offset + old.length - tail, insert: next.slice(head, next.length - tail) };
}

export class Editor {
  readonly view: EditorView;
  private readonly extensions: Extension[];
  private isRewriting = false;
  private rewrittenAt = 0;

  constructor(hooks: EditorHooks) {
    const complete: CompletionSource = async ({ state, pos, explicit }) =>
      explicit || /\p{L}[\w.]*$/u.test(state.sliceDoc(Math.max(0, pos - 80), pos))
        ? ((await hooks.complete(state.doc.toString(), pos)) ?? null)
        : null;
    const explain = async ({ state }: EditorView, offset: number): Promise<Tooltip | null> => {
      const meaning = await hooks.explain(state.doc.toString(), offset);
      const dom = Object.assign(document.createElement("div"), { className: "meaning", textContent: meaning?.text });
      return meaning ? { pos: meaning.span[0], end: meaning.span[1], above: true, create: () => ({ dom }) } : null;
    };
    this.extensions = [
      lineNumbers(),
      highlightSpecialChars(),
      // The steps of one drag of a slider are undone together.
      history({ joinToEvent: (_, isAdjacent) => isAdjacent || this.isRewriting }),
      yaml(),
      syntaxHighlighting(COLOURS),
      bracketMatching(),
      closeBrackets(),
      autocompletion({ override: [complete], icons: false }),
      hoverTooltip(explain, { hideOnChange: true }),
      tooltips({ parent: document.body }),
      pointedSpans,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Study" }),
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...searchKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
        if (docChanged) hooks.onChange(state.doc.toString(), !this.isRewriting);
        if (selectionSet || (docChanged && !this.isRewriting)) hooks.onCursor(state.selection.main.head);
      }),
      EditorView.domEventHandlers({
        mousemove: ({ clientX: x, clientY: y }, view) => hooks.onPointer(view.posAtCoords({ x, y }) ?? undefined),
        mouseleave: () => hooks.onPointer(undefined),
        // A dropped file is opened by the page, not pasted in.
        drop: ({ dataTransfer }) => (dataTransfer?.files.length ?? 0) > 0,
      }),
    ];
    this.view = new EditorView({ extensions: this.extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Another study, with a history of its own. */
  open(text: string): void {
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions }));
  }

  /** Changes as little as it can, so that the cursor stays. `goesOn` joins it to a change just before. */
  rewrite(next: string, goesOn: boolean = false): void {
    const { doc } = this.view.state;
    const lines = next.split("\n");
    const changes =
      lines.length === doc.lines
        ? lines.map((line, i) => changeBetween(doc.line(i + 1).text, line, doc.line(i + 1).from))
        : changeBetween(this.text, next, 0);
    this.isRewriting = true;
    // The history joins changes by their times, and a slider may be held still for long.
    if (!goesOn) this.rewrittenAt = Date.now();
    const annotations = [Transaction.time.of(this.rewrittenAt), ...(goesOn ? [] : [isolateHistory.of("before")])];
    this.view.dispatch({ changes, annotations });
    this.isRewriting = false;
  }

  readonly undo = (): boolean => undo(this.view);
  readonly redo = (): boolean => redo(this.view);

  showProblems(problems: TextProblem[]): void {
    const { state } = this.view;
    const diagnostics = problems.flatMap(({ severity, line, message }): Diagnostic[] => {
      if (line === undefined) return [];
      const { from, to, text } = state.doc.line(clamp(line, 1, state.doc.lines));
      return [{ from: Math.min(to, from + text.search(/\S|$/)), to, severity, message }];
    });
    this.view.dispatch(setDiagnostics(state, diagnostics));
  }

  /** Marks some spans and, if it `reveals`, scrolls to the first. */
  point(spans: TextSpan[], reveals: boolean): void {
    const [first] = spans.filter(([from]) => reveals && from <= this.view.state.doc.length);
    const scrolling = first ? [EditorView.scrollIntoView(first[0], { yMargin: 40 })] : [];
    this.view.dispatch({ effects: [pointAt.of(spans), ...scrolling] });
  }

  goToLine(number: number): void {
    const { doc } = this.view.state;
    const { from, text } = doc.line(clamp(number, 1, doc.lines));
    this.goTo(from + text.search(/\S|$/));
  }

  goTo(offset: number): void {
    this.view.dispatch({ selection: { anchor: Math.min(offset, this.view.state.doc.length) }, scrollIntoView: true });
    this.view.focus();
  }
}
