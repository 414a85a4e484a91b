import { rmSync } from "node:fs";
import type { Diagnostic } from "@sppa/core";
import { type Failure, failure, isVerdict, type Outcome, Supervisor } from "@sppa/runtime";
import { type Launch, nodeHost } from "@sppa/runtime/node/workers";
import { isAmplCall, parseAmplCall, solPathOf } from "./ampl/ampl-call.js";
import { parseArguments, programAndVersion, wantsJson } from "./input/arguments.js";
import type { Invocation, Order, ServiceOrder } from "./input/orders.js";
import { heedSignals } from "./input/signals.js";
import { keepAnswer } from "./output/answer-file.js";
import { EXIT } from "./output/exit.js";
import { jsonOutput } from "./output/json-output.js";
import { openLogFile } from "./output/log-file.js";
import { printableLines } from "./output/printable.js";
import { withoutSecrets } from "./output/secrets.js";
import { StatusLine, writeAll } from "./output/terminal.js";
import { answerText, type Detail, diagnosticsText, summaryText, verdictText, writtenText } from "./text/text-output.js";

interface CommandLaunch extends Launch {
  /** The URL of the bundle with the commands that are more than one job. */
  readonly services: string;
}

function errorsOf(outcome: Outcome): readonly Diagnostic[] {
  return outcome.status === "ok" ? [] : (outcome.errors ?? []);
}

function exitStatus(outcome: Outcome): number {
  const { status } = outcome;
  if (status === "error" || errorsOf(outcome).length > 0) return EXIT.error;
  return status === "ok" || status === "optimal" || status === "feasible" ? EXIT.success : EXIT.noSolution;
}

async function report(outcome: Outcome, json: boolean, detail: Detail = {}): Promise<number> {
  const { stdout, stderr } = process;
  if (json) await writeAll(stdout, jsonOutput(outcome));
  else if (outcome.status === "ok") {
    await writeAll(stderr, [diagnosticsText("warning", outcome.warnings)]);
    await writeAll(stdout, "file" in outcome ? writtenText(outcome) : summaryText(outcome));
  } else if (isVerdict(outcome)) await writeAll(stdout, verdictText(outcome, detail));
  else if (outcome.status !== "error") await writeAll(stdout, answerText(outcome, detail));
  else await writeAll(stdout, [printableLines(outcome.output ?? "")]);
  // Beside a result, a script that reads only the status would miss them.
  if (!json || outcome.status !== "error") await writeAll(stderr, [diagnosticsText("error", errorsOf(outcome))]);
  return exitStatus(outcome);
}

async function supervise(
  order: Order,
  launch: Launch,
): Promise<{ outcome: Outcome; supervisor: Supervisor; line: StatusLine }> {
  const { job, isQuiet, logPath } = order;
  const line = new StatusLine(process.stderr, job.command === "solve" && process.env.TERM !== "dumb", isQuiet);
  if (logPath !== undefined) {
    const keep = openLogFile(logPath, order, programAndVersion());
    const show = line.log;
    line.log = (text): void => {
      keep(text);
      if (order.showsLog) show(text);
    };
  }
  const supervisor = new Supervisor(job, nodeHost(job, launch), line);
  heedSignals(supervisor, (text) => line.print(text));
  const outcome = await supervisor.run();
  line.close();
  return { outcome, supervisor, line };
}

/** Callers take any other exit status than 0 for a crash, so each answer has that one. */
async function answerAmplCall(args: readonly string[], launch: Launch): Promise<number> {
  // The caller must not take an earlier answer for this one.
  rmSync(solPathOf(args[0]), { force: true });
  const call = parseAmplCall(args, process.env.sppa_options);
  const { outcome, supervisor, line } = await supervise(call, launch);
  await supervisor.dismiss();
  if (outcome.status === "ok" || outcome.status === "error" || isVerdict(outcome)) return report(outcome, false);
  line.warnings(outcome.warnings);
  const message = (await import("./ampl/sol-file.js")).writeSol(call, outcome, programAndVersion());
  await writeAll(process.stdout, [printableLines(`${message}\n`)]);
  return EXIT.success;
}

async function perform(order: Order, json: boolean, launch: CommandLaunch): Promise<number> {
  const { job } = order;
  const { supervisor, line, ...ended } = await supervise(order, launch);
  let { outcome } = ended;
  if (outcome.status !== "ok" && outcome.status !== "error") {
    line.warnings(outcome.warnings);
    if (job.outputPath !== undefined)
      outcome = await keepAnswer(outcome, job.outputPath, supervisor.readPaths, launch.services);
  }
  const status = await report(outcome, json, order);
  await supervisor.dismiss();
  return status;
}

function reportDiscreetly({ errors }: Failure, json: boolean): Promise<number> {
  const discreet = errors.map((error) => ({ ...error, message: withoutSecrets(error.message) }));
  return report({ status: "error", errors: discreet }, json);
}

async function runService(order: ServiceOrder, json: boolean, { services, thread }: CommandLaunch): Promise<number> {
  void thread?.end();
  const { serve }: typeof import("./services/services.js") = await import(services);
  const ending = await serve(order, json);
  return typeof ending === "number" ? ending : reportDiscreetly(ending, json);
}

async function run(args: readonly string[], launch: CommandLaunch): Promise<number> {
  if (isAmplCall(args)) return answerAmplCall(args, launch);
  const json = wantsJson(args);
  let invocation: Invocation;
  try {
    invocation = parseArguments(args);
  } catch (error) {
    return reportDiscreetly(failure(error), json);
  }
  if ("service" in invocation) return runService(invocation, json, launch);
  if ("job" in invocation)
    return perform(invocation, json, launch).catch((error: unknown) => report(failure(error), json));
  const { text } = invocation;
  await writeAll(process.stdout, [json ? `${JSON.stringify({ status: "ok", output: text })}\n` : text]);
  return EXIT.success;
}

/** Runs one command, and gives its exit status once its output is written. */
export async function main(args: readonly string[], launch: CommandLaunch): Promise<number> {
  // A failed write also reaches its callback, which deals with it.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  const status = await run(args, launch).catch((error: unknown) => {
    process.stderr.write(diagnosticsText("error", failure(error).errors));
    return EXIT.error;
  });
  await writeAll(process.stderr, []).catch(() => {});
  return status;
}
