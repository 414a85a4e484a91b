import type { Diagnostic } from "@sppa/core";
import type { Preview } from "@sppa/runtime";
import { button, html } from "../dom.js";
import { Thread } from "../thread.js";
import { counted } from "../wording.js";
import type { Editor, Reveal } from "./editor.js";

/** Seconds after which a check is given up. */
const PATIENCE = 15;
/** A check that ends sooner than this is not announced, so that the panel does not flicker. */
const QUIET_MS = 400;
const CLASSES = {
  LP: "Linear",
  MILP: "Mixed-integer linear",
  NLP: "Nonlinear",
  MINLP: "Mixed-integer nonlinear",
};

export function lineLink(
  place: { readonly line?: number | null; readonly column?: number },
  reveal: Reveal,
): HTMLElement | undefined {
  const { line, column } = place;
  return line ? button(`line ${line}`, () => reveal({ line, column }), { class: "link" }) : undefined;
}

export function diagnosticList(found: readonly Diagnostic[], severity: string, reveal: Reveal): HTMLElement {
  const list = html("ul", { class: `diagnostics ${severity}` });
  for (const diagnostic of found)
    list.append(html("li", {}, lineLink(diagnostic, reveal), html("span", {}, diagnostic.message)));
  return list;
}

function describe(summary: Preview): string {
  const size = `${counted(summary.variables, "variable")}, ${counted(summary.constraints, "constraint")}`;
  return summary.class ? `${CLASSES[summary.class]}: ${size}` : size;
}

/** Gives a function that builds the editor's model in a worker, in place of any earlier check, and shows what it finds. */
export function liveCheck(editor: Editor, panel: HTMLElement): () => Promise<void> {
  const thread = new Thread();
  const reveal: Reveal = (place) => editor.reveal(place);
  return async () => {
    const { text } = editor;
    const slow = setTimeout(() => panel.replaceChildren(html("p", {}, "Checking…")), QUIET_MS);
    const excuse = `the check was given up after ${PATIENCE} s; Solve has no such limit`;
    const reply = await thread.ask({ kind: "job", job: { command: "preview", model: { text } } }, PATIENCE, excuse);
    clearTimeout(slow);
    if (!reply || editor.text !== text) return;
    const [found, severity] =
      reply.status === "ok" ? [reply.warnings, "warning" as const] : [reply.errors, "error" as const];
    editor.showDiagnostics(found, severity);
    panel.replaceChildren(diagnosticList(found, severity, reveal));
    if (reply.status === "ok") panel.prepend(html("p", {}, describe(reply)));
  };
}
