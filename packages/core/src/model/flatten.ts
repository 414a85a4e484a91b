import type { Condition, Expression } from "../expression/types.js";
import type { RowTable } from "./row-table.js";

/** Deeper trees are kept as they are, so that recursion is safe. */
const DEEPEST = 60;

/** Stores linear relations over plain numbers as flat rows, in a small part of the memory that their trees take. */
export class Flattener {
  private constant = 0;
  private regrouped = false;

  constructor(private readonly rows: RowTable) {}

  /** False, with nothing added, where the condition is anything else. */
  add(condition: Condition): boolean {
    const { rows } = this;
    this.constant = 0;
    this.regrouped = false;
    rows.discardEntries();
    if (condition.kind === "ranged") {
      const { lower, body, upper, strict } = condition;
      if (lower.kind !== "constant" || upper.kind !== "constant" || strict.includes(true)) return false;
      return this.spread(body, 1, 0, false) && this.close(lower.value, upper.value);
    }
    if (condition.kind !== "equality" && (condition.kind !== "inequality" || condition.strict)) return false;
    const { left, right } = condition;
    const sign = condition.kind === "inequality" && condition.isReversed ? -1 : 1;
    if (!this.spread(left, sign, 0, false) || !this.spread(right, -sign, 0, false)) return false;
    const equal = condition.kind === "equality";
    return this.close(equal || sign < 0 ? 0 : -Infinity, equal || sign > 0 ? 0 : Infinity);
  }

  private close(lower: number, upper: number): boolean {
    if (!Number.isFinite(this.constant) || lower === Infinity || upper === -Infinity) return false;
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
        return true;
      case "monomial":
        return (
          node.coefficient.kind === "constant" &&
          this.spread(node.variable, scale * node.coefficient.value, depth, true)
        );
      case "negation":
        return this.spread(node.operand, -scale, depth + 1, inside);
      case "product":
        return node.left.kind === "constant" && this.spread(node.right, scale * node.left.value, depth + 1, true);
      case "division":
        return node.right.kind === "constant" && this.spread(node.left, scale / node.right.value, depth + 1, true);
      case "linear":
        if (node.table !== this.rows.variables) return false;
        this.regrouped ||= inside;
        this.constant += scale * node.constant;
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
