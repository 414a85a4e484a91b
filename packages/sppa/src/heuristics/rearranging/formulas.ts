/** A model's trees as cells of a sheet: the value of an expression, and how far a condition is from holding. */
import {
  type AnyExpression,
  applyNode,
  type ColumnsView,
  type Condition,
  type Expression,
  foldTree,
  type GetItemExpression,
  type MaxExpression,
  type MinExpression,
  splitLinear,
} from "@sppa/core";
import { LIST_WORK, type Pacer } from "../../problem/pacer.js";
import { clausesOf } from "./clauses.js";
import type { Range, Recipe } from "./sheet.js";

/** `constant + Σ factor · column + Σ factor · term` */
export interface Sum {
  readonly entries: ReadonlyMap<number, number>;
  readonly terms: readonly (readonly [Expression, number])[];
  readonly constant: number;
}

/** A table with more empty places than this for each entry is searched, and not indexed. */
const MOST_SPARSITY = 20;
/** Conditions that lie deeper only hold or fail. */
const DEEPEST_CONDITION = 20;
/** What an operand of any node costs, and one of `alldiff`, against one of a plain formula. */
const READS = { operand: 4, distinct: 20 };

/** A sum of these is one cell. */
const PLAIN_TERMS: ReadonlySet<AnyExpression["kind"]> = new Set(["variable", "monomial", "constant"]);

export function sumOf(expression: Expression, columns: ColumnsView): Sum {
  const entries = new Map<number, number>();
  const terms: [Expression, number][] = [];
  const constant = splitLinear(expression, 1, columns, {
    addEntry: (column, factor) => void entries.set(column, (entries.get(column) ?? 0) + factor),
    addNonlinear: (term, factor) => void terms.push([term, factor]),
  });
  return { entries, terms, constant };
}

/** Gives the entry that the values of some cells select, or −1. */
function locatorOf(
  { table: { keys } }: GetItemExpression,
  cells: readonly number[],
): ((values: Float64Array) => number) | undefined {
  const least = cells.map((_, axis) => keys.reduce((low, key) => Math.min(low, key[axis]), Infinity));
  const widths = cells.map((_, axis) => keys.reduce((most, key) => Math.max(most, key[axis] - least[axis] + 1), 0));
  const size = widths.reduce((total, width) => total * width, 1);
  if (size > MOST_SPARSITY * keys.length || !keys.every((key) => key.every(Number.isInteger))) return undefined;
  const entryAt = new Int32Array(size).fill(-1);
  for (const [entry, key] of keys.entries())
    entryAt[key.reduce((at, value, axis) => at * widths[axis] + value - least[axis], 0)] = entry;
  return (values) => {
    let at = 0;
    for (let axis = 0; axis < cells.length; axis++) {
      const step = values[cells[axis]] - least[axis];
      if (!(step >= 0 && step < widths[axis] && Number.isInteger(step))) return -1;
      at = at * widths[axis] + step;
    }
    return entryAt[at];
  };
}

export class Formulas {
  /** By cell. */
  readonly recipes: Recipe[] = [];
  /** By column. */
  readonly cellOf: (number | undefined)[] = [];
  private readonly known = new Map<AnyExpression, number>();

  constructor(
    private readonly columns: ColumnsView,
    private readonly pacer: Pacer,
  ) {}

  add(inputs: readonly number[], formula: Recipe["formula"], { reads, factors, range }: Partial<Recipe> = {}): number {
    this.pacer.did(LIST_WORK * (1 + inputs.length));
    return this.recipes.push({ inputs, formula, reads, factors, range }) - 1;
  }

  addValue(value: number): number {
    return this.add([], () => value);
  }

  /** With a range, it is how far the sum is outside that. */
  weighted(
    cells: readonly number[],
    factors: readonly number[] = cells.map(() => 1),
    constant = 0,
    range?: Range,
  ): number {
    if (cells.length === 1 && factors[0] === 1 && constant === 0 && !range) return cells[0];
    return this.add(cells, (values) => cells.reduce((total, cell, k) => total + factors[k] * values[cell], constant), {
      factors,
      range,
    });
  }

  /** Its columns must have their cells. */
  ofSum({ entries, terms, constant }: Sum, range?: Range): number {
    const used = [...entries].filter(([, factor]) => factor !== 0);
    const cells = [
      ...used.map(([column]) => this.cellOf[column] as number),
      ...terms.map(([term]) => this.ofTree(term)),
    ];
    return this.weighted(
      cells,
      [...used, ...terms].map(([, factor]) => factor),
      constant,
      range,
    );
  }

  private ofTree(root: AnyExpression): number {
    const enter = (node: AnyExpression): number | undefined => {
      if (node.kind === "variable") return this.cellOf[node.column];
      if (node.kind === "linear") return this.ofSum(sumOf(node, this.columns));
      if (node.kind === "sum" && node.args.every(({ kind }) => PLAIN_TERMS.has(kind)))
        return this.known.get(node) ?? this.ofPlainSum(node);
      return node.kind === "item" ? (this.known.get(node) ?? this.ofTable(node)) : undefined;
    };
    return foldTree(root, { enter, leave: (node, cells) => this.ofNode(node, cells) }, this.known);
  }

