import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { ModelError, splitNames } from "@sppa/core";
import { readScenarioTable, type ScenarioTable } from "@sppa/dsl/scenario-table";
import { ANSWER_FORMATS, formatOf, readBytes, requireWritable } from "@sppa/runtime/node";
import { addressOf, dispatchSweep, loadLibraries, storedSweep } from "@sppa/runtime/node/redis";
import {
  AT_HEADING,
  PROBE_COUNT,
  type Survey,
  type Sweep,
  type SweepRow,
  solveScenario,
  survey,
  type WorkerPool,
} from "@sppa/runtime/pool";
import type { SweepOrder } from "../input/orders.js";
import { EXIT } from "../output/exit.js";
import { printable } from "../output/printable.js";
import { StatusLine, writeAll } from "../output/terminal.js";
import { poolFor, redisTermsOf, stopSignal } from "./pool-setup.js";
import { progressBar } from "./progress-bar.js";
import { SweepJournal } from "./sweep-journal.js";
import { writeSweepTable } from "./sweep-output.js";

/** So many errors are shown as they come. All are in the table. */
const MOST_SHOWN_ERRORS = 3;

/** Of all that the rows depend on. The basis follows from the rest. */
function hashOf(sweep: Sweep, scenarios: Uint8Array): string {
  const parts = [storedSweep({ ...sweep, basis: undefined }), sweep.job.solver ?? "", scenarios];
  return parts.reduce((hash, part) => hash.update(`${part.length} `).update(part), createHash("sha256")).digest("hex");
}

function surveyOf(
  pool: WorkerPool,
  order: SweepOrder,
  table: ScenarioTable,
  signal: AbortSignal,
): Promise<Survey | undefined> {
  const headings = table.headings.map(({ text }) => text);
  const probes = Array.from({ length: Math.min(PROBE_COUNT, table.count) }, (_, index) => table.rowAt(index).values);
  const asked = { job: order.job, headings, probes, report: order.report.flatMap(splitNames) };
  return survey(pool, asked, signal).catch((error: unknown) => {
    if (!(error instanceof ModelError)) throw error;
    const placed = error.diagnostics.flatMap((found) =>
      found.file === AT_HEADING ? table.headings[found.column ?? 0].error(found.message).diagnostics : found,
    );
    throw new ModelError(placed);
  });
}

function summaryOf(path: string, rows: Iterable<SweepRow>, json: boolean): string {
  const counts: Record<string, number> = {};
  let scenarios = 0;
  for (const { status } of rows) {
    counts[status] = (counts[status] ?? 0) + 1;
    scenarios++;
  }
  if (json) return `${printable(JSON.stringify({ status: "ok", file: path, scenarios, counts }))}\n`;
  const each = Object.entries(counts).map(([status, count]) => `${count} ${status}`);
  return `wrote ${printable(path)}: ${each.join(", ")}\n`;
}

/** One call of `sppa sweep`, from the survey on. */
class SweepRun {
  private readonly startedAt = performance.now();
  private readonly resumed: number;
  private shownErrors = 0;

  constructor(
    private readonly sweep: Sweep,
    private readonly table: ScenarioTable,
    private readonly journal: SweepJournal,
    private readonly line: StatusLine,
    private readonly signal: AbortSignal,
  ) {
    this.resumed = journal.count;
    line.describe = () => {
      const seconds = (performance.now() - this.startedAt) / 1000;
      return progressBar({ done: journal.count, total: table.count, resumed: this.resumed, seconds });
    };
    if (this.resumed > 0)
      this.say(`going on from ${journal.path}, which has ${this.resumed} of ${table.count} scenarios`);
    else if (journal.strangers().length > 0)
      this.say("starting afresh: the inputs have changed since the sweep that was stopped");
  }

  readonly say = (message: string): void => this.line.print(`${printable(message)}\n`);

  private readonly keep = (index: number, row: SweepRow): void => {
    this.journal.keep(index, row);
    if (row.status === "error" && this.shownErrors++ < MOST_SHOWN_ERRORS)
      this.say(`scenario ${row.scenario}: ${row.reason}`);
  };

  async onPool(pool: WorkerPool): Promise<void> {
    const pending = this.journal.pending();
    const work = async (): Promise<void> => {
      for (const index of pending) {
        const row = await solveScenario(pool, this.sweep, this.table.rowAt(index), this.signal);
        if (!row) return;
        this.keep(index, row);
      }
    };
    await Promise.all(Array.from({ length: pool.size }, work));
  }

  async throughRedis(url: string, order: SweepOrder): Promise<void> {
    const { sweep, journal, table, keep, signal } = this;
    if (sweep.job.solver !== undefined)
      throw new ModelError("a worker runs no program that a job names, so --redis cannot have an installed solver");
    const dispatch = { id: journal.id, sweep, pending: journal.pending(), scenarioAt: table.rowAt, keep, signal };
    await dispatchSweep(dispatch, await loadLibraries(), redisTermsOf(url, order, this.say));
  }
}

async function sweepWith(pool: WorkerPool, line: StatusLine, order: SweepOrder, json: boolean): Promise<number> {
  const { job, scenariosPath, redis } = order;
  const signal = stopSignal();
  const format = formatOf(job.outputPath, ANSWER_FORMATS);
  requireWritable(job.outputPath, [scenariosPath]);
  const bytes = readBytes(scenariosPath);
  const table = await readScenarioTable({ file: scenariosPath, bytes });
  const surveyed = await surveyOf(pool, order, table, signal);
  if (!surveyed) return EXIT.noSolution;
  const { sweep, columns, warnings } = surveyed;
  line.warnings([...warnings, ...table.warnings]);

  const journal = await SweepJournal.open(job.outputPath, hashOf(sweep, bytes), table.count);
  const run = new SweepRun(sweep, table, journal, line, signal);
  try {
    if (redis === undefined) await run.onPool(pool);
    else await pool.close().then(() => run.throughRedis(redis, order));
  } finally {
    line.warnings(table.warnings);
    line.close();
    if (journal.count === 0) journal.remove();
    if (journal.count < table.count && (journal.count > 0 || signal.aborted))
      run.say(`stopped after ${journal.count} of ${table.count} scenarios; the same command goes on from there`);
  }
  if (journal.count < table.count) {
    if (json) await writeAll(process.stdout, [`${JSON.stringify({ status: "stopped", scenarios: journal.count })}\n`]);
    return EXIT.noSolution;
  }
  await journal.scan();
  await writeSweepTable(job.outputPath, format, { columns, rows: () => journal.rows() });
  await writeAll(process.stdout, [summaryOf(job.outputPath, journal.rows(), json)]);
  for (const path of journal.strangers()) rmSync(path, { force: true });
  journal.remove();
  return EXIT.success;
}

export async function sweepCommand(order: SweepOrder, json: boolean): Promise<number> {
  if (order.redis !== undefined) {
    addressOf(order.redis);
    await loadLibraries();
  }
  const pool = poolFor(order);
  const line = new StatusLine(process.stderr, process.env.TERM !== "dumb");
  line.describe = () => "reading the model";
  try {
    return await sweepWith(pool, line, order, json);
  } finally {
    line.close();
    await pool.close();
  }
}
