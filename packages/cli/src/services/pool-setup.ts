/** What `sweep` and `worker` share. */
import type { RedisTerms } from "@sppa/runtime/node/redis";
import { poolHost, WorkerPool } from "@sppa/runtime/pool";
import type { PoolOrder } from "../input/orders.js";

export function poolFor({ jobs, memoryLimit, plugins }: PoolOrder): WorkerPool {
  return new WorkerPool({ workers: jobs, memoryLimit, plugins }, poolHost);
}

export function redisTermsOf(url: string, { redisWait }: PoolOrder, say: RedisTerms["say"]): RedisTerms {
  return { url, password: process.env.SPPA_REDIS_PASSWORD, waitSeconds: redisWait, say };
}

/** Aborts at Ctrl-C, and when a service manager or a closing terminal asks. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => stop.abort());
  return stop.signal;
}
