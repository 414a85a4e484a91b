import { type Model, ModelError } from "@sppa/core";
import { Propagator } from "../bounds/propagator.js";
import { columnForm } from "../problem/form.js";
import type { Frame } from "../problem/frame.js";
import type { ObjectiveParts } from "../problem/objective-parts.js";
import { describeOrigin } from "../problem/origin.js";
import { mayLackValue, type Problem, type Term } from "../problem/problem.js";
import { leadingColumns } from "../problem/variable-map.js";
import { Budget } from "./budget.js";
import { Draft } from "./draft.js";
import { makeExtremeColumnsBinary } from "./extreme-columns.js";
import { lowerModel } from "./lower-model.js";
import { inUnitOfItsOwn } from "./own-units.js";
import { withProbedExcess } from "./program/probed-excess.js";
import { findRisks } from "./program/risks.js";

/** A switch's new range can tighten the rows again, but few passes find most of that. */
const TIGHTENING_PASSES = 3;

/** Bounds alone leave no point. That proves the model infeasible, unless the reformulation was `partial`. */
export interface Contradiction {
  readonly contradiction: true;
  readonly partial?: string;
}

/** Hears of each stage of a reformulation, and may move the rows and bounds of the draft. */
export interface Auditor {
  lowered(draft: Draft): void;
  madeBinary(draft: Draft, columns: readonly number[]): void;
  expanded(draft: Draft): void;
  tightened(bounds: { lower: Record<number, number>; upper: Record<number, number> }, feasible: boolean): void;
}

/** How a problem that is to be solved differs from one that is to be written to a file. */
export interface ForSolving {
  readonly frame: Frame | undefined;
  /** Lowered in place of the objective, without their constant, and with the variables counted from their origins. */
  readonly objective: ObjectiveParts;
  /** Throws once the solve must end. */
  readonly checkpoint: () => void;
  /** Hears of the draft while its bounds are still those that follow from the variables' own. */
  readonly onLowered: (draft: Draft) => void;
  readonly auditor?: Auditor;
  /** Piecewise-linear functions stay whole, as the problem's graphs, unless they name a formulation. */
  readonly keepsGraphs?: boolean;
  /** Only a local solve is wanted, so bounds need not be tightened unless it depends on them. */
  readonly isForLocalSolve?: boolean;
}

/** Passes bounds back and forth between the rows and the switches. False if no point is left. */
function tightenDraft(draft: Draft, checkpoint: (() => void) | undefined): boolean {
  const problem = draft.build();
  const propagator = new Propagator(problem, checkpoint);
  const { lower, upper } = problem.box;
  for (let pass = 0; pass < TIGHTENING_PASSES; pass++) {
    if (!propagator.tighten(problem.box)) return false;
    for (let column = 0; column < problem.size; column++) {
      draft.lower[column] = lower[column];
      draft.upper[column] = upper[column];
    }
    for (const { column, definition } of draft.switches) {
      draft.budget.tick();
      const [low, high] = definition.range();
      // Ranges that do not meet are left to the rows, which know how much of that is rounding.
      if (low > upper[column] || high < lower[column]) continue;
      lower[column] = Math.max(lower[column], low);
      upper[column] = Math.min(upper[column], high);
      draft.lower[column] = lower[column];
      draft.upper[column] = upper[column];
    }
  }
  return true;
}

function requireFiniteNumbers(model: Model, draft: Draft): void {
  const finite = (numbers: readonly number[]): boolean => numbers.every(Number.isFinite);
  const cause = "has a coefficient that is infinite or too large for floating point";
  if (!finite([...draft.objective.coefficients, draft.objective.constant]))
    throw new ModelError(`the objective ${cause}`, model.objective?.location);
  const bad = draft.rows.find(
    (row) => !finite(row.form.coefficients) || Number.isNaN(row.lower) || Number.isNaN(row.upper),
  );
  if (!bad) return;
  const { name, location } = describeOrigin(model, bad.origin);
  throw new ModelError(`${name} ${cause}`, location);
}

