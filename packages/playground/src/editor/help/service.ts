import type { EditorState } from "@codemirror/state";
import type { ModelDocument } from "@sppa/editor";
import type { LanguageMethod } from "../../protocol.js";
import { Thread } from "../../thread.js";

const PATIENCE = 20;

const thread = new Thread();
/** A question that is overtaken would end the worker, and with it what it has parsed. So each waits its turn. */
let turn: Promise<unknown> = Promise.resolve();

/** Calls the language service on the text of `state`. `isWanted` is asked when the turn has come. */
export function ask<Method extends LanguageMethod>(
  state: EditorState,
  method: Method,
  args: Parameters<ModelDocument[Method]>,
  isWanted = (): boolean => true,
): Promise<ReturnType<ModelDocument[Method]> | undefined> {
  const asking = turn.then(async () => {
    if (!isWanted()) return undefined;
    const question = { kind: "language", text: state.doc.toString(), method, args } as const;
    const reply = await thread.ask(question, PATIENCE, "the text is too long for this");
    if (reply?.status === "error") throw new Error(reply.errors[0].message);
    return reply?.value as ReturnType<ModelDocument[Method]>;
  });
  turn = asking.catch(() => {});
  return asking;
}
