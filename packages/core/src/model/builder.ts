/**
 * Fills a model by column and by row, for a parser or a file reader that makes too many to afford an object for each.
 * It checks nothing: names must be new, and numbers valid. What has been written is read through `model.view`.
 */
import type { Diagnostic, ModelError, SourceLocation } from "../errors.js";
import type { Condition, Expression } from "../expression/types.js";
import { declareIntervals, type IntervalOptions } from "../scheduling/declare.js";
import type { IntervalVar } from "../scheduling/interval.js";
import type { IndexSpace } from "./index-space.js";
import type { Indexed } from "./indexed.js";
import type { Model } from "./model.js";
import type { NamedExpression } from "./named.js";
import type { Objective } from "./objective.js";
import { RowTable } from "./row-table.js";
import { type ModelStore, STORE, type TextParameters } from "./store.js";
import type { AfterSolve, ReportFiles, SolvedState } from "./view.js";

/** Changes what is declared of a column. */
export interface ColumnWriter {
  setLower(column: number, value: number): void;
  setUpper(column: number, value: number): void;
  /** Makes the columns from `first` up to `end` integer. */
  makeInteger(first: number, end: number): void;
  /** Makes the columns from `first` up to `end` integer, with the bounds 0 and 1. */
  makeBinary(first: number, end: number): void;
  setStart(column: number, value: number): void;
  fix(column: number, value: number): void;
  /** `values` must ascend. */
  setChoices(column: number, values: readonly number[]): void;
  /** Takes the bounds and the choices from the columns from `first` up to `end`. */
  free(first: number, end: number): void;
  /** Takes back the variables from the column `first` on. */
  truncate(first: number): void;
  makeContinuous(column: number): void;
  /** Puts both bounds at `value`, and forgets the column's start, fixed value and choices. */
  holdAt(column: number, value: number): void;
}

/** Appends rows, which `declareConstraints` then names. */
export interface RowWriter {
  replaceSides(first: number, sides: RowBounds): void;
  /** The entries of all rows, with those that wait. */
  readonly entryCount: number;
  /** Adds to the row that the next `endLinearRow` closes. */
  addEntry(column: number, coefficient: number): void;
  /** `regrouped` says that the entries are not the summands as written. */
  endLinearRow(lower: number, upper: number, regrouped: boolean): number;
  /** Adds a row that is a tree, in place of any entries that wait. */
  addCondition(condition: Condition): number;
  /** Takes back the rows from `count` on, which must not have been declared. */
  truncate(count: number): void;
}

/** It keeps nothing of its own, so several may work on one model. */
export class ModelBuilder {
  readonly columns: ColumnWriter;
  readonly rows: RowWriter;
  readonly #model: Model;
  readonly #store: ModelStore;

  constructor(model: Model) {
    this.#model = model;
    this.#store = model[STORE];
    this.columns = this.#store.columns;
    this.rows = this.#store.rows;
  }

  /** Appends one free, continuous column for each tuple of `space`, and gives the first. */
  declareVariables(name: string, space: IndexSpace, location?: SourceLocation): number {
    const block = this.#store.columns.addBlock(name, space, location);
    this.#store.declareVariables(block);
    return block.first;
  }

  /** Names the latest `space.size` rows. */
  declareConstraints(name: string, space: IndexSpace, location?: SourceLocation): void {
    this.#store.declareConstraints(name, space, location);
  }

  /** Declares defined variables, with a body for each tuple of `space`. */
  declareExpressions(
    name: string,
    space: IndexSpace,
    bodies: readonly Expression[],
    location?: SourceLocation,
  ): Indexed<NamedExpression> {
    return this.#store.declareExpressions(name, space, bodies, location);
  }

  /** Declares an interval for each tuple of `space`, with the rows that tie its parts together. */
  declareIntervals(
    name: string,
    space: IndexSpace,
    options: readonly IntervalOptions[],
    location?: SourceLocation,
  ): Indexed<IntervalVar> {
    return declareIntervals(this.#store, name, space, options, location);
  }

  /** `objectives` are all that the text declares and that could be built. The first is the model's `objective`. */
  setObjectives(objectives: readonly Objective[], unbuilt: ReadonlyMap<string, ModelError> = new Map()): void {
    this.#store.objectives = objectives;
    this.#model.objective = objectives[0];
    for (const [name, error] of unbuilt) this.#store.unbuiltObjectives.set(name, error);
  }

  /** Adds a warning that holds unless an objective is chosen by name. */
  warnOfIgnoredObjective(warning: Diagnostic): void {
    this.#model.warnings.push(warning);
    this.#store.objectiveWarnings.add(warning);
  }

  /** Has `addRows` write as many rows as there are from `first` on in some family, and puts them in their place. */
  replaceRows(first: number, addRows: () => void): void {
    const { rows } = this.#store;
    const { count } = rows;
    try {
      addRows();
      const replaced = new RowTable(rows.variables);
      replaced.append(rows, 0, first);
      replaced.append(rows, count, rows.count);
      replaced.append(rows, replaced.count, count);
      rows.takeContents(replaced);
    } finally {
      rows.truncate(count);
    }
  }

  /** Leaves a row out of solves. */
  dropRow(row: number): void {
    this.#store.rows.inactive.add(row);
  }

  setTextParameters(parameters: TextParameters): void {
    this.#store.textParameters = parameters;
    this.#store.columns.byCaller = new Map();
  }

  /** Notes a doubt that is worth showing only when the model is being checked. */
  addLint(lint: Diagnostic): void {
    this.#store.lints.push(lint);
  }

  /** Notes one that a solve shows too. */
  addDoubt(doubt: Diagnostic): void {
    this.#store.doubts.push(doubt);
  }

  setWorkbookWriter(write: () => Promise<Diagnostic[]>): void {
    this.#store.writeWorkbooks = write;
  }

  /** Keeps what the statements before `solve;` printed. */
  setOutput(output: string): void {
    this.#store.output = output;
  }

  /** Keeps the statements after `solve;`, to be run on each solution. */
  setAfterSolve(run: ((state: SolvedState) => AfterSolve) | undefined): void {
    this.#store.afterSolve = run;
  }

  /** Keeps what is known of the files that those statements read and write. */
  setReportFiles(files: ReportFiles | undefined): void {
    this.#store.reportFiles = files;
  }

  /** Says that the statements after `solve;` read duals or the basis. */
  requireDuals(): void {
    this.#store.needsDuals = true;
  }

  /** Says that they read the basis. */
  requireBasis(): void {
    this.#store.needsBasis = true;
  }
}

/** The bounds of some rows. */
export type RowBounds = Readonly<Record<"lower" | "upper", Float64Array>>;
