import type { Backend, LinearProgram } from "@sppa/core";
import type { GLPK as BrowserGlpk, LP } from "glpk.js";
import type { GLPK as NodeGlpk } from "glpk.js/node";
import { instantiateGlpk } from "#glpk";
import { boundsCreep } from "../linear/implied-bounds.js";
import { type AdapterOptions, type AdapterResult, Reloading, sizeOf, stoppedBy, withinHeap } from "./adapter.js";

type Glpk = BrowserGlpk | NodeGlpk;

/** GLPK counts milliseconds in 32 bits. */
const LONGEST_LIMIT = 2e6;
/** Its clock ticks in milliseconds, so it can stop this many seconds early. */
const TICK = 0.002;
/** A simplex method takes about a second for a hard program of this size, and time grows with the square. */
const SIZE_PER_SECOND = 10_000;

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

async function solve(glpk: Glpk, program: LinearProgram, options: AdapterOptions): Promise<AdapterResult> {
  const mixed = program.integer.includes(1);
  const size = sizeOf(program);
  // GLPK can cycle for ever and has no iteration limit. This is some thousand times what a small program needs.
  const patience = mixed ? Infinity : (options.repeated ? 0.25 : 1) + (size / 1000) ** 2;
  const deadline = performance.now() / 1000 + options.timeLimit;
  const remaining = (): number => deadline - performance.now() / 1000;
  if (!(remaining() > 0)) return stoppedBy("time-limit");
  // GLPK follows such bounds to their end, and does not look at its clock on the way.
  if (mixed && boundsCreep(program))
    return { status: "unknown", message: "the glpk backend needs bounds on the integer variables of this model" };
  const problem = problemOf(glpk, program);
  // GLPK gives its limit to the root's linear program, and then all of it again to the tree.
  const forRoot = mixed ? Math.min(remaining() / 2, (size / SIZE_PER_SECOND) ** 2) : 0;
  const isLate = (): boolean => remaining() <= forRoot + TICK;
  const run = (presol: boolean): ReturnType<Glpk["solve"]> => {
    const tmlim = Math.max(0.001, Math.min(remaining() - forRoot, patience, LONGEST_LIMIT));
    return glpk.solve(problem, { msglev: glpk.GLP_MSG_OFF, presol, tmlim, mipgap: 0 });
  };

  // Branch and bound runs only after the presolver, which however hides why a linear program has no optimum.
  const presolve = mixed || Boolean(options.repeated) === Boolean(options.careful);
  let { result } = await run(presolve);
  if (!mixed && presolve && result.status === glpk.GLP_UNDEF && !isLate()) ({ result } = await run(false));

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
