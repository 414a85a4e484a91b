import type { BackendOptions, BackendResult, BackendVerdict, LinearProgram } from "@sppa/core";

export interface AdapterOptions extends BackendOptions {
  /** An earlier answer failed its check: use other settings, and tighter tolerances where there are any. */
  readonly careful?: boolean;
}

/** `final` says that asking again, with other settings or scaling, would get no further. */
export type AdapterResult = BackendResult & { readonly final?: boolean };

export const timedOut: BackendVerdict & AdapterResult = {
  status: "unknown",
  message: "the time limit was reached",
  final: true,
};

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function refusal(message: string): AdapterResult {
  return { status: "unknown", message, final: true };
}

/** Rows, columns and nonzeros together. */
export function sizeOf(program: LinearProgram): number {
  return program.rowLower.length + program.cost.length + program.entryValue.length;
}

/** A refusal if the program is too large for a WebAssembly heap that holds `limit` rows, columns and nonzeros. */
export function heapRefusal(name: string, program: LinearProgram, limit: number): AdapterResult | undefined {
  const size = sizeOf(program);
  if (size <= limit) return undefined;
  return refusal(
    `the program has ${size} rows, columns and nonzeros together, and the limit of the ${name} backend is ${limit} ` +
      "because WebAssembly memory ends at 2 GiB; export the model for a native solver",
  );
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
