// The entry of the bundle with all that most commands do without.

import { type Answer, type Failure, failure, isVerdict, type Verdict } from "@sppa/runtime";
import type { ServiceOrder } from "../input/orders.js";

async function perform(order: ServiceOrder, json: boolean): Promise<number> {
  switch (order.service) {
    case "sweep":
      return (await import("./sweep-command.js")).sweepCommand(order, json);
    case "worker":
      return (await import("./worker-command.js")).workerCommand(order);
    case "types":
      return (await import("./types-command.js")).typesCommand(order, json);
    case "lsp":
      (await import("@sppa/editor/server")).serveLanguage(process.stdin, process.stdout);
      // The server ends the process.
      return new Promise(() => {});
  }
}

/** Gives the exit status. An error comes back as data, since the caller's bundle has classes of its own. */
export function serve(order: ServiceOrder, json: boolean): Promise<number | Failure> {
  return perform(order, json).catch(failure);
}

export async function workbookOf(answer: Answer | Verdict): Promise<Uint8Array> {
  const { answerSheets, verdictSheets } = await import("@sppa/runtime/tables");
  const { workbookBytes } = await import("@sppa/runtime/node/workbook");
  return workbookBytes(isVerdict(answer) ? verdictSheets(answer) : answerSheets(answer));
}
