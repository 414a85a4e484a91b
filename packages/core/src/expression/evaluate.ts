import { ModelError, unreachable } from "../errors.js";
import type { Variable } from "../model/variable.js";
import type { ColumnsView } from "../model/view.js";
import { callBlackBox } from "./black-box.js";
import type { GetItemExpression } from "./calls.js";
import { foldTree } from "./fold.js";
import { INTRINSICS } from "./intrinsics.js";
import type { AnyExpression } from "./types.js";

/** Values for variables: a solution, a `Map` by variable, or an object by name such as `{ x: 1, "y[2]": 0 }`. */
export type Point =
  { value(variable: Variable): number } | ReadonlyMap<Variable, number> | Readonly<Record<string, number>>;

export interface ColumnReader {
  (table: ColumnsView, column: number): number;
  /** Takes the place of `applyNode`, for a point that knows what its black boxes gave. */
  leave?: (node: AnyExpression, values: readonly number[]) => number;
}

/** A solution has made the calls at its point, and reads them back. */
function isSolution(point: unknown): point is { value(node: AnyExpression): number } {
  return typeof Object(point).tables === "object" && typeof Object(point).value === "function";
}

function lookUp(point: Point, variable: Variable): unknown {
  if (point instanceof Map) return point.get(variable);
  const entries = point as Record<string, unknown>;
  if (typeof entries.value === "function") return entries.value(variable);
  return Object.hasOwn(entries, variable.name) ? entries[variable.name] : undefined;
}

export function readerFor(point: Point | undefined): ColumnReader {
  const read: ColumnReader = (table, column) => {
    const value = (point && lookUp(point, table.variable(column))) ?? table.fixed.get(column);
    if (typeof value === "number") return value;
    throw new ModelError(`no value was given for ${table.nameOf(column)}, and it is not fixed`);
  };
  const solution: unknown = point;
  if (!isSolution(solution)) return read;
  const leave = (node: AnyExpression, values: readonly number[]): number =>
    node.kind === "external" && !values.some(Number.isNaN)
      ? solution.value(node.withArgs(values as unknown as AnyExpression[]))
      : applyNode(node, values);
  return Object.assign(read, { leave });
}

/** A pole or an overflow is no value. */
function defined(value: number): number {
  return Number.isFinite(value) ? value : Number.NaN;
}

function total(values: readonly number[], from = 0): number {
  let sum = 0;
  for (let i = from; i < values.length; i++) sum += values[i];
  return sum;
}

function ordered(left: number, right: number, strict: boolean): boolean {
  return strict ? left < right : left <= right;
}

function selectsEntry(node: GetItemExpression, entry: number, subscripts: readonly number[]): boolean {
  return node.table.keys[entry].every((key, i) => key === subscripts[i]);
}

/** The value of `node` from those of its children. A condition gives 1 or 0, and an undefined value is `NaN`. */
export function applyNode(node: AnyExpression, v: readonly number[]): number {
  switch (node.kind) {
    case "constant":
    case "parameter":
      return node.value;
    case "truth":
      return +node.value;
    case "variable":
      return Number.NaN;
    case "named":
      return v[0];
    case "negation":
      return 0 - v[0];
    case "sum":
    case "linear":
    case "count":
      return total(v);
    case "monomial":
    case "product":
      return defined(v[0] * v[1]);
    case "division":
      return defined(v[0] / v[1]);
    case "power":
      return Number.isNaN(v[0]) ? Number.NaN : defined(v[0] ** v[1]);
    case "atan2":
      return Math.atan2(v[0] + 0, v[1] + 0);
    case "function":
      return defined(INTRINSICS[node.name].value(v[0]));
    case "min":
      return v.reduce((a, b) => Math.min(a, b), Infinity);
    case "max":
      return v.reduce((a, b) => Math.max(a, b), -Infinity);
    case "external":
      return callBlackBox(node.name, node.fn, v);
    case "piecewise":
      return node.fn.locator.valueAt(v);
    case "if":
      return v[0] ? v[1] : v[2];
    case "item": {
      const entry = node.entries.findIndex((_, index) => selectsEntry(node, index, v));
      return entry < 0 ? Number.NaN : v[node.subscripts.length + entry];
    }
    case "equality":
    case "equivalence":
      return +(v[0] === v[1]);
    case "not-equal":
    case "xor":
      return +(v[0] < v[1] || v[0] > v[1]);
    case "inequality":
      return +ordered(v[0], v[1], node.strict);
    case "ranged":
      return +(ordered(v[0], v[1], node.strict[0]) && ordered(v[1], v[2], node.strict[1]));
    case "not":
      return 1 - v[0];
    case "and":
      return +!v.includes(0);
    case "or":
      return +v.includes(1);
    case "implication":
      return +(v[0] <= v[1]);
    case "exactly":
      return +(total(v, 1) === v[0]);
    case "atmost":
      return +(total(v, 1) <= v[0]);
    case "atleast":
      return +(total(v, 1) >= v[0]);
    case "schedule":
      return +node.holds(v);
    case "alldiff":
      return +(!v.includes(Number.NaN) && new Set(v).size === v.length);
    default:
      return unreachable(node);
  }
}

/** A branch that is not taken is not evaluated, so a black box in it is never called. */
export function skipUntaken(node: AnyExpression, results: readonly number[]): number | undefined {
  const next = results.length;
  if (node.kind === "if") {
    const untaken = results[0] ? 2 : 1;
    return next === untaken ? Number.NaN : undefined;
  }
  if (node.kind !== "item" || next < node.subscripts.length) return undefined;
  return selectsEntry(node, next - node.subscripts.length, results) ? undefined : Number.NaN;
}

/** `known` carries the values of shared subtrees from one call to the next at the same point. */
export function evaluateWith(root: AnyExpression, read: ColumnReader, known?: Map<AnyExpression, number>): number {
  const enter = (node: AnyExpression): number | undefined => {
    if (node.kind === "constant") return node.value;
    if (node.kind === "variable") return read(node.table, node.column);
    if (node.kind !== "linear") return undefined;
    const { table, columns, coefficients } = node;
    let sum = node.constant;
    if (table) for (let i = 0; i < columns.length; i++) sum += coefficients[i] * read(table, columns[i]);
    return sum;
  };
  return enter(root) ?? foldTree(root, { enter, skip: skipUntaken, leave: read.leave ?? applyNode }, known);
}