  private ofPlainSum(node: Expression): number {
    const cell = this.ofSum(sumOf(node, this.columns));
    this.known.set(node, cell);
    return cell;
  }

  /** A table of numbers takes no cells for its entries. */
  private ofTable(node: GetItemExpression): number | undefined {
    const numbers = Float64Array.from(node.entries, (entry) => (entry.kind === "constant" ? entry.value : Number.NaN));
    if (numbers.includes(Number.NaN)) return undefined;
    const cells = node.subscripts.map((subscript) => this.ofTree(subscript));
    const locate = locatorOf(node, cells);
    this.pacer.did(LIST_WORK * numbers.length);
    const cell = locate && this.add(cells, (values) => numbers[locate(values)] ?? Number.NaN);
    if (cell !== undefined) this.known.set(node, cell);
    return cell;
  }

  /** The greatest, or with `side` −1 the least. */
  extreme(cells: readonly number[], side: number): number {
    return this.add(cells, (values) => {
      let most = -Infinity;
      for (let k = 0; k < cells.length; k++) {
        const value = side * values[cells[k]];
        if (!(value <= most) && !Number.isNaN(most)) most = value;
      }
      return side * most;
    });
  }

  /**
   * A maximum of whole numbers falls only once all that reach it have. This is a part of one unit that grows with their
   * number, and so shows the way there.
   */
  crowdingOf(node: MaxExpression | MinExpression): number {
    const { kind, args } = node;
    const top = this.ofTree(node);
    const cells = args.map((arg) => this.ofTree(arg));
    return this.add([top, ...cells], (values) => {
      let ties = 0;
      for (let k = 0; k < cells.length; k++) if (values[cells[k]] === values[top]) ties++;
      return Number.isInteger(values[top])
        ? ((kind === "max" ? 1 : -1) * Math.log(ties)) / Math.log(cells.length + 1)
        : 0;
    });
  }

  private ofNode(node: AnyExpression, cells: readonly number[]): number {
    const [first, second] = cells;
    if (node.kind === "named" || node.kind === "sum" || node.kind === "count") return this.weighted(cells);
    if (node.kind === "negation") return this.weighted(cells, [-1]);
    if (node.kind === "product" || node.kind === "monomial") {
      const place = node.args.findIndex(({ kind }) => kind === "constant");
      if (place >= 0) return this.weighted([cells[1 - place]], [applyNode(node.args[place], [])]);
      return this.add(cells, (values) => values[first] * values[second]);
    }
    if (node.kind === "max" || node.kind === "min") return this.extreme(cells, node.kind === "max" ? 1 : -1);
    if (node.kind === "function" && node.name === "abs") return this.add(cells, (values) => Math.abs(values[first]));
    if (node.kind === "item") {
      const reads = node.subscripts.length;
      const locate = locatorOf(node, cells.slice(0, reads));
      const entries = cells.slice(reads);
      if (locate) return this.add(cells, (values) => values[entries[locate(values)]] ?? Number.NaN, { reads });
    }
    const operands = cells.map(() => 0);
    const formula = (values: Float64Array): number => {
      for (let k = 0; k < cells.length; k++) operands[k] = values[cells[k]];
      return applyNode(node, operands);
    };
    return this.add(cells, formula, { reads: READS.operand * cells.length });
  }

  /** Cells that are all 0 just where the condition holds. */
  missesOf(condition: Condition, depth = 0): number[] {
    const clauses = clausesOf(condition, true);
    if (clauses) {
      return clauses.map((clause) => {
        const cells = clause.map(({ column }) => this.cellOf[column] as number);
        return this.weighted(
          cells,
          clause.map(({ isOn }) => (isOn ? 1 : -1)),
          clause.filter(({ isOn }) => !isOn).length,
          [1, Infinity],
        );
      });
    }
    if (condition.kind === "alldiff") {
      const cells = condition.args.map((arg) => this.ofTree(arg));
      return [
        this.add(cells, (values) => cells.length - new Set(cells.map((cell) => values[cell])).size, {
          reads: READS.distinct * cells.length,
        }),
      ];
    }
    if (
      (condition.kind === "and" || condition.kind === "or") &&
      depth < DEEPEST_CONDITION &&
      condition.args.length > 0
    ) {
      const parts = condition.args.map((arg) => this.missesOf(arg, depth + 1));
      if (condition.kind === "and") return parts.flat();
      return [
        this.extreme(
          parts.map((part) => this.weighted(part)),
          -1,
        ),
      ];
    }
    const range = rangeOf(condition);
    if (range) return [this.ofSum(sumOf(range.difference, this.columns), range.range)];
    return [this.weighted([this.ofTree(condition)], [-1], 1)];
  }
}

/** A relation that is not strict, as a range for the difference of its sides. */
export function rangeOf(condition: Condition): { difference: Expression; range: Range } | undefined {
  if (condition.kind !== "equality" && (condition.kind !== "inequality" || condition.strict)) return undefined;
  return {
    difference: condition.left.minus(condition.right),
    range: [condition.kind === "equality" ? 0 : -Infinity, 0],
  };
}
