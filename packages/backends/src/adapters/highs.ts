import type { Backend, LinearProgram } from "@sppa/core";
import type { Highs, OptionValue } from "highs";
import { secondsNow } from "../clock.js";
import {
  type AdapterOptions,
  type AdapterResult,
  type Limit,
  Reloading,
  sizeOf,
  stoppedBy,
  withinHeap,
} from "./adapter.js";
import { linearCallbacks, mixedCallbacks } from "./highs-callbacks.js";
import { HighsModel } from "./highs-model.js";
import { withImpliedIntegers } from "./implied-integers.js";
import { instantiateHighs } from "./libraries/highs-library.js";

/** A heap that has grown to this many bytes is full if it then fails. */
const FULL_HEAP = 2 ** 30;
/** The model status after a failed allocation, for which the package has no name. */
const OUT_OF_MEMORY = 18;
/** HiGHS counts nodes in 32 bits. */
const MOST_NODES = 2 ** 31 - 1;
/** Two bounds within this differ by less than 2^31. */
const FAR_BOUND = 1e9;
/** HiGHS's default tolerance for rows and reduced costs, and the least that it accepts. */
const USUAL_TOLERANCE = 1e-7;
const TIGHTEST_TOLERANCE = 1e-10;
/** A repeated program is solved for its bound, which loses whatever the duals miss. */
const REPEATED_DUAL_TOLERANCE = 1e-8;
/** A hundredth of the default, so that much less leaks through a big-M. */
const CAREFUL_INTEGRALITY = 1e-8;
/** HiGHS drops entries below this, and accepts no lower setting. */
const SMALLEST_ENTRY = 1e-12;
/** Below this size, a linear program is solved about as fast without presolve, whose errors it then avoids. */
const SMALL_FOR_PRESOLVE = 20_000;
/** The feasibility jump spends some 20 ms however small the program is. Below this size, that is most of the solve. */
const SMALL_FOR_JUMP = 200;
/** Far above what a simplex method needs: these iterations, and these for each row, column and nonzero. */
const SPARE_ITERATIONS = 10_000;
const ITERATIONS_PER_ENTRY = 100;
/** Within 32 bits. */
const MOST_ITERATIONS = 1e9;
/** The aggregator's bit among the rules of the presolver. */
const AGGREGATOR = 1 << 12;

/** Repeated linear and mixed-integer programs each keep a model, as do a user's own, so that none evicts another's state. */
interface Runtime {
  readonly highs: Highs;
  linear?: HighsModel;
  mixed?: HighsModel;
  again?: HighsModel;
}

export async function load(): Promise<Backend> {
  const runtime = new Reloading<Runtime>(
    async () => ({ highs: await instantiateHighs() }),
    ({ highs }, error) => error instanceof highs.errors.HighsError,
  );
  await runtime.use(() => {});
  return {
    name: "highs",
    capabilities: { duals: true, bound: true },
    solve: (program, options) => {
      let used: Highs | undefined;
      const run = (instance: Runtime): AdapterResult => {
        used = instance.highs;
        return solve(instance, program, options);
      };
      return withinHeap(
        "highs",
        program,
        () => runtime.use(run),
        () => (used?.memoryBytes ?? 0) >= FULL_HEAP,
      );
    },
  };
}

function solve(runtime: Runtime, program: LinearProgram, options: AdapterOptions): AdapterResult {
  if (!(options.timeLimit > 0)) return stoppedBy("time-limit");
  const kind = program.integer.includes(1) ? "mixed" : "linear";
  const run = kind === "mixed" ? solveWithoutFarBounds : solveLinear;
  if (options.again && kind === "linear") {
    runtime.again ??= new HighsModel(runtime.highs, true);
    return run(runtime.again, program, options);
  }
  if (options.repeated && !options.careful) {
    runtime[kind] ??= new HighsModel(runtime.highs, kind === "linear");
    const result = run(runtime[kind], program, options);
    return kind === "linear" ? result : { ...result, iterations: runtime[kind].iterations() };
  }
  const model = new HighsModel(runtime.highs, false);
  try {
    return run(model, program, options);
  } finally {
    model.native.dispose();
  }
}

function dualTolerance({ careful, repeated }: AdapterOptions): number {
  if (careful) return TIGHTEST_TOLERANCE;
  return repeated ? REPEATED_DUAL_TOLERANCE : USUAL_TOLERANCE;
}

/** Ends a run that cycles. It is a power of two, so that it seldom changes between similar programs. */
function iterationLimit(program: LinearProgram): number {
  const enough = SPARE_ITERATIONS + ITERATIONS_PER_ENTRY * sizeOf(program);
  return Math.min(MOST_ITERATIONS, 2 ** Math.ceil(Math.log2(enough)));
}

