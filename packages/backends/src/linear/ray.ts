import { type LinearProgram, objectiveAt, ProgramBuilder } from "@sppa/core";
import { AccurateSum } from "../exact/accurate-sum.js";
import { type ExactOptions, exactVerdict, PATIENT_WORK, QUICK_WORK } from "../exact/exact-verdict.js";
import { rayAsTyped } from "../exact/typed-ray.js";
import type { Answer } from "../guard/answer.js";
import type { Attempt, Inquiry } from "../guard/inquiry.js";
import { withinBounds } from "../guard/point.js";
import { GATHERED, LAST_BITS } from "../tolerances.js";
import { askWithDuals } from "./dual-program.js";
import { boxBound, dualBound, Forgive, withoutNoise } from "./duality.js";
import { withImpliedBounds } from "./implied-bounds.js";
import { refinements } from "./refinement.js";

/** A slope counts only if it is this many times what the rounding of the data could cause. */
const CLEAR_SLOPE = 1e-9;
/** Halfway between the two possible optima of a capped cone. */
const NO_DESCENT = -0.5;

/** A checked direction along which the objective falls for ever; `"none"` if there is none; `undefined` if in doubt. */
type Finding = Float64Array | "none" | undefined;

/** The directions that no row or bound stops, in which only `columns` move. */
function recessionCone(program: LinearProgram, columns: readonly number[]): ProgramBuilder {
  const { rowStart, entryColumn, entryValue } = program;
  const side = (bound: number): number => (Number.isFinite(bound) ? 0 : bound);
  const builder = new ProgramBuilder();
  const position = new Int32Array(program.cost.length).fill(-1);
  for (const j of columns) {
    position[j] = builder.addColumn(side(program.columnLower[j]), side(program.columnUpper[j]));
    builder.addCost(position[j], program.cost[j]);
  }
  for (let row = 0; row < program.rowLower.length; row++) {
    let used = false;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      if (position[entryColumn[entry]] < 0) continue;
      builder.addEntry(position[entryColumn[entry]], entryValue[entry]);
      used = true;
    }
    if (used) builder.endRow(side(program.rowLower[row]), side(program.rowUpper[row]));
  }
  return builder;
}

/** A direction of a cone over `columns`, as one over all `count` columns. */
function lifted(direction: Float64Array, columns: readonly number[], count: number): Float64Array {
  const ray = new Float64Array(count);
  for (let k = 0; k < columns.length; k++) ray[columns[k]] = direction[k];
  return ray;
}

/** Whether the objective clearly falls, and each row holds up to `share` of its terms. */
function isRay(cone: LinearProgram, direction: Float64Array, share: number): boolean {
  const costTerms = direction.reduce((sum, step, j) => sum + Math.abs(step * cone.cost[j]), 0);
  if (!(objectiveAt(cone, direction) < -CLEAR_SLOPE * costTerms)) return false;
  return cone.rowLower.every((lower, row) => {
    const activity = new AccurateSum();
    let terms = 0;
    for (let entry = cone.rowStart[row]; entry < cone.rowStart[row + 1]; entry++) {
      activity.addProduct(cone.entryValue[entry], direction[cone.entryColumn[entry]]);
      terms += Math.abs(cone.entryValue[entry] * direction[cone.entryColumn[entry]]);
    }
    return activity.lowest >= lower - share * terms && activity.highest <= cone.rowUpper[row] + share * terms;
  });
}

function settleExactly(cone: LinearProgram, options: ExactOptions): Finding {
  const verdict = exactVerdict(cone, options);
  if (verdict === "accident") return rayAsTyped(cone, options);
  return verdict && (verdict.status === "unbounded" ? verdict.ray : "none");
}

/** An exact ray among the columns that `guess` moves. Failing that, `guess` itself if it is one up to rounding. */
function rayNear(inquiry: Inquiry, cone: LinearProgram, guess: Float64Array): Finding {
  const candidates = [guess, ...withoutNoise(guess, guess.map(Math.abs))];
  const exact = candidates.find((direction) => isRay(cone, direction, 0));
  if (exact) return exact;
  const support = [...guess.keys()].filter((j) => guess[j] !== 0);
  const found = settleExactly(recessionCone(cone, support).build(), {
    mostWork: QUICK_WORK,
    isOver: inquiry.isOver,
    values: Float64Array.from(support, (j) => guess[j]),
  });
  if (found) return found === "none" ? undefined : lifted(found, support, guess.length);
  const rounding = Math.min(GATHERED, LAST_BITS * Math.sqrt(support.length));
  return candidates.find((direction) => isRay(cone, direction, rounding));
}

/** Settles a cone. `capped` is the same with the last row c·r ≥ −1, so that its optimum is −1 or 0. */
async function examine(inquiry: Inquiry, cone: LinearProgram, capped: LinearProgram): Promise<Finding> {
  const origin = { values: new Float64Array(cone.cost.length), objective: 0 };
  const excludesRays = (duals: Float64Array | undefined, forgive: Forgive): boolean =>
    duals !== undefined && dualBound(capped, duals, origin, forgive).bound > NO_DESCENT;
  const exactly = (mostWork: number, answer?: Answer): Finding => {
    const rowDuals = answer?.rowDuals?.subarray(0, -1);
    return settleExactly(cone, { mostWork, isOver: inquiry.isOver, rowDuals });
  };
  const byAttempt = async (attempt: Attempt, first: boolean): Promise<Finding> => {
    const answer = await askWithDuals(inquiry, capped, attempt);
    if (excludesRays(answer.rowDuals, inquiry.options.repeated ? Forgive.always : Forgive.never)) return "none";
    const found = first ? exactly(QUICK_WORK, answer) : undefined;
    if (found) return found;
    if (answer.values && objectiveAt(cone, answer.values) < NO_DESCENT) {
      return rayNear(inquiry, cone, withinBounds(cone, answer.values));
    }
    for await (const { rowDuals, forgive } of refinements(inquiry, capped, attempt, answer)) {
      if (excludesRays(rowDuals, forgive)) return "none";
    }
    return undefined;
  };
  for (const [index, attempt] of [...inquiry.attempts(capped)].entries()) {
    const found = await byAttempt(attempt, index === 0);
    if (found || inquiry.isOver()) return found;
  }
  return inquiry.options.repeated ? undefined : exactly(PATIENT_WORK);
}

export async function findRay(inquiry: Inquiry, program: LinearProgram): Promise<Finding> {
  if (boxBound(program) > -Infinity) return "none";
  if (inquiry.isOver()) return undefined;
  // No ray moves a column toward a bound that the rows imply.
  const implied = withImpliedBounds(program);
  if (implied === undefined || boxBound(implied) > -Infinity) return "none";
  const columns = [...program.cost.keys()].filter((j) => implied.columnUpper[j] - implied.columnLower[j] === Infinity);
  const builder = recessionCone(implied, columns);
  const cone = builder.build();
  builder.addRow(-1, Infinity, [...cone.cost.keys()], cone.cost);
  const found = await examine(inquiry, cone, builder.build());
  return found instanceof Float64Array ? lifted(found, columns, program.cost.length) : found;
}
