import { checkedSettings, Model, ModelError } from "@sppa/core";
import { OUT_OF_MEMORY } from "../cutoff.js";
import { failure } from "../outcome.js";
import type { Ending, JobRequest, ReportRequest, Request } from "../protocol.js";
import { preview } from "./preview.js";
import type { WorkerHost } from "./worker-host.js";

async function runJob(request: JobRequest, host: WorkerHost, signal: AbortSignal): Promise<Ending> {
  const { job } = request;
  const opened = await host.open(job, (text) => host.notify({ kind: "output", text }));
  const { model } = opened;
  if (job.command === "solve") {
    if (model instanceof Model)
      return (await import("./solve-job.js")).solveJob(request, model, opened, host.notify, signal);
    return (await import("./script-job.js")).scriptJob(request, model, opened, host.notify, signal);
  }
  const first = model instanceof Model ? model : await (await import("../script/run-script.js")).firstModelOf(model);
  switch (job.command) {
    case "preview":
      return { kind: "outcome", outcome: await preview(first) };
    case "check":
      return { kind: "outcome", outcome: await (await import("./summary.js")).summarize(first) };
    case "export": {
      if (!opened.save) throw new ModelError("an export needs a file to write");
      Object.assign(first.options, checkedSettings(job.options ?? {}));
      return { kind: "outcome", outcome: await opened.save(first) };
    }
  }
}

async function runReport({ job, sequel, values, soFar }: ReportRequest, host: WorkerHost): Promise<Ending> {
  let isBuilt = false;
  const echo = (text: string): void => {
    // What the statements before `solve;` print is in the answer already.
    if (isBuilt) host.notify({ kind: "output", text });
  };
  const { view } = await host.reopen(job, echo, sequel);
  isBuilt = true;
  if (!view.afterSolve || view.columns.count !== sequel.columns)
    throw new Error("the model came out differently when it was built again");
  const { output, warnings, errors } = view.afterSolve({ values: values.slice(0, sequel.columns) });
  const reported = {
    output: soFar.output + output,
    warnings: [...soFar.warnings, ...warnings],
    ...(errors.length > 0 && { errors }),
  };
  return { kind: "reported", reported };
}

function endingOf(error: unknown): Ending {
  if (error instanceof ModelError) return { kind: "outcome", outcome: failure(error) };
  const cause = failure(error).errors[0].message;
  // This is how V8 refuses a buffer, an array, a map or a string that it has no room for.
  if (error instanceof RangeError)
    return { kind: "lost", cutoff: { ...OUT_OF_MEMORY, cause: `${OUT_OF_MEMORY.cause} (${cause})` } };
  return { kind: "lost", cutoff: { stopReason: "failure", cause } };
}

/** Gives the function with which a worker answers each request of its supervisor. */
export function serveJobs(host: WorkerHost): (request: Request) => Promise<void> {
  let stop: AbortController | undefined;
  return async (request) => {
    if (request.kind === "stop") return stop?.abort();
    stop = new AbortController();
    if (host.isStopAsked) Object.defineProperty(stop.signal, "aborted", { get: host.isStopAsked });
    const work = request.kind === "job" ? runJob(request, host, stop.signal) : runReport(request, host);
    host.notify(await work.catch(endingOf));
  };
}
