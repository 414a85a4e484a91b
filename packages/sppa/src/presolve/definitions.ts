/**
 * An equation with a continuous column that no term reads defines that column. The definition takes its place in the
 * other rows and the objective, and the equation is left to hold its bounds. This also aggregates x = a·y + b. An
 * inequality defines a column that occurs in no other row, if the objective pushes it against that one.
 */
import { naturalBox } from "../bounds/natural-box.js";
import { type Form, formOf, safeHighestOf, safeLowestOf } from "../problem/form.js";
import { LIST_WORK, Pacer } from "../problem/pacer.js";
import { type Box, derivedRow, type Problem, type Row } from "../problem/problem.js";
import { BEYOND_ROUNDING, LARGEST_DEFINING_FACTOR, LARGEST_FOLDED_CONSTANT } from "../problem/tolerances.js";
import type { PresolveRule, Removal } from "./rule.js";

/** A substitution may add this many entries more than it takes away. */
const MOST_FILL = 2;

/** A row, or the objective, while columns come and go. */
interface Line {
  readonly entries: Map<number, number>;
  /** What substitutions have added to the form. */
  constant: number;
  lower: number;
  upper: number;
  isChanged: boolean;
}

function lineOf({ columns, coefficients }: Form, lower: number, upper: number): Line {
  const entries = new Map(columns.map((column, k) => [column, coefficients[k]]));
  return { entries, constant: 0, lower, upper, isChanged: false };
}

function formOfLine({ entries, constant }: Line): Form {
  return formOf([...entries.keys()], [...entries.values()], constant);
}

/** The continuous free columns that only the objective and plain rows read. */
function linearColumns({ size, integer, termOf, terms, rows }: Problem): Set<number> {
  const isBarred = Uint8Array.from({ length: size }, (_, column) => +(integer[column] === 1 || !!termOf[column]));
  for (const { args } of terms) for (const arg of args) isBarred[arg] = 1;
  for (const { form, unless, edge } of rows)
    if (unless || edge) for (const column of form.columns) isBarred[column] = 1;
  return new Set([...isBarred.keys()].filter((column) => !isBarred[column]));
}

class Substitution {
  readonly removals: Removal[] = [];
  readonly lines: Line[];
  readonly objective: Line;
  /** For each column that could be defined, the lines that hold it. */
  private readonly linesOf: Map<number, Set<Line>>;
  private readonly natural: Box;

  constructor(
    private readonly problem: Problem,
    candidates: ReadonlySet<number>,
    private readonly pacer: Pacer,
  ) {
    this.natural = naturalBox(problem);
    this.lines = problem.rows.map(({ form, lower, upper }) => lineOf(form, lower, upper));
    this.objective = lineOf(problem.objective, -Infinity, Infinity);
    this.linesOf = new Map(Array.from(candidates, (column) => [column, new Set()]));
    for (const line of [...this.lines, this.objective]) {
      pacer.did(LIST_WORK * line.entries.size);
      for (const column of line.entries.keys()) this.linesOf.get(column)?.add(line);
    }
  }

  /** Follows the columns of the objective that have one equation each, so that a running total is summed in one pass. */
  expandObjective(): void {
    for (const column of this.objective.entries.keys()) {
      const lines = this.linesOf.get(column);
      const line = lines?.size === 2 ? [...lines].find((each) => each !== this.objective) : undefined;
      if (line && line.lower === line.upper) this.useAsDefinition(line, [column]);
    }
  }

  /** Removes the one of `candidates` that the line defines with the least fill, if there is one. */
  useAsDefinition(line: Line, candidates = [...line.entries.keys()]): void {
    const countOf = (column: number): number => this.linesOf.get(column)?.size ?? 0;
    const fillOf = (column: number): number => (line.entries.size - 2) * (countOf(column) - 1) - 1;
    const isEquation = line.lower === line.upper;
    const columns = candidates.filter((column) => {
      const isInObjective = this.objective.entries.has(column);
      if (!isEquation) return isInObjective && countOf(column) === 2;
      // An entry more in the objective costs nothing.
      return countOf(column) > 0 && fillOf(column) - (isInObjective ? line.entries.size - 1 : 0) <= MOST_FILL;
    });
    for (const column of columns.sort((a, b) => fillOf(a) - fillOf(b))) {
      const form = this.definitionOf(column, line);
      const needsFreeFall = !isEquation || this.isPenalizedSlack(column);
      if (!form || (needsFreeFall && !this.onlyRowStops(column, form)) || !this.fitsEverywhere(column, form, line))
        continue;
      this.substitute(column, form, line);
      this.removals.push({ column, form, isBestChoice: !isEquation });
      return;
    }
  }

