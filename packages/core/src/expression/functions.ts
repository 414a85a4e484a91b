import { ModelError } from "../errors.js";
import type { ColumnsView } from "../model/view.js";
import { GIVING_FIELDS } from "./black-box.js";
import {
  Atan2Expression,
  applyFunction,
  ExternalFunctionExpression,
  GetItemExpression,
  IfThenElseExpression,
  MaxExpression,
  MinExpression,
  type Simulator,
  type UnaryFunctionExpression,
} from "./calls.js";
import { UNARY_FUNCTION_NAMES, type UnaryFunctionName } from "./intrinsics.js";
import { toCondition } from "./logical.js";
import { describeValue, LinearExpression, NumericConstant, SumExpression, toExpression } from "./numeric.js";
import type { ConditionLike, Expression, ExpressionLike } from "./types.js";

/** Converts the items, or what `map` makes of each. */
export function collect<T, R>(convert: (value: unknown) => R, items: Iterable<T>, map?: (item: T) => unknown): R[] {
  if (typeof (items as Partial<Iterable<T>> | null)?.[Symbol.iterator] !== "function") {
    throw new ModelError(`expected an array or another iterable, but got ${describeValue(items)}`);
  }
  const nodes: R[] = [];
  for (const item of items) nodes.push(convert(map ? map(item) : item));
  return nodes;
}

/** From this many terms on, a sum of multiples of variables is held as two arrays, and not as an object for each. */
const LONG_SUM = 100;

function packed(terms: readonly Expression[]): LinearExpression | undefined {
  const columns = new Int32Array(terms.length);
  const coefficients = new Float64Array(terms.length);
  let table: ColumnsView | undefined;
  for (let k = 0; k < terms.length; k++) {
    const term = terms[k];
    const variable = term.kind === "monomial" ? term.variable : term;
    if (variable.kind !== "variable" || (table && variable.table !== table)) return undefined;
    table = variable.table;
    columns[k] = variable.column;
    if (term.kind !== "monomial") coefficients[k] = 1;
    else if (term.coefficient.kind === "constant") coefficients[k] = term.coefficient.value;
    else return undefined;
    if (!Number.isFinite(coefficients[k])) return undefined;
  }
  return table && LinearExpression.ofColumns(table, columns, coefficients);
}

/** The sum of `terms`, which is 0 if there are none. */
export function sum(terms: Iterable<ExpressionLike>): Expression;
/** The sum of what `term` makes of each item. */
export function sum<T>(items: Iterable<T>, term: (item: T) => ExpressionLike): Expression;
export function sum<T>(items: Iterable<T>, term?: (item: T) => ExpressionLike): Expression {
  const terms = collect(toExpression, items, term);
  return (terms.length >= LONG_SUM ? packed(terms) : undefined) ?? new SumExpression(terms);
}

/** The product of `factors`, which is 1 if there are none. */
export function prod(factors: Iterable<ExpressionLike>): Expression;
/** The product of what `factor` makes of each item. */
export function prod<T>(items: Iterable<T>, factor: (item: T) => ExpressionLike): Expression;
export function prod<T>(items: Iterable<T>, factor?: (item: T) => ExpressionLike): Expression {
  const factors = collect(toExpression, items, factor);
  return factors.length === 0 ? new NumericConstant(1) : factors.reduce((product, next) => product.times(next));
}

/** A function of many operands: given one by one, in lists, or as items and a function that makes one from each. */
export interface OverOperands<Leading extends unknown[], Operand, Result> {
  /** Takes the operands one by one, or in lists. */
  (...args: [...Leading, ...operands: (Operand | Iterable<Operand>)[]]): Result;
  /** Takes items, and a function that makes an operand of each. */
  <Item>(...args: [...Leading, items: Iterable<Item>, operand: (item: Item) => Operand]): Result;
}

export function gather<Node>(convert: (value: unknown) => Node, operands: readonly unknown[]): Node[] {
  const [items, map] = operands;
  if (typeof map === "function") return collect(convert, items as Iterable<unknown>, map as (item: unknown) => unknown);
  const isList = (operand: unknown): operand is Iterable<unknown> =>
    typeof operand === "object" && operand !== null && Symbol.iterator in operand;
  return operands.flatMap((operand) => (isList(operand) ? collect(convert, operand) : convert(operand)));
}

