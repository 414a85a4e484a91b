/** A solve by an installed solver. Its point goes through the ledger's check, and its proof is taken on trust. */
import { linearize, type Model, ModelBuilder, snapshotOf } from "@sppa/core";
import { FORMATS } from "@sppa/formats";
import { solveModel } from "../engines/router.js";
import { milpEnding } from "../engines/solve-as-program.js";
import { writeIn } from "../export/write-in.js";
import { modelPoint } from "../problem/model-point.js";
import { NONLINEAR_TIME_LIMIT } from "../run/clock.js";
import type { Ending } from "../run/ending.js";
import type { Claim, InstalledSolver } from "../run/installed-solver.js";
import type { Run } from "../verify/run.js";
import { directionOf } from "../verify/yardstick.js";

/** The seconds in which a point that misses the check may be mended: at least these, even past the limit, and at most. */
const MENDING = { least: 0.15, most: 5 };

/** Ten times the loosest tolerance that solvers have for an integer. */
const NEARLY_WHOLE = 1e-4;

/** `order` has the column at each place of the file. Those past the model's own are helpers. */
function pointOf({ model }: Run, { values }: Claim, order: ArrayLike<number> | undefined): Float64Array | undefined {
  const { count } = model.view.columns;
  if (values === undefined || values.length < (order?.length ?? count)) return undefined;
  const point = new Float64Array(count);
  for (let at = 0; at < values.length; at++) if ((order?.[at] ?? at) < count) point[order?.[at] ?? at] = values[at];
  return modelPoint(model, point);
}

/** Solvers' tolerances are not sppa's. With the integers held, a local solve finds the exact point nearby. */
async function mend(run: Run, point: Float64Array): Promise<void> {
  const part = snapshotOf(run.model);
  const { columns } = new ModelBuilder(part);
  for (const [column, value] of point.entries()) {
    if (!Number.isFinite(value)) return;
    if (part.view.columns.integer[column]) columns.fix(column, value);
    else columns.setStart(column, value);
  }
  const trial = run.forPart(part, Math.max(MENDING.least, Math.min(MENDING.most, run.remaining)), {
    strategy: "local",
  });
  await solveModel(trial);
  if (trial.ledger.point) run.ledger.offer("a local solve", trial.ledger.point);
}

function hasCrossedBounds({ view: { columns } }: Model): boolean {
  const { lower, upper } = columns.solverBounds();
  return lower.some((least, column) => least > upper[column]);
}

/** A solver that has ignored the integers has solved another model, however well its point does once it is rounded. */
function keepsIntegers(
  { view: { columns } }: Model,
  { values = [] }: Claim,
  order: ArrayLike<number> | undefined,
): boolean {
  for (let at = 0; at < values.length; at++) {
    const column = order?.[at] ?? at;
    if (
      column < columns.count &&
      columns.integer[column] &&
      Math.abs(values[at] - Math.round(values[at])) > NEARLY_WHOLE
    )
      return false;
  }
  return true;
}

export async function solveOutside(run: Run, solver: InstalledSolver): Promise<Ending> {
  const { model, ledger, settings } = run;
  const { name, format } = solver;
  // Some solvers refuse such a file, and sppa proves it infeasible at once.
  if (hasCrossedBounds(model)) {
    run.solverName = undefined;
    return solveModel(run);
  }
  const {
    bytes,
    layout,
    numberNotes = [],
  } = await writeIn({ ...FORMATS[format], title: `the file for ${name}` }, model);
  const isLinear = layout?.isLinear ?? true;
  if (!isLinear) run.limitByDefault(NONLINEAR_TIME_LIMIT);
  const { integer, count } = model.view.columns;
  const hasIntegers =
    layout?.hasIntegers ?? (integer.subarray(0, count).includes(1) || !("program" in linearize(model)));
  const claim = await solver.run({
    ...settings,
    bytes,
    isLinear,
    hasIntegers,
    secondsLeft: () => run.remaining,
    shouldStop: run.shouldStop,
  });
  run.iterations++;

  for (const note of numberNotes) model.warnings.push({ message: `no claim of ${name} is taken, since ${note}` });
  const isBelieved = numberNotes.length === 0 && keepsIntegers(model, claim, layout?.columns);
  const verdict = isBelieved || claim.verdict === "limit" ? claim.verdict : "open";
  const bound = isBelieved ? claim.bound : undefined;
  const step = { name, evidence: "trusted" } as const;
  const point = verdict === "infeasible" || verdict === "unbounded" ? undefined : pointOf(run, claim, layout?.columns);
  const level = point && ledger.offer(name, point);
  const misses = point !== undefined && level === undefined;
  if (misses && claim.verdict !== "open") await mend(run, point);
  if (verdict === "infeasible") ledger.ruleOutEveryPoint(step);
  if (verdict === "unbounded") ledger.trustUnbounded();
  // An MPS file always minimizes.
  if (bound !== undefined) ledger.raiseBound(step, format === "mps" ? bound : directionOf(model) * bound);
  else if (verdict === "optimal" && level !== undefined) ledger.raiseBound(step, level);

  const fate = ledger.point ? "its point failed sppa's check, and was mended" : "its point failed sppa's check";
  const said = claim.message === "" ? `${name} gave no answer` : `${name} says "${claim.message}"`;
  const isShort = claim.verdict === "optimal" && !misses && ledger.verdict === undefined;
  const message = said + (misses ? `; ${fate}` : isShort ? ", but that does not settle the model as written" : "");
  const isLocal = verdict === "local" && ledger.point !== undefined;
  const stop = isLocal ? "local-optimum" : verdict === "limit" && run.timeLimit < Infinity ? "time-limit" : undefined;
  return milpEnding(run, { stop, message, isTrusted: true });
}