  /** The column's value where the line is at the bound that the objective pushes it to. */
  private definitionOf(column: number, line: Line): Form | undefined {
    const pivot = line.entries.get(column) as number;
    const falls = pivot * (this.objective.entries.get(column) ?? 0) > 0;
    const level = (falls ? line.lower : line.upper) - line.constant;
    const others = [...line.entries].filter(([other]) => other !== column);
    this.pacer.did(LIST_WORK * line.entries.size);
    const factors = others.map(([, coefficient]) => -coefficient / pivot);
    const isTame = (factor: number): boolean =>
      Math.abs(factor) < LARGEST_DEFINING_FACTOR && Math.abs(factor) > 1 / LARGEST_DEFINING_FACTOR;
    if (!Number.isFinite(level) || others.length === 0 || !factors.every(isTame)) return undefined;
    return formOf(
      others.map(([other]) => other),
      factors,
      level / pivot,
    );
  }

  /** Such a column ends at exactly 0, where its definition would be a difference of large numbers. */
  private isPenalizedSlack(column: number): boolean {
    const { lower, upper } = this.problem.box;
    const cost = this.objective.entries.get(column) ?? 0;
    return cost !== 0 && (cost > 0 ? lower : upper)[column] === 0;
  }

  /** Whether the column's own bound never stops it before its definition does. */
  private onlyRowStops(column: number, form: Form): boolean {
    const { lower, upper } = this.problem.box;
    const falls = (this.objective.entries.get(column) as number) > 0;
    const bound = falls ? lower[column] : -upper[column];
    const { natural } = this;
    const reach = falls
      ? safeLowestOf(form, natural.lower, natural.upper)
      : -safeHighestOf(form, natural.lower, natural.upper);
    return bound === -Infinity || reach >= bound - BEYOND_ROUNDING * Math.abs(bound);
  }

  /** Whether each line can take the form with no more than negligible rounding. Entries that met might cancel. */
  private fitsEverywhere(column: number, form: Form, source: Line): boolean {
    const least = form.coefficients.reduce((size, factor) => Math.min(size, Math.abs(factor)), 1);
    if (Math.abs(form.constant) > LARGEST_FOLDED_CONSTANT * least) return false;
    return [...(this.linesOf.get(column) ?? [])].every((line) => {
      const weight = line.entries.get(column) as number;
      const agrees = (other: number, k: number): boolean =>
        (line.entries.get(other) ?? 0) * weight * form.coefficients[k] >= 0;
      return line === source || form.columns.every(agrees);
    });
  }

  /** In its own line, the form then stands for the column, within the bounds that can stop it. */
  private substitute(column: number, form: Form, source: Line): void {
    const { lower, upper } = this.problem.box;
    const push = source.lower === source.upper ? 0 : (this.objective.entries.get(column) as number);
    source.entries.clear();
    source.entries.set(column, 1);
    source.constant = 0;
    source.lower = push > 0 ? -Infinity : lower[column];
    source.upper = push < 0 ? Infinity : upper[column];
    for (const line of this.linesOf.get(column) ?? []) {
      const weight = line.entries.get(column) as number;
      line.entries.delete(column);
      line.constant += weight * form.constant;
      line.isChanged = true;
      for (const [k, other] of form.columns.entries()) {
        line.entries.set(other, (line.entries.get(other) ?? 0) + weight * form.coefficients[k]);
        this.linesOf.get(other)?.add(line);
      }
    }
    this.linesOf.delete(column);
    const { natural } = this;
    const isIdle =
      safeLowestOf(form, natural.lower, natural.upper) >= source.lower &&
      safeHighestOf(form, natural.lower, natural.upper) <= source.upper;
    if (!isIdle) return;
    for (const other of form.columns) this.linesOf.get(other)?.delete(source);
    source.entries.clear();
  }
}

function rewritten(row: Row, line: Line): Row[] {
  if (!line.isChanged) return [row];
  if (line.entries.size === 0) return [];
  return [derivedRow(row, formOfLine(line), line.lower, line.upper)];
}

export const definitions: PresolveRule = {
  name: "substituting definitions",
  reduce(problem, checkpoint) {
    const candidates = linearColumns(problem);
    if (candidates.size === 0) return undefined;
    const substitution = new Substitution(problem, candidates, new Pacer(checkpoint));
    const { lines, objective, removals } = substitution;
    substitution.expandObjective();
    const shortestFirst = lines.toSorted((a, b) => a.entries.size - b.entries.size);
    for (const line of shortestFirst) if (line.lower === line.upper) substitution.useAsDefinition(line);
    for (const line of shortestFirst) if (line.lower < line.upper) substitution.useAsDefinition(line);
    if (removals.length === 0) return undefined;
    objective.constant += problem.objective.constant;
    const rows = problem.rows.flatMap((row, i) => rewritten(row, lines[i]));
    return { problem: { ...problem, rows, objective: formOfLine(objective) }, removals };
  },
};
