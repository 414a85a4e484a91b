/** Joins the interpreter to the solver, under one time limit. */
import {
  checkedSettings,
  configIn,
  type Diagnostic,
  formatDiagnostic,
  Model,
  ModelError,
  resolveSettings,
  type Settings,
  snapshotOf,
  yieldingConfig,
} from "@sppa/core";
import {
  dualRayOf,
  type ExportFormat,
  exportModel,
  type Result,
  type Searched,
  type SolveOptions,
  solve,
  solveInSequence,
} from "@sppa/driver";
import { type DataFile, load, type ParseOptions } from "@sppa/dsl";
import {
  Halt,
  type Script,
  type ScriptDriver,
  type ScriptEnding,
  type SolveReply,
  type SolveRequest,
} from "@sppa/dsl/script";
import { type Cutoff, INTERRUPTED, timeLimitReached } from "../cutoff.js";
import { startHelper } from "../threads.js";

/** After a solve outside any loop has used up the time, the commands up to the next solve have these seconds to report. */
const REPORT_SECONDS = 10;
/** Seconds between two chances for timers and abort events to run. */
const YIELD_INTERVAL = 0.05;

export interface ScriptOptions extends SolveOptions {
  /** The options that hold where neither the caller nor the script sets them. */
  readonly config?: Settings;
  /** Hears the result of each solve. */
  readonly onSolved?: (result: Result) => void;
  /** Hears that the time is up, and that the script is finishing its report. */
  readonly onReport?: () => void;
}

function resultWordOf({ status, stopReason }: Result): SolveReply["result"] {
  if (status === "infeasible" || status === "unbounded") return status;
  if (status === "optimal" || stopReason === "local-optimum") return "solved";
  if (stopReason === "stalled" || stopReason === "failure") return status === "feasible" ? "solved?" : "failure";
  return "limit";
}

function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((diagnostic) => [formatDiagnostic(diagnostic), diagnostic])).values()];
}

/** For a script that only writes models, or is only looked at. */
const WITHOUT_SOLVER: Omit<ScriptDriver, "solve"> = {
  exportText: (model, ending) => exportModel(model, ending as ExportFormat),
  heed() {},
  checkpoint() {},
  pause: () => undefined,
};

class ScriptRun implements ScriptDriver {
  readonly objective: string | undefined;
  readonly exportText = WITHOUT_SOLVER.exportText;
  private readonly startedAt: number;
  private timeLimit = Infinity;
  /** The limit has ended a solve, perhaps a moment before the clock shows it. */
  private wasCut = false;
  private reportEnd = 0;
  private lastYield = 0;
  private last: Result | undefined;
  private solved: Searched["solved"];
  private readonly effort = { iterations: 0, evaluations: 0, failedEvaluations: 0 };
  private readonly warnings = new Map<string, Diagnostic>();

  constructor(private readonly options: ScriptOptions) {
    this.startedAt = performance.now() - 1000 * (options.elapsed ?? 0);
    this.objective = options.objective;
    this.heed({});
  }

  heed({ timeLimit }: Settings): void {
    const { options } = this;
    this.timeLimit =
      checkedSettings({ timeLimit: options.timeLimit }).timeLimit ?? timeLimit ?? options.config?.timeLimit ?? Infinity;
    options.onTimeLimit?.(this.timeLimit);
  }

  checkpoint(step: "solve" | "command"): void {
    if (this.cutoff && (step === "solve" || this.seconds > this.reportEnd)) throw new Halt();
  }

  pause(): Promise<void> | undefined {
    if (this.seconds - this.lastYield < YIELD_INTERVAL) return undefined;
    this.lastYield = this.seconds;
    return new Promise((resolve) => setTimeout(resolve, 0));
  }

