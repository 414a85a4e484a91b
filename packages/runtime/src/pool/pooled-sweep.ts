import { describeValue, type Member, Model, ModelError } from "@sppa/core";
import { AT_HEADING, type Scenario, type SweepRow } from "../sweep/sweep.js";
import { PROBE_COUNT, rowsInOrder, survey } from "../sweep/sweeping.js";
import { type JobTerms, jobOf, type Source } from "./job-of.js";
import { PoolError } from "./pool-error.js";
import type { WorkerPool } from "./worker-pool.js";

export interface SweepTerms extends JobTerms {
  readonly report?: readonly string[];
  readonly signal?: AbortSignal;
}

function scenarioOf(record: unknown, index: number): Scenario {
  if (typeof record !== "object" || record === null || Symbol.iterator in record)
    return {
      name: `${index + 1}`,
      values: {},
      fault: `a scenario is an object of values by name, but got ${describeValue(record)}`,
    };
  const { scenario = index + 1, ...given } = record as Record<string, unknown>;
  const name = String(scenario);
  const entries = Object.entries(given).flatMap(([heading, value]) =>
    value === undefined || value === null
      ? []
      : [[heading, typeof value === "boolean" ? Number(value) : value] as const],
  );
  const stray = entries.find(
    ([, value]) => typeof value !== "string" && (typeof value !== "number" || Number.isNaN(value)),
  );
  if (stray)
    return { name, values: {}, fault: `${stray[0]} takes a number or a string, not ${describeValue(stray[1])}` };
  return { name, values: Object.fromEntries(entries) as Record<string, Member> };
}

function* scenariosOf(records: Iterable<unknown>): Generator<Scenario> {
  let index = 0;
  for (const record of records) yield scenarioOf(record, index++);
}

function* joined(first: readonly Scenario[], rest: Iterable<Scenario>): Generator<Scenario> {
  yield* first;
  yield* rest;
}

function withoutHeadingPlaces(error: unknown): never {
  if (!(error instanceof ModelError)) throw error;
  throw new ModelError(
    error.diagnostics.map((found) => (found.file === AT_HEADING ? { message: found.message } : found)),
  );
}

/** The model is taken at the call, and the scenarios as they are needed. */
export function sweepInPool(
  pool: WorkerPool,
  source: Source,
  records: Iterable<unknown>,
  terms: SweepTerms,
): AsyncGenerator<SweepRow, void> {
  const { report = [], signal, ...rest } = terms;
  pool.requireRoom();
  if (source instanceof Model && source.reload)
    throw new ModelError("a sweep of a parsed model needs its text or its path, from which each worker builds it");
  if (typeof records === "string" || typeof records?.[Symbol.iterator] !== "function")
    throw new ModelError(`a sweep takes a list of scenarios, but got ${describeValue(records)}`);
  if (!Array.isArray(report)) throw new ModelError(`report takes a list of names, but got ${describeValue(report)}`);
  const job = jobOf(pool, source, rest);
  async function* rows(): AsyncGenerator<SweepRow, void> {
    const scenarios = scenariosOf(records);
    const first = Array.from({ length: PROBE_COUNT }, () => scenarios.next().value ?? []).flat();
    const probes = first.map(({ values }) => values);
    const headings = [...new Set(probes.flatMap(Object.keys))];
    const surveyed = await survey(pool, { job, headings, probes, report }, signal).catch(withoutHeadingPlaces);
    if (surveyed) yield* rowsInOrder(pool, surveyed.sweep, joined(first, scenarios), signal);
    else if (!signal?.aborted) throw new PoolError("closed", "the pool was closed before the sweep began");
  }
  return rows();
}
