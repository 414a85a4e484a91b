import { type Model, NamedExpression, sidesOf, variablesIn } from "@sppa/core";

/** Something that a model demands. `index` is a row, a column, or a place in `Requirements.definitions`. */
export interface Requirement {
  readonly kind: "row" | "definition" | ColumnKind;
  readonly index: number;
}

/** `binary` stands for both bounds and the integrality, which nobody would drop one at a time. */
type ColumnKind = "lower" | "upper" | "integer" | "binary" | "choices";

/** The variables' declarations, as far as some requirements keep them. */
export interface Declared {
  readonly lower: Float64Array<ArrayBuffer>;
  readonly upper: Float64Array<ArrayBuffer>;
  readonly integer: Uint8Array<ArrayBuffer>;
  readonly choices: Map<number, readonly number[]>;
}

/**
 * A model taken apart into requirements. Fixed variables count as numbers. What declares an interval, or a binary
 * in a logical constraint, is given: those constructs have no meaning without it.
 */
export class Requirements {
  /** Expressions that must have a value: the defined variables, and the objective. */
  readonly definitions: readonly NamedExpression[];
  private readonly treeColumns = new Map<object, readonly number[]>();

  private readonly given = new Set<number>();

  constructor(readonly model: Model) {
    const { objective, view } = model;
    this.definitions = [
      ...view.definitions,
      ...(objective ? [new NamedExpression(objective.name, objective.expr)] : []),
    ];
    for (const { first, space, suffix } of view.columns.blocks)
      for (let at = 0; suffix && at < space.size; at++) this.given.add(first + at);
    for (const condition of view.rows.conditions.values())
      if (!sidesOf(condition))
        for (const { binary, column } of variablesIn(condition)) if (binary) this.given.add(column);
  }

  isGiven(column: number): boolean {
    return this.given.has(column);
  }

  isPartOfInterval(row: number): boolean {
    return this.model.view.rows.blockOf(row).suffix !== undefined;
  }

  rows(): Requirement[] {
    const { count, inactive } = this.model.view.rows;
    const rows = Array.from({ length: count }, (_, index): Requirement => ({ kind: "row", index }));
    return rows.filter(({ index }) => !inactive.has(index) && !this.isPartOfInterval(index));
  }

  ofColumn(index: number): Requirement[] {
    const { lower, upper, integer, choices } = this.model.view.columns;
    const isBinary = integer[index] === 1 && lower[index] === 0 && upper[index] === 1;
    const present: Record<ColumnKind, boolean> = {
      choices: choices.has(index),
      binary: isBinary,
      integer: !isBinary && integer[index] === 1,
      lower: !isBinary && lower[index] > -Infinity,
      upper: !isBinary && upper[index] < Infinity,
    };
    return (Object.keys(present) as ColumnKind[]).filter((kind) => present[kind]).map((kind) => ({ kind, index }));
  }

  /** The columns that a requirement mentions. */
  columnsOf({ kind, index }: Requirement): ArrayLike<number> & Iterable<number> {
    if (kind !== "row" && kind !== "definition") return [index];
    const { conditions, entryColumn, rowStart } = this.model.view.rows;
    const tree = kind === "row" ? conditions.get(index) : this.definitions[index];
    if (!tree) return entryColumn.subarray(rowStart[index], rowStart[index + 1]);
    const columns = this.treeColumns.get(tree) ?? variablesIn(tree).map((variable) => variable.column);
    this.treeColumns.set(tree, columns);
    return columns;
  }

  /** What is demanded of the variables that `requirements` mention. */
  onColumnsOf(requirements: readonly Requirement[]): Requirement[] {
    const mentioned = new Set<number>();
    for (const requirement of requirements) for (const column of this.columnsOf(requirement)) mentioned.add(column);
    return [...mentioned].filter((column) => !this.given.has(column)).flatMap((column) => this.ofColumn(column));
  }

  /** A column that nothing kept mentions is held at one value, to spare a search the choice. */
  declared(kept: readonly Requirement[]): Declared {
    const real = this.model.view.columns;
    const lower = new Float64Array(real.count);
    const upper = new Float64Array(real.count);
    const declared: Declared = { lower, upper, integer: new Uint8Array(real.count), choices: new Map() };
    const free = (column: number): void => {
      lower[column] = -Infinity;
      upper[column] = Infinity;
    };
    const keep = ({ kind, index }: Requirement): void => {
      if (kind === "lower" || kind === "binary") lower[index] = real.lower[index];
      if (kind === "upper" || kind === "binary") upper[index] = real.upper[index];
      if (kind === "integer" || kind === "binary") declared.integer[index] = 1;
      if (kind === "choices") declared.choices.set(index, real.choices.get(index) ?? []);
    };
    for (const column of real.fixed.keys()) free(column);
    for (const requirement of kept) for (const column of this.columnsOf(requirement)) free(column);
    for (const column of this.given) {
      free(column);
      this.ofColumn(column).forEach(keep);
    }
    kept.forEach(keep);
    return declared;
  }
}
