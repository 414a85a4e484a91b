import { loadBackend } from "@sppa/backends/load";
import { unpackModel } from "@sppa/core/portable";
import { Interrupted } from "../../run/clock.js";
import type { HelpOrder, Line } from "../../run/threads.js";
import { Run } from "../../verify/run.js";
import { Settled, Task } from "../engine.js";

const ENGINES = { nonlinear: () => import("../nonlinear.js"), discrete: () => import("../discrete/discrete.js") };

/** The work of a helper's thread. All that it finds goes down the `line`. */
export async function help({ model, engine, settings, startedAt }: HelpOrder, line: Line): Promise<void> {
  const [backend, { solve }] = await Promise.all([loadBackend(settings.backend), ENGINES[engine]()]);
  const run = new Run(unpackModel(model), backend, settings, {}, performance.now() - (Date.now() - startedAt));
  run.lineToOwner = line;
  try {
    await solve(new Task(run, "solve"));
  } catch (error) {
    if (!(error instanceof Settled || error instanceof Interrupted)) throw error;
  }
}
