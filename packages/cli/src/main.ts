import type { Worker } from "node:worker_threads";
import { batched } from "@sppa/core";
import { parseArguments, wantsJson } from "./arguments.js";
import { jsonOutput } from "./json-output.js";
import { discardDraft, formatOf, writeWhole } from "./output-file.js";
import { failure, type Job, type Outcome } from "./protocol.js";
import { supervise } from "./supervise.js";
import { StatusLine, writeAll } from "./terminal.js";
import { answerText, diagnosticsText, summaryText, writtenText } from "./text-output.js";
import { warmUpHighs } from "./warm-up.js";

function exitStatus({ status }: Outcome): number {
  if (status === "error") return 2;
  return status === "ok" || status === "optimal" || status === "feasible" ? 0 : 1;
}

async function report(outcome: Outcome, json: boolean, job?: Job): Promise<number> {
  const { stdout, stderr } = process;
  if (json) await writeAll(stdout, jsonOutput(outcome));
  else if (outcome.status === "error") await writeAll(stderr, [diagnosticsText("error", outcome.errors)]);
  else if (outcome.status === "ok") {
    await writeAll(stderr, [diagnosticsText("warning", outcome.warnings)]);
    await writeAll(stdout, "file" in outcome ? writtenText(outcome) : summaryText(outcome));
  } else await writeAll(stdout, answerText(outcome, job?.listsConstraints));
  return exitStatus(outcome);
}

async function keep(outcome: Outcome, { outputPath }: Job): Promise<void> {
  if (outputPath === undefined || outcome.status === "ok" || outcome.status === "error") return;
  const isCsv = formatOf(outputPath, ["json", "csv"]) === "csv";
  writeWhole(outputPath, batched(isCsv ? (await import("./csv-output.js")).csvOutput(outcome) : jsonOutput(outcome)));
}

async function perform(job: Job, worker: Worker): Promise<Outcome> {
  const line = new StatusLine(process.stderr, job.command === "solve" && process.env.TERM !== "dumb");
  void warmUpHighs(job);
  const outcome = await supervise(worker, job, line);
  line.close();
  void worker.terminate();
  // An export that was cut off leaves its draft.
  if (job.outputPath !== undefined && outcome.status === "error") discardDraft(job.outputPath);
  return outcome;
}

async function run(args: readonly string[], worker: Worker): Promise<number> {
  const json = wantsJson(args);
  let invocation: ReturnType<typeof parseArguments>;
  try {
    invocation = parseArguments(args);
  } catch (error) {
    return report(failure(error), json);
  }
  if ("job" in invocation) {
    const { job } = invocation;
    const outcome = await perform(job, worker);
    const fault = await keep(outcome, job).then(() => undefined, failure);
    // The result is still shown where its file could not be written, so that the solve is not lost.
    const status = await report(outcome, json, job);
    return fault ? report(fault, false) : status;
  }
  const { text } = invocation;
  await writeAll(process.stdout, [json ? `${JSON.stringify({ status: "ok", output: text })}\n` : text]);
  return 0;
}

/** Runs one command, and gives its exit status once its output is written. */
export async function main(args: readonly string[], worker: Worker): Promise<number> {
  // A failed write also reaches its callback, which deals with it.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  const status = await run(args, worker).catch((error: unknown) => {
    process.stderr.write(diagnosticsText("error", failure(error).errors));
    return 2;
  });
  await writeAll(process.stderr, []).catch(() => {});
  return status;
}
