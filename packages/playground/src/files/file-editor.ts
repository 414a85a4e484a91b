import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { SourceLocation } from "@sppa/core";
import { html } from "../dom.js";
import { basicsFor, goTo, offsetOf } from "../editor/basics.js";
import type { SideFile } from "../protocol.js";
import { isTable } from "./side-file.js";

const ABOUT_LOST = "This file was too large for the browser to keep. Add it again.";
const ABOUT_WORKBOOKS = "A workbook cannot be edited here. Change it in a spreadsheet, and add it again.";

/** Shows one file beside the model at a time. Each keeps its own undo history while the page is open. */
export class FileEditor {
  private readonly view = new EditorView();
  private readonly states = new WeakMap<SideFile, EditorState>();

  constructor(
    private readonly panel: HTMLElement,
    /** Gives the file that now holds `content`. */
    private readonly onEdit: (content: string) => SideFile,
  ) {}

  show(file: SideFile): void {
    if (file.isWorkbook || file.isLost) {
      this.panel.replaceChildren(html("p", { class: "note" }, file.isLost ? ABOUT_LOST : ABOUT_WORKBOOKS));
      return;
    }
    const listener = EditorView.updateListener.of(({ docChanged, state }) => {
      if (docChanged) this.states.set(this.onEdit(state.doc.toString()), state);
    });
    const extensions = [basicsFor("Text of the file", !isTable(file)), listener];
    this.view.setState(this.states.get(file) ?? EditorState.create({ doc: file.content, extensions }));
    this.panel.replaceChildren(this.view.dom);
  }

  reveal(place: SourceLocation): void {
    if (this.view.dom.isConnected) goTo(this.view, offsetOf(this.view.state.doc, place));
  }
}
