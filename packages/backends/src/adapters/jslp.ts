import type { Backend, LinearProgram } from "@sppa/core";
import { secondsNow } from "../clock.js";
import { type AdapterOptions, type AdapterResult, stoppedBy } from "./adapter.js";
import { JslpModel, type Solver, splitsInteger, tableauCells } from "./jslp-model.js";

/** The tableau is dense: this many doubles take 200 MB, and the library keeps copies. */
const CELL_LIMIT = 25_000_000;
/** The library keeps every open node in memory. */
const NODE_LIMIT = 1_000_000;
/** The library takes a number below this for 0. Its default of 1e-8 is coarser than the error of an exact point. */
const PRECISION = 1e-9;
const CAREFUL_PRECISION = 1e-11;
/** A linear program that needs more pivots than this many, and this many for each row and column, is cycling. */
const SPARE_PIVOTS = 1000;
const PIVOTS_PER_LINE = 100;

/** Thrown through the library to end its run. */
class Stop extends Error {
  constructor(readonly result: AdapterResult) {
    super();
  }
}

export async function load(): Promise<Backend> {
  const { default: library } = await import("javascript-lp-solver");
  return {
    name: "jslp",
    capabilities: { duals: true },
    solve: async (program, options) => solve(library, program, options),
  };
}

function solve(library: Solver, program: LinearProgram, options: AdapterOptions): AdapterResult {
  const cells = tableauCells(program);
  if (cells > CELL_LIMIT) {
    return stoppedBy(
      "memory",
      `the program needs a dense tableau of ${cells} cells, and the limit of the jslp backend is ${CELL_LIMIT}; ` +
        "choose the highs backend",
    );
  }
  if (splitsInteger(program)) {
    return { status: "unknown", message: "the jslp backend needs a bound on each integer variable" };
  }
  const deadline = secondsNow() + options.timeLimit;
  const checkLimits = (): void => {
    if (secondsNow() > deadline) throw new Stop(stoppedBy("time-limit"));
    if (options.shouldStop?.()) throw new Stop(stoppedBy("interrupted"));
  };
  const model = new JslpModel(library, program, options.careful ? CAREFUL_PRECISION : PRECISION);
  let incumbent: Float64Array | undefined;
  supervise(model, checkLimits, Math.min(options.nodeLimit ?? NODE_LIMIT, NODE_LIMIT), () => {
    incumbent = model.values();
    options.onIncumbent?.(incumbent, undefined);
  });
  try {
    model.native.solve();
  } catch (error) {
    if (!(error instanceof Stop)) throw error;
    return incumbent ? { status: "feasible", values: incumbent, limit: error.result.limit } : error.result;
  }
  if (model.native.getNumberOfIntegerVariables() > 0) {
    return incumbent ? { status: "optimal", values: incumbent } : { status: "infeasible" };
  }
  if (!model.native.tableau.feasible) return { status: "infeasible" };
  return { status: "optimal", values: model.values(), rowDuals: model.rowDuals() };
}

/**
 * The library has no time limit within a linear program, and its result does not tell a finished search from an
 * interrupted one. So three methods of this one tableau are wrapped, to watch each pivot, node and whole point.
 */
function supervise(model: JslpModel, checkLimits: () => void, nodeLimit: number, onWholePoint: () => void): void {
  const { tableau } = model.native;
  const { pivot, simplex, isIntegral } = tableau;
  let pivots = 0;
  let nodes = 0;
  tableau.pivot = (row, column) => {
    checkLimits();
    pivots++;
    if (pivots > SPARE_PIVOTS + PIVOTS_PER_LINE * (tableau.width + tableau.height)) {
      throw new Stop({ status: "unknown", message: "the jslp backend is cycling; choose the highs backend" });
    }
    pivot.call(tableau, row, column);
  };
  tableau.simplex = () => {
    checkLimits();
    if (nodes > nodeLimit) throw new Stop(stoppedBy("node-limit"));
    nodes++;
    pivots = 0;
    const result = simplex.call(tableau);
    if (!tableau.bounded) throw new Stop({ status: "infeasible-or-unbounded" });
    return result;
  };
  tableau.isIntegral = () => {
    const whole = isIntegral.call(tableau);
    if (whole) onWholePoint();
    return whole;
  };
}
