import { ModelError } from "@sppa/core";
import type { PoolHost } from "../pool/worker-pool.js";
import { asJobWorker } from "./web-worker.js";

/** `#pool` outside Node. Bundlers know a worker by exactly this form of the call. */
export const poolHost: PoolHost = {
  cores: () => navigator.hardwareConcurrency,
  startWorker: () => asJobWorker(new Worker(new URL("./sppa-worker.js", import.meta.url), { type: "module" })),
  locatePlugin: (place) => new URL(place, location.href).href,
  locateFile(place): never {
    throw new ModelError(`cannot read ${place}: a page has no files`);
  },
};
