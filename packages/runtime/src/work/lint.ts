import { type Block, type Diagnostic, type Expression, type Model, nameInBlock, splitLinear } from "@sppa/core";

/** Solvers accept an integer that is off by about 1e-6, so a coefficient this large lets a whole unit through. */
const DANGEROUS_BIG_M = 1e6;
/** Solvers drop coefficients below the one, and lose most of their digits beside the other. */
const TINY = 1e-9;
const HUGE = 1e9;

type Entries = Map<number, number>;

/** The linear part of a row, and the other columns that it reads. */
function entriesOf({ view: { rows, columns } }: Model, row: number, used: Uint8Array): Entries {
  const entries: Entries = new Map();
  const addEntry = (column: number, value: number): unknown => entries.set(column, (entries.get(column) ?? 0) + value);
  const tree = rows.conditions.get(row);
  if (!tree) {
    for (let entry = rows.rowStart[row]; entry < rows.rowStart[row + 1]; entry++)
      addEntry(rows.entryColumn[entry], rows.entryValue[entry]);
    for (const [column, value] of entries) if (value !== 0) used[column] = 1;
    return entries;
  }
  for (const variable of tree.variables()) used[variable.column] = 1;
  const body: Expression | undefined =
    tree.kind === "ranged"
      ? tree.body
      : tree.kind === "equality" || tree.kind === "inequality"
        ? tree.left.minus(tree.right)
        : undefined;
  if (body) splitLinear(body, 1, columns, { addEntry, addNonlinear: () => {} });
  return entries;
}

function doubtAbout({ view: { columns } }: Model, entries: Entries): string | undefined {
  let smallest = Infinity;
  for (const value of entries.values()) if (value !== 0) smallest = Math.min(smallest, Math.abs(value));
  for (const [column, value] of entries) {
    const size = Math.abs(value);
    const term = (): string =>
      `the coefficient ${Number(size.toPrecision(3)).toExponential()} on ${columns.nameOf(column)}`;
    const binary = columns.integer[column] === 1 && columns.upper[column] - columns.lower[column] === 1;
    if (binary && size >= DANGEROUS_BIG_M * Math.max(1, smallest)) {
      return `has ${term()}, a big-M so large that it slows the search and tests the tolerances; use the least value that works, or write the condition with ==>`;
    }
    if (size > HUGE || (size > 0 && size < TINY)) return `has ${term()}; choose units that bring it nearer to 1`;
  }
  return undefined;
}

/** One warning for a declaration: about its first member that `doubt` has something to say of, and how many others. */
function perBlock(blocks: readonly Block[], doubt: (index: number) => string | undefined): Diagnostic[] {
  return blocks.flatMap((block) => {
    let first = "";
    let count = 0;
    for (let at = 0; at < block.space.size; at++) {
      const found = doubt(block.first + at);
      if (found !== undefined && count++ === 0) first = `${nameInBlock(block, at)} ${found}`;
    }
    const others = count > 1 ? ` (and ${count - 1} more of ${block.name})` : "";
    return count === 0 ? [] : [{ ...block.location, message: first + others }];
  });
}

/** Coefficients of dangerous size, and variables that no constraint reads. */
export function lint(model: Model): Diagnostic[] {
  const { columns, rows } = model.view;
  const used = new Uint8Array(columns.count);
  const ofRows = perBlock(rows.blocks, (row) => doubtAbout(model, entriesOf(model, row, used)));
  const inObjective = new Set(model.objective?.expr.variables().map(({ column }) => column));
  const ofColumns = perBlock(
    columns.blocks.filter((block) => !block.suffix),
    (column) => {
      if (used[column] || columns.fixed.has(column)) return undefined;
      if (!inObjective.has(column)) return "is in no constraint and not in the objective";
      // In a model with no constraints at all, that is plainly meant.
      return rows.count > 0 ? "is in no constraint" : undefined;
    },
  );
  return [...ofColumns, ...ofRows];
}
