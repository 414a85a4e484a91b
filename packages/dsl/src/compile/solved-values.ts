import { type AnyExpression, boundedForm, evaluateWith, type RowsView, type SolvedState } from "@sppa/core";

/** A `Map` holds at most 2²⁴ entries. */
const MAX_KNOWN = 1 << 22;

/** One solution as a report reads it. Each value is computed once, however many rows of the report name it. */
export class SolvedValues {
  /** The offsets of the places that have drawn a warning. */
  readonly warned = new Set<number>();
  private readonly known = new Map<AnyExpression, number>();
  private readonly knownRows: number[] = [];

  constructor(readonly state: SolvedState) {}

  /** `NaN` where the expression has no value. */
  evaluate(node: AnyExpression): number {
    const value = this.known.get(node) ?? this.compute(this.state.view?.counterparts?.of(node) ?? node);
    this.known.set(node, value);
    return value;
  }

  /** The value of a relation's body, and 1 or 0 for any other constraint. */
  rowValue(rows: RowsView, row: number): number {
    if (this.knownRows[row] === undefined) {
      const form = boundedForm(rows.conditionOf(row));
      const point = { value: ({ column }: { column: number }): number => this.state.values[column] };
      this.knownRows[row] = form ? this.compute(form.body) : +rows.constraint(row).isSatisfied(point);
    }
    return this.knownRows[row];
  }

  private compute(node: AnyExpression): number {
    if (this.known.size > MAX_KNOWN) this.known.clear();
    return evaluateWith(node, (_, column) => this.state.values[column], this.known);
  }
}
