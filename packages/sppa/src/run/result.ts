import {
  type AnyExpression,
  BooleanExpression,
  type ColumnsView,
  type Condition,
  type Diagnostic,
  describeValue,
  type Expression,
  ExpressionBase,
  evaluateWith,
  type Model,
  ModelError,
  type ModelView,
  type PackedNames,
  unpackNames,
  type Variable,
} from "@sppa/core";
import type { ConstraintState, Explanation, Ranges } from "./explanation.js";
import type { ResultRow } from "./result-rows.js";
import {
  constraintStateAt,
  type Duals,
  type NamedNumbers,
  type Packed,
  SolutionTables,
  type Tables,
} from "./solution-tables.js";

/** Why a solve stopped, apart from what its point is worth. The list may grow. */
export type StopReason =
  "proof" | "local-optimum" | "stalled" | "time-limit" | "evaluation-limit" | "memory" | "interrupted" | "failure";

/** What every result has, with or without a point. */
export interface Report {
  /** Why the solve stopped, in words. */
  readonly message: string;
  /** Why the solve stopped, as a value to test. */
  readonly stopReason: StopReason;
  /** Doubts about the model, its data and this solve. */
  readonly warnings: readonly Diagnostic[];
  /** What ended the statements after `solve;`, such as a failed `check` or write. Absent if nothing did. */
  readonly errors?: readonly Diagnostic[];
  /** The distance from the objective to the bound, over the objective's own size. */
  readonly relativeGap: number | null;
  /** What the model's `printf` and `display` statements wrote. */
  readonly output: string;
  /** The name of the linear solver. */
  readonly backend: string;
  /** The installed solver that did the search, if one did. The status and the bound are then its claims. */
  readonly solver?: string;
  /** Subproblems solved. */
  readonly iterations: number;
  /** The points at which black boxes were called, with those that a journal held. */
  readonly evaluations: number;
  /** Those of them at which a black box threw, or gave no number. */
  readonly failedEvaluations: number;
  /** The time that the solve took, by the clock. */
  readonly seconds: number;
  /** A value that no point beats, where one is known. */
  readonly bound: number | null;
}

/** A point that has been checked against the model as written. */
export interface Solution extends Report {
  /** `optimal` when `bound` is within the gap, otherwise `feasible`. */
  readonly status: "optimal" | "feasible";
  /** The model's own objective at the point, or 0 if it has none. */
  readonly objective: number;
  /** `|objective − bound| / max(1, |objective|)`. */
  readonly gap: number | null;
  /** Every variable and defined variable, by name. */
  readonly values: Readonly<Record<string, number>>;
  /** Every active constraint, by name. */
  readonly constraints: Readonly<Record<string, ConstraintState>>;
  /** By name, the change of the objective for each unit by which a variable's binding bound rises, where that is known. */
  readonly reducedCosts: Readonly<Record<string, number>> | null;
  /** In a model with several objectives, the value of each by name, or `null` where it has none at this point. */
  readonly objectives?: Readonly<Record<string, number | null>>;
  /** With the option `ranges`, for a model that is linear as it is written. */
  readonly ranges?: Ranges;
  /** The same as lists. @internal */
  readonly tables: Tables;
  /** The value of a variable or of any expression, with parameters and named expressions as they were solved. */
  value(expr: Expression): number;
  /** Whether a condition holds at the point, exactly and with no tolerance. */
  value(condition: Condition): boolean;
  /**
   * A record for each member of a family: its subscripts, and `value` for a variable; `activity`, `slack` and `dual`
   * for a constraint; or the four parts of an interval. `headings` name the subscripts, by default after their sets.
   */
  rows(family: string | { readonly name: string }, headings?: readonly string[]): ResultRow[];
}

/** `infeasible` and `unbounded` are proved. `no-solution` means that nothing was found and nothing was proved. */
export interface NoSolution extends Report, Explanation {
  /** What is known instead of a point. */
  readonly status: "infeasible" | "unbounded" | "no-solution";
  /** Always `null`, so that any result's objective can be read. */
  readonly objective: null;
  /** Always `null`, since there is no point to measure from. */
  readonly gap: null;
}

/** What `solve` gives. Test `status` to learn whether it has a point. */
export type Result = Solution | NoSolution;

/** What a solve can start from: an earlier result, or values by name or by variable. */
export type Start =
  Result | Pick<Solution, "values"> | Readonly<Record<string, number>> | ReadonlyMap<Variable, number>;

