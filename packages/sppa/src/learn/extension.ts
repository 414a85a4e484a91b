import {
  type DiscreteProblem,
  type Inequality,
  isRuledOut,
  isSure,
  type Literal,
  negated,
  type Precedence,
  TRUE,
} from "../problem/discrete.js";

/** Of more literals than this, a sum says that at most one holds. */
const MOST_IN_PAIRS = 6;

/** A problem that grows by Booleans, each of which knows its value at a point. */
export class Extension {
  readonly low: number[];
  readonly clauses: (readonly Literal[])[];
  readonly precedences: Precedence[];
  readonly inequalities: Inequality[];
  private readonly meanings: ((values: Float64Array) => boolean)[] = [];

  constructor(private readonly given: DiscreteProblem) {
    this.low = Array.from(given.low);
    this.clauses = [...given.clauses];
    this.precedences = [...given.precedences];
    this.inequalities = [...given.inequalities];
  }

  addBoolean(meaning: (values: Float64Array) => boolean): Literal {
    this.meanings.push(meaning);
    return { view: this.low.push(0, -1) - 2, bound: 1 };
  }

  /** Keeps the weakest literal of each view. */
  addClause(literals: readonly Literal[]): void {
    const isNeedless = ({ view, bound }: Literal, k: number): boolean =>
      literals.some((other, j) => other.view === view && (other.bound < bound || (other.bound === bound && j < k)));
    if (!literals.some((literal) => isSure(this.low, literal)))
      this.clauses.push(literals.filter((literal, k) => !isRuledOut(this.low, literal) && !isNeedless(literal, k)));
  }

  addAtMostOne(literals: readonly Literal[]): void {
    const open = literals.filter((literal) => !isRuledOut(this.low, literal));
    const isPlain = ({ view, bound }: Literal): boolean =>
      this.low[view] === bound - 1 && this.low[view ^ 1] === -bound;
    if (
      open.length > MOST_IN_PAIRS &&
      open.every(isPlain) &&
      new Set(open.map(({ view }) => view >> 1)).size === open.length
    ) {
      const limit = open.reduce((total, { bound }) => total + bound - 1, 1);
      this.inequalities.push({ views: open.map(({ view }) => view), weights: open.map(() => 1), limit, when: TRUE });
    } else
      for (const [k, a] of open.entries()) for (const b of open.slice(0, k)) this.addClause([negated(a), negated(b)]);
  }

  /** A point of the problem as given, with the values of the Booleans. */
  readonly extend = (values: Float64Array): Float64Array => {
    const all = new Float64Array(this.low.length / 2);
    const first = this.given.low.length / 2;
    all.set(values.subarray(0, first));
    for (const [k, meaning] of this.meanings.entries()) all[first + k] = +meaning(all);
    return all;
  };

  get problem(): DiscreteProblem {
    const { clauses, precedences, inequalities } = this;
    return { ...this.given, clauses, precedences, inequalities, low: Float64Array.from(this.low) };
  }
}
