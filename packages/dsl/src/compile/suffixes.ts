import { type AnyExpression, boundedForm, evaluateWith, type ModelStore, type SolvedState } from "@sppa/core";
import type { Span } from "../source.js";
import type { SyntaxOf } from "../syntax/tree.js";
import { compileIntervalPart } from "./scheduling.js";
import type { Scope } from "./scope.js";
import { type ConstraintSymbol, type IntervalSymbol, NOUNS, type ObjectiveSymbol, type VarSymbol } from "./symbols.js";

export type SolvedSymbol = VarSymbol | ConstraintSymbol | ObjectiveSymbol;

const SUFFIXES = ["val", "lb", "ub", "dual", "status"] as const;
type Suffix = (typeof SUFFIXES)[number];

/** Each suffix of one declaration, by the position of an entry. */
type Readers = Readonly<Record<Suffix, (position: number) => number>>;

const STATUS = { undefined: 0, basic: 1, fixed: 5 };
/** MathProg's number for each status of a `Basis`. */
const STATUS_OF_BASIS = [2, STATUS.basic, 3, 4];

function solved(scope: Scope): SolvedState {
  if (scope.solution) return scope.solution;
  throw new Error("a statement after solve ran without a solution");
}

/** The tables as they were solved, or before a solve as they stand. */
function storeOf(scope: Scope): ModelStore {
  return scope.solution?.store ?? scope.model.store;
}

export function valueAtSolution(scope: Scope, span: Span, node: AnyExpression): number {
  const { values, store } = solved(scope);
  const value = evaluateWith(store?.counterparts?.of(node) ?? node, (_, column) => values[column]);
  if (Number.isNaN(value)) throw scope.error(span, "this has no value at the solution");
  return value + 0;
}

function statusOf(status: number | undefined, lower: number, upper: number): number {
  const code = STATUS_OF_BASIS[status ?? -1] ?? STATUS.undefined;
  return code > STATUS.basic && lower === upper ? STATUS.fixed : code;
}

/** As in MathProg, the duals of a model with integers are 0 where the solver has none. */
function dualOf(scope: Scope, use: Span, dual: number | undefined): number {
  if (dual !== undefined && !Number.isNaN(dual)) return dual + 0;
  const { integer, count } = storeOf(scope).columns;
  if (integer.subarray(0, count).includes(1)) return 0;
  throw scope.error(use, "the solver has no dual value for this");
}

function indexIn(scope: Scope, use: Span, name: string, first: number, position: number): number {
  if (first >= 0) return first + position;
  throw scope.error(use, `${name} is not built yet; move this below the last \`let\`, \`fix\` or input table`);
}

function columnReaders(scope: Scope, use: Span, symbol: VarSymbol): Readers {
  const { columns } = storeOf(scope);
  const at = (position: number): number => indexIn(scope, use, symbol.name, symbol.firstColumn, position);
  const lb = (position: number): number => columns.fixed.get(at(position)) ?? columns.lower[at(position)];
  const ub = (position: number): number => columns.fixed.get(at(position)) ?? columns.upper[at(position)];
  return {
    lb,
    ub,
    val: (position) => solved(scope).values[at(position)] + 0,
    dual: (position) => dualOf(scope, use, solved(scope).reducedCosts?.[at(position)]),
    status: (position) => statusOf(solved(scope).basis?.columnStatus[at(position)], lb(position), ub(position)),
  };
}

/** A logical constraint has no body: its value is 1 where it holds, and both its bounds are 1. */
function rowReaders(scope: Scope, use: Span, symbol: ConstraintSymbol): Readers {
  const { rows } = storeOf(scope);
  const at = (position: number): number => indexIn(scope, use, symbol.name, symbol.firstRow, position);
  const bound = (side: "lower" | "upper", absent: number) => (position: number) => {
    const tree = rows.conditions.get(at(position));
    if (tree === undefined) return rows[side][at(position)];
    const form = boundedForm(tree);
    return form ? (form[side]?.evaluate() ?? absent) : 1;
  };
  const [lb, ub] = [bound("lower", -Infinity), bound("upper", Infinity)];
  return {
    lb,
    ub,
    val: (position) => {
      const form = boundedForm(rows.conditionOf(at(position)));
      if (form) return valueAtSolution(scope, use, form.body);
      const { values } = solved(scope);
      return +rows.constraint(at(position)).isSatisfied({ value: ({ column }: { column: number }) => values[column] });
    },
    dual: (position) => dualOf(scope, use, solved(scope).rowDuals?.[at(position)]),
    status: (position) => statusOf(solved(scope).basis?.rowStatus[at(position)], lb(position), ub(position)),
  };
}

/** An objective or a defined variable is a free row, which never binds. */
function expressionReaders(scope: Scope, use: Span, symbol: VarSymbol | ObjectiveSymbol): Readers {
  return {
    lb: () => -Infinity,
    ub: () => Infinity,
    val: (position) => valueAtSolution(scope, use, symbol.valueAt(position)),
    dual: () => 0,
    status: () => (solved(scope).basis ? STATUS.basic : STATUS.undefined),
  };
}

function tooEarly(scope: Scope, use: SyntaxOf<"reference">, symbol: SolvedSymbol | IntervalSymbol): Error {
  const what = use.suffix ? `.${use.suffix.name} of ${use.name} is known only after \`solve\`` : undefined;
  return scope.error(
    use,
    `${what ?? `${use.name} is ${NOUNS[symbol.kind]}`}, but this place needs a value that is known before solving`,
  );
}

/** What a reference to a variable, a constraint or an objective gives as a number, by the position of the entry. */
export function suffixReader(
  scope: Scope,
  use: SyntaxOf<"reference">,
  symbol: SolvedSymbol,
): (position: number) => number {
  const suffix = SUFFIXES.find((name) => name === (use.suffix?.name ?? "val"));
  if (suffix === undefined) {
    const known = ".val, .lb, .ub, .dual and .status";
    throw scope.error(use.suffix ?? use, `\`.${use.suffix?.name}\` is not supported; the suffixes are ${known}`);
  }
  if (scope.phase === "start" && suffix === "val" && symbol.kind === "var") {
    if (symbol.startAt) return symbol.startAt;
    throw scope.error(use, "a defined variable in `let` or `fix` is not supported");
  }
  if (scope.phase !== "solved" && suffix !== "lb" && suffix !== "ub") throw tooEarly(scope, use, symbol);
  if (suffix === "dual" || suffix === "status") scope.model.store.needsDuals = true;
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
    const part = compileIntervalPart(scope, use, symbol);
    if (scope.phase !== "solved") throw tooEarly(scope, use, symbol);
    return () => valueAtSolution(scope, use, part());
  }
  const read = suffixReader(scope, use, symbol);
  const locate = symbol.domain.locator(use);
  return () => read(locate());
}
