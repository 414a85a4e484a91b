// Sweeps on many machines.
export { addressOf, loadLibraries, type RedisTerms } from "./connection.js";
export { dispatchSweep } from "./dispatch.js";
export { serveQueue } from "./serve-queue.js";
export { storedSweep } from "./stored-sweep.js";
