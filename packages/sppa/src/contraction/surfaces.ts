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

/** A grid over more columns than this is out of reach, so a longer list of them is not kept. */
const LARGEST_SUPPORT = 12;

function ascending(columns: Iterable<number>): number[] {
  return [...new Set(columns)].sort((a, b) => a - b);
}

/** The columns, and all that they are computed from. */
function beneath(problem: Problem, columns: readonly number[]): number[] {
  const found = new Set(columns);
  for (const column of found) for (const arg of problem.termOf[column]?.args ?? []) found.add(arg);
  return ascending(found);
}

/** For each column, the free ones that it varies with, or `undefined` if those are too many. */
function supportsOf({ size, termOf, box }: Problem): (readonly number[] | undefined)[] {
  const supports: (readonly number[] | undefined)[] = [];
  for (let column = 0; column < size; column++) {
    const own = box.lower[column] === box.upper[column] ? [] : [column];
    const parts = termOf[column]?.args.map((arg) => supports[arg]) ?? [own];
    const union = parts.every((part) => part !== undefined) ? ascending(parts.flat()) : undefined;
    supports.push(union && union.length <= LARGEST_SUPPORT ? union : undefined);
  }
  return supports;
}

/** Whether the term is a function of one sum of free columns, which a single axis along that sum captures. */
function isRidge({ termOf }: Problem, { args }: Term): boolean {
  const inner = termOf[args[0]];
  return args.length === 1 && inner?.kind === "sum" && inner.args.every((arg) => !termOf[arg]);
}

/**
 * A subexpression of one or two free columns stays whole, so that its grid is exact at the vertices and shares its
 * binaries with other terms of those columns. Anything wider is triangulated over its own arguments.
 */
export function planSurfaces(problem: Problem): SurfacePlan {
  const { termOf } = problem;
  const supports = supportsOf(problem);
  const needed = new Set([problem.objective, ...problem.rows.map((row) => row.form)].flatMap((form) => form.columns));
  const surfaces: Surface[] = [];
  const sums: (Term & { kind: "sum" })[] = [];
  for (const term of problem.terms.toReversed()) {
    const { column, args } = term;
    if (!needed.has(column)) continue;
    const free = supports[column];
    const mostAxes = isRidge(problem, term) ? 1 : Math.max(2, args.length);
    if (term.kind === "sum") {
      sums.push(term);
    } else if (free && free.length <= mostAxes) {
      surfaces.push({ column, axes: free, terms: beneath(problem, [column]).flatMap((inner) => termOf[inner] ?? []) });
      continue;
    } else {
      surfaces.push({ column, axes: ascending(args), terms: [term] });
    }
    for (const arg of args) needed.add(arg);
  }
  const axes = [...new Set(surfaces.flatMap((surface) => surface.axes))];
  return { surfaces, sums, axes, drivers: beneath(problem, axes).filter((column) => !termOf[column]) };
}
