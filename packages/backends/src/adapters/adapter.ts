import type { BackendOptions, BackendResult, LinearProgram } from "@sppa/core";

export interface AdapterOptions extends BackendOptions {
  /** An earlier answer failed its check: use other settings, and tighter tolerances where there are any. */
  readonly careful?: boolean;
  /** For an adapter that can tell the two apart: the gap is then this, or `gap · |objective|` if that is more. */
  readonly absoluteGap?: number;
  /** The program is the last such one with a few changes, so it pays to keep the factors of its basis. */
  readonly again?: boolean;
}

export const LIMIT_MESSAGES = {
  "time-limit": "the time limit was reached",
  "node-limit": "the node limit was reached",
  interrupted: "the solve was interrupted",
  memory: "the backend ran out of memory",
};
export type Limit = keyof typeof LIMIT_MESSAGES;

/** `limit` says what ended the solve, so that asking again with other settings or scaling would get no further. */
export type AdapterResult = BackendResult & { readonly limit?: Limit };

export function stoppedBy(limit: Limit, message = LIMIT_MESSAGES[limit]): AdapterResult {
  return { status: "unknown", message, limit };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Rows, columns and nonzeros together. */
export function sizeOf(program: LinearProgram): number {
  return program.rowLower.length + program.cost.length + program.entryValue.length;
}

/** The rows, columns and nonzeros that a WebAssembly heap holds at best. */
const SIZE_LIMIT = 8_000_000;
/**
 * WebAssembly does not say why it aborts, and the memory that it is granted may be far below 2 GiB. From this size on,
 * the cause is a failed allocation.
 */
const MEMORY_HUNGRY = 500_000;

/** Runs a solve in WebAssembly, unless the program is too large for its memory. */
export async function withinHeap(
  name: string,
  program: LinearProgram,
  solve: () => Promise<AdapterResult>,
  isHeapFull: () => boolean = () => false,
): Promise<AdapterResult> {
  const size = sizeOf(program);
  const advice = "WebAssembly memory ends at 2 GiB; export the model for a native solver";
  const extent = `${size} rows, columns and nonzeros together`;
  if (size > SIZE_LIMIT) {
    return stoppedBy(
      "memory",
      `the program has ${extent}, and the limit of the ${name} backend is ${SIZE_LIMIT} because ${advice}`,
    );
  }
  try {
    return await solve();
  } catch (error) {
    if (!(error instanceof RangeError || size >= MEMORY_HUNGRY || isHeapFull())) throw error;
    return stoppedBy("memory", `the ${name} backend ran out of memory on a program of ${extent}: ${advice}`);
  }
}

/** Holds a WebAssembly instance, and replaces it after a failure: each abort leaks part of its stack. */
export class Reloading<Instance> {
  private instance: Promise<Instance> | undefined;

  constructor(
    private readonly load: () => Promise<Instance>,
    private readonly survives: (instance: Instance, error: unknown) => boolean = () => false,
  ) {}

  async use<T>(work: (instance: Instance) => T | Promise<T>): Promise<T> {
    this.instance ??= this.load();
    let instance: Instance | undefined;
    try {
      instance = await this.instance;
      return await work(instance);
    } catch (error) {
      if (instance === undefined || !this.survives(instance, error)) this.instance = undefined;
      throw error;
    }
  }
}
