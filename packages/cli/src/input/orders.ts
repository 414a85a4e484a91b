/** What the arguments ask for. */
import type { Job } from "@sppa/runtime";
import type { Detail } from "../text/text-output.js";

/** A job, and how its outcome is to be shown. */
export interface Order extends Detail {
  readonly job: Job;
  readonly logPath?: string;
  /** The log goes to standard error, whether or not it also goes to a file. */
  readonly showsLog?: boolean;
}

export interface PoolOrder {
  readonly jobs?: number;
  readonly memoryLimit?: number;
  readonly plugins: readonly string[];
  readonly redis?: string;
  readonly redisWait: number;
}

export interface SweepOrder extends PoolOrder {
  readonly service: "sweep";
  readonly job: Job & { readonly outputPath: string };
  readonly scenariosPath: string;
  /** Each is a list of names with commas. */
  readonly report: readonly string[];
}

export interface WorkerOrder extends PoolOrder {
  readonly service: "worker";
  readonly redis: string;
}

export interface TypesOrder {
  readonly service: "types";
  readonly modelPath: string;
  readonly outputPath?: string;
}

/** For a command that has a bundle of its own. */
export type ServiceOrder = SweepOrder | WorkerOrder | TypesOrder | { readonly service: "lsp" };

/** An order, or the text that `--help` or `--version` asks for. */
export type Invocation = Order | ServiceOrder | { readonly text: string };
