/** One search of a model, from its snapshot to what can be said about the ending. */
import { loadBackend } from "@sppa/backends/load";
import {
  applyAim,
  areRanked,
  type Backend,
  type FlatCopy,
  hasBlackBox,
  type Model,
  ModelBuilder,
  type ResolvedSettings,
  snapshotOf,
} from "@sppa/core";
import { solveModel } from "../engines/router.js";
import { explain } from "../explain/explain.js";
import type { Ending } from "../run/ending.js";
import type { InstalledSolver } from "../run/installed-solver.js";
import type { Previous } from "../run/previous.js";
import type { Journal } from "../run/simulation/journal.js";
import { StandIns } from "../run/simulation/stand-ins.js";
import { Run, type RunHooks } from "../verify/run.js";
import { applyStart, type StartEntries } from "./start.js";

export interface SearchTerms {
  readonly settings: ResolvedSettings;
  readonly backend?: Backend;
  readonly solver?: InstalledSolver;
  readonly hooks: Omit<RunHooks, "witness">;
  /** A reading of `performance.now()`. */
  readonly startedAt: number;
  /** Seconds since then that do not count against a default time limit. */
  readonly timeUsed?: number;
  readonly journal?: Journal;
  readonly witness?: Readonly<Record<string, number>>;
  readonly previous?: Previous;
  readonly start?: StartEntries;
  readonly flat?: FlatCopy;
  /** For a caller that will not show why the model is infeasible. */
  readonly skipsConflict?: boolean;
  /** Hears each line of the log, if one is wanted. */
  readonly onLog?: (line: string) => void;
}

export interface Search {
  readonly run: Run;
  readonly ending: Ending;
}

async function searchOnce(model: Model, terms: SearchTerms): Promise<Search> {
  const { settings, hooks, journal, start, solver } = terms;
  const standIns = new StandIns();
  const snapshot = applyAim(snapshotOf(model, solver ? undefined : standIns.replaceCall, terms.flat), settings);
  const startColumns = start && applyStart(snapshot, start);
  const witness = terms.witness && (await import("../verify/witness.js")).Witness.byName(snapshot, terms.witness);
  const backend = await loadBackend(terms.backend ?? settings.backend);
  const run = new Run(snapshot, backend, settings, { ...hooks, witness }, terms.startedAt);
  Object.assign(run, {
    previous: terms.previous,
    solverName: solver?.name,
    startColumns,
    timeUsed: terms.timeUsed ?? 0,
  });
  if (terms.onLog) run.log = new (await import("../run/log.js")).Log(terms.onLog);
  run.log?.model(snapshot);
  // A misspelt name should not wait for the day on which the model is infeasible.
  if (settings.mayGive !== undefined)
    (await import("../explain/repair/weights.js")).weightsOf(snapshot, settings.mayGive);
  if (run.shouldStop()) return { run, ending: {} };
  if (standIns.outputs.size > 0)
    run.simulations = await (await import("../run/simulation/simulations.js")).openSimulations(run, standIns, journal);
  else if (journal) snapshot.warnings.push({ message: "the model calls no black box, so no journal is kept" });
  const ending = await (solver ? (await import("./outside.js")).solveOutside(run, solver) : solveModel(run));
  run.simulations?.requireSomeValue(run.ledger.point);
  return { run, ending: terms.skipsConflict && !run.ledger.point ? ending : await explain(run, ending) };
}

/** It takes its snapshot before it first waits. */
export async function search(model: Model, terms: SearchTerms): Promise<Search> {
  if (model.objectives.length <= 1) return searchOnce(model, terms);
  const whole = applyAim(snapshotOf(model, undefined, terms.flat), { objective: terms.settings.objective });
  const aimed = { ...terms, flat: undefined, settings: { ...terms.settings, objective: undefined } };
  if (areRanked(whole.objectives)) return (await import("./priorities.js")).searchByPriority(whole, aimed, searchOnce);
  // An objective that is only reported is not worth the calls of a black box.
  const { objective, objectives } = whole;
  new ModelBuilder(whole).setObjectives(objectives.filter((one) => one === objective || !hasBlackBox(one.expr)));
  whole.objective = objective;
  return searchOnce(whole, aimed);
}
