import type { SourceLocation } from "../errors.js";
import { type LinearFormSink, splitLinear } from "../expression/linear-form.js";
import type { AnyExpression, Condition, Expression } from "../expression/types.js";
import { writtenSum } from "../linear/decimals.js";
import type { LinearProgram } from "../linear/linear-program.js";
import { ProgramBuilder } from "../linear/program-builder.js";
import { SpreadGauge } from "../linear/spread-gauge.js";
import type { Model } from "./model.js";
import type { NamedExpression } from "./named.js";
import type { ColumnsView, RowsView } from "./view.js";

/** The first part of a model that is not linear as it stands. */
export interface Obstacle {
  readonly term: AnyExpression;
  /** The name of the declaration that holds it. */
  readonly owner: string;
  readonly location?: SourceLocation;
}

export type Linearization = { readonly program: LinearProgram } | { readonly obstacle: Obstacle };

interface Expansion {
  readonly entries: Map<number, number>;
  readonly constant: number;
}

/** Feeds linear forms to `addEntry`, expanding each named expression once. */
class Expander {
  /** The first term met that is not linear. */
  obstacle: AnyExpression | undefined;
  readonly gauge = new SpreadGauge();
  private readonly expansions = new Map<NamedExpression, Expansion>();

  private readonly hasObstacle = (): boolean => this.obstacle !== undefined;

  constructor(private readonly table: ColumnsView) {}

  expand(expr: Expression, factor: number, addEntry: LinearFormSink["addEntry"]): number {
    let inner = 0;
    const addNonlinear = (term: Expression, scale: number): void => {
      if (term.kind !== "named") {
        this.obstacle ??= term;
        return;
      }
      const { entries, constant } = this.expansionOf(term);
      for (const [column, coefficient] of entries) addEntry(column, scale * coefficient);
      inner += scale * constant;
      this.gauge.noteConstant(scale, constant);
    };
    const outer = splitLinear(expr, factor, this.table, {
      addEntry,
      addNonlinear,
      isDone: this.hasObstacle,
      gauge: this.gauge,
    });
    return outer + inner;
  }

  /** Has `write` expand `whole`, which is an obstacle if that rounds some of its terms away. */
  gauged(whole: AnyExpression, write: () => void): void {
    this.gauge.clear();
    write();
    if (this.gauge.losesTerms) this.obstacle ??= whole;
  }

  expansionOf(named: NamedExpression): Expansion {
    let expansion = this.expansions.get(named);
    if (!expansion) {
      const entries = new Map<number, number>();
      const constant = this.expand(named.expr, 1, (column, value) =>
        entries.set(column, writtenSum(entries.get(column) ?? 0, value)),
      );
      expansion = { entries, constant };
      this.expansions.set(named, expansion);
    }
    return expansion;
  }
}

function addRelation(builder: ProgramBuilder, expander: Expander, condition: Condition): void {
  const addEntry = (column: number, coefficient: number): void => {
    expander.gauge.noteCoefficient(coefficient);
    builder.addWrittenEntry(column, coefficient);
  };
  if (condition.kind === "equality" || (condition.kind === "inequality" && !condition.strict)) {
    const { left, right } = condition;
    // The row is the left side minus the right as written, so that its dual is the rate for a rise of the right.
    const sign = condition.kind === "inequality" && condition.isReversed ? -1 : 1;
    const bound = 0 - (expander.expand(left, sign, addEntry) + expander.expand(right, -sign, addEntry));
    const equal = condition.kind === "equality";
    builder.endRow(equal || sign < 0 ? bound : -Infinity, equal || sign > 0 ? bound : Infinity);
  } else if (
    condition.kind === "ranged" &&
    !condition.strict.includes(true) &&
    condition.lower.isFixed() &&
    condition.upper.isFixed()
  ) {
    const constant = expander.expand(condition.body, 1, addEntry);
    builder.endRow(condition.lower.evaluate() - constant, condition.upper.evaluate() - constant);
  } else if (condition.kind === "truth") {
    builder.endRow(condition.value ? 0 : 1, Infinity);
  } else {
    expander.obstacle ??= condition;
  }
}

export function addColumns(builder: ProgramBuilder, columns: ColumnsView): void {
  const { lower, upper } = columns.fixed.size > 0 ? columns.solverBounds() : columns;
  for (let column = 0; column < columns.count; column++)
    builder.addColumn(lower[column], upper[column], columns.integer[column] === 1);
}

export function addFlatRow(builder: ProgramBuilder, rows: RowsView, row: number): void {
  const { rowStart, entryColumn, entryValue } = rows;
  for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++)
    builder.addWrittenEntry(entryColumn[entry], entryValue[entry]);
  builder.endRow(rows.lower[row], rows.upper[row]);
}

/**
 * The model as a matrix, with a column for each variable and a row for each constraint, in their order.
 * An inactive constraint leaves an empty row without bounds.
 */
export function linearize(model: Model): Linearization {
  const { columns, rows, definitions } = model.view;
  const builder = new ProgramBuilder();
  const expander = new Expander(columns);
  for (const column of columns.choices.keys()) {
    const term = columns.variable(column);
    return {
      obstacle: { term, owner: `the list of values of ${term.name}`, location: columns.blockOf(column).location },
    };
  }
  for (const definition of definitions) {
    expander.expansionOf(definition);
    if (expander.obstacle) return { obstacle: { term: expander.obstacle, owner: definition.name } };
  }
  builder.reserve(columns.count, rows.count, rows.entryCount);
  addColumns(builder, columns);
  const { objective } = model;
  if (objective) {
    const addCost = (column: number, cost: number): void => {
      expander.gauge.noteCoefficient(cost);
      builder.addCost(column, cost);
    };
    expander.gauged(objective.expr, () => {
      builder.offset = expander.expand(objective.expr, 1, addCost);
    });
    if (expander.obstacle)
      return { obstacle: { term: expander.obstacle, owner: objective.name, location: objective.location } };
  }
  for (let row = 0; row < rows.count; row++) {
    const tree = rows.conditions.size > 0 ? rows.conditions.get(row) : undefined;
    if (rows.inactive.size > 0 && rows.inactive.has(row)) {
      builder.endRow(-Infinity, Infinity);
    } else if (tree) {
      expander.gauged(tree, () => addRelation(builder, expander, tree));
      if (expander.obstacle) {
        return { obstacle: { term: expander.obstacle, owner: rows.nameOf(row), location: rows.blockOf(row).location } };
      }
    } else {
      addFlatRow(builder, rows, row);
    }
  }
  return { program: builder.build(objective?.sense) };
}
