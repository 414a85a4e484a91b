import type { Problem, Term } from "../problem/problem.js";

/** A nonlinear column as a function of a few others, to be triangulated over their grid. */
export interface Surface {
  readonly column: number;
  readonly axes: readonly number[];
  /** The terms that lead from the axes to the column, in order. */
  readonly terms: readonly Term[];
}

export interface SurfacePlan {
  readonly surfaces: readonly Surface[];
  /** The sums that rows and surfaces read. */
  readonly sums: readonly (Term & { kind: "sum" })[];
  /** Every column that is an axis of a surface. */
  readonly axes: readonly number[];
  /** The free columns that the surfaces depend on: those that the box contracts along. */
  readonly drivers: readonly number[];
}

const LARGEST_SUPPORT = 12;

function beneath(problem: Problem, columns: readonly number[]): number[] {
  const found = new Set(columns);
  for (const column of found) for (const arg of problem.termOf[column]?.args ?? []) found.add(arg);
  return [...found].sort((a, b) => a - b);
}

/**
 * A subexpression of one or two free columns stays whole, so that its grid is exact at the vertices and shares its
 * binaries with other terms of those columns. Anything wider is triangulated over its own arguments.
 */
export function planSurfaces(problem: Problem): SurfacePlan {
  const { termOf, box } = problem;
  const support: (readonly number[] | undefined)[] = [];
  for (let column = 0; column < problem.size; column++) {
    const parts = termOf[column]?.args.map((arg) => support[arg]) ?? [
      box.lower[column] === box.upper[column] ? [] : [column],
    ];
    const union = parts.includes(undefined) ? undefined : [...new Set(parts.flat() as number[])].sort((a, b) => a - b);
    support.push(union && union.length <= LARGEST_SUPPORT ? union : undefined);
  }
  const needed = new Set([problem.objective, ...problem.rows.map((row) => row.form)].flatMap((form) => form.columns));
  const surfaces: Surface[] = [];
  const sums: (Term & { kind: "sum" })[] = [];
  for (const term of problem.terms.toReversed()) {
    const { column, args } = term;
    if (!needed.has(column)) continue;
    const free = support[column];
    const ridge =
      args.length === 1 && termOf[args[0]]?.kind === "sum" && termOf[args[0]]?.args.every((arg) => !termOf[arg]);
    if (term.kind === "sum") {
      sums.push(term);
    } else if (free && free.length <= (ridge ? 1 : Math.max(2, args.length))) {
      surfaces.push({ column, axes: free, terms: beneath(problem, [column]).flatMap((inner) => termOf[inner] ?? []) });
      continue;
    } else {
      surfaces.push({ column, axes: [...new Set(args)].sort((a, b) => a - b), terms: [term] });
    }
    for (const arg of args) needed.add(arg);
  }
  const axes = [...new Set(surfaces.flatMap((surface) => surface.axes))];
  return { surfaces, sums, axes, drivers: beneath(problem, axes).filter((column) => !termOf[column]) };
}
