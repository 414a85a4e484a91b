import {
  type Condition,
  type Expression,
  evaluateWith,
  judgeAt,
  type Model,
  ModelError,
  nameInBlock,
  type VariableTable,
} from "@sppa/core";

interface Report {
  /** Why the solve stopped. */
  readonly message: string;
  /** What the model's `printf` and `display` statements wrote. */
  readonly output: string;
  readonly backend: string;
  /** Subproblems solved. */
  readonly iterations: number;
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
  /** The value of a variable, or of any expression over the model's variables. */
  value(expr: Expression): number;
  value(condition: Condition): boolean;
}

/** `infeasible` and `unbounded` are proved. `no-solution` means that nothing was found and nothing was proved. */
export interface NoSolution extends Report {
  readonly status: "infeasible" | "unbounded" | "no-solution";
  readonly objective: null;
  readonly gap: null;
}

export type Result = Solution | NoSolution;

export interface Progress {
  readonly seconds: number;
  readonly iterations: number;
  /** The objective of the best point so far. */
  readonly objective: number | null;
  readonly bound: number | null;
  readonly gap: number | null;
  /** Present when a better point has just been found. */
  readonly incumbent?: Solution;
}

export function relativeGap(objective: number | null, bound: number | null): number | null {
  return objective === null || bound === null ? null : Math.abs(objective - bound) / Math.max(1, Math.abs(objective));
}

/** Names cost more than the solve on a large model, so they are built on first use, from the model as it was solved. */
function lazyValues(model: Model, point: Float64Array): () => Record<string, number> {
  const { columns, declarations } = model.store;
  const judge = judgeAt(point);
  const defined = [...declarations.values()].flatMap(({ kind, family }) =>
    kind === "expression" ? [{ block: family, numbers: Float64Array.from(family, (named) => judge.value(named)) }] : [],
  );
  const own = columns.blocks.map((block) => ({
    block,
    numbers: point.subarray(block.first, block.first + block.space.size),
  }));
  function* entries(): Generator<[string, number]> {
    for (const { block, numbers } of [...own, ...defined]) {
      for (let at = 0; at < numbers.length; at++) yield [nameInBlock(block, at), numbers[at] + 0];
    }
  }
  let values: Record<string, number> | undefined;
  return () => {
    values ??= Object.fromEntries(entries());
    return values;
  };
}

export function makeSolution(
  model: Model,
  point: Float64Array,
  status: Solution["status"],
  objective: number,
  report: Report,
): Solution {
  const { bound, ...rest } = report;
  const values = lazyValues(model, point);
  const read = (table: VariableTable, column: number): number => {
    if (table === model.store.columns && column < point.length) return point[column] + 0;
    throw new ModelError(`${table.nameOf(column)} is not a variable of the model that was solved`);
  };
  const value = (node: Expression | Condition): number | boolean => {
    const number = evaluateWith(node, read);
    return "plus" in node ? number : number === 1;
  };
  const fields = {
    status,
    objective: objective + 0,
    bound,
    gap: relativeGap(objective, bound),
    get values(): Record<string, number> {
      return values();
    },
  };
  // `value` is not enumerable, so that a solution is plain data to JSON, to `structuredClone` and to a spread.
  return Object.defineProperty(Object.assign(fields, rest), "value", { value }) as Solution;
}

export function makeNoSolution(status: NoSolution["status"], { bound, ...rest }: Report): NoSolution {
  return { status, objective: null, bound, gap: null, ...rest };
}
