/**
 * As in MathProg, an entry of a variable that no constraint or objective uses needs no data, and may have bounds that
 * no value meets. It still has a column, so that a result lists every entry.
 */
import { type ColumnsView, FEASIBILITY_TOLERANCE } from "@sppa/core";
import type { Scope } from "../compile/scope.js";
import type { Bounds, DoubtfulEntries, VarSymbol } from "../compile/symbols.js";
import type { Problems, Span } from "../source.js";
import { withCommas } from "../wording.js";

/** Applies one attribute to a column, with the dummies at its subscripts. */
export type Setter = (column: number) => void;

const SETTLED = 0;
/** Its attributes have not all been applied. */
const WAITING = 1;
/** No value meets its attributes. */
const IMPOSSIBLE = 2;

/** The lowest value that the column's declaration allows, if each bound may be missed by `slack`. */
export function lowestValue(columns: ColumnsView, column: number, slack = 0): number | undefined {
  const lower = columns.lower[column];
  const upper = columns.upper[column];
  const isInteger = columns.integer[column] === 1;
  const fixed = columns.fixed.get(column);
  const choices = columns.choices.get(column);
  if (fixed === undefined && choices === undefined) {
    const lowest = isInteger ? Math.ceil(lower - slack) : lower;
    return lowest <= upper + slack ? lowest : undefined;
  }
  const candidates = choices?.filter((value) => value === (fixed ?? value)) ?? [fixed as number];
  return candidates.find(
    (value) => value >= lower - slack && value <= upper + slack && (!isInteger || Number.isInteger(value)),
  );
}

function andOthers(count: number): string {
  return count > 1 ? `; the same goes for ${withCommas(count - 1)} more of its entries` : "";
}

/** The entries of one variable that are a fault only if the model uses them. */
class Entries implements DoubtfulEntries {
  private readonly columns: ColumnsView;
  private readonly leftOut = new Map<number, Bounds>();
  private isClosed = false;

  constructor(
    private readonly scope: Scope,
    private readonly symbol: VarSymbol,
    private readonly setters: readonly Setter[],
    private readonly states: Uint8Array,
  ) {
    this.columns = scope.model.view.columns;
  }

  use(position: number): void {
    if (this.isClosed) return;
    if (this.states[position] === WAITING) this.apply(position, this.setters);
    this.states[position] = SETTLED;
  }

  declaredBounds(position: number, use: Span): Bounds | undefined {
    if (this.states[position] !== WAITING) return this.leftOut.get(position);
    if (this.isClosed) {
      throw this.scope.error(use, `the data does not give the bounds of ${this.symbol.domain.nameAt(position)}`);
    }
    this.apply(position, this.setters);
    this.states[position] = this.isImpossible(position) ? IMPOSSIBLE : SETTLED;
    return undefined;
  }

  useAll(): void {
    for (const position of this.states.keys()) this.use(position);
  }

  close(): void {
    const { scope, states } = this;
    const { span, domain } = this.symbol;
    const alone = this.setters.map((setter) => [setter]);
    let lackingCount = 0;
    domain.visit((position) => {
      if (states[position] === SETTLED) return;
      if (states[position] === WAITING) {
        const failed = alone.filter((setter) => !scope.succeeds(() => this.apply(position, setter)));
        if (failed.length > 0) lackingCount++;
        else states[position] = SETTLED;
      }
      if (this.isImpossible(position)) this.leaveOut(position);
    });
    this.isClosed = true;
    const unused = "no constraint or objective uses it";
    if (lackingCount > 0) {
      const name = domain.nameAt(states.indexOf(WAITING));
      const fault = `the data does not give all that the declaration of ${name} needs`;
      scope.warn(span, `${fault}; ${unused}, so that part is ignored${andOthers(lackingCount)}`);
    }
    const [first] = this.leftOut;
    if (first === undefined) return;
    const [position, { lower, upper }] = first;
    const fault = `no value meets the declaration of ${domain.nameAt(position)}, whose bounds are ${lower} and ${upper}`;
    const shown = this.columns.lower[this.symbol.firstColumn + position];
    scope.warn(span, `${fault}; ${unused}, so it is left out and shown as ${shown}${andOthers(this.leftOut.size)}`);
  }

  private isImpossible(position: number): boolean {
    return lowestValue(this.columns, this.symbol.firstColumn + position) === undefined;
  }

  /** A start value that the data has given meanwhile outranks the declaration's. */
  private apply(position: number, setters: readonly Setter[]): void {
    const column = this.symbol.firstColumn + position;
    const start = this.columns.start.get(column);
    this.symbol.domain.bind(position);
    for (const set of setters) set(column);
    if (start !== undefined) this.scope.builder.columns.setStart(column, start);
  }

  /** Holds the entry at 0, as MathProg shows it, unless its bounds cross only by rounding. */
  private leaveOut(position: number): void {
    const { columns } = this;
    const column = this.symbol.firstColumn + position;
    this.leftOut.set(position, { lower: columns.lower[column], upper: columns.upper[column] });
    const value = (lowestValue(columns, column, FEASIBILITY_TOLERANCE) ?? 0) + 0;
    this.scope.builder.columns.holdAt(column, value);
  }
}

/** Applies the attributes to each entry. From the first that fails, the entries wait until they are used. */
export function applyAttributes(scope: Scope, symbol: VarSymbol, setters: readonly Setter[]): void {
  if (setters.length === 0) return;
  const { columns } = scope.model.view;
  const { domain, firstColumn } = symbol;
  const states = new Uint8Array(domain.members().size).fill(WAITING);
  let settledCount = 0;
  scope.succeeds(() =>
    domain.visit((position) => {
      for (const set of setters) set(firstColumn + position);
      states[position] = lowestValue(columns, firstColumn + position) === undefined ? IMPOSSIBLE : SETTLED;
      if (states[position] === SETTLED) settledCount++;
    }),
  );
  if (settledCount < states.length) symbol.doubtful = new Entries(scope, symbol, setters, states);
}

/** Call when the model is built. One without constraints or an objective is about nothing but its variables. */
export function closeUnusedEntries(scope: Scope, problems: Problems): void {
  const { objective, view } = scope.model;
  for (const symbol of scope.symbols.values()) {
    if (symbol.kind !== "var") continue;
    scope.effort.startStatement();
    problems.attempt(scope.source, symbol.span, () => {
      if (objective === undefined && view.rows.count === 0) symbol.doubtful?.useAll();
      symbol.doubtful?.close();
    });
  }
}
