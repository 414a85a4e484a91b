/** A model that is linear as written goes to the backend as it is, with its columns and rows in order. */
import { BASIC, recoverDuals, withImpliedBounds } from "@sppa/backends";
import { haveSameBox, haveSameRays, type LinearProgram, type Model } from "@sppa/core";
import type { Form } from "../problem/form.js";
import { addedConstantOf } from "../problem/objective-parts.js";
import type { Previous } from "../run/previous.js";
import { directionOf, offsetOf, weightsOf, type Yardstick, yardstickFor } from "../verify/yardstick.js";
import { HAND_OVER, type Outcome, type Task } from "./engine.js";
import { backendStep, endingOf, solveAsProgram, type Terms } from "./solve-as-program.js";
import { offerStartValues } from "./start-values.js";

/** A hair of the gap is kept for the rounding between the program's objective and the model's. */
const GAP_SHARE = 0.99;

/** How a program's objective is measured. With `offset` as its constant, it is a level. */
interface Measure {
  readonly yardstick: Yardstick;
  readonly offset: number;
}

/** Of the programs that a later solve may start from. */
const MEASURES = new WeakMap<LinearProgram, Measure>();

/** The program's costs, turned to be minimized. */
function costsOf({ cost }: LinearProgram, direction: number): Form {
  const columns: number[] = [];
  for (let column = 0; column < cost.length; column++) if (cost[column] !== 0) columns.push(column);
  return { columns, coefficients: columns.map((column) => direction * cost[column]), constant: 0 };
}

function hasIntegerTerm({ integer, entryColumn }: LinearProgram): boolean {
  for (let entry = 0; entry < entryColumn.length; entry++) if (integer[entryColumn[entry]]) return true;
  return false;
}

/** Rows without integers are solved exactly anyway, so only others are searched for the offsets that they imply. */
function offsetsOf(program: LinearProgram): Float64Array {
  const implied = hasIntegerTerm(program) ? withImpliedBounds(program) : undefined;
  const { columnLower, columnUpper } = implied ?? program;
  return columnLower.map((lower, column) => offsetOf(lower, columnUpper[column]));
}

/** Levels count each variable from its offset. */
function measureOf(model: Model, program: LinearProgram): Measure {
  const direction = directionOf(model);
  const linear = costsOf(program, direction);
  const { columnLower: lower, columnUpper: upper } = program;
  const origin = offsetsOf(program);
  const parts = { constant: direction * program.offset, added: addedConstantOf(model), linear, terms: [] };
  const calibration = { origin, divisor: 1, unit: weightsOf(linear, { lower, upper }).least, baseline: 0 };
  const offset = linear.columns.reduce((total, column) => total - program.cost[column] * origin[column], 0);
  return { yardstick: yardstickFor(model, parts, calibration), offset };
}

/** New columns start at a bound, and new rows basic. */
function hintsOf(previous: Previous | undefined, { cost, rowLower }: LinearProgram): Pick<Terms, "basis" | "again"> {
  const { columnStatus, rowStatus } = previous?.basis ?? {};
  const fits = columnStatus && rowStatus && columnStatus.length <= cost.length && rowStatus.length <= rowLower.length;
  const again = previous !== undefined && !previous.isAllThatCounts;
  if (!fits) return { again };
  const basis = { columnStatus: new Int32Array(cost.length), rowStatus: new Int32Array(rowLower.length).fill(BASIC) };
  basis.columnStatus.set(columnStatus);
  basis.rowStatus.set(rowStatus);
  return { basis, again };
}

export async function solve({ run, program: written }: Task): Promise<Outcome> {
  if (!written) return HAND_OVER;
  const { ledger, backend, model } = run;
  const earlier = run.previous?.solved;
  const hasNoRay = earlier !== undefined && haveSameRays(earlier, written);
  const known = hasNoRay && haveSameBox(earlier, written) ? MEASURES.get(earlier) : undefined;
  const measure = known ?? measureOf(model, written);
  MEASURES.set(written, measure);
  const { yardstick, offset } = measure;
  const program = { ...written, offset: Number.isFinite(written.offset) ? offset : written.offset };
  ledger.measureBy(yardstick);
  run.witness?.requireInMatrix(program);
  let passes = false;
  const offer = (values: Float64Array): void => {
    passes = ledger.offer(backend.name, values) !== undefined;
  };
  const isMixed = program.integer.includes(1);
  run.log?.say(`presolve: left to ${backend.name}, which gets ${program.entryValue.length} nonzeros`);
  if (isMixed) offerStartValues(run);
  const options = {
    timeLimit: run.remaining,
    start: ledger.point,
    ...(!isMixed && { ...hintsOf(run.previous, program), hasNoRay }),
  };
  const result = await solveAsProgram(run, { program, offer, gapShare: GAP_SHARE }, options);
  // In a linear program, the start values could only displace a vertex by using the tolerance.
  if (!isMixed && result.status === "unknown") offerStartValues(run);
  if (result.status === "unbounded") {
    offer(result.point);
    ledger.offerRay(backendStep(run, result), result.ray);
  }
  if (result.status === "infeasible" || result.status === "unknown") return endingOf(result);
  if (!passes) {
    const cause = "coefficients of very different sizes can cause this";
    return { stop: "failure", message: `${backend.name} gave a point that fails the check; ${cause}` };
  }
  if (result.status !== "optimal") return endingOf(result);
  if (!isMixed) run.solved = written;
  if (result.rowDuals || !model.view.needsDuals || isMixed) return { sensitivity: result };
  return { sensitivity: await recoverDuals(backend, program, result.values, { timeLimit: run.remaining }) };
}
