/** Gathers the columns and rows of a file into a model. Linear rows go straight into its tables, with no tree. */
import {
  atleast,
  type Condition,
  constant,
  type Expression,
  implies,
  LinearExpression,
  Model,
  ModelBuilder,
  NameList,
  not,
  type Objective,
  or,
  sum,
  type Variable,
} from "@sppa/core";
import type { Place } from "./reading.js";

export interface Terms {
  readonly columns: number[];
  readonly coefficients: number[];
}

export type Product = readonly [first: number, second: number, coefficient: number];

/** At most one member is not 0, or with `order` 2 at most two neighbours, in the order of their weights. */
export interface OrderedSet {
  readonly name: string;
  readonly order: 1 | 2;
  readonly members: { readonly column: number; readonly weight: number }[];
  readonly line: number;
}

/** A row that holds only while a binary column has this value. */
export interface Indicator {
  readonly column: number;
  readonly value: number;
  readonly line: number;
}

export class Columns {
  readonly names = new NameList();
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly integer = new Set<number>();
  /** Those that may also be 0, outside their bounds. */
  readonly semicontinuous = new Set<number>();

  add(name: string): number {
    this.lower.push(0);
    this.upper.push(Infinity);
    return this.names.add(name);
  }
}

export function relationOf(body: Expression, lower: number, upper: number): Condition {
  if (lower === upper) return body.eq(lower);
  if (lower === -Infinity) return body.le(upper);
  return upper === Infinity ? body.ge(lower) : body.between(lower, upper);
}

/** It is made once all columns are known. Rows are then added in their order, and `finish` names them. */
export class FileModel {
  readonly model = new Model();
  readonly rows: ModelBuilder["rows"];
  private readonly builder = new ModelBuilder(this.model);

  constructor(
    private readonly place: Place,
    private readonly columns: Columns,
    readonly sets: readonly OrderedSet[],
  ) {
    const { builder } = this;
    const { names, lower, upper, integer, semicontinuous } = columns;
    this.rows = builder.rows;
    builder.declareVariables("(variables)", names, { file: place.file });
    for (let column = 0; column < names.size; column++) {
      const mayBeZero = semicontinuous.size > 0 && semicontinuous.has(column);
      builder.columns.setLower(column, mayBeZero ? Math.min(0, lower[column]) : lower[column]);
      builder.columns.setUpper(column, mayBeZero ? Math.max(0, upper[column]) : upper[column]);
    }
    for (const column of integer) builder.columns.makeInteger(column, column + 1);
  }

  variable(column: number): Variable {
    return this.model.view.columns.variable(column);
  }

  setStart(column: number, value: number): void {
    this.builder.columns.setStart(column, value);
  }

  linear({ columns, coefficients }: Terms, offset = 0): Expression {
    if (columns.length === 0) return constant(offset);
    return LinearExpression.ofColumns(
      this.model.view.columns,
      Int32Array.from(columns),
      Float64Array.from(coefficients),
      offset,
    );
  }

  quadratic(terms: Terms, products: readonly Product[], offset = 0): Expression {
    if (products.length === 0) return this.linear(terms, offset);
    const parts = products.map(([first, second, coefficient]) => {
      const product =
        first === second ? this.variable(first).pow(2) : this.variable(first).times(this.variable(second));
      return product.times(coefficient);
    });
    return sum([...parts, this.linear(terms, offset)]);
  }

  addLinearRow({ columns, coefficients }: Terms, lower: number, upper: number): void {
    for (let k = 0; k < columns.length; k++) this.rows.addEntry(columns[k], coefficients[k]);
    this.rows.endLinearRow(lower, upper, false);
  }

  addRow(terms: Terms, products: readonly Product[], lower: number, upper: number, indicator?: Indicator): void {
    const isFree = lower === -Infinity && upper === Infinity;
    if (isFree || (products.length === 0 && !indicator)) {
      this.addLinearRow(terms, lower, upper);
      return;
    }
    const relation = relationOf(this.quadratic(terms, products), lower, upper);
    this.rows.addCondition(indicator ? implies(this.switchOf(indicator), relation) : relation);
  }

  finish(rowNames: NameList, objectives: readonly Objective[]): Model {
    const { model, builder, place } = this;
    const require = (wish: string, condition: Condition): void => {
      this.rows.addCondition(condition);
      rowNames.addDistinct(wish);
    };
    for (const column of this.columns.semicontinuous) {
      const [lower, upper] = [this.columns.lower[column], this.columns.upper[column]];
      const x = this.variable(column);
      if (lower > 0 || upper < 0) require(`${x.name}.semi`, or(x.eq(0), relationOf(x, lower, upper)));
    }
    for (const [at, set] of this.sets.entries()) this.requireOrder(set, at, require);
    builder.declareConstraints("(constraints)", rowNames, { file: place.file });
    builder.setObjectives(objectives);
    for (const warning of place.warnings) model.warnings.push(warning);
    return model;
  }

  private switchOf({ column, value, line }: Indicator): Condition {
    const x = this.variable(column);
    if (!(x.integer && x.lower >= 0 && x.upper <= 1))
      throw this.place.error(`${x.name} switches a row, so it must be binary`, line);
    if (value !== 0 && value !== 1)
      throw this.place.error(`an indicator's value is 0 or 1, but this one is ${value}`, line);
    return value === 1 ? x.ge(1) : x.le(0);
  }

  /** A set of order 2 gets a binary for each pair of neighbours, of which one is chosen. */
  private requireOrder(set: OrderedSet, at: number, require: (wish: string, condition: Condition) => void): void {
    const { name, order, members, line } = set;
    const sorted = members.toSorted((a, b) => a.weight - b.weight);
    if (new Set(sorted.map(({ column }) => column)).size < sorted.length)
      throw this.place.error(`the set ${name} lists a variable twice`, line);
    if (order === 2 && sorted.some(({ weight }, k) => weight === sorted[k - 1]?.weight))
      throw this.place.error(`two members of the set ${name} have the same weight, so they have no order`, line);
    const zeros = sorted.map(({ column }) => this.variable(column).eq(0));
    if (zeros.length <= order) return;
    if (order === 1) {
      require(name, atleast(zeros.length - 1, zeros));
      return;
    }
    const names = new NameList();
    for (let k = 1; k < zeros.length; k++) names.add(`${name}.pair[${k}]`);
    const first = this.builder.declareVariables(`(pairs of set ${at + 1})`, names, { file: this.place.file, line });
    this.builder.columns.makeBinary(first, first + names.size);
    const pairs = Array.from({ length: names.size }, (_, k) => this.variable(first + k));
    require(name, sum(pairs).eq(1));
    for (const [k, isZero] of zeros.entries())
      require(`${name}.zero[${k + 1}]`, implies(not(or(pairs.slice(Math.max(0, k - 1), k + 1))), isZero));
  }
}
