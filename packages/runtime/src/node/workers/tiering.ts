import { availableParallelism } from "node:os";
import { setFlagsFromString } from "node:v8";

/** About the bytes that a WebAssembly function runs before V8 optimizes it: some fifty times its default. */
const BUDGET = 100_000_000;
const FEW_CORES = 2;

/**
 * V8 optimizes on another thread. With few cores that slows the solve by more than it gains on all but the hottest
 * functions. The setting holds for the whole process, so only the command may call this.
 */
export function optimizeOnlyHotCode(): void {
  if (availableParallelism() <= FEW_CORES) setFlagsFromString(`--wasm-tiering-budget=${BUDGET}`);
}
