/** A problem that is nothing but choices, each of one option among a few, under a polynomial objective. */
import type { Form } from "../../problem/form.js";
import { isOpenBinary, type Problem, type Row, type Term } from "../../problem/problem.js";

/** A product that has more monomials once it is multiplied out is left to the general methods. */
const MOST_MONOMIALS = 256;

export interface Monomial {
  readonly weight: number;
  readonly factors: readonly number[];
}

export interface Choices {
  /** Exactly one option of each is taken. An option is a binary column, or `none`. */
  readonly options: readonly (readonly number[])[];
  /** Stands for taking no binary of a choice. It is the number after the last column. */
  readonly none: number;
  /** The objective. None has two factors of one choice. */
  readonly monomials: readonly Monomial[];
}

/** The options of a row that lets at most one of some binaries be 1. */
function optionsOf(
  { form: { columns, coefficients }, lower, upper, unless, edge }: Row,
  none: number,
): number[] | undefined {
  const [unit] = coefficients;
  if (unless || edge || !coefficients.every((coefficient) => coefficient === unit)) return undefined;
  const [fewest, most] = unit > 0 ? [lower / unit, upper / unit] : [upper / unit, lower / unit];
  if (most !== 1) return undefined;
  return fewest > 0 ? [...columns] : [...columns, none];
}

/** A column as a sum of products of binaries, unless it is none, or too long a one. */
function polynomialsOf({ termOf }: Problem): (Monomial[] | undefined)[] {
  const polynomials: (Monomial[] | undefined)[] = [];
  const expanded = (term: Term): Monomial[] | undefined => {
    const args = term.kind === "curve" && term.exponent === 2 ? [term.args[0], term.args[0]] : term.args;
    const parts = args.map((arg) => polynomials[arg]);
    if (!parts.every((part) => part !== undefined)) return undefined;
    if (term.kind === "sum") return summed(term.form, parts);
    const isProduct = term.kind === "product" || args !== term.args;
    if (!isProduct || parts[0].length * parts[1].length > MOST_MONOMIALS) return undefined;
    return parts[0].flatMap((a) =>
      parts[1].map((b) => ({ weight: a.weight * b.weight, factors: [...new Set([...a.factors, ...b.factors])] })),
    );
  };
  for (const [column, term] of termOf.entries())
    polynomials.push(term ? expanded(term) : [{ weight: 1, factors: [column] }]);
  return polynomials;
}

/** `parts` are the polynomials of the form's columns. */
function summed({ coefficients, constant }: Form, parts: readonly (readonly Monomial[])[]): Monomial[] {
  const all = parts.flatMap((part, k) =>
    part.map(({ weight, factors }) => ({ weight: coefficients[k] * weight, factors })),
  );
  return constant === 0 ? all : [...all, { weight: constant, factors: [] }];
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
  const polynomials = polynomialsOf(problem);
  const parts = objective.columns.map((column) => polynomials[column]);
  if (!parts.every((part) => part !== undefined)) return undefined;
  const isPossible = ({ factors }: Monomial): boolean =>
    new Set(factors.map((factor) => choiceOf.get(factor))).size === factors.length;
  const monomials = summed(objective, parts).filter(isPossible);
  return { options: options.filter((listed) => listed.length > 1), none, monomials };
}
