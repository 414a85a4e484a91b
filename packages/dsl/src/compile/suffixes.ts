import { type AnyExpression, boundedForm, type ModelView } from "@sppa/core";
import type { Suffix } from "../analysis/references.js";
import type { Span } from "../source.js";
import type { SyntaxOf } from "../syntax/tree.js";
import { compileIntervalPart } from "./scheduling.js";
import type { Scope } from "./scope.js";
import type { SolvedValues } from "./solved-values.js";
import type { ConstraintSymbol, IntervalSymbol, ModelSymbol, ObjectiveSymbol, VarSymbol } from "./symbols.js";
import type { Compiled } from "./typed.js";

export type SolvedSymbol = VarSymbol | ConstraintSymbol | ObjectiveSymbol;

/** How a script reads the values that its solves and its commands have left. */
export interface CurrentValues {
  compileReference(use: SyntaxOf<"reference">, symbol: ModelSymbol): Compiled;
  /** `build` gives a condition on intervals. */
  compileSchedule(call: SyntaxOf<"call">, build: () => AnyExpression): () => number;
}

/** The name under which the bounds of a variable are read. */
export function boundsName(variable: string): string {
  return `${variable}.bounds`;
}

/** Each suffix of one declaration, by the position of an entry. */
type Readers = Readonly<Record<Suffix, (position: number) => number>>;

/** MathProg's number for each status. */
const STATUS = { basic: 1, atLower: 2, atUpper: 3, free: 4, fixed: 5 };
const STATUS_OF_BASIS = [STATUS.atLower, STATUS.basic, STATUS.atUpper, STATUS.free];

function solved(scope: Scope, use: Span): SolvedValues {
  if (scope.solution) return scope.solution;
  throw scope.error(use, "this is known only once there is a solution");
}

/** The tables as they were solved, or before a solve as they stand. */
function viewOf(scope: Scope): ModelView {
  return scope.solution?.state.view ?? scope.model.view;
}

function defined(scope: Scope, span: Span, value: number): number {
  if (Number.isNaN(value)) throw scope.error(span, "this has no value at the solution");
  return value + 0;
}

export function valueAtSolution(scope: Scope, span: Span, node: AnyExpression): number {
  return defined(scope, span, solved(scope, span).evaluate(node));
}

/** As in MathProg, what the solver does not give is 0. Each place that asks for it gets one warning. */
function absent(scope: Scope, use: Span, what: string): number {
  const { warned } = solved(scope, use);
  if (warned.has(use.start)) return 0;
  warned.add(use.start);
  const { integer, count } = viewOf(scope).columns;
  const lacking = integer.subarray(0, count).includes(1) ? "a model with integer variables" : "this solution";
  scope.warn(use, `${lacking} has no ${what}, so ${scope.source.quote(use)} is given as 0`);
  return 0;
}

function statusOf(scope: Scope, use: Span, status: number | undefined, isFixed: boolean): number {
  const code = STATUS_OF_BASIS[status ?? -1] ?? absent(scope, use, "basis");
  return code > STATUS.basic && isFixed ? STATUS.fixed : code;
}

function dualOf(scope: Scope, use: Span, dual: number | undefined): number {
  return dual === undefined || Number.isNaN(dual) ? absent(scope, use, "dual value for this") : dual + 0;
}

function indexIn(scope: Scope, use: Span, name: string, first: number, position: number): number {
  if (first >= 0) return first + position;
  throw scope.error(use, `${name} is not built yet; move this below the last \`let\`, \`fix\` or input table`);
}

function columnReaders(scope: Scope, use: Span, symbol: VarSymbol): Readers {
  const { columns } = viewOf(scope);
  const at = (position: number): number => indexIn(scope, use, symbol.name, symbol.firstColumn, position);
  const bound = (side: "lower" | "upper") => (position: number) =>
    symbol.doubtful?.declaredBounds(position, use)?.[side] ??
    columns.fixed.get(at(position)) ??
    columns[side][at(position)];
  return {
    lb: bound("lower"),
    ub: bound("upper"),
    val: (position) => solved(scope, use).state.values[at(position)] + 0,
    dual: (position) => dualOf(scope, use, solved(scope, use).state.reducedCosts?.[at(position)]),
    status: (position) => {
      const column = at(position);
      const isFixed = columns.fixed.has(column) || columns.lower[column] === columns.upper[column];
      return statusOf(scope, use, solved(scope, use).state.basis?.columnStatus[column], isFixed);
    },
  };
}

/** A logical constraint has no body: its value is 1 where it holds, and both its bounds are 1. */
function rowReaders(scope: Scope, use: Span, symbol: ConstraintSymbol): Readers {
  const { rows } = viewOf(scope);
  const at = (position: number): number => indexIn(scope, use, symbol.name, symbol.firstRow, position);
  const bound = (side: "lower" | "upper", infinite: number) => (position: number) => {
    const tree = rows.conditions.get(at(position));
    if (tree === undefined) return rows[side][at(position)];
    const form = boundedForm(tree);
    return form ? (form[side]?.evaluate() ?? infinite) : 1;
  };
  const lb = bound("lower", -Infinity);
  const ub = bound("upper", Infinity);
  return {
    lb,
    ub,
    val: (position) => defined(scope, use, solved(scope, use).rowValue(rows, at(position))),
    dual: (position) => dualOf(scope, use, solved(scope, use).state.rowDuals?.[at(position)]),
    status: (position) =>
      statusOf(scope, use, solved(scope, use).state.basis?.rowStatus[at(position)], lb(position) === ub(position)),
  };
}

/** An objective or a defined variable is a free row, which never binds. */
function expressionReaders(scope: Scope, use: Span, symbol: VarSymbol | ObjectiveSymbol): Readers {
  return {
    lb: () => -Infinity,
    ub: () => Infinity,
    val: (position) => valueAtSolution(scope, use, symbol.valueAt(position)),
    dual: () => 0,
    status: () => (solved(scope, use).state.basis ? STATUS.basic : absent(scope, use, "basis")),
  };
}

/** What a reference to a variable, a constraint or an objective gives as a number, by the position of the entry. */
export function suffixReader(
  scope: Scope,
  use: SyntaxOf<"reference">,
  symbol: SolvedSymbol,
): (position: number) => number {
  const suffix = (use.suffix?.name ?? "val") as Suffix;
  if (scope.phase === "start" && suffix === "val" && symbol.kind === "var" && symbol.startAt) return symbol.startAt;
  if (suffix === "lb" || suffix === "ub") scope.dependencies.read(boundsName(symbol.name));
  if (suffix === "dual" || suffix === "status") scope.builder.requireDuals();
  if (suffix === "status") scope.builder.requireBasis();
  if (symbol.kind === "constraint") return rowReaders(scope, use, symbol)[suffix];
  if (symbol.kind === "var" && !symbol.isDefined) return columnReaders(scope, use, symbol)[suffix];
  return expressionReaders(scope, use, symbol)[suffix];
}

export function compileSuffixed(
  scope: Scope,
  use: SyntaxOf<"reference">,
  symbol: SolvedSymbol | IntervalSymbol,
): () => number {
  if (symbol.kind === "interval") {
    const part = compileIntervalPart(use, symbol);
    return () => valueAtSolution(scope, use, part());
  }
  const read = suffixReader(scope, use, symbol);
  const locate = symbol.domain.locator(use);
  return () => read(locate());
}
