import { loadBackend } from "@sppa/backends";
import { type Model, resolveSettings, type Settings } from "@sppa/core";
import { Run, type RunHooks } from "../verify/run.js";

export async function runOf(model: Model, settings: Settings = {}, hooks: RunHooks = {}): Promise<Run> {
  return new Run(model, await loadBackend("jslp"), resolveSettings(settings), hooks, performance.now());
}
