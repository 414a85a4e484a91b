import { readBytes } from "@sppa/runtime/node";
import { loadLibraries, serveQueue } from "@sppa/runtime/node/redis";
import type { WorkerOrder } from "../input/orders.js";
import { EXIT } from "../output/exit.js";
import { printable } from "../output/printable.js";
import { poolFor, redisTermsOf, stopSignal } from "./pool-setup.js";

export async function workerCommand(order: WorkerOrder): Promise<number> {
  for (const plugin of order.plugins) readBytes(plugin);
  const libraries = await loadLibraries();
  const pool = poolFor(order);
  const say = (message: string): unknown => process.stderr.write(`${new Date().toISOString()} ${printable(message)}\n`);
  try {
    await serveQueue(pool, libraries, redisTermsOf(order.redis, order, say), stopSignal());
  } finally {
    await pool.close();
  }
  return EXIT.success;
}