  async solve({ model, point, basis, isInLoop, wantsConflict, wantsDualRay }: SolveRequest): Promise<SolveReply> {
    const { config = {}, onSolved, onReport, start, warm = true, ...given } = this.options;
    const { seconds, timeLimit } = this;
    const defined = Object.entries(given).filter(([, value]) => value !== undefined);
    const options: SolveOptions = {
      ...resolveSettings(model.options, config),
      ...Object.fromEntries(defined),
      timeLimit: timeLimit < Infinity ? timeLimit : undefined,
      elapsed: seconds,
      start: this.last ? undefined : start,
    };
    const previous = warm && (point ?? basis) ? { point, basis, solved: this.solved, isGuess: true } : undefined;
    const { result, searched } = await solveInSequence(model, options, {
      previous,
      timeUsed: seconds,
      skipsConflict: !wantsConflict,
    });
    this.solved = searched.solved;
    if (options.timeLimit === undefined) given.onTimeLimit?.(Infinity);
    const isOver = searched.wasCut && (timeLimit < Infinity || this.cutoff !== undefined);
    this.keep(result, isOver && isInLoop);
    if (isOver) {
      this.wasCut = true;
      // What a loop would make of a solve that was cut short might look like its proper end.
      if (isInLoop) throw new Halt();
      this.reportEnd = this.seconds + REPORT_SECONDS;
      onReport?.();
    }
    const isRayDue = wantsDualRay && result.status === "infeasible";
    const dualRay = isRayDue ? await dualRayOf(model, options.backend ?? "highs", timeLimit - this.seconds) : undefined;
    const conflict = "conflict" in result ? result.conflict?.map(({ name }) => name) : undefined;
    return { ...searched, result: resultWordOf(result), message: result.message, dualRay, conflict };
  }

  /** The last solve's result, with all that the script has printed. One that did not reach its end proves nothing. */
  resultOf({ output, warnings, errors, haltedAt }: ScriptEnding): Result {
    if (this.last === undefined && errors.length > 0) throw new ModelError(errors);
    const result = this.last ?? this.unsolved();
    const all = distinct([...warnings, ...this.warnings.values()]);
    Object.assign(
      result,
      this.effort,
      { output, warnings: all, seconds: this.seconds },
      errors.length > 0 && { errors },
    );
    if (haltedAt === undefined) return result;
    const { stopReason, cause } = this.cutoff ?? INTERRUPTED;
    const place = `${cause} before the script ended, on line ${haltedAt.line}${haltedAt.file ? ` of ${haltedAt.file}` : ""}`;
    if (result.objective !== null)
      return Object.assign(result, {
        status: "feasible",
        stopReason,
        message: `${place}; this is the point of its last solve`,
      });
    return Object.assign(result, {
      status: "no-solution",
      stopReason,
      message: place,
      conflict: undefined,
      runaway: undefined,
    });
  }

  private get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  private get cutoff(): Cutoff | undefined {
    if (this.options.signal?.aborted) return INTERRUPTED;
    return this.wasCut || this.seconds >= this.timeLimit ? timeLimitReached(this.timeLimit) : undefined;
  }

  private keep(result: Result, mayYield: boolean): void {
    const { effort } = this;
    effort.iterations += result.iterations;
    effort.evaluations += result.evaluations;
    effort.failedEvaluations += result.failedEvaluations;
    for (const warning of result.warnings) this.warnings.set(warning.message, warning);
    if (mayYield && result.objective === null && this.last) return;
    this.last = result;
    this.options.onSolved?.(result);
  }

  private unsolved(): Result {
    const { backend, config } = this.options;
    return {
      status: "no-solution",
      objective: null,
      bound: null,
      gap: null,
      relativeGap: null,
      stopReason: "stalled",
      message: "the script ended before any solve",
      warnings: [],
      output: "",
      backend: typeof backend === "object" ? backend.name : resolveSettings({ backend }, config ?? {}).backend,
      ...this.effort,
      seconds: this.seconds,
    };
  }
}

export async function runScript(script: Script, options: ScriptOptions): Promise<Result> {
  const run = new ScriptRun(options);
  return run.resultOf(await script.run(run));
}

/** For the API, which takes a script or a model. What a config file says of the options yields to the text. */
export async function runText(
  source: { readonly file?: string; readonly text: string; readonly imported?: Model },
  dataFiles: readonly DataFile[],
  { data, functions, host, ...given }: SolveOptions & Omit<ParseOptions, "file">,
): Promise<Result> {
  const options = { startHelper, ...given };
  const loaded = source.imported ?? (await load(source, dataFiles, { data, functions, host }, true));
  if (loaded instanceof Model) return solve(loaded, yieldingConfig(options, loaded.options));
  const config = configIn(options);
  return runScript(loaded, { ...yieldingConfig(options, config), config });
}

/** The model that a script solves first, for `check` and `export`. */
export async function firstModelOf(script: Script): Promise<Model> {
  let first: Model | undefined;
  const solve = async ({ model }: SolveRequest): Promise<never> => {
    first = snapshotOf(model);
    throw new Halt();
  };
  const { errors, warnings } = await script.run({ ...WITHOUT_SOLVER, solve });
  if (errors.length > 0 || first === undefined)
    throw new ModelError(errors.length > 0 ? errors : "the script ends before any solve");
  first.warnings.push(...distinct(warnings));
  return first;
}
