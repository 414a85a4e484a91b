/**
 * A continuous variable such as a makespan or a lateness can be counted in whole steps, if each of its relations has
 * only whole variables beside it. Once those have their values, its range ends at multiples of a step, and a linear
 * objective is least at such an end.
 *
 * One that an equation makes whole is whole anywhere.
 */
import {
  type AnyExpression,
  BooleanExpression,
  type ColumnsView,
  type Condition,
  type Expression,
  foldTree,
  type Model,
  splitLinear,
  variablesIn,
} from "@sppa/core";
import type { ObjectiveParts } from "../../problem/objective-parts.js";
import { NotDiscrete, scaleFor } from "./whole-numbers.js";

/** Relations that lie deeper in logic are not looked for. */
const DEEPEST = 10;
/** Equations that are not in the order of their use are gone through so often. */
const PASSES = 3;

/** Given that its variables are whole. */
function isWholeValued(root: AnyExpression): boolean {
  const enter = (node: AnyExpression): boolean | undefined => {
    if (node.kind === "constant" || node.kind === "parameter") return Number.isInteger(node.value);
    if (node.kind === "linear") return [node.constant, ...node.coefficients].every(Number.isInteger);
    if (node.kind === "division") return false;
    const isRounded = node.kind === "function" && (node.name === "floor" || node.name === "ceil");
    return isRounded || node instanceof BooleanExpression ? true : undefined;
  };
  return foldTree(root, { enter, leave: (_, parts) => parts.every(Boolean) });
}

class Continuous {
  /** For each column that is not known to be whole: the numbers of which its ends are whole combinations. */
  readonly endsOf = new Map<number, number[]>();

  constructor(private readonly columns: ColumnsView) {
    const { lower, upper } = columns.solverBounds();
    for (const column of lower.keys())
      if (!columns.integer[column] && !columns.choices.has(column))
        this.endsOf.set(column, [lower[column], upper[column]].filter(Number.isFinite));
  }

  isIn(tree: AnyExpression): boolean {
    return variablesIn(tree).some(({ column }) => this.endsOf.has(column));
  }

  /** The one continuous column of a relation, if it is linear there, and the other numbers over its coefficient. */
  private solved({
    left,
    right,
  }: {
    left: Expression;
    right: Expression;
  }): { column: number; ends: number[] } | undefined {
    const entries = new Map<number, number>();
    const factors: number[] = [];
    const constant = splitLinear(left.minus(right), 1, this.columns, {
      addEntry: (column, factor) => void entries.set(column, (entries.get(column) ?? 0) + factor),
      addNonlinear: (term, factor) => void factors.push(this.isIn(term) || !isWholeValued(term) ? Number.NaN : factor),
    });
    const own = [...entries].filter(([column]) => this.endsOf.has(column));
    if (own.length !== 1 || factors.some(Number.isNaN)) return undefined;
    const [[column, factor]] = own;
    return { column, ends: [constant, ...factors, ...entries.values()].map((number) => number / factor) };
  }

  noteEquation(condition: Condition): void {
    const found = condition.kind === "equality" && this.isIn(condition) ? this.solved(condition) : undefined;
    if (found?.ends.every(Number.isInteger)) this.endsOf.delete(found.column);
  }

  /** False where a range would be open, as under a negation or in a strict relation, or has no known steps. */
  note(condition: Condition, depth = 0): boolean {
    if (!this.isIn(condition)) return true;
    const noteAll = (parts: readonly Condition[]): boolean =>
      depth < DEEPEST && parts.every((part) => this.note(part, depth + 1));
    if (condition.kind === "ranged") return noteAll(condition.halves());
    if (condition.kind === "and" || condition.kind === "or") return noteAll(condition.args);
    if (condition.kind === "implication") return !this.isIn(condition.left) && noteAll([condition.right]);
    const isClosed = condition.kind === "equality" || (condition.kind === "inequality" && !condition.strict);
    const found = isClosed ? this.solved(condition) : undefined;
    for (const end of found?.ends ?? []) this.endsOf.get(found?.column as number)?.push(end);
    return found !== undefined;
  }
}

/** For each column that is continuous, and not whole by an equation: how many steps make 1. */
export function stepsOfContinuous(
  { view: { columns, rows, definitions } }: Model,
  { terms }: ObjectiveParts,
): Map<number, number> {
  const continuous = new Continuous(columns);
  if (continuous.endsOf.size === 0) return new Map();
  const conditions = Array.from({ length: rows.count }, (_, row) => row)
    .filter((row) => !rows.inactive.has(row))
    .map((row) => rows.conditionOf(row));
  for (let pass = 0; pass < PASSES; pass++) for (const condition of conditions) continuous.noteEquation(condition);
  const isNonlinear = [...terms.map(([term]) => term), ...definitions].some((tree) => continuous.isIn(tree));
  if (isNonlinear || !conditions.every((condition) => continuous.note(condition)))
    throw new NotDiscrete("a variable is continuous");
  return new Map(Array.from(continuous.endsOf, ([column, ends]) => [column, scaleFor(ends)]));
}
