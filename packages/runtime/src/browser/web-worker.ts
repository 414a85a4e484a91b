import type { JobWorker, Notice, Notify } from "../protocol.js";

export function asJobWorker(worker: Worker): JobWorker {
  return {
    listen(hear: Notify): void {
      worker.onmessage = ({ data }: MessageEvent<Notice>): void => hear(data);
      worker.onerror = (event): void => {
        // Otherwise the page would count it as an error of its own.
        event.preventDefault();
        const cause = `the worker failed: ${event.message ?? "its script could not be loaded"}`;
        hear({ kind: "lost", cutoff: { stopReason: "failure", cause } });
      };
    },
    send: (request) => worker.postMessage(request),
    async end(): Promise<void> {
      Object.assign(worker, { onmessage: null, onerror: null }).terminate();
    },
  };
}
