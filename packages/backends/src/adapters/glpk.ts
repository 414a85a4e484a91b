import type { Backend, LinearProgram } from "@sppa/core";
import type { GLPK as BrowserGlpk, LP } from "glpk.js";
import type { GLPK as NodeGlpk } from "glpk.js/node";
import { instantiateGlpk } from "#glpk";
import { secondsNow } from "../clock.js";
import { boundsCreep } from "../linear/implied-bounds.js";
import { type AdapterOptions, type AdapterResult, Reloading, sizeOf, stoppedBy, withinHeap } from "./adapter.js";

type Glpk = BrowserGlpk | NodeGlpk;

/** GLPK counts milliseconds in 32 bits. */
const LONGEST_LIMIT = 2e6;
/** Its clock ticks in milliseconds, so it can stop this many seconds early. */
const TICK = 0.002;
/** A simplex method takes about a second for a hard program of this size, and time grows with the square. */
const SIZE_PER_SECOND = 10_000;
/** The most of the time that is kept for the root, so that the tree gets at least as much. */
const ROOT_SHARE = 0.5;
/** One tick. */
const SHORTEST_LIMIT = 0.001;
/** The seconds after which a small linear program counts as cycling: some thousand times what it needs. */
const PATIENCE = 1;
const PATIENCE_IF_REPEATED = 0.25;
/** A program of this size gets one second more, and the time grows with the square. */
const SIZE_PER_PATIENT_SECOND = 1000;

export async function load(): Promise<Backend> {
  const runtime = new Reloading<Glpk>(instantiateGlpk);
  await runtime.use(() => {});
  return {
    name: "glpk",
    capabilities: { duals: true },
    solve: async (program, options) =>
      withinHeap("glpk", program, () => runtime.use((glpk) => solve(glpk, program, options))),
  };
}

function range(glpk: Glpk, lower: number, upper: number): { type: number; lb: number; ub: number } {
  if (lower === -Infinity) {
    return upper === Infinity ? { type: glpk.GLP_FR, lb: 0, ub: 0 } : { type: glpk.GLP_UP, lb: 0, ub: upper };
  }
  if (upper === Infinity) return { type: glpk.GLP_LO, lb: lower, ub: 0 };
  return { type: lower === upper ? glpk.GLP_FX : glpk.GLP_DB, lb: lower, ub: upper };
}

/** Rows and columns are named by their numbers. */
function problemOf(glpk: Glpk, program: LinearProgram): LP {
  const { rowStart, entryColumn, entryValue, columnLower, columnUpper } = program;
  const names = Array.from(program.cost, (_, column) => String(column));
  return {
    name: "program",
    objective: {
      name: "objective",
      direction: program.sense === "minimize" ? glpk.GLP_MIN : glpk.GLP_MAX,
      vars: names.map((name, column) => ({ name, coef: program.cost[column] })),
    },
    subjectTo: Array.from(program.rowLower, (lower, row) => {
      const vars = [];
      for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
        vars.push({ name: names[entryColumn[entry]], coef: entryValue[entry] });
      }
      return { name: String(row), vars, bnds: range(glpk, lower, program.rowUpper[row]) };
    }),
    bounds: names.map((name, column) => ({ name, ...range(glpk, columnLower[column], columnUpper[column]) })),
    generals: names.filter((_, column) => program.integer[column] === 1),
  };
}

function byNumber(named: Record<string, number>, count: number): Float64Array {
  const values = new Float64Array(count);
  for (let k = 0; k < count; k++) values[k] = named[k];
  return values;
}

/** GLPK can cycle for ever on a linear program, and has no iteration limit. */
function patienceFor(size: number, { repeated }: AdapterOptions): number {
  return (repeated ? PATIENCE_IF_REPEATED : PATIENCE) + (size / SIZE_PER_PATIENT_SECOND) ** 2;
}

async function solve(glpk: Glpk, program: LinearProgram, options: AdapterOptions): Promise<AdapterResult> {
  const mixed = program.integer.includes(1);
  const size = sizeOf(program);
  const patience = mixed ? Infinity : patienceFor(size, options);
  const deadline = secondsNow() + options.timeLimit;
  const remaining = (): number => deadline - secondsNow();
  if (!(remaining() > 0)) return stoppedBy("time-limit");
  // GLPK follows such bounds to their end, and does not look at its clock on the way.
  if (mixed && boundsCreep(program))
    return { status: "unknown", message: "the glpk backend needs bounds on the integer variables of this model" };
  const problem = problemOf(glpk, program);
  // GLPK gives its limit to the root's linear program, and then all of it again to the tree.
  const forRoot = mixed ? Math.min(ROOT_SHARE * remaining(), (size / SIZE_PER_SECOND) ** 2) : 0;
  const isLate = (): boolean => remaining() <= forRoot + TICK;
  const run = (presol: boolean): ReturnType<Glpk["solve"]> => {
    const tmlim = Math.max(SHORTEST_LIMIT, Math.min(remaining() - forRoot, patience, LONGEST_LIMIT));
    return glpk.solve(problem, { msglev: glpk.GLP_MSG_OFF, presol, tmlim, mipgap: 0 });
  };

  // Branch and bound runs only after the presolver, which however hides why a linear program has no optimum.
  const usuallyPresolves = !options.repeated;
  const presolve = mixed || (options.careful ? !usuallyPresolves : usuallyPresolves);
  const first = await run(presolve);
  const hidesReason = !mixed && presolve && first.result.status === glpk.GLP_UNDEF;
  const { result } = hidesReason && !isLate() ? await run(false) : first;

  if (result.status === glpk.GLP_NOFEAS) return { status: "infeasible" };
  if (result.status === glpk.GLP_UNBND) return { status: "unbounded" };
  if (result.status !== glpk.GLP_OPT && result.status !== glpk.GLP_FEAS) {
    return isLate() ? stoppedBy("time-limit") : { status: "unknown", message: "the glpk backend found no solution" };
  }
  return {
    status: result.status === glpk.GLP_OPT ? "optimal" : "feasible",
    limit: result.status !== glpk.GLP_OPT && isLate() ? "time-limit" : undefined,
    values: byNumber(result.vars, program.cost.length),
    rowDuals: result.dual && byNumber(result.dual, program.rowLower.length),
  };
}
