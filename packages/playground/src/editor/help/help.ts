/** The language service in the editor: completion, hover, and the keys of its commands. */
import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { type Extension, Prec } from "@codemirror/state";
import { activateHover, type EditorView, hoverTooltip, keymap, showDialog, type Tooltip } from "@codemirror/view";
import { html } from "../../dom.js";
import { sentence } from "../../wording.js";
import { COMMANDS } from "./commands.js";
import { ask } from "./service.js";

type Command = keyof typeof COMMANDS;

const KEYS: Readonly<Record<Command, string>> = {
  definition: "F12",
  references: "Shift-F12",
  rename: "F2",
  outline: "Mod-Shift-o",
  format: "Shift-Alt-f",
};
/** The most by which CodeMirror lets an item be ranked up or down. */
const MOST_BOOST = 99;

export function run(view: EditorView, command: Command): boolean {
  COMMANDS[command](view).catch((error: Error) => showDialog(view, { label: sentence(error.message), focus: true }));
  return true;
}

async function complete(context: CompletionContext): Promise<CompletionResult | null> {
  const { state, pos, explicit } = context;
  // Enter after a number or a whole subscript must still make a new line.
  if (!explicit && !context.matchBefore(/(?<![\p{L}\d_])[\p{L}_][\p{L}\d_]*$|[\p{L}\]]\.$|\[['"]?$/u)) return null;
  const found = await ask(state, "complete", [pos], () => !context.aborted).catch(() => undefined);
  if (!found) return null;
  const typed = state.sliceDoc(found.start, pos);
  if (!explicit && found.items.some(({ label }) => label === typed)) return null;
  const items = found.items.filter(({ label }) => explicit || label.toLowerCase().startsWith(typed.toLowerCase()));
  const options = items.map(({ label, detail, comment }, at) => ({
    label,
    detail,
    info: comment || undefined,
    boost: Math.max(-MOST_BOOST, MOST_BOOST - at),
  }));
  return { from: found.start, to: found.end, options };
}

async function describe(view: EditorView, position: number): Promise<Tooltip | null> {
  const found = await ask(view.state, "hover", [position]).catch(() => undefined);
  if (!found) return null;
  const dom = html("div", { class: "about" }, html("code", {}, found.declaration), found.comment);
  return { pos: found.start, end: found.end, above: true, create: () => ({ dom }) };
}

function describeAtCursor(view: EditorView): boolean {
  activateHover(view, view.state.selection.main.head, 1, {
    until: ({ docChanged, selection }) => docChanged || !!selection,
  });
  return true;
}

export const help: Extension = [
  autocompletion({ override: [complete], icons: false }),
  hoverTooltip(describe, { hideOnChange: true }),
  Prec.high(
    keymap.of([
      ...Object.entries(KEYS).map(([command, key]) => ({
        key,
        run: (view: EditorView) => run(view, command as Command),
      })),
      { key: "Mod-i", run: describeAtCursor },
    ]),
  ),
];
