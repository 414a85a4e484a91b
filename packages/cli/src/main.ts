import { batched, type Diagnostic } from "@sppa/core";
import { parseArguments, wantsJson } from "./arguments.js";
import { jsonOutput } from "./json-output.js";
import { formatOf, requireWritable } from "./output-file.js";
import { type Answer, failure, type Job, type Outcome, type Solver } from "./protocol.js";
import { heedSignals } from "./signals.js";
import { startProcess } from "./solver-process.js";
import { startThread } from "./solver-thread.js";
import { Supervisor } from "./supervise.js";
import { StatusLine, writeAll } from "./terminal.js";
import { answerText, diagnosticsText, summaryText, writtenText } from "./text-output.js";
import { warmUpHighs } from "./warm-up.js";
import { writeWhole } from "./whole-files.js";

/** The scripts of a worker and of a process around one. Without a `thread` that is booting, workers get processes. */
export interface Launch {
  readonly worker: string;
  readonly child: string;
  readonly thread: Solver | undefined;
}

function errorsOf(outcome: Outcome): readonly Diagnostic[] {
  return outcome.status === "ok" ? [] : (outcome.errors ?? []);
}

function exitStatus(outcome: Outcome): number {
  const { status } = outcome;
  if (status === "error" || errorsOf(outcome).length > 0) return 2;
  return status === "ok" || status === "optimal" || status === "feasible" ? 0 : 1;
}

async function report(outcome: Outcome, json: boolean, job?: Job): Promise<number> {
  const { stdout, stderr } = process;
  if (json) await writeAll(stdout, jsonOutput(outcome));
  else if (outcome.status === "ok") {
    await writeAll(stderr, [diagnosticsText("warning", outcome.warnings)]);
    await writeAll(stdout, "file" in outcome ? writtenText(outcome) : summaryText(outcome));
  } else if (outcome.status !== "error") await writeAll(stdout, answerText(outcome, job?.listsConstraints));
  // Beside a result, a script that reads only the status would miss them.
  if (!json || outcome.status !== "error") await writeAll(stderr, [diagnosticsText("error", errorsOf(outcome))]);
  return exitStatus(outcome);
}

/** Writes the file of `-o`. Where that fails, the answer is still shown, so that the solve is not lost. */
async function keep(answer: Answer, path: string, inputs: readonly string[]): Promise<Answer> {
  try {
    requireWritable(path, inputs);
    const isCsv = formatOf(path, ["json", "csv"]) === "csv";
    const pieces = isCsv ? (await import("./csv-output.js")).csvOutput(answer) : jsonOutput(answer);
    writeWhole([{ path, pieces: batched(pieces) }]);
    return answer;
  } catch (error) {
    return { ...answer, errors: [...errorsOf(answer), ...failure(error).errors] };
  }
}

function solverStarter(job: Job, { worker, child, thread }: Launch): () => Solver {
  if (!thread) return () => startProcess(child, worker, job);
  const booting = [thread];
  return () => booting.pop() ?? startThread(worker);
}

async function perform(job: Job, json: boolean, launch: Launch): Promise<number> {
  const line = new StatusLine(process.stderr, job.command === "solve" && process.env.TERM !== "dumb");
  if (launch.thread) void warmUpHighs(job);
  const supervisor = new Supervisor(job, solverStarter(job, launch), line);
  heedSignals(supervisor);
  let outcome = await supervisor.run();
  line.close();
  if (outcome.status !== "ok" && outcome.status !== "error") {
    line.warnings(outcome.warnings);
    if (job.outputPath !== undefined) outcome = await keep(outcome, job.outputPath, supervisor.readPaths);
  }
  const status = await report(outcome, json, job);
  await supervisor.dismiss();
  return status;
}

async function run(args: readonly string[], launch: Launch): Promise<number> {
  const json = wantsJson(args);
  let invocation: ReturnType<typeof parseArguments>;
  try {
    invocation = parseArguments(args);
  } catch (error) {
    return report(failure(error), json);
  }
  if ("job" in invocation) return perform(invocation.job, json, launch);
  const { text } = invocation;
  await writeAll(process.stdout, [json ? `${JSON.stringify({ status: "ok", output: text })}\n` : text]);
  return 0;
}

/** Runs one command, and gives its exit status once its output is written. */
export async function main(args: readonly string[], launch: Launch): Promise<number> {
  // A failed write also reaches its callback, which deals with it.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  const status = await run(args, launch).catch((error: unknown) => {
    process.stderr.write(diagnosticsText("error", failure(error).errors));
    return 2;
  });
  await writeAll(process.stderr, []).catch(() => {});
  return status;
}
