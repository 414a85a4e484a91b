/** Signs that a model does not say what its author meant. Each is rare in models that are right. */
import { type Block, type Diagnostic, type Model, nameInBlock, sidesOf, splitLinear } from "@sppa/core";

/** Solvers accept an integer that is off by about 1e-6, so a coefficient this large lets a whole unit through. */
const DANGEROUS_BIG_M = 1e6;
/** Solvers drop coefficients below the one, and lose most of their digits beside the other. */
const TINY = 1e-9;
const HUGE = 1e9;
/** Beside a term so many times larger, one is lost in the tolerance with digits to spare. */
const WIDE_RANGE = 1e9;

/** Reads the linear part of one row after another, and marks the columns that any part of them reads. */
class RowReader {
  readonly used: Uint8Array;
  /** Of the last row. */
  readonly columns: number[] = [];
  hasVariable = false;
  readonly coefficients: Float64Array;

  constructor(private readonly model: Model) {
    const { count } = model.view.columns;
    this.used = new Uint8Array(count);
    this.coefficients = new Float64Array(count);
  }

  read(row: number): void {
    const { rows, columns } = this.model.view;
    for (const column of this.columns) this.coefficients[column] = 0;
    this.columns.length = 0;
    const tree = rows.conditions.size > 0 ? rows.conditions.get(row) : undefined;
    for (let entry = rows.rowStart[row]; !tree && entry < rows.rowStart[row + 1]; entry++)
      this.addEntry(rows.entryColumn[entry], rows.entryValue[entry]);
    const { left, right } = (tree && sidesOf(tree)) ?? {};
    if (left) splitLinear(right ? left.minus(right) : left, 1, columns, { addEntry: this.addEntry, addNonlinear() {} });
    this.hasVariable = false;
    if (tree) for (const { column } of tree.variables()) this.use(column);
    else for (const column of this.columns) if (this.coefficients[column] !== 0) this.use(column);
  }

  private use(column: number): void {
    this.used[column] = 1;
    this.hasVariable = true;
  }

  private readonly addEntry = (column: number, value: number): void => {
    if (this.coefficients[column] === 0) this.columns.push(column);
    this.coefficients[column] += value;
  };
}

function doubtOfSizes({ view }: Model, { columns, coefficients }: RowReader, isThorough: boolean): string | undefined {
  const { integer, lower, upper } = view.columns;
  const sizeOf = (column: number): number => Math.abs(coefficients[column]);
  const term = (column: number): string =>
    `${Number(sizeOf(column).toPrecision(3)).toExponential()} on ${view.columns.nameOf(column)}`;
  let [least, most] = [-1, -1];
  for (const column of columns) {
    if (sizeOf(column) === 0) continue;
    if (least < 0 || sizeOf(column) < sizeOf(least)) least = column;
    if (most < 0 || sizeOf(column) > sizeOf(most)) most = column;
  }
  if (most < 0) return undefined;
  const isBinary = integer[most] === 1 && upper[most] - lower[most] === 1;
  if (isBinary && sizeOf(most) >= DANGEROUS_BIG_M * Math.max(1, sizeOf(least)))
    return `has the coefficient ${term(most)}, a big-M so large that it slows the search and tests the tolerances; use the least value that works, or write the condition with ==>`;
  const extreme = sizeOf(most) > HUGE ? most : sizeOf(least) < TINY ? least : -1;
  if (isThorough && extreme >= 0) return `has the coefficient ${term(extreme)}; choose units that bring it nearer to 1`;
  if (sizeOf(most) <= WIDE_RANGE * sizeOf(least)) return undefined;
  return `has coefficients from ${term(least)} to ${term(most)}, and the small one may be lost; choose units that bring them nearer`;
}

/** One warning for a declaration: about its first member that `doubt` has something to say of, and how many others. */
function warningAbout(block: Block, doubt: (index: number) => string | undefined, needsAll = false): Diagnostic[] {
  let first = "";
  let count = 0;
  for (let at = 0; at < block.space.size; at++) {
    const found = doubt(block.first + at);
    if (found !== undefined && count++ === 0) first = `${nameInBlock(block, at)} ${found}`;
  }
  const others = count > 1 ? ` (and ${count - 1} more of ${block.name})` : "";
  return count === 0 || (needsAll && count < block.space.size) ? [] : [{ ...block.location, message: first + others }];
}

function ofRows(model: Model, reader: RowReader, isThorough: boolean): Diagnostic[] {
  const { rows } = model.view;
  const isEmpty = new Uint8Array(rows.count);
  return rows.blocks.flatMap((block) => {
    const ofSizes = warningAbout(block, (row) => {
      reader.read(row);
      isEmpty[row] = reader.hasVariable ? 0 : 1;
      return rows.inactive.has(row) ? undefined : doubtOfSizes(model, reader, isThorough);
    });
    // Single members are often empty on purpose, as a sum over no arcs is.
    const empty = warningAbout(
      block,
      (row) => (isEmpty[row] ? "has no variable, so it decides nothing" : undefined),
      true,
    );
    return block.suffix === undefined ? [...ofSizes, ...empty] : [];
  });
}

function ofColumns(model: Model, used: Uint8Array, isThorough: boolean): Diagnostic[] {
  const { columns, rows } = model.view;
  const inObjective = new Set<number>();
  const inCurve = new Set<number>();
  for (const { expr } of model.objectives) {
    for (const { column } of expr.variables()) inObjective.add(column);
    splitLinear(expr, 1, columns, {
      addEntry() {},
      addNonlinear(term) {
        for (const { column } of term.variables()) inCurve.add(column);
      },
    });
  }
  const doubt = (column: number): string | undefined => {
    if (used[column] || columns.fixed.has(column)) return undefined;
    if (!inObjective.has(column)) return "is in no constraint and not in the objective";
    // A curve can hold a variable by itself, and in a model with no constraints at all, that is plainly meant.
    return rows.count > 0 && !inCurve.has(column) ? "is in no constraint" : undefined;
  };
  return columns.blocks.flatMap((block) => (block.suffix ? [] : warningAbout(block, doubt, !isThorough)));
}

/** `isThorough` adds the doubts that are often harmless, for someone who has asked for a check. */
export function doubtsAbout(model: Model, isThorough = false): Diagnostic[] {
  const reader = new RowReader(model);
  const rows = ofRows(model, reader, isThorough);
  const { lints, doubts } = model.view;
  return [...doubts, ...(isThorough ? lints : []), ...ofColumns(model, reader.used, isThorough), ...rows];
}