/** The type of `min` and `max`. */
export type Extremum = OverOperands<[], ExpressionLike, Expression>;

function extremum(name: string, Node: new (operands: Expression[]) => Expression): Extremum {
  return (...operands: unknown[]) => {
    const nodes = gather(toExpression, operands);
    if (nodes.length === 0) throw new ModelError(`${name} of nothing has no value`);
    return new Node(nodes);
  };
}

/** The least of its operands, of which there must be one at least. */
export const min: Extremum = extremum("min", MinExpression);
/** The greatest of its operands, of which there must be one at least. */
export const max: Extremum = extremum("max", MaxExpression);

/** A number as a node, so that it can stand on the left: `constant(1).div(x)`. */
export function constant(value: number): Expression {
  return toExpression(value);
}

/** `whenTrue` where the condition holds, and `whenFalse` elsewhere. Only the branch that is taken needs a value. */
export function ifThenElse(condition: ConditionLike, whenTrue: ExpressionLike, whenFalse: ExpressionLike): Expression {
  return new IfThenElseExpression(toCondition(condition), toExpression(whenTrue), toExpression(whenFalse));
}

/** `entries[subscript]`, where the subscript is an integer expression that counts from 0. */
export function getItem(entries: Iterable<ExpressionLike>, subscript: ExpressionLike, name = "item"): Expression {
  const nodes = collect(toExpression, entries);
  const table = { name, pattern: [null], keys: nodes.map((_, index) => [index]) };
  return new GetItemExpression(table, [toExpression(subscript)], nodes);
}

function requireFunction(caller: string, fn: unknown): void {
  if (typeof fn !== "function") throw new ModelError(`${caller} needs a function first, but got ${describeValue(fn)}`);
}

/** Any JavaScript function of numbers as a term. It may be asynchronous, and has no value where it throws or gives `NaN`. */
export function nonlinear(fn: Simulator<number>, ...args: ExpressionLike[]): Expression {
  requireFunction("nonlinear", fn);
  return new ExternalFunctionExpression(fn.name || "f", fn, args.map(toExpression));
}

/** A term for each of the `outputs`, which are fields of the object that one call of `fn` gives. */
export function simulation<const Name extends string, Result extends Readonly<Record<Name, number>>>(
  fn: Simulator<Result>,
  outputs: readonly Name[],
  ...args: ExpressionLike[]
): Record<Name, Expression> {
  requireFunction("simulation", fn);
  if (!Array.isArray(outputs) || !outputs.every((name) => typeof name === "string"))
    throw new ModelError(`simulation needs a list of the outputs' names second, but got ${describeValue(outputs)}`);
  GIVING_FIELDS.add(fn);
  const nodes = args.map(toExpression);
  const terms = outputs.map((name) => [name, new ExternalFunctionExpression(name, fn, nodes)]);
  return Object.fromEntries(terms);
}

/** The angle of the point (x, y), in radians from −π to π. */
export function atan2(y: ExpressionLike, x: ExpressionLike): Expression {
  return new Atan2Expression(toExpression(y), toExpression(x));
}

/** A function such as `sin`. It gives a node, also for a number. */
export type UnaryFunction = (operand: ExpressionLike) => UnaryFunctionExpression;

function unary(name: UnaryFunctionName): UnaryFunction {
  return (operand) => applyFunction(name, toExpression(operand));
}

/** The absolute value, which is modeled exactly. */
export const abs: UnaryFunction = unary("abs");
/** The greatest whole number that is not above the operand. */
export const floor: UnaryFunction = unary("floor");
/** The least whole number that is not below the operand. */
export const ceil: UnaryFunction = unary("ceil");

/** Every intrinsic function as a builder of nodes. The package's main entry gives the smooth ones their public names. */
export const UNARY_FUNCTIONS = Object.fromEntries(UNARY_FUNCTION_NAMES.map((name) => [name, unary(name)])) as Readonly<
  Record<UnaryFunctionName, UnaryFunction>
>;
