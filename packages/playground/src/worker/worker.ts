// Everything that reads or solves a model runs here, where it can take its time and can be ended.
import { type Model, ModelError } from "@sppa/core";
import { classify, traceContraction } from "@sppa/driver";
import { reportOn } from "@sppa/driver/supervision";
import { parse } from "@sppa/dsl";
import { failure, type Job, type Message, type Request, type Story, type Summary, type Tasks } from "../protocol.js";
import { solveJob } from "./solve-job.js";
import { survey } from "./survey.js";

const MOST_TO_CLASSIFY = 20_000;
const TRACE_SECONDS = 5;

let controller = new AbortController();
let traced: Model | undefined;

const send = (message: Message): void => postMessage(message);

async function check(text: string): Promise<Summary> {
  const model = parse(text);
  const { columns, rows, lints } = model.view;
  return {
    status: "ok",
    class: columns.count + rows.count <= MOST_TO_CLASSIFY ? await classify(model) : undefined,
    variables: columns.count,
    constraints: rows.count,
    warnings: [...model.warnings, ...lints],
  };
}

async function trace({ text, choices }: Job): Promise<Story> {
  traced = parse(text);
  const { columns } = traced.view;
  const { lower, upper } = columns.solverBounds();
  return {
    ...(await traceContraction(traced, { ...choices, timeLimit: TRACE_SECONDS })),
    status: "ok",
    objectiveName: traced.objective?.name ?? "objective",
    axes: Array.from(lower, (low, column) => ({
      name: columns.nameOf(column),
      bounds: [low, upper[column]],
      discrete: columns.integer[column] === 1 || columns.choices.has(column),
    })),
  };
}

async function perform({ task, input }: Request): Promise<Tasks[keyof Tasks]["reply"]> {
  switch (task) {
    case "check":
      return check(input);
    case "solve":
      controller = new AbortController();
      return solveJob(input, controller.signal, send);
    case "report":
      return { status: "reported", reported: reportOn(parse(input.text), input.point) };
    case "trace":
      return trace(input);
    case "survey":
      if (!traced) throw new Error("no model has been traced");
      return survey(traced, input);
  }
}

addEventListener("message", async ({ data }: MessageEvent<Request | "stop">) => {
  if (data === "stop") return controller.abort();
  try {
    send({ kind: "reply", reply: await perform(data) });
  } catch (error) {
    if (error instanceof ModelError) send({ kind: "reply", reply: { status: "error", errors: error.diagnostics } });
    else send({ kind: "reply", reply: failure(error instanceof Error ? error.message : String(error)) });
  }
});
