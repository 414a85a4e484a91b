/** A model as an `.nl` file holds it: a linear program, with a nonlinear part added to some rows and to the objective. */
import { addColumns, addFlatRow, type Condition, type LinearProgram, type Model, ProgramBuilder } from "@sppa/core";
import type { RowOrigin } from "../format.js";
import { CLOSED_NOTE } from "../wording.js";
import { type Formula, type Formulas, numberIn, reachedFrom, Translator } from "./nl-formula.js";

/** The model's variables are the first columns. */
export interface NonlinearProgram {
  readonly linear: LinearProgram;
  /** By row, ascending. */
  readonly rowParts: ReadonlyMap<number, Formula>;
  readonly objectivePart?: Formula;
  /** How it differs from the model as written. */
  readonly notes: readonly string[];
  originOf(row: number): RowOrigin;
}

/** Hands the linear terms of `root` to `addEntry`, and gives its constant and the rest. */
function split(
  formulas: Formulas,
  root: Formula,
  addEntry: (column: number, weight: number) => void,
): { constant: number; rest?: Formula } {
  const weightOf = new Map([[root, 1]]);
  const calls: Formula[] = [];
  const weights: number[] = [];
  let constant = 0;
  for (const formula of reachedFrom([root], ({ kind }) => kind === "sum").reverse()) {
    const weight = weightOf.get(formula) as number;
    if (formula.kind === "column") {
      addEntry(formula.column, weight);
    } else if (formula.kind === "call") {
      calls.push(formula);
      weights.push(weight);
    } else {
      if (formula.constant !== 0) constant += weight * formula.constant;
      for (const [k, arg] of formula.args.entries())
        weightOf.set(arg, (weightOf.get(arg) ?? 0) + weight * formula.weights[k]);
    }
  }
  return { constant, rest: calls.length > 0 ? formulas.sum(calls.reverse(), weights.reverse()) : undefined };
}

type Bounded = readonly [lower: number, body: Formula, upper: number];

function isStrict(condition: Condition): boolean {
  return condition.kind === "ranged"
    ? condition.strict.includes(true)
    : condition.kind === "inequality" && condition.strict;
}

/** The rows that state a relation, if it is a smooth one. */
function rowsOf(condition: Condition, translator: Translator, hasIntegers: boolean): Bounded[] | undefined {
  if (condition.kind === "truth") return [[condition.value ? -Infinity : 1, translator.number(0), Infinity]];
  if (condition.kind !== "equality" && condition.kind !== "inequality" && condition.kind !== "ranged") return undefined;
  // On whole numbers x < 3 is x ≤ 2, which the reformulation knows.
  if (hasIntegers && isStrict(condition)) return undefined;
  const sides = condition.args.map((side) => translator.translate(side)) as Formula[];
  if (!sides.every(Boolean)) return undefined;
  const [first, , last] = sides.map(numberIn);
  if (first !== undefined && last !== undefined) return [[first, sides[1], last]];
  const equal = condition.kind === "equality";
  return sides.slice(1).map((right, k): Bounded => {
    const low = numberIn(sides[k]);
    const high = numberIn(right);
    if (high !== undefined) return [equal ? high : -Infinity, sides[k], high];
    if (low !== undefined) return [low, right, equal ? low : Infinity];
    return [equal ? 0 : -Infinity, translator.sum([sides[k], right], [1, -1]), 0];
  });
}

/** The model as it was written, unless some of it needs reformulation. */
export function smoothProgram(model: Model): NonlinearProgram | undefined {
  const { columns, rows, definitions } = model.view;
  if (columns.choices.size > 0) return undefined;
  const translator = new Translator(columns);
  const builder = new ProgramBuilder();
  addColumns(builder, columns);

  const goal = model.objective ? translator.translate(model.objective.expr) : translator.number(0);
  if (!goal) return undefined;
  const objective = split(translator, goal, (column, cost) => builder.addCost(column, cost));
  builder.offset = objective.constant;

  const rowParts = new Map<number, Formula>();
  const sources: (number | RowOrigin)[] = [];
  const addRow = ([low, body, high]: Bounded, source: number | RowOrigin): void => {
    const { constant, rest } = split(translator, body, (column, weight) => builder.addEntry(column, weight));
    const shifted = (bound: number): number => (Number.isFinite(bound) ? bound - constant : bound);
    const row = builder.endRow(shifted(low), shifted(high));
    if (rest) rowParts.set(row, rest);
    sources.push(source);
  };
  const hasIntegers = columns.integer.includes(1);
  let hasStrict = false;
  for (let row = 0; row < rows.count; row++) {
    if (rows.inactive.has(row)) continue;
    const condition = rows.conditions.get(row);
    if (condition) {
      const parts = rowsOf(condition, translator, hasIntegers);
      if (!parts) return undefined;
      hasStrict ||= isStrict(condition);
      for (const part of parts) addRow(part, row);
    } else {
      addFlatRow(builder, rows, row);
      sources.push(row);
    }
  }
  // A defined variable must have a value even where nothing uses it.
  for (const definition of definitions.toReversed()) {
    if (translator.has(definition)) continue;
    const body = translator.translate(definition);
    if (!body) return undefined;
    if (!body.partial) continue;
    const helper = translator.column(builder.addColumn(-Infinity, Infinity));
    addRow([0, translator.sum([body, helper], [1, -1]), 0], { name: definition.name });
  }

  const originOf = (row: number): RowOrigin => {
    const source = sources[row];
    if (typeof source !== "number") return source;
    return { name: rows.nameOf(source), location: rows.blockOf(source).location };
  };
  const notes = hasStrict ? [CLOSED_NOTE] : [];
  return { linear: builder.build(model.objective?.sense), rowParts, objectivePart: objective.rest, notes, originOf };
}
