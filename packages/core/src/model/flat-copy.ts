/**
 * The linear trees of a model as flat rows, kept from one solve to the next. Copying, reading and checking a tree for
 * each row takes several times as long as a simplex method that starts from its last basis.
 */
import { cloneTree } from "../expression/clone.js";
import { someNode } from "../expression/fold.js";
import { LinearExpression, NumericConstant } from "../expression/numeric.js";
import type { AnyExpression, Condition, Expression } from "../expression/types.js";
import { Flattener } from "./flatten.js";
import type { Model } from "./model.js";
import type { Parameter } from "./named.js";
import { RowTable } from "./row-table.js";
import { STORE } from "./store.js";

/** A tree, with the values that its parameters had when it was read. */
class Reading<Tree extends AnyExpression> {
  private readonly parameters: Parameter[] = [];
  private readonly values: number[];

  constructor(readonly tree: Tree) {
    someNode(tree, (node) => {
      if (node.kind === "parameter") this.parameters.push(node);
      return false;
    });
    this.values = this.parameters.map(({ value }) => value);
  }

  holdsFor(tree: Tree): boolean {
    const { parameters, values } = this;
    for (let k = 0; k < parameters.length; k++) if (parameters[k].value !== values[k]) return false;
    return tree === this.tree;
  }

  withNumbers(): Tree {
    if (this.parameters.length === 0) return this.tree;
    const numbers = new Map(this.parameters.map((parameter) => [parameter, new NumericConstant(parameter.value)]));
    return cloneTree(this.tree, numbers) as Tree;
  }
}

export class FlatCopy {
  private flat: RowTable | undefined;
  /** The model's own flat rows when `flat` was made. They change only by being replaced. */
  private readFrom: ArrayBufferLike | undefined;
  private readings: (Reading<Condition> | undefined)[] = [];
  private goal: { readonly reading: Reading<Expression>; readonly flat: Expression } | undefined;

  constructor(private readonly model: Model) {}

  /** The rows as they are now. Only those that have changed are read again. */
  rows(): RowTable {
    const { rows } = this.model[STORE];
    if (rows.conditions.size === 0 || rows.hasOptionalIntervals) return rows;
    if (this.readFrom !== rows.lower.buffer) {
      this.flat = undefined;
      this.readings = [];
    }
    const { flat: earlier = new RowTable(rows.variables), readings } = this;
    const flat = new RowTable(rows.variables);
    const flattener = new Flattener(flat);
    let runStart = 0;
    for (let row = 0; row < rows.count; row++) {
      const tree = rows.conditions.get(row);
      if (row < earlier.count && (tree === undefined || readings[row]?.holdsFor(tree))) continue;
      if (runStart < row) flat.append(earlier, runStart, row);
      runStart = row + 1;
      const reading = tree && new Reading(tree);
      readings[row] = reading;
      if (!(reading && flattener.add(reading.withNumbers()))) flat.append(rows, row, row + 1);
    }
    if (runStart === 0) return earlier;
    flat.append(earlier, Math.min(runStart, earlier.count), earlier.count);
    this.flat = flat;
    this.readFrom = rows.lower.buffer;
    return flat;
  }

  /** One flat node in place of a sum of multiples of variables. */
  objective(expr: Expression): Expression {
    if (expr.kind !== "sum") return expr;
    if (this.goal?.reading.holdsFor(expr)) return this.goal.flat;
    const reading = new Reading<Expression>(expr);
    const row = new RowTable(this.model[STORE].columns);
    const isPlain = new Flattener(row).add(reading.withNumbers().le(0));
    const { variables, entryColumn, entryValue, entryCount } = row;
    const flat = isPlain
      ? LinearExpression.ofColumns(
          variables,
          entryColumn.slice(0, entryCount),
          entryValue.slice(0, entryCount),
          0 - row.upper[0],
        )
      : expr;
    this.goal = { reading, flat };
    return flat;
  }
}
