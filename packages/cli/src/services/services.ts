// The entry of the commands that are more than one job.

import type { Failure } from "@sppa/runtime";
import { failure } from "@sppa/runtime";
import type { ServiceOrder } from "../input/orders.js";

async function perform(order: ServiceOrder, json: boolean): Promise<number> {
  switch (order.service) {
    case "sweep":
      return (await import("./sweep-command.js")).sweepCommand(order, json);
    case "worker":
      return (await import("./worker-command.js")).workerCommand(order);
  }
}

/** Gives the exit status. An error comes back as data, since the caller's bundle has classes of its own. */
export function serve(order: ServiceOrder, json: boolean): Promise<number | Failure> {
  return perform(order, json).catch(failure);
}
