// Pools and sweeps, on the caller's thread.

export { poolHost } from "#pool";
export { rowOf } from "../sweep/report.js";
export { AT_HEADING, type Scenario, type Survey, type Sweep, type SweepRow } from "../sweep/sweep.js";
export { PROBE_COUNT, solveScenario, survey } from "../sweep/sweeping.js";
export { PoolError } from "./pool-error.js";
export { solveInPool } from "./pooled-solve.js";
export { sweepInPool } from "./pooled-sweep.js";
export { WorkerPool } from "./worker-pool.js";
