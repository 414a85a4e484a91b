/** The order and the counts that the `.nl` format prescribes (D. M. Gay, "Writing .nl Files", 2005). */
import type { LinearProgram } from "@sppa/core";
import { type Formula, numberIn, reachedFrom } from "./nl-formula.js";
import type { NonlinearProgram } from "./nl-program.js";

const IN_ROWS = 1;
const IN_OBJECTIVE = 2;
/** The place of each combination of those flags: both, rows alone, the objective alone, and neither last. */
const PLACES = [3, 1, 2, 0];
/** A shared part with no more columns than this is searched once, however many rows use it. */
const FEW_COLUMNS = 16;

/** The groups of columns in the file's order. The first six are nonlinear in both, in rows alone, or in the objective alone. */
export const GROUPS = {
  both: 0,
  bothInteger: 1,
  rows: 2,
  rowsInteger: 3,
  objective: 4,
  objectiveInteger: 5,
  linear: 6,
  binary: 7,
  integer: 8,
} as const;

function groupOf({ integer, columnLower, columnUpper }: LinearProgram, column: number, flags: number): number {
  const isInteger = integer[column] === 1;
  if (flags === (IN_ROWS | IN_OBJECTIVE)) return isInteger ? GROUPS.bothInteger : GROUPS.both;
  if (flags === IN_ROWS) return isInteger ? GROUPS.rowsInteger : GROUPS.rows;
  if (flags === IN_OBJECTIVE) return isInteger ? GROUPS.objectiveInteger : GROUPS.objective;
  if (!isInteger) return GROUPS.linear;
  return columnLower[column] === 0 && columnUpper[column] === 1 ? GROUPS.binary : GROUPS.integer;
}

export class Layout {
  /** Every formula, after its arguments. */
  readonly formulas: readonly Formula[];
  /** The columns in the file's order. */
  readonly columns: Int32Array;
  readonly positionOf: Int32Array;
  /** How many columns each of the `GROUPS` has. */
  readonly columnCounts: number[] = Object.values(GROUPS).map(() => 0);
  /** The rows in the file's order, nonlinear ones first. */
  readonly rows: Int32Array;
  /** The shared parts, with their numbers as defined variables. */
  readonly defined = new Map<Formula, number>();
  /** How many of those serve both, rows alone, and the objective alone. */
  readonly definedCounts = [0, 0, 0];
  private readonly fewColumns = new Map<Formula, readonly number[]>();

  constructor(private readonly program: NonlinearProgram) {
    const { linear, rowParts, objectivePart } = program;
    const flags = new Map<Formula, number>(Array.from(rowParts.values(), (part) => [part, IN_ROWS]));
    if (objectivePart) flags.set(objectivePart, IN_OBJECTIVE);
    this.formulas = reachedFrom(flags.keys());
    const columnFlags = new Uint8Array(linear.cost.length);
    const shared = new Set<Formula>();
    for (const formula of this.formulas.toReversed()) {
      const own = flags.get(formula) as number;
      if (formula.kind === "column") columnFlags[formula.column] = own;
      for (const arg of formula.args) {
        if (flags.has(arg) && arg.args.length > 0) shared.add(arg);
        flags.set(arg, own | (flags.get(arg) ?? 0));
      }
    }

    const groups = columnFlags.map((own, column) => groupOf(linear, column, own));
    for (const group of groups) this.columnCounts[group]++;
    const next = this.columnCounts.map((_, group) => this.columnsBefore(group));
    this.positionOf = new Int32Array(groups.length);
    this.columns = new Int32Array(groups.length);
    for (let column = 0; column < groups.length; column++) {
      const position = next[groups[column]];
      next[groups[column]]++;
      this.positionOf[column] = position;
      this.columns[position] = column;
    }

    const straight = Int32Array.from(linear.rowLower.keys()).filter((row) => !rowParts.has(row));
    this.rows = new Int32Array(linear.rowLower.length);
    this.rows.set([...rowParts.keys()]);
    this.rows.set(straight, rowParts.size);

    const placeOf = (formula: Formula): number => PLACES[flags.get(formula) as number];
    for (const formula of [...shared].sort((a, b) => placeOf(a) - placeOf(b) || a.id - b.id)) {
      this.defined.set(formula, groups.length + this.defined.size);
      this.definedCounts[placeOf(formula)]++;
    }
    if (shared.size > 0) for (const formula of this.formulas) this.noteFewColumns(formula);
  }

  columnsBefore(group: number): number {
    return this.columnCounts.slice(0, group).reduce((total, count) => total + count, 0);
  }

  /** A row's entries as positions and coefficients, in order. A column that is only in the nonlinear part has a 0. */
  rowEntries(row: number): [number, number][] {
    const { rowStart, entryColumn, entryValue } = this.program.linear;
    const entries: [number, number][] = [];
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
      entries.push([this.positionOf[entryColumn[k]], entryValue[k]]);
    return this.completed(entries, this.program.rowParts.get(row));
  }

  objectiveEntries(): [number, number][] {
    const entries: [number, number][] = [];
    for (const [column, cost] of this.program.linear.cost.entries())
      if (cost !== 0) entries.push([this.positionOf[column], cost]);
    return this.completed(entries, this.program.objectivePart);
  }

  private completed(entries: [number, number][], part: Formula | undefined): [number, number][] {
    if (part) {
      const missing = new Set<number>();
      for (const formula of reachedFrom([part], (inner) => !this.fewColumns.has(inner))) {
        for (const column of formula.kind === "column" ? [formula.column] : (this.fewColumns.get(formula) ?? []))
          missing.add(this.positionOf[column]);
      }
      for (const [position] of entries) missing.delete(position);
      for (const position of missing) entries.push([position, 0]);
    }
    return entries.sort((a, b) => a[0] - b[0]);
  }

  private noteFewColumns(formula: Formula): void {
    const found = new Set(formula.kind === "column" ? [formula.column] : []);
    for (const arg of formula.args) {
      if (numberIn(arg) !== undefined) continue;
      const columns = this.fewColumns.get(arg);
      for (const column of columns ?? []) found.add(column);
      if (!columns || found.size > FEW_COLUMNS) return;
    }
    this.fewColumns.set(formula, [...found]);
  }
}
