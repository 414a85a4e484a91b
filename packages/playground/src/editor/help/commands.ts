/** The commands of the language service. Each throws an error for the user where it cannot be done. */
import type { EditorState } from "@codemirror/state";
import { type EditorView, showDialog } from "@codemirror/view";
import { html } from "../../dom.js";
import { goTo } from "../basics.js";
import { ask } from "./service.js";

const NO_NAME = "the cursor is at no set, parameter, variable or the like that this text itself declares";
const MOST_LISTED = 8;
const LONGEST_LINE = 80;

function requireUnchanged(view: EditorView, { doc }: EditorState): void {
  if (view.state.doc !== doc) throw new Error("the text has changed meanwhile; try again");
}

/** A list of places, from which Enter or a click goes to one. */
function choosePlace(view: EditorView, label: string, places: readonly { start: number; text: string }[]): void {
  const content = (_: EditorView, close: () => void): HTMLElement => {
    const size = Math.max(2, Math.min(MOST_LISTED, places.length));
    const options = places.map(({ start, text }, at) => new Option(text, String(start), false, at === 0));
    const list = html("select", { size, class: "places", "aria-label": label }, ...options);
    const go = (): void => {
      close();
      goTo(view, Math.min(Number(list.value), view.state.doc.length));
    };
    list.addEventListener("click", go);
    list.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      event.stopPropagation();
      go();
    });
    return html("form", {}, list);
  };
  showDialog(view, { content, focus: "select" });
}

export const COMMANDS = {
  async definition(view: EditorView): Promise<void> {
    const { state } = view;
    const span = await ask(state, "definition", [state.selection.main.head]);
    if (!span) throw new Error(NO_NAME);
    requireUnchanged(view, state);
    goTo(view, span.start);
  },

  async references(view: EditorView): Promise<void> {
    const { state } = view;
    const spans = await ask(state, "references", [state.selection.main.head]);
    if (!spans?.length) throw new Error(NO_NAME);
    const places = spans.map(({ start }) => {
      const { number, text } = state.doc.lineAt(start);
      return { start, text: `${number}: ${text.trim().slice(0, LONGEST_LINE)}` };
    });
    choosePlace(view, "Uses", places);
  },

  async outline(view: EditorView): Promise<void> {
    const items = await ask(view.state, "outline", []);
    if (!items?.length) throw new Error("this text declares nothing");
    const places = items.map(({ name, kind, selection }) => ({ start: selection.start, text: `${name} (${kind})` }));
    choosePlace(view, "Declarations", places);
  },

  async rename(view: EditorView): Promise<void> {
    const { state } = view;
    const { head } = state.selection.main;
    const span = await ask(state, "definition", [head]);
    if (!span) throw new Error(NO_NAME);
    const input = { name: "name", value: state.sliceDoc(span.start, span.end) };
    const form = await showDialog(view, { label: "New name", input, submitLabel: "Rename", focus: true }).result;
    if (!form) return;
    const edits = (await ask(state, "rename", [head, String(new FormData(form).get("name")).trim()])) ?? [];
    requireUnchanged(view, state);
    view.dispatch({ changes: edits.map(({ start, end, text }) => ({ from: start, to: end, insert: text })) });
    view.focus();
  },

  async format(view: EditorView): Promise<void> {
    const { state } = view;
    const text = await ask(state, "format", []);
    requireUnchanged(view, state);
    view.focus();
    if (text === undefined) return;
    // Only blanks differ. Changing just those keeps the cursor, and the marks of errors, where they belong.
    const [before, after] = [state.doc.toString(), text].map((each) => Array.from(each.matchAll(/(\s*)(\S|$)/g)));
    const changes = before.flatMap(({ index, 1: blank }, at) => {
      const insert = after[at]?.[1] ?? "";
      return insert === blank ? [] : { from: index, to: index + blank.length, insert };
    });
    view.dispatch({ changes });
  },
};
