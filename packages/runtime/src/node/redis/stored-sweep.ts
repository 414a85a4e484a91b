/**
 * What a sweep keeps in Redis, as JSON. A worker takes only the fields that are named here, so nothing in Redis can
 * give it a path, a module or a program.
 */
import { createHash } from "node:crypto";
import { checkedSettings, type Member, ModelError } from "@sppa/core";
import type { JobOptions, TextModel } from "../../job.js";
import type { ReportItem, Scenario, Sweep, SweepRow } from "../../sweep/sweep.js";
import { readBytes } from "../files/files.js";

export const VERSION = 1;
export const QUEUE = "sppa";

export const sweepKey = (id: string): string => `sppa:sweep:${id}`;
export const rowsKey = (id: string): string => `sppa:rows:${id}`;
/** The keys of a sweep whose command has gone are dropped after this. */
export const KEEP_SECONDS = 24 * 3600;

export interface QueuedScenario {
  readonly version: number;
  /** The id of the sweep. */
  readonly sweep: string;
  readonly index: number;
  readonly scenario: Scenario;
}

/** What a worker adds to the list of rows. A `refusal` holds for every scenario. */
export type Reply = { readonly index: number; readonly row: SweepRow } | { readonly refusal: string };

type NamedBytes = readonly [name: string, base64: string];

interface StoredSweep {
  readonly version: number;
  readonly file?: string;
  readonly text: string;
  readonly dataFiles: readonly NamedBytes[];
  readonly files: readonly NamedBytes[];
  readonly set: Readonly<Record<string, string>>;
  /** As text, since JSON has no `Infinity`. */
  readonly options: JobOptions;
  readonly config: JobOptions;
  readonly anchor: Readonly<Record<string, Member>>;
  readonly basis?: { readonly columnStatus: readonly number[]; readonly rowStatus: readonly number[] };
  readonly report: readonly ReportItem[];
  /** Of each plugin that the sweep has, so that a worker with another one is noticed. */
  readonly pluginHashes?: readonly string[];
}

function asText(options: JobOptions = {}): JobOptions {
  return Object.fromEntries(Object.entries(options).map(([name, value]) => [name, String(value)]));
}

function hashOfFile(path: string): string {
  return createHash("sha256").update(readBytes(path)).digest("hex");
}

export function requireKnownVersion({ version }: { readonly version: unknown }): void {
  if (version === VERSION) return;
  throw new ModelError(
    `this job has the version ${version}, and this worker reads version ${VERSION}; update sppa there`,
  );
}

export function storedSweep({ job, anchor, basis, report }: Sweep): string {
  const { file, text, dataFiles = [], files = new Map() } = job.model as TextModel;
  const encoded = (name: string, bytes: Uint8Array): NamedBytes => [name, Buffer.from(bytes).toString("base64")];
  const stored: StoredSweep = {
    version: VERSION,
    file,
    text,
    dataFiles: dataFiles.map(({ file, bytes }) => encoded(file, bytes)),
    files: Array.from(files, ([name, bytes]) => encoded(name, bytes)),
    set: job.set ?? {},
    options: asText(job.options),
    config: asText(job.config),
    anchor,
    basis: basis && { columnStatus: [...basis.columnStatus], rowStatus: [...basis.rowStatus] },
    report,
    pluginHashes: job.plugins?.map(hashOfFile),
  };
  return JSON.stringify(stored);
}

/** `plugins` are the worker's own, of which the sweep gets those that it has itself. */
export function sweepOf(json: string, plugins: readonly string[]): Sweep {
  const stored: StoredSweep = JSON.parse(json);
  requireKnownVersion(stored);
  const own = new Map(plugins.map((path) => [hashOfFile(path), path]));
  const needed = (stored.pluginHashes ?? []).map((hash) => own.get(hash));
  if (!needed.every((path) => path !== undefined))
    throw new ModelError("it lacks a plugin that the sweep has; give both the same file with --plugin");
  const { file, text, set, anchor, basis, report } = stored;
  const decoded = ([name, base64]: NamedBytes): [string, Uint8Array] => [name, Buffer.from(base64, "base64")];
  const dataFiles = stored.dataFiles.map(decoded).map(([name, bytes]) => ({ file: name, bytes }));
  const model = { file, text, dataFiles, files: new Map(stored.files.map(decoded)) };
  const [options, config] = [stored.options, stored.config].map(checkedSettings);
  return {
    job: { command: "solve", model, set, options, config, plugins: needed },
    anchor,
    basis: basis && { columnStatus: Int32Array.from(basis.columnStatus), rowStatus: Int32Array.from(basis.rowStatus) },
    report,
  };
}
