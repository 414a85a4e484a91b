import { type Diagnostic, formatDiagnostic } from "@sppa/core";
import { type Answer, type Failure, Supervisor, type WrittenFile } from "@sppa/runtime";
import { byId, html } from "../dom.js";
import type { Reveal } from "../editor/editor.js";
import { diagnosticList } from "../editor/live-check.js";
import { areSame, modelOf } from "../files/side-file.js";
import { Picture } from "../picture/picture.js";
import type { Sketch } from "../protocol.js";
import { Thread } from "../thread.js";
import { sentence } from "../wording.js";
import type { Workspace } from "../workspace.js";
import { ProgressPlot } from "./progress-plot.js";
import { blamedLines, explanation, type Figures, headline, note, printed } from "./report.js";

const PREPARING =
  "Reading the model, and fetching the solver if this is its first use. The time limit starts after that.";
const REPORTING = "The search has ended, and the statements after solve are running. Stop abandons them.";
const NO_TABLES = "The part of the page that shows tables could not be downloaded. Reload the page.";
const NO_STANDING = { objective: null, bound: null, relativeGap: null, seconds: 0 };
const TICK_MS = 100;

const now = (): number => performance.now() / 1000;

function summaryOf(outcome: Answer | Failure, shownAlready: readonly Diagnostic[], reveal: Reveal): (Node | string)[] {
  if (outcome.status === "error") return [headline("error"), diagnosticList(outcome.errors, "error", reveal)];
  const { errors = [], message, backend } = outcome;
  const known = new Set(shownAlready.map(formatDiagnostic));
  const warnings = outcome.warnings.filter((warning) => !known.has(formatDiagnostic(warning)));
  return [
    headline(outcome.status, outcome),
    html("p", { id: "message" }, sentence(message), backend && ` Backend: ${backend}.`),
    errors.length > 0 ? diagnosticList(errors, "error", reveal) : "",
    warnings.length > 0 ? diagnosticList(warnings, "warning", reveal) : "",
    ...explanation(outcome, reveal),
  ];
}

/** Runs one solve at a time, and shows how it goes and how it ended. */
export class Results {
  private readonly thread = new Thread();
  private readonly plot = new ProgressPlot(byId("progress"), byId("plot"));
  private readonly picture = new Picture();
  private readonly summary = byId("summary");
  private readonly details = byId("details");
  private solving: Supervisor | undefined;
  private isReporting = false;
  private solved: Sketch | undefined;
  private clock: ReturnType<typeof setInterval> | undefined;
  private standing: Figures = NO_STANDING;
  private readonly written = new Map<string, WrittenFile>();

  constructor(
    private readonly workspace: Workspace,
    /** What the editor's own check shows. */
    private readonly checked: () => readonly Diagnostic[],
  ) {}

  async solve(): Promise<void> {
    if (this.solving) return;
    const { editor, tabs, job } = this.workspace;
    const { summary } = this;
    const model = modelOf(job);
    const reveal = tabs.revealing(editor.bookmark());
    this.clear(job);
    const tables = import("./details/details.js").catch(() => undefined);
    let variables = 0;
    let isScript = false;
    const host = { startWorker: () => this.thread, now };
    const solving = new Supervisor({ command: "solve", model, options: job.choices }, host, {
      built: (built) => {
        variables = built.variables;
        isScript = built.isScript === true;
        this.startClock();
      },
      progress: (standing) => {
        this.standing = standing;
        // The solves of a script need have nothing to do with each other.
        if (!isScript) this.plot.add(standing);
      },
      reporting: (answer) => {
        this.isReporting = true;
        clearInterval(this.clock);
        summary.replaceChildren(headline("reporting", answer), html("p", {}, REPORTING));
      },
      wrote: (file) => this.noteWritten(file),
    });
    this.setSolving(solving);
    const outcome = (await solving.run()) as Answer | Failure;
    clearInterval(this.clock);
    const answer = outcome.status === "error" ? undefined : outcome;
    const details = (await tables)?.details(answer, [...this.written.values()]) ?? [note(NO_TABLES)];
    this.setSolving(undefined);
    summary.replaceChildren(...summaryOf(outcome, this.isStale ? [] : this.checked(), reveal));
    this.details.replaceChildren(outcome.output ? printed(outcome.output) : "", ...details);
    if (!answer) return;
    if (answer.status === "infeasible" || answer.status === "unbounded") this.plot.clear();
    else this.plot.add(answer);
    if (!this.isStale) editor.markLines(blamedLines(answer));
    if (variables === 1 || variables === 2) await this.picture.show(model, job.choices, answer);
  }

  stop(): void {
    if (this.isReporting) this.solving?.abandonReport();
    else this.solving?.stop();
  }

  /** Says so if what is shown is about another model than the editor's. */
  noteEdit(): void {
    byId("stale").hidden = !this.isStale;
  }

  private get isStale(): boolean {
    const { solved, workspace } = this;
    return !!solved && (solved.text !== workspace.editor.text || !areSame(solved.files, workspace.tabs.files));
  }

  /** A solver may be silent for minutes, or report a thousand times a second. So the page keeps its own pace. */
  private startClock(): void {
    const startedAt = now();
    const tick = (): void =>
      this.summary.replaceChildren(headline("solving", { ...this.standing, seconds: now() - startedAt }));
    this.standing = NO_STANDING;
    clearInterval(this.clock);
    this.clock = setInterval(tick, TICK_MS);
    tick();
  }

  private noteWritten(file: WrittenFile): void {
    const earlier = this.written.get(file.path);
    const isAdded = "text" in file && file.append && earlier && "text" in earlier;
    this.written.set(file.path, isAdded ? { ...file, text: earlier.text + file.text } : file);
  }

  private clear(job: Sketch): void {
    this.solved = job;
    this.noteEdit();
    this.workspace.editor.markLines([]);
    this.summary.replaceChildren(headline("preparing"), note(PREPARING));
    this.details.replaceChildren();
    this.written.clear();
    this.plot.clear();
    this.picture.clear();
  }

  /** A button that is out of use keeps the focus, so that a second Enter does not reach the other one. */
  private setSolving(solving: Supervisor | undefined): void {
    this.solving = solving;
    this.isReporting = false;
    byId("solve").ariaDisabled = String(solving !== undefined);
    byId("stop").ariaDisabled = String(solving === undefined);
    this.summary.ariaBusy = String(solving !== undefined);
  }
}
