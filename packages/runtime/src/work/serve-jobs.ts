import { loadBackend } from "@sppa/backends/load";
import { checkedSettings, Model, ModelError, resolveSettings } from "@sppa/core";
import type { News } from "@sppa/driver";
import { OUT_OF_MEMORY } from "../cutoff.js";
import type { Job } from "../job.js";
import { failure } from "../outcome.js";
import type { Ending, JobRequest, ReportRequest, Request } from "../protocol.js";
import { openSealed, reopenSealed } from "./open-sealed.js";
import { preview } from "./preview.js";
import type { OpenScenario } from "./sweep/open-sweep.js";
import type { Disk, Echo, OpenJob, WorkerHost } from "./worker-host.js";

const DONE: Ending = { kind: "done" };

function diskFor(path: string, { disk }: WorkerHost): Disk {
  if (disk) return disk;
  throw new ModelError(`cannot read ${path}: a page has no files`);
}

/** A worker remembers an import that has failed. So this throws no `ModelError`, and the worker is given up. */
async function downloadBackend({ options = {} }: Job, { model, config = {} }: OpenJob): Promise<void> {
  const { backend } = resolveSettings(checkedSettings(options), model instanceof Model ? model.options : {}, config);
  await loadBackend(backend).catch((cause: unknown) => {
    throw new Error(`the ${backend} backend could not be downloaded; check the connection, and solve again`, { cause });
  });
}

async function runJob(request: JobRequest, opened: OpenJob, host: WorkerHost, signal: AbortSignal): Promise<Ending> {
  const { job } = request;
  const { model } = opened;
  if (job.command === "solve") {
    if (host.downloadsBackends && !opened.backend) await downloadBackend(job, opened);
    if (model instanceof Model) return (await import("./solve-job.js")).solveJob(request, model, opened, host, signal);
    return (await import("./script-job.js")).scriptJob(request, model, opened, host, signal);
  }
  const first = model instanceof Model ? model : await (await import("../script/run-script.js")).firstModelOf(model);
  switch (job.command) {
    case "verify":
      return (await import("./verify-job.js")).verifyJob(request, first, opened, signal);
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

function reopen({ job, sequel }: ReportRequest, echo: Echo, host: WorkerHost): Promise<Model> {
  const { model } = job;
  if ("path" in model) return diskFor(model.path, host).reopen(job, echo, sequel);
  if ("text" in model) return reopenSealed(job, model, echo, host);
  throw new Error("only a text has statements after solve");
}

async function runReport(request: ReportRequest, host: WorkerHost): Promise<Ending> {
  const { sequel, values, soFar } = request;
  let isBuilt = false;
  const echo = (text: string): void => {
    // What the statements before `solve;` print is in the answer already.
    if (isBuilt) host.notify({ kind: "output", text });
  };
  const { view } = await reopen(request, echo, host);
  isBuilt = true;
  if (!view.afterSolve || view.columns.count !== sequel.columns)
    throw new Error("the model came out differently when it was built again");
  const { output, warnings, errors } = view.afterSolve({ values: values.slice(0, sequel.columns) });
  errors.push(...((await view.writeWorkbooks?.()) ?? []));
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

/** A worker's side of the protocol, with what it keeps from one request to the next. */
class Server {
  private stop: AbortController | undefined;
  private openScenario: OpenScenario | undefined;
  /** Before a helper listens, only the latest news is worth keeping. */
  private unheard: News | undefined;
  private onNews = (news: News): void => {
    this.unheard = news;
  };

  constructor(private readonly host: WorkerHost) {}

  readonly serve = async (request: Request): Promise<void> => {
    if (request.kind === "stop") return this.stop?.abort();
    if (request.kind === "news") return this.onNews(request.news);
    this.host.notify(await this.perform(request).catch(endingOf));
  };

  private async perform(request: Exclude<Request, { kind: "stop" | "news" }>): Promise<Ending> {
    const { host } = this;
    switch (request.kind) {
      case "job": {
        const signal = this.newSignal();
        return runJob(request, await this.open(request.job), host, signal);
      }
      case "report":
        return runReport(request, host);
      case "prepare":
        // The solve reports a backend that fails to load.
        await Promise.all([import("./solve-job.js"), request.backend && loadBackend(request.backend).catch(() => {})]);
        return DONE;
      case "inspect":
        return { kind: "surveyed", survey: await (await import("./sweep/open-sweep.js")).survey(request.order, host) };
      case "sweep":
        this.openScenario = undefined;
        this.openScenario = await (await import("./sweep/open-sweep.js")).openSweep(request.sweep, host);
        return DONE;
      case "help":
        await (await import("@sppa/driver/help")).help(request.order, {
          send: (news) => host.notify({ kind: "news", news }),
          listen: (onNews) => {
            this.onNews = onNews;
            if (this.unheard) onNews(this.unheard);
          },
          end() {},
        });
        return DONE;
    }
  }

  private newSignal(): AbortSignal {
    const { isStopAsked } = this.host;
    this.stop = new AbortController();
    if (isStopAsked) Object.defineProperty(this.stop.signal, "aborted", { get: isStopAsked });
    return this.stop.signal;
  }

  private async open(job: Job): Promise<OpenJob> {
    const { host } = this;
    const { model } = job;
    const echo = (text: string): void => host.notify({ kind: "output", text });
    if ("path" in model) return diskFor(model.path, host).open(job, echo);
    if (!("scenario" in model)) return openSealed(job, model, echo, host);
    if (!this.openScenario) throw new Error("this worker has not been told of the sweep");
    return this.openScenario(model.scenario);
  }
}

/** Gives the function with which a worker answers each request of its supervisor. */
export function serveJobs(host: WorkerHost): (request: Request) => Promise<void> {
  return new Server(host).serve;
}
