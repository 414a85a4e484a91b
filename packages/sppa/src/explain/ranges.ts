/** The option `ranges`. Integers are held at their values, which leaves a linear program. */
import { solveProgram } from "@sppa/backends";
import { Ranging } from "@sppa/backends/ranging";
import { type LinearProgram, linearize, objectiveAt } from "@sppa/core";
import { Interrupted } from "../run/clock.js";
import type { Ending } from "../run/ending.js";
import type { CostRange, Ranges, RightSideRange } from "../run/explanation.js";
import type { Run } from "../verify/run.js";
import { cleaned, rightSideOf } from "./right-side.js";

/** Duals belong to any point whose objective is within this share of the terms of their own. */
const SAME_OBJECTIVE = 1e-9;

interface Optimum {
  readonly rowDuals: Float64Array;
  readonly reducedCosts: Float64Array;
}

function withIntegersHeld(program: LinearProgram, point: Float64Array): LinearProgram {
  const held = (bound: number, column: number): number => (program.integer[column] ? point[column] : bound);
  const { columnLower, columnUpper, integer } = program;
  return {
    ...program,
    columnLower: columnLower.map(held),
    columnUpper: columnUpper.map(held),
    integer: integer.map(() => 0),
  };
}

/** The best point may gain by this, where the search had not settled its continuous part. */
async function dualsAtBest(run: Run, program: LinearProgram, timeLimit: number): Promise<Optimum | undefined> {
  const result = await solveProgram(run.backend, program, { timeLimit, gap: 0, shouldStop: run.shouldStop });
  if (result.status !== "optimal" || !result.rowDuals || !result.reducedCosts) return undefined;
  run.ledger.offer("the ranging", result.values);
  const point = run.ledger.point as Float64Array;
  const size = program.cost.reduce((total, cost, column) => total + Math.abs(cost * point[column]), 1);
  const isSame = Math.abs(objectiveAt(program, point) - result.objective) <= SAME_OBJECTIVE * size;
  return isSame ? { rowDuals: result.rowDuals, reducedCosts: result.reducedCosts } : undefined;
}

function rangesOf(
  run: Run,
  program: LinearProgram,
  { rowDuals }: Optimum,
  checkpoint: () => void,
): Omit<Ranges, "integersFixed"> {
  const { columns, rows } = run.model.view;
  const ranging = new Ranging(program, run.ledger.point as Float64Array, rowDuals, checkpoint);
  const costs: [string, CostRange][] = [];
  for (const [column, cost] of program.cost.entries()) {
    checkpoint();
    if (columns.integer[column]) continue;
    const { down, up } = ranging.ofCost(column);
    costs.push([columns.nameOf(column), { cost: cost + 0, low: cleaned(cost + down), high: cleaned(cost + up) }]);
  }
  const rightSides: [string, RightSideRange][] = [];
  for (let row = 0; row < rows.count; row++) {
    checkpoint();
    const isBounded = program.rowLower[row] > -Infinity || program.rowUpper[row] < Infinity;
    if (!isBounded || rows.blockOf(row).suffix !== undefined) continue;
    const { down, up, side } = ranging.ofRightSide(row);
    const rightSide = rightSideOf(rows.conditionOf(row), side);
    if (rightSide !== undefined)
      rightSides.push([rows.nameOf(row), { rightSide, low: cleaned(rightSide + down), high: cleaned(rightSide + up) }]);
  }
  return { costs: Object.fromEntries(costs), rightSides: Object.fromEntries(rightSides) };
}

/** The duals with their ranges. Where there are none, a warning says why. */
export async function withRanges(
  run: Run,
  known: Ending["sensitivity"],
  seconds: number,
): Promise<Ending["sensitivity"]> {
  const { model, ledger } = run;
  const deadline = run.seconds + seconds;
  const lacking = (cause: string): typeof known => {
    model.warnings.push({ message: `there are no ranges, since ${cause}` });
    return known;
  };
  const linear = linearize(model);
  if ("obstacle" in linear) return lacking(`${linear.obstacle.owner} is not linear as it is written`);
  const integersFixed = linear.program.integer.includes(1);
  const program = withIntegersHeld(linear.program, ledger.point as Float64Array);
  const { rowDuals, reducedCosts } = known ?? {};
  const optimum = rowDuals && reducedCosts ? { rowDuals, reducedCosts } : await dualsAtBest(run, program, seconds);
  if (!optimum) return lacking("no duals were found that prove the point optimal");
  const checkpoint = (): void => {
    if (run.seconds > deadline || run.shouldStop()) throw new Interrupted();
  };
  try {
    const ranges = { integersFixed, ...rangesOf(run, program, optimum, checkpoint) };
    const ofContinuous = optimum.reducedCosts.map((rate, column) =>
      linear.program.integer[column] ? Number.NaN : rate,
    );
    return { ...known, rowDuals: optimum.rowDuals, reducedCosts: ofContinuous, ranges };
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    return lacking("the time ran out");
  }
}
