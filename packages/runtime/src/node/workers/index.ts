// Workers as threads and as processes. A command loads this before all else, so it stays small.
export { hasHardMemoryLimit } from "./memory.js";
export { type Launch, nodeHost } from "./node-host.js";
export { startThread } from "./start-thread.js";
