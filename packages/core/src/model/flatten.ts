import type { EqualityExpression, InequalityExpression, RangedExpression } from "../expression/logical.js";
import type { Condition, Expression } from "../expression/types.js";
import { SpreadGauge } from "../linear/spread-gauge.js";
import type { RowTable } from "./row-table.js";
import { SHAPE, type Shape } from "./written-sides.js";

/** Deeper trees are kept as they are, so that recursion is safe. */
const DEEPEST = 60;

function shapeOf(relation: EqualityExpression | InequalityExpression): Shape {
  if (relation.kind === "equality") return SHAPE.EQUALITY;
  return relation.isReversed ? SHAPE.REVERSED : SHAPE.AT_MOST;
}

/** Stores linear relations over plain numbers as flat rows, in a small part of the memory that their trees take. */
export class Flattener {
  private constant = 0;
  private regrouped = false;
  private readonly gauge = new SpreadGauge();

  constructor(private readonly rows: RowTable) {}

  /** False, with nothing added, where the condition is anything else. */
  add(condition: Condition): boolean {
    this.constant = 0;
    this.regrouped = false;
    this.gauge.clear();
    this.rows.discardEntries();
    if (condition.kind === "ranged") return this.addRange(condition);
    const isClosed = condition.kind === "equality" || (condition.kind === "inequality" && !condition.strict);
    return isClosed && this.addRelation(condition);
  }

  private addRange({ lower, body, upper, strict }: RangedExpression): boolean {
    if (lower.kind !== "constant" || upper.kind !== "constant" || strict.includes(true)) return false;
    if (!this.spread(body, 1, 0, false) || !this.close(lower.value, upper.value)) return false;
    if (this.constant !== 0) this.record(SHAPE.RANGE, this.constant, lower.value, upper.value);
    return true;
  }

  private addRelation(relation: EqualityExpression | InequalityExpression): boolean {
    const { rows } = this;
    const equal = relation.kind === "equality";
    const reversed = !equal && relation.isReversed;
    const sign = reversed ? -1 : 1;
    const start = rows.entryCount;
    if (!this.spread(relation.left, sign, 0, false)) return false;
    const leftEntries = rows.entryCount - start;
    const leftConstant = sign * this.constant + 0;
    this.constant = 0;
    if (!this.spread(relation.right, -sign, 0, false)) return false;
    const rightEntries = rows.entryCount - start - leftEntries;
    const rightConstant = 0 - sign * this.constant;
    this.constant += sign * leftConstant;
    if (!this.close(equal || reversed ? 0 : -Infinity, reversed ? Infinity : 0)) return false;
    const isPlain = reversed ? leftEntries === 0 && rightConstant === 0 : rightEntries === 0 && leftConstant === 0;
    if (!isPlain) this.record(shapeOf(relation), leftEntries, leftConstant, rightConstant);
    return true;
  }

  private record(shape: Shape, first: number, second: number, third: number): void {
    this.rows.written.record(this.rows.count - 1, shape, first, second, third);
  }

  private losesTerms(): boolean {
    const { rowStart, count, entryCount, entryValue } = this.rows;
    for (let entry = rowStart[count]; entry < entryCount; entry++) this.gauge.noteCoefficient(entryValue[entry]);
    return this.gauge.losesTerms;
  }

  private close(lower: number, upper: number): boolean {
    if (!Number.isFinite(this.constant) || lower === Infinity || upper === -Infinity) return false;
    if (this.regrouped && this.losesTerms()) return false;
    this.rows.endLinearRow(lower - this.constant, upper - this.constant, this.regrouped);
    return true;
  }

  /** `inside` is whether `node` is a part of one summand. */
  private spread(node: Expression, scale: number, depth: number, inside: boolean): boolean {
    if (depth > DEEPEST || !Number.isFinite(scale)) return false;
    switch (node.kind) {
      case "variable":
        this.rows.addEntry(this.rows.variables.columnOf(node), scale);
        return true;
      case "constant":
        this.constant += scale * node.value;
        this.gauge.noteConstant(scale, node.value);
        return true;
      case "monomial":
        return (
          node.coefficient.kind === "constant" &&
          this.spread(node.variable, scale * node.coefficient.value, depth, true)
        );
      case "negation":
        return this.spread(node.operand, -scale, depth + 1, inside);
      case "product":
        if (node.right.kind === "constant") return this.spread(node.left, scale * node.right.value, depth + 1, true);
        return node.left.kind === "constant" && this.spread(node.right, scale * node.left.value, depth + 1, true);
      case "division":
        return node.right.kind === "constant" && this.spread(node.left, scale / node.right.value, depth + 1, true);
      case "linear":
        if (node.table !== this.rows.variables) return false;
        this.regrouped ||= inside;
        this.constant += scale * node.constant;
        this.gauge.noteConstant(scale, node.constant);
        for (let k = 0; k < node.columns.length; k++) this.rows.addEntry(node.columns[k], scale * node.coefficients[k]);
        return true;
      case "sum":
        this.regrouped ||= inside;
        for (const term of node.args) if (!this.spread(term, scale, depth + 1, true)) return false;
        return true;
      default:
        return false;
    }
  }
}
