/**
 * What the other packages read of a model, as `model.view`. Its arrays are the model's own and are never copied, so
 * their types forbid writing. To fill a model, see `ModelBuilder`.
 */
import type { Diagnostic } from "../errors.js";
import type { AnyExpression, Condition } from "../expression/types.js";
import type { Basis } from "../linear/backend.js";
import type { Block } from "./blocks.js";
import type { Constraint } from "./constraint.js";
import type { Indexed } from "./indexed.js";
import type { NamedExpression } from "./named.js";
import type { Member } from "./names.js";
import type { ComponentKind, ComponentTypes, Declaration, ModelStore } from "./store.js";
import type { Variable } from "./variable.js";

/** A typed array that may only be read. `slice` gives a copy to write in. */
export interface ReadonlyNumbers<Copy> extends Iterable<number> {
  readonly [index: number]: number;
  readonly length: number;
  includes(value: number): boolean;
  reduce(step: (total: number, value: number) => number, first: number): number;
  slice(from?: number, to?: number): Copy;
  subarray(from?: number, to?: number): ReadonlyNumbers<Copy>;
}

/** Columns or rows, numbered from 0 in the order of declaration. Their arrays may be longer than `count`. */
export interface TableView {
  readonly count: number;
  readonly blocks: readonly Block[];
  blockOf(index: number): Block;
  subscriptsOf(index: number): readonly Member[];
  nameOf(index: number): string;
}

/** The variables, a column each. */
export interface ColumnsView extends TableView {
  /** The bounds as declared, whether or not the variable is fixed. */
  readonly lower: ReadonlyNumbers<Float64Array<ArrayBuffer>>;
  readonly upper: ReadonlyNumbers<Float64Array<ArrayBuffer>>;
  /** 1 or 0. */
  readonly integer: ReadonlyNumbers<Uint8Array<ArrayBuffer>>;
  readonly start: ReadonlyMap<number, number>;
  readonly fixed: ReadonlyMap<number, number>;
  /** For a variable that takes only listed values: those values, ascending. */
  readonly choices: ReadonlyMap<number, readonly number[]>;
  variable(column: number): Variable;
  /** Refuses a variable of another model. */
  columnOf(variable: Variable): number;
  /**
   * Copies of the bounds as a solver sees them. A fixed variable has both at its value,
   * unless that value breaks its declaration: then they cross.
   */
  solverBounds(): { lower: Float64Array; upper: Float64Array };
}

/**
 * The constraints, a row each. A row either holds a tree in `conditions`, or is flat: `lower ≤ Σ value·column ≤ upper`
 * over the entries from `rowStart[row]` up to `rowStart[row + 1]`, which are as written, so a column may repeat.
 */
export interface RowsView extends TableView {
  readonly entryCount: number;
  readonly lower: ReadonlyNumbers<Float64Array<ArrayBuffer>>;
  readonly upper: ReadonlyNumbers<Float64Array<ArrayBuffer>>;
  /** 1 where the entries are not the summands as written, because a factor was spread over a sum. */
  readonly regrouped: ReadonlyNumbers<Uint8Array<ArrayBuffer>>;
  readonly rowStart: ReadonlyNumbers<Int32Array<ArrayBuffer>>;
  readonly entryColumn: ReadonlyNumbers<Int32Array<ArrayBuffer>>;
  readonly entryValue: ReadonlyNumbers<Float64Array<ArrayBuffer>>;
  readonly conditions: ReadonlyMap<number, Condition>;
  readonly inactive: ReadonlySet<number>;
  /** For the rows that have a tolerance of their own. */
  readonly tolerances: ReadonlyMap<number, number>;
  /** Whether relations between the times of intervals are being read as precedences. */
  readonly hasOptionalIntervals: boolean;
  constraint(row: number): Constraint;
  /** The row as a tree, whichever way it is stored. */
  conditionOf(row: number): Condition;
  /** Adds to the sum of each flat row's entries the constants that were written beside them. */
  addWrittenConstants(activities: Float64Array): void;
}

/** A solved point, by column and by row, for the statements that follow `solve;`. */
export interface SolvedState {
  /** The snapshot that was solved. The model itself may have changed since. */
  readonly view?: ModelView;
  readonly values: Float64Array;
  readonly rowDuals?: Float64Array;
  readonly reducedCosts?: Float64Array;
  readonly basis?: Basis;
}

/** What the statements after `solve;` came to. An error ends them, and is told in `output` too. */
export interface AfterSolve {
  readonly output: string;
  readonly warnings: Diagnostic[];
  readonly errors: Diagnostic[];
}

/** The files of the statements after `solve;`, as far as they are known without a solution. */
export interface ReportFiles {
  readonly inputs: readonly string[];
  /** The warnings that are due if nothing more is written. */
  readonly unwritten: readonly Diagnostic[];
  /** For a solve that found no solution: writes what was printed before it, and warns of each file. */
  close(): AfterSolve;
}

/** Follows the model as it changes. For one that stands still, take the view of `snapshotOf(model)`. */
export class ModelView {
  readonly columns: ColumnsView;
  readonly rows: RowsView;
  /** Every named expression, each after those that it was declared with. */
  readonly definitions: readonly NamedExpression[];
  readonly declarations: ReadonlyMap<string, Declaration>;
  /** Doubts that are worth showing only when the model is being checked, such as unused names. */
  readonly lints: readonly Diagnostic[];
  /** Doubts that a solve shows too, such as data that nothing reads. */
  readonly doubts: readonly Diagnostic[];
  readonly #store: ModelStore;

  constructor(store: ModelStore) {
    this.#store = store;
    this.columns = store.columns;
    this.rows = store.rows;
    this.definitions = store.definitions;
    this.declarations = store.declarations;
    this.lints = store.lints;
    this.doubts = store.doubts;
  }

  /** What the statements before `solve;` printed. */
  get output(): string {
    return this.#store.output;
  }

  /** Runs the statements after `solve;`, in a model that has some. */
  get afterSolve(): ((state: SolvedState) => AfterSolve) | undefined {
    return this.#store.afterSolve;
  }

  get reportFiles(): ReportFiles | undefined {
    return this.#store.reportFiles;
  }

  /** Writes the workbooks that statements have filled, which they cannot wait for themselves. Gives the errors. */
  get writeWorkbooks(): (() => Promise<Diagnostic[]>) | undefined {
    return this.#store.writeWorkbooks;
  }

  /** Whether `afterSolve` reads duals or the basis, which cost an extra solve on some backends. */
  get needsDuals(): boolean {
    return this.#store.needsDuals;
  }

  /** Whether `afterSolve` reads the basis, which only a solve of the whole matrix gives. */
  get needsBasis(): boolean {
    return this.#store.needsBasis;
  }

  /** In a snapshot: the way from the original's trees to its own. It does not keep the rows alive. */
  get counterparts(): { of<Node extends AnyExpression>(node: Node): Node } | undefined {
    return this.#store.counterparts;
  }

  /** Brings up to date all that follows a parameter, as a snapshot does. */
  settle(): void {
    this.#store.settle();
  }

  /** Refuses a name that is not declared as a `kind`. */
  family<Kind extends ComponentKind>(kind: Kind, name: string): Indexed<ComponentTypes[Kind]> {
    return this.#store.family(kind, name);
  }
}