function solveLinear(model: HighsModel, program: LinearProgram, options: AdapterOptions): AdapterResult {
  const { native, highs } = model;
  const { basis, careful, repeated } = options;
  const skipsPresolve = basis !== undefined || ((repeated || careful) && sizeOf(program) < SMALL_FOR_PRESOLVE);
  model.configure({
    presolve: skipsPresolve ? "off" : "choose",
    small_matrix_value: SMALLEST_ENTRY,
    primal_feasibility_tolerance: careful ? TIGHTEST_TOLERANCE : USUAL_TOLERANCE,
    dual_feasibility_tolerance: dualTolerance(options),
    simplex_iteration_limit: iterationLimit(program),
  });
  model.load(program, basis);
  const status = model.run(options.timeLimit, linearCallbacks(highs, program, options));
  const codes = highs.constants.modelStatus;
  if (status === codes.infeasible) return { status: "infeasible", dualRay: model.dualRay() };
  // With `unknown`, HiGHS has a point that misses its own absolute tolerances, and may well pass relative ones.
  if (status !== codes.optimal && !model.hasPoint(status === codes.unknown)) return verdict(highs, status);
  if (status === codes.unbounded || status === codes.unboundedOrInfeasible) return verdict(highs, status);
  const { colValue, rowDual } = native.getSolution();
  if (status !== codes.optimal)
    return { status: "feasible", values: colValue, rowDuals: rowDual, limit: limitOf(highs, status) };
  return { status: "optimal", values: colValue, rowDuals: rowDual, basis: model.basis() };
}

function mixedSettings(options: AdapterOptions): Record<string, OptionValue> {
  const { gap, absoluteGap = gap, nodeLimit, repeated, careful, start } = options;
  const settings = {
    mip_rel_gap: gap,
    mip_abs_gap: absoluteGap,
    mip_max_nodes: Math.max(0, Math.min(Math.ceil(nodeLimit ?? MOST_NODES), MOST_NODES)),
  };
  const lean = {
    mip_allow_restart: false,
    mip_heuristic_run_feasibility_jump: false,
    mip_heuristic_run_rins: false,
    mip_heuristic_run_rens: false,
    mip_heuristic_run_root_reduced_cost: false,
    // The aggregator of the presolver sometimes cuts off the optimum, and repeated programs get no second opinion.
    presolve_rule_off: AGGREGATOR,
  };
  const strict = { presolve: "off", mip_feasibility_tolerance: CAREFUL_INTEGRALITY };
  // A careful solve from a start is there to test a proof, which heuristics do not help.
  const isLean = repeated || (careful && start !== undefined);
  return { ...settings, ...(isLean && lean), ...(careful && strict) };
}

/**
 * HiGHS can loop for ever, past its time limit, on an integer whose finite range needs more than 32 bits.
 * Dropping such bounds gives a relaxation, whose answer stands unless it needs them.
 */
function solveWithoutFarBounds(model: HighsModel, program: LinearProgram, options: AdapterOptions): AdapterResult {
  const { columnLower, columnUpper } = program;
  const isFar = (bound: number): boolean => bound > FAR_BOUND && bound < Infinity;
  if (!columnUpper.some(isFar) && !columnLower.some((bound) => isFar(-bound)))
    return solveMixed(model, program, options);
  const fits = (values: ArrayLike<number>): boolean =>
    columnLower.every(
      (lower, j) => !(isFar(-lower) && values[j] < lower) && !(isFar(columnUpper[j]) && values[j] > columnUpper[j]),
    );
  const relaxed = {
    ...program,
    columnLower: columnLower.map((bound) => (isFar(-bound) ? -Infinity : bound)),
    columnUpper: columnUpper.map((bound) => (isFar(bound) ? Infinity : bound)),
  };
  const deadline = secondsNow() + options.timeLimit;
  const { onIncumbent } = options;
  const result = solveMixed(model, relaxed, {
    ...options,
    onIncumbent: onIncumbent && ((values, bound) => (fits(values) ? onIncumbent(values, bound) : undefined)),
  });
  const values = "values" in result ? result.values : undefined;
  const stands = values ? fits(values) : result.status === "infeasible" || result.limit !== undefined;
  if (stands) return result;
  const timeLimit = deadline - secondsNow();
  return timeLimit > 0 ? solveMixed(model, program, { ...options, timeLimit }) : stoppedBy("time-limit");
}

function solveMixed(model: HighsModel, program: LinearProgram, options: AdapterOptions): AdapterResult {
  const { native, highs } = model;
  const { start } = options;
  model.configure(mixedSettings(options));
  if (sizeOf(program) < SMALL_FOR_JUMP) model.configure({ mip_heuristic_run_feasibility_jump: false });
  model.load(options.careful ? program : withImpliedIntegers(program), undefined);
  if (start) native.setSolution({ colValue: start });
  const status = model.run(options.timeLimit, mixedCallbacks(highs, program, options));
  const optimal = status === highs.constants.modelStatus.optimal;
  const limit = limitOf(highs, status);
  if (!optimal && limit === undefined) return verdict(highs, status);
  const bound = Number(native.info.get("mip_dual_bound"));
  if (!optimal && !model.hasPoint(false)) return { ...verdict(highs, status), bound };
  return { status: optimal ? "optimal" : "feasible", values: native.getSolution().colValue, bound, limit };
}

function limitOf(highs: Highs, status: number): Limit | undefined {
  const codes = highs.constants.modelStatus;
  if (status === codes.timeLimit) return "time-limit";
  if (status === codes.solutionLimit) return "node-limit";
  if (status === codes.interrupted) return "interrupted";
  return status === OUT_OF_MEMORY ? "memory" : undefined;
}

function verdict(highs: Highs, status: number): AdapterResult {
  const codes = highs.constants.modelStatus;
  if (status === codes.infeasible) return { status: "infeasible" };
  if (status === codes.unbounded) return { status: "unbounded" };
  if (status === codes.unboundedOrInfeasible) return { status: "infeasible-or-unbounded" };
  const limit = limitOf(highs, status);
  if (limit) return stoppedBy(limit);
  const name = Object.entries(codes).find(([, code]) => code === status)?.[0];
  return { status: "unknown", message: `the highs backend stopped with the status "${name}"` };
}
