import { existsSync, readFileSync } from "node:fs";
import { totalmem } from "node:os";

const MEGABYTE = 2 ** 20;
/** The rest is left for the answer to be written, and for other programs. */
const USABLE_SHARE = 0.8;
const POLL_MS = 50;
/** In a container smaller than this, the unused share can be filled between two polls. */
const SMALL_CONTAINER_BYTES = 2 ** 31;
const LIMITS_FILE = "/proc/self/limits";

const CONTAINER_BYTES = process.constrainedMemory() || Infinity;

/** The memory of the machine, or of the container. */
export const MEGABYTES: number = Math.floor(Math.min(totalmem(), CONTAINER_BYTES) / MEGABYTE);

export const USABLE_MEGABYTES: number = USABLE_SHARE * MEGABYTES;

export function megabytesInUse(): number {
  return process.memoryUsage.rss() / MEGABYTE;
}

/** Whether `ulimit -v` or `ulimit -d` is in force. */
export function hasAddressLimit(): boolean {
  return existsSync(LIMITS_FILE) && /^Max (address space|data size) +\d/m.test(readFileSync(LIMITS_FILE, "utf8"));
}

/** Whether running out of memory may end the process before `watchMemory` sees it coming. */
export function hasHardMemoryLimit(): boolean {
  return CONTAINER_BYTES < SMALL_CONTAINER_BYTES || hasAddressLimit();
}

/**
 * Calls `onExhausted` when the process has taken more than `megabytes`. A heap limit cannot do this job: it leaves out
 * typed arrays and WebAssembly, and one large allocation across it aborts the whole process.
 */
export function watchMemory(onExhausted: () => void, megabytes: number = USABLE_MEGABYTES): NodeJS.Timeout {
  return setInterval(() => {
    if (megabytesInUse() > megabytes) onExhausted();
  }, POLL_MS).unref();
}
