import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import type { PoolHost } from "../../pool/worker-pool.js";
import { pathOf } from "../files/files.js";
import { discardDraft } from "../files/whole-files.js";
import { installedScripts } from "../workers/installed-scripts.js";
import { USABLE_MEGABYTES } from "../workers/memory.js";
import { startPooledProcess } from "../workers/start-process.js";

/** With fewer megabytes, a worker could not solve even a small model. */
const LEAST_SHARE = 256;

function locate(place: string | URL): string {
  return resolve(pathOf(place));
}

/** `#pool` in Node. Only a process can be held to a memory limit, and can die alone whatever it runs. */
export const poolHost: PoolHost = {
  cores: availableParallelism,
  startWorker: ({ workers, memoryLimit = Math.max(LEAST_SHARE, USABLE_MEGABYTES / workers) }) =>
    startPooledProcess(installedScripts(), memoryLimit),
  locatePlugin: locate,
  locateFile: locate,
  print: (bytes) => process.stderr.write(bytes),
  discardDraft,
};
