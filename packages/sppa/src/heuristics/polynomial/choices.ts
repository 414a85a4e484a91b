/** A problem that is nothing but choices, each of one option among a few, under a polynomial objective. */
import { isOpenBinary, type Problem, type Row } from "../../problem/problem.js";

/** A product of more binaries is left to the general methods. */
const HIGHEST_DEGREE = 8;

export interface Monomial {
  readonly weight: number;
  readonly factors: readonly number[];
}

export interface Choices {
  /** Exactly one option of each is taken. An option is a binary column, or `none`. */
  readonly options: readonly (readonly number[])[];
  /** Stands for taking no binary of a choice. It is the number after the last column. */
  readonly none: number;
  /** The objective, less its constant. None has two factors of one choice. */
  readonly monomials: readonly Monomial[];
}

/** The options of a row that lets at most one of some binaries be 1. */
function optionsOf({ form: { columns, coefficients }, lower, upper, unless }: Row, none: number): number[] | undefined {
  const [unit] = coefficients;
  if (unless || !coefficients.every((coefficient) => coefficient === unit)) return undefined;
  const [fewest, most] = unit > 0 ? [lower / unit, upper / unit] : [upper / unit, lower / unit];
  if (most !== 1) return undefined;
  return fewest > 0 ? [...columns] : [...columns, none];
}

function factorsOf({ termOf }: Problem, column: number): number[] | undefined {
  const reached = new Set([column]);
  for (const each of reached) {
    const term = termOf[each];
    if ((term && term.kind !== "product") || reached.size > 2 * HIGHEST_DEGREE) return undefined;
    for (const arg of term?.args ?? []) reached.add(arg);
  }
  return [...reached].filter((each) => !termOf[each]);
}

export function choicesOf(problem: Problem, free: readonly number[]): Choices | undefined {
  const { rows, objective, size: none } = problem;
  if (!free.every((column) => isOpenBinary(problem, column))) return undefined;
  const choiceOf = new Map<number, number>();
  const options: number[][] = [];
  for (const row of rows) {
    const listed = optionsOf(row, none);
    if (!listed || row.form.columns.some((column) => choiceOf.has(column) || problem.termOf[column])) return undefined;
    for (const column of row.form.columns) choiceOf.set(column, options.length);
    options.push(listed);
  }
  for (const column of free) if (!choiceOf.has(column)) choiceOf.set(column, options.push([column, none]) - 1);
  const monomials: Monomial[] = [];
  for (const [k, column] of objective.columns.entries()) {
    const factors = factorsOf(problem, column);
    if (!factors) return undefined;
    const isPossible = new Set(factors.map((factor) => choiceOf.get(factor))).size === factors.length;
    if (isPossible) monomials.push({ weight: objective.coefficients[k], factors });
  }
  return { options: options.filter((listed) => listed.length > 1), none, monomials };
}
