import { historyField, isolateHistory } from "@codemirror/commands";
import { setDiagnostics } from "@codemirror/lint";
import { type ChangeDesc, EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { Diagnostic, SourceLocation } from "@sppa/core";
import { keep, recall, type Stores } from "../storage.js";
import { basicsFor, goTo, offsetOf } from "./basics.js";
import { markedLines, markLines } from "./marked-lines.js";

/** Goes to a place in the text as it once was, following the edits since. */
export type Reveal = (place: SourceLocation) => void;

const KEPT_FIELDS = { history: historyField };

export class Editor {
  readonly view: EditorView;
  /** The edits since the last `bookmark`. */
  private edits: ChangeDesc | undefined;

  /** Starts with the text and the undo history of the last visit, or else with `firstText`. */
  constructor(parent: HTMLElement, firstText: string, onEdit: (isWholeText: boolean) => void) {
    const extensions = [
      basicsFor("Model", true),
      markedLines,
      EditorView.updateListener.of(({ docChanged, changes, startState }) => {
        if (!docChanged) return;
        this.edits = this.edits?.composeDesc(changes.desc);
        let removed = 0;
        changes.iterChangedRanges((from, to) => {
          removed += to - from;
        });
        onEdit(removed === startState.doc.length);
      }),
    ];
    const kept = recall("editor", (json) => EditorState.fromJSON(json, { extensions }, KEPT_FIELDS));
    this.view = new EditorView({ parent, state: kept ?? EditorState.create({ doc: firstText, extensions }) });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** False if the browser will not keep even the text. */
  save(stores?: Stores): boolean {
    const { state } = this.view;
    return keep("editor", state.toJSON(KEPT_FIELDS), stores) || keep("editor", state.toJSON(), stores);
  }

  /** Replaces the text in one step, which undo takes back. */
  load(text: string): void {
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert: text },
      selection: { anchor: 0 },
      annotations: isolateHistory.of("full"),
      scrollIntoView: true,
    });
    this.showDiagnostics([], "error");
  }

  focus(): void {
    this.view.focus();
  }

  showDiagnostics(found: readonly Diagnostic[], severity: "error" | "warning"): void {
    const { state } = this.view;
    const placed = found.filter(({ file, line }) => file === undefined && line !== undefined);
    const marks = placed.map(({ message, mark, ...place }) => {
      const from = offsetOf(state.doc, place);
      return { from, to: Math.min(from + (mark?.length ?? Infinity), state.doc.lineAt(from).to), severity, message };
    });
    this.view.dispatch(setDiagnostics(state, marks));
  }

  markLines(lines: readonly number[]): void {
    this.view.dispatch({ effects: markLines.of(lines) });
  }

  /** Goes to a place in the text as it is now. */
  reveal(place: SourceLocation): void {
    goTo(this.view, offsetOf(this.view.state.doc, place));
  }

  /** Good until the next bookmark. */
  bookmark(): Reveal {
    const { state } = this.view;
    this.edits = state.changes().desc;
    return (place) => goTo(this.view, this.edits?.mapPos(offsetOf(state.doc, place), 1) ?? 0);
  }
}
