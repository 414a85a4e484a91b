import { StateEffect } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import { byId } from "../dom.js";

/** Loads the language service's part of the editor when the user first turns to the text. */
export function offerHelp(view: EditorView, tell: (text: string) => void): void {
  type Help = typeof import("./help/help.js");
  let loading: Promise<Help | undefined> | undefined;
  const install = async (): Promise<Help | undefined> => {
    const loaded = await import("./help/help.js").catch(() => tell("The editor's help could not be downloaded."));
    if (loaded) view.dispatch({ effects: StateEffect.appendConfig.of(loaded.help) });
    view.dom.dataset.help = loaded ? "ready" : "absent";
    return loaded ?? undefined;
  };
  const load = (): Promise<Help | undefined> => (loading ??= install());
  for (const type of ["focusin", "pointerenter"]) view.dom.addEventListener(type, load, { once: true });
  for (const command of ["outline", "format"] as const)
    byId(command).addEventListener("click", async () => (await load())?.run(view, command));
}