function draftOf(model: Model, solving?: Partial<ForSolving>): Draft {
  const draft = new Draft(
    new Budget(solving?.checkpoint, model),
    leadingColumns(model.view.columns.count, solving?.frame),
  );
  if (solving?.keepsGraphs) draft.graphs = [];
  try {
    lowerModel(model, draft, solving?.objective);
    requireFiniteNumbers(model, draft);
    return draft;
  } catch (error) {
    if (error instanceof RangeError)
      throw new ModelError(
        "conditions are nested too deeply; the limit is about 500 levels",
        describeOrigin(model, draft.origin).location,
      );
    throw error;
  }
}

/** This must see the bounds that follow from the variables' own, before any row has tightened them. */
function risksOf(draft: Draft): Uint8Array {
  if (draft.switches.length === 0) return new Uint8Array();
  const switchOf = new Map(draft.switches.map(({ column, definition }) => [column, definition]));
  return findRisks(draft.build(), (column, risks) => switchOf.get(column)?.inputs(risks) ?? []);
}

function expandSwitches(draft: Draft, risks: Uint8Array): void {
  for (const { column, definition, origin, logical } of draft.switches) {
    draft.origin = origin;
    draft.logical = logical;
    definition.expand(columnForm(column), risks[column]);
  }
}

/** Whether the problem is nonlinear, with no integer to round and no domain to keep within. */
function isPlainlySmooth({ integer, terms }: Problem): boolean {
  const isCurved = ({ kind }: Term): boolean => kind !== "sum";
  return !integer.includes(1) && terms.some(isCurved) && !terms.some(mayLackValue);
}

/** The problem with only those rows that are bounds on a variable. */
function boundsAlone(problem: Problem): Problem {
  const rows = problem.rows.filter(({ form: { columns } }) => columns.length <= 1 && !problem.termOf[columns[0]]);
  return { ...problem, terms: [], rows };
}

/** The model as linear rows and smooth terms. Kinks, jumps and logic become binaries and conditional rows, exactly. */
export function reformulateAsWritten(
  model: Model,
  options?: Partial<Pick<ForSolving, "checkpoint" | "keepsGraphs">>,
): Problem {
  const draft = draftOf(model, options);
  expandSwitches(draft, risksOf(draft));
  return draft.build();
}

/** The same, with bounds tightened before and after, so that each big-M is small. */
export function reformulate(model: Model, solving?: Partial<ForSolving>): Problem | Contradiction {
  const draft = draftOf(model, solving);
  const contradiction = { contradiction: true, partial: draft.partial } as const;
  // A partial reformulation owes a point nothing, and a black box is not to be called for an audit.
  const auditor = draft.partial || draft.blackBox ? undefined : solving?.auditor;
  solving?.onLowered?.(draft);
  auditor?.lowered(draft);
  if (draft.lower.some((low, column) => low > draft.upper[column])) return contradiction;
  const extreme = makeExtremeColumnsBinary(draft);
  if (extreme.length > 0) auditor?.madeBinary(draft, extreme);
  const risks = risksOf(draft);
  if (draft.switches.length > 0) {
    const feasible = tightenDraft(draft, solving?.checkpoint);
    auditor?.tightened(draft, feasible);
    if (!feasible) return contradiction;
  }
  expandSwitches(draft, risks);
  auditor?.expanded(draft);
  const built = draft.build();
  const problem = solving ? { ...built, rows: built.rows.map(inUnitOfItsOwn) } : built;
  const propagated = solving?.isForLocalSolve && isPlainlySmooth(problem) ? boundsAlone(problem) : problem;
  const feasible = new Propagator(propagated, solving?.checkpoint).tighten(problem.box);
  auditor?.tightened(problem.box, feasible);
  if (!feasible) return contradiction;
  return solving ? withProbedExcess(problem) : problem;
}
