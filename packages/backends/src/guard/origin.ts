import type { LinearProgram } from "@sppa/core";
import { sizeOf } from "../adapters/adapter.js";
import { withImpliedBounds } from "../linear/implied-bounds.js";
import { withoutIntegers } from "./clean.js";
import { type Origin, translated } from "./frame.js";
import type { Inquiry } from "./inquiry.js";
import { largestFiniteBound } from "./scaling.js";

/** From this distance from 0 on, a relative tolerance of 1e-5, which is GLPK's, covers a whole unit. */
const FAR = 1e5;
/** From here on, doubles are too coarse for an absolute tolerance of 1e-9. */
const VERY_FAR = 1e7;
/** A column that is this many times further from 0 than its range is wide has an offset, and not just a large value. */
const NARROW = 100;

/** A linear program below this size can be solved twice unnoticed. */
const CHEAP = 20_000;

function wholeNear(value: number): number {
  return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? Math.round(value) : 0;
}

/** The origin that the column bounds show, as given or as the rows imply them. */
function originByBounds(program: LinearProgram): Origin {
  const { columnLower, columnUpper } = withImpliedBounds(program) ?? program;
  const nearest = columnLower.map((lower, j) => Math.min(Math.max(0, lower), columnUpper[j]));
  const offsets = nearest.map((value, j) => {
    const distance = Math.abs(value);
    const width = columnUpper[j] - columnLower[j];
    const isOffset = distance >= NARROW * width || (distance >= VERY_FAR && width === Infinity);
    return distance >= FAR && isOffset ? wholeNear(value) : 0;
  });
  const point = nearest.map((value, j) => {
    const far = program.integer[j] ? FAR : VERY_FAR;
    return Math.abs(value) >= far ? wholeNear(value) : offsets[j];
  });
  return { point, offsets };
}

/** Where the columns of a clean minimization lie, if any is far from 0. */
export async function findOrigin(inquiry: Inquiry, program: LinearProgram): Promise<Origin | undefined> {
  if (largestFiniteBound(program) < FAR || inquiry.isOver()) return undefined;
  const origin = originByBounds(program);
  const { point } = origin;
  const isWorthASolve = program.integer.includes(1) || sizeOf(program) < CHEAP;
  const rest = isWorthASolve && !inquiry.options.repeated && translated(program, point);
  // Rows together, or the objective, can hold a column far from 0 that no bound does. The relaxation shows where.
  if (rest && largestFiniteBound(rest) >= VERY_FAR) {
    const { values } = await inquiry.ask(withoutIntegers(rest), { scaling: "light", careful: false });
    values?.forEach((value, j) => {
      if (Math.abs(value) >= VERY_FAR) point[j] = wholeNear(point[j] + value);
    });
  }
  return point.some((value) => value !== 0) ? origin : undefined;
}