/** The state of a solve under way, for `onProgress`. */
export interface Progress {
  /** The time since the solve began. */
  readonly seconds: number;
  /** Subproblems solved so far. */
  readonly iterations: number;
  /** The points at which black boxes have been called so far. */
  readonly evaluations: number;
  /** Those of them at which a black box threw, or gave no number. */
  readonly failedEvaluations: number;
  /** The objective of the best point so far. */
  readonly objective: number | null;
  /** A value that no point beats, where one is known yet. */
  readonly bound: number | null;
  /** `|objective − bound| / max(1, |objective|)`, once both are known. */
  readonly gap: number | null;
  /** The distance from the objective to the bound, over the objective's own size. */
  readonly relativeGap: number | null;
  /** Present when a better point has just been found. */
  readonly incumbent?: Solution;
}

export function relativeGap(objective: number | null, bound: number | null): number | null {
  return objective === null || bound === null ? null : Math.abs(objective - bound) / Math.max(1, Math.abs(objective));
}

/** Node's console asks under this key how to show an object. Otherwise it would show the lazy fields as `[Getter]`. */
const INSPECT = Symbol.for("nodejs.util.inspect.custom");

function withNumbersShown(this: Solution): object {
  return { ...this };
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

function byName<T>(names: PackedNames, entry: (at: number) => T): Record<string, T> {
  return Object.fromEntries(Array.from(unpackNames(names), (name, at) => [name, entry(at)]));
}

/** Keeps the variables, parameters and named expressions of what was solved, and lets its constraints go. */
export function valueReader(
  { columns, counterparts }: ModelView,
  point: Float64Array,
): (given: unknown) => number | boolean {
  const read = (table: ColumnsView, column: number): number => {
    if (table === columns && column < point.length) return point[column] + 0;
    throw new ModelError(`${table.nameOf(column)} is not a variable of the model that was solved`);
  };
  return (given) => {
    const node = readableNode(given);
    const number = evaluateWith(counterparts?.of(node) ?? node, read);
    return node instanceof BooleanExpression ? number === 1 : number;
  };
}

function readableNode(given: unknown): AnyExpression {
  if (given instanceof ExpressionBase) return given as AnyExpression;
  const isText = typeof given === "string";
  const advice = isText ? `; to read by name, write result.values[${JSON.stringify(given)}]` : "";
  throw new ModelError(
    `value takes a variable, an expression or a condition, but got ${describeValue(given)}${advice}`,
  );
}

/** The fields of a solution that are plain data. */
type Figures = Omit<Solution, "values" | "constraints" | "reducedCosts" | "tables" | "value" | "rows">;

/** Names are written out only if they are read. */
export function assembleSolution(
  { status, objective, bound, gap, ...rest }: Figures,
  tables: Tables,
  value: (given: unknown) => number | boolean,
): Solution {
  const numbersOf = (list: Packed<NamedNumbers>): Record<string, number> =>
    byName(list.packedNames, (at) => list.numbers[at]);
  const values = once(() => numbersOf(tables.values()));
  const reducedCosts = once(() => {
    const list = tables.reducedCosts();
    return list && numbersOf(list);
  });
  const constraints = once(() => {
    const list = tables.constraints();
    return byName(list.packedNames, (at) => constraintStateAt(list, at));
  });
  const fields = {
    status,
    objective,
    bound,
    gap,
    get values(): Record<string, number> {
      return values();
    },
    get constraints(): Record<string, ConstraintState> {
      return constraints();
    },
    get reducedCosts(): Record<string, number> | null {
      return reducedCosts();
    },
  };
  const rows: Solution["rows"] = (family, headings) =>
    tables.rowsOf(typeof family === "string" ? family : family?.name, headings);
  // These are not enumerable, so that a solution is plain data to JSON, to `structuredClone` and to a spread.
  return Object.defineProperties(Object.assign(fields, rest), {
    value: { value },
    rows: { value: rows },
    tables: { value: tables },
    [INSPECT]: { value: withNumbersShown },
  }) as Solution;
}

export function makeSolution(
  model: Model,
  point: Float64Array,
  status: Solution["status"],
  objective: number,
  report: Report,
  { ranges, ...duals }: Duals & Pick<Solution, "ranges"> = {},
): Solution {
  const value = valueReader(model.view, point);
  const { objectives } = model;
  const reached = (expr: Expression): number | null => {
    const number = Number(value(expr));
    return Number.isFinite(number) ? number + 0 : null;
  };
  const several = objectives.length > 1 && {
    objectives: Object.fromEntries(objectives.map(({ name, expr }) => [name, reached(expr)])),
  };
  const figures = {
    status,
    objective: objective + 0,
    gap: relativeGap(objective, report.bound),
    ...several,
    ...(ranges && { ranges }),
    ...report,
  };
  return assembleSolution(figures, new SolutionTables(model, point, duals), value);
}

export function makeNoSolution(
  status: NoSolution["status"],
  { bound, ...rest }: Report,
  explanation?: Explanation,
): NoSolution {
  return { status, objective: null, bound, gap: null, ...explanation, ...rest };
}
