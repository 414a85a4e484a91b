import { type Diagnostic, formatDiagnostic } from "@sppa/core";
import { type Answer, type Failure, Supervisor } from "@sppa/runtime";
import { byId, html } from "../dom.js";
import type { Editor } from "../editor/editor.js";
import { diagnosticList } from "../editor/live-check.js";
import { Picture } from "../picture/picture.js";
import type { Choices } from "../protocol.js";
import { Thread } from "../thread.js";
import { sentence } from "../wording.js";
import { ProgressPlot } from "./progress-plot.js";
import { blamedLines, details, explanation, headline } from "./report.js";

const REPORTING = "The search has ended, and the statements after solve are running. Stop abandons them.";

/** Runs one solve at a time, and shows how it goes and how it ended. */
export class Results {
  private readonly thread = new Thread();
  private readonly plot = new ProgressPlot(byId("progress"), byId("plot"));
  private readonly picture = new Picture();
  private readonly summary = byId("summary");
  private readonly details = byId("details");
  private solving: Supervisor | undefined;
  private isReporting = false;
  private solvedText: string | undefined;

  constructor(private readonly editor: Editor) {}

  async solve(choices: Choices): Promise<void> {
    if (this.solving) return;
    const { editor, summary } = this;
    const job = { text: editor.text, choices };
    const reveal = editor.bookmark();
    this.clear(job.text);
    const host = { startWorker: () => this.thread, now: () => performance.now() / 1000 };
    let modelWarnings: readonly Diagnostic[] = [];
    let variables = 0;
    const solving = new Supervisor({ command: "solve", model: { text: job.text }, options: choices }, host, {
      built: (built) => {
        modelWarnings = built.warnings;
        variables = built.variables;
      },
      progress: (standing) => {
        summary.replaceChildren(headline("solving", standing));
        this.plot.add(standing);
      },
      reporting: (answer) => {
        this.isReporting = true;
        summary.replaceChildren(headline("reporting", answer), html("p", {}, REPORTING));
      },
    });
    this.setSolving(solving);
    const outcome = (await solving.run()) as Answer | Failure;
    this.setSolving(undefined);
    if (outcome.status === "error")
      return summary.replaceChildren(headline("error"), diagnosticList(outcome.errors, "error", reveal));
    const message = html(
      "p",
      { id: "message" },
      sentence(outcome.message),
      outcome.backend && ` Backend: ${outcome.backend}.`,
    );
    const { errors = [], warnings } = outcome;
    // The editor's own check shows the warnings of the model as it is written.
    const ofModel = new Set(editor.text === job.text ? modelWarnings.map(formatDiagnostic) : []);
    const ofSolve = warnings.filter((warning) => !ofModel.has(formatDiagnostic(warning)));
    summary.replaceChildren(
      headline(outcome.status, outcome),
      message,
      errors.length > 0 ? diagnosticList(errors, "error", reveal) : "",
      ofSolve.length > 0 ? diagnosticList(ofSolve, "warning", reveal) : "",
      ...explanation(outcome, reveal),
    );
    this.details.replaceChildren(...details(outcome));
    if (outcome.status === "infeasible" || outcome.status === "unbounded") this.plot.clear();
    else this.plot.add(outcome);
    if (editor.text === job.text) editor.markLines(blamedLines(outcome));
    if (variables === 1 || variables === 2) await this.picture.show(job, outcome);
  }

  stop(): void {
    if (this.isReporting) this.solving?.abandonReport();
    else this.solving?.stop();
  }

  /** Says so if what is shown is about other text than the editor's. */
  noteEdit(): void {
    byId("stale").hidden = this.solvedText === undefined || this.solvedText === this.editor.text;
  }

  private clear(text: string): void {
    this.solvedText = text;
    this.noteEdit();
    this.editor.markLines([]);
    this.summary.replaceChildren(headline("solving"));
    this.details.replaceChildren();
    this.plot.clear();
    this.picture.clear();
  }

  private setSolving(solving: Supervisor | undefined): void {
    this.solving = solving;
    this.isReporting = false;
    const start = byId<HTMLButtonElement>("solve");
    const stop = byId<HTMLButtonElement>("stop");
    const [enabled, disabled] = solving ? [stop, start] : [start, stop];
    enabled.disabled = false;
    if (document.activeElement === disabled) enabled.focus();
    disabled.disabled = true;
    this.summary.ariaBusy = String(solving !== undefined);
  }
}
