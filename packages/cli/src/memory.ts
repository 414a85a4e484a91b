import { totalmem } from "node:os";

const USABLE_SHARE = 0.8;
const POLL_MS = 100;

/** The memory of the machine, or of the container. */
export const MEGABYTES: number = Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 20);

/**
 * Calls `onExhausted` when the process has taken most of the memory. A heap limit cannot do this job: it leaves out
 * typed arrays and WebAssembly, and one large allocation across it aborts the whole process.
 */
export function watchMemory(onExhausted: () => void): void {
  setInterval(() => {
    if (process.memoryUsage.rss() / 2 ** 20 > USABLE_SHARE * MEGABYTES) onExhausted();
  }, POLL_MS).unref();
}
