import type { Diagnostic } from "@sppa/core";
import type { Preview } from "@sppa/runtime";
import { button, html } from "../dom.js";
import { modelOf } from "../files/side-file.js";
import { Thread } from "../thread.js";
import { counted } from "../wording.js";
import type { Workspace } from "../workspace.js";
import type { Reveal } from "./editor.js";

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
  place: { readonly file?: string; readonly line?: number | null; readonly column?: number },
  reveal: Reveal,
): HTMLElement | undefined {
  const { file, line, column } = place;
  const label = [file, line && `line ${line}`].filter(Boolean).join(", ");
  return label ? button(label, () => reveal({ file, line: line ?? undefined, column }), { class: "link" }) : undefined;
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
export function liveCheck(
  workspace: Workspace,
  panel: HTMLElement,
  onFound: (found: readonly Diagnostic[]) => void,
): () => Promise<void> {
  const { editor, tabs } = workspace;
  const thread = new Thread();
  const reveal = tabs.revealing((place) => editor.reveal(place));
  return async () => {
    const { job } = workspace;
    const slow = setTimeout(() => panel.replaceChildren(html("p", {}, "Checking…")), QUIET_MS);
    const excuse = `the check was given up after ${PATIENCE} s; Solve has no such limit`;
    const reply = await thread.ask({ kind: "job", job: { command: "preview", model: modelOf(job) } }, PATIENCE, excuse);
    clearTimeout(slow);
    if (!reply || editor.text !== job.text) return;
    const [found, severity] =
      reply.status === "ok" ? [reply.warnings, "warning" as const] : [reply.errors, "error" as const];
    onFound(found);
    editor.showDiagnostics(found, severity);
    panel.replaceChildren(diagnosticList(found, severity, reveal));
    if (reply.status === "ok") panel.prepend(html("p", {}, describe(reply)));
  };
}
