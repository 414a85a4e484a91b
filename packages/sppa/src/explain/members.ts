import { type Condition, type Model, NamedExpression, type SourceLocation, splitName, variablesIn } from "@sppa/core";
import type { ConflictMember } from "./explanation.js";

const LONGEST_TEXT = 160;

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
 * A model taken apart into requirements. Fixed variables count as numbers, and what declares an interval is always
 * in force, because the scheduling constructs have no meaning without it.
 */
export class Requirements {
  /** Expressions that must have a value: the defined variables, and the objective. */
  readonly definitions: readonly NamedExpression[];
  private readonly treeColumns = new Map<object, readonly number[]>();

  constructor(readonly model: Model) {
    const { objective, store } = model;
    this.definitions = [
      ...store.definitions,
      ...(objective ? [new NamedExpression(objective.name, objective.expr)] : []),
    ];
  }

  isPartOfInterval(row: number): boolean {
    return this.model.store.rows.blockOf(row).suffix !== undefined;
  }

  rows(): Requirement[] {
    const { count, inactive } = this.model.store.rows;
    const rows = Array.from({ length: count }, (_, index): Requirement => ({ kind: "row", index }));
    return rows.filter(({ index }) => !inactive.has(index) && !this.isPartOfInterval(index));
  }

  ofColumn(index: number): Requirement[] {
    const { lower, upper, integer, choices } = this.model.store.columns;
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
    const { conditions, entryColumn, rowStart } = this.model.store.rows;
    const tree = kind === "row" ? conditions.get(index) : this.definitions[index];
    if (!tree) return entryColumn.subarray(rowStart[index], rowStart[index + 1]);
    const columns = this.treeColumns.get(tree) ?? variablesIn(tree).map((variable) => variable.column);
    this.treeColumns.set(tree, columns);
    return columns;
  }

  /** What is demanded of the variables that `requirements` mention. */
  onColumnsOf(requirements: readonly Requirement[]): Requirement[] {
    const { columns } = this.model.store;
    const mentioned = new Set<number>();
    for (const requirement of requirements) for (const column of this.columnsOf(requirement)) mentioned.add(column);
    return [...mentioned]
      .filter((column) => !columns.blockOf(column).suffix)
      .flatMap((column) => this.ofColumn(column));
  }

  /** A column that nothing kept mentions is held at one value, to spare a search the choice. */
  declared(kept: readonly Requirement[]): Declared {
    const real = this.model.store.columns;
    const [lower, upper] = [new Float64Array(real.count), new Float64Array(real.count)];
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
    for (const { first, space, suffix } of real.blocks) {
      for (let column = first; suffix && column < first + space.size; column++) {
        free(column);
        this.ofColumn(column).forEach(keep);
      }
    }
    kept.forEach(keep);
    return declared;
  }

  describe(requirement: Requirement): ConflictMember {
    const { columns } = this.model.store;
    const [name, kind, statement, location] = this.parts(requirement);
    const fixed = [...new Set(this.columnsOf(requirement))].filter((column) => columns.fixed.has(column));
    const notes = fixed
      .slice(0, 3)
      .map((column) => `, with ${columns.nameOf(column)} fixed at ${columns.fixed.get(column)}`);
    const text =
      statement.length > LONGEST_TEXT
        ? `${statement.slice(0, LONGEST_TEXT - 40)} ... ${statement.slice(-35)}`
        : statement;
    return { name, kind, text: text + notes.join(""), ...placeOf(location) };
  }

  private parts({ kind, index }: Requirement): [string, ConflictMember["kind"], string, SourceLocation | undefined] {
    const { objective, store } = this.model;
    const { rows, columns, declarations } = store;
    if (kind === "row")
      return [rows.nameOf(index), "constraint", asWritten(rows.conditionOf(index)), rows.blockOf(index).location];
    if (kind === "definition") {
      const { name } = this.definitions[index];
      const declaration = index < store.definitions.length ? declarations.get(splitName(name).family) : objective;
      return [name, "domain", `${name} has a value`, declaration?.location];
    }
    const [name, { location }] = [columns.nameOf(index), columns.blockOf(index)];
    if (kind === "lower") return [name, "bound", `${name} >= ${columns.lower[index]}`, location];
    if (kind === "upper") return [name, "bound", `${name} <= ${columns.upper[index]}`, location];
    if (kind === "choices") return [name, "domain", `${name} in {${columns.choices.get(index)?.join(", ")}}`, location];
    return [name, "integer", `${name} is ${kind}`, location];
  }
}

function asWritten(condition: Condition): string {
  if (condition.kind !== "inequality" || !condition.isReversed) return String(condition);
  return `${condition.right} ${condition.strict ? ">" : ">="} ${condition.left}`;
}

/** The place alone, without the excerpt that a location may carry. */
export function placeOf(location: SourceLocation | undefined): SourceLocation {
  if (location?.line === undefined) return {};
  const { file, line } = location;
  return file === undefined ? { line } : { file, line };
}
