/** A grid lies between the values that discrete variables give an argument. A call there is made at the nearest. */
import { type Expression, type ExternalFunctionExpression, evaluateWith, gridIndices, type Model } from "@sppa/core";
import { surveyCalls } from "../run/simulation/calls.js";
import type { ArgumentMover } from "../run/simulation/simulations.js";
import { columnsIn } from "./relations.js";

/** An argument whose variables have more combinations than this is taken as it comes. */
const MOST_COMBINATIONS = 4096;

function valuesOfVariable({ view: { columns } }: Model, column: number): readonly number[] | undefined {
  const [fixed, choices] = [columns.fixed.get(column), columns.choices.get(column)];
  if (fixed !== undefined || choices) return fixed === undefined ? choices : [fixed];
  const first = Math.ceil(columns.lower[column]);
  const length = Math.floor(columns.upper[column]) - first + 1;
  return columns.integer[column] && length <= MOST_COMBINATIONS
    ? Array.from({ length }, (_, k) => first + k)
    : undefined;
}

function valuesOfArgument(model: Model, arg: Expression): number[] | undefined {
  const columns = [...columnsIn([arg])];
  const lists = columns.map((column) => valuesOfVariable(model, column));
  if (!lists.every((list) => list !== undefined) || surveyCalls([arg]).calls.length > 0) return undefined;
  if (lists.reduce((count, list) => count * list.length, 1) > MOST_COMBINATIONS) return undefined;
  const valueAt = (picks: readonly number[]): number =>
    evaluateWith(arg, (_, column) => lists[columns.indexOf(column)][picks[columns.indexOf(column)]]);
  return gridIndices(lists.map(({ length }) => length))
    .map(valueAt)
    .filter(Number.isFinite);
}

function nearestOf(values: readonly number[], wanted: number): number {
  return values.reduce((best, value) => (Math.abs(value - wanted) < Math.abs(best - wanted) ? value : best), Infinity);
}

export function legalArguments(model: Model, calls: readonly ExternalFunctionExpression[]): ArgumentMover {
  const byName = new Map<string, (number[] | undefined)[]>();
  for (const { name, args } of calls) {
    const earlier = byName.get(name) ?? args.map(() => []);
    const joined = args.map((arg, k) => earlier[k] && valuesOfArgument(model, arg)?.concat(earlier[k]));
    byName.set(
      name,
      joined.map((values) => values && [...new Set(values)]),
    );
  }
  return (name, args) =>
    args.map((value, k) => {
      const values = byName.get(name)?.[k];
      return values?.length ? nearestOf(values, value) : value;
    });
}
