import { Interval } from "../bounds/interval.js";
import { columnForm, type Form, isConstant, keyOf, lowestOf, scaled, ZERO } from "../problem/form.js";
import type { Origin, Problem, Row, Term } from "../problem/problem.js";

/** A column whose value is a function with kinks or jumps. It becomes binaries and rows once the bounds are known. */
export interface Switch {
  /** Forms of which the function always equals one. */
  readonly outcomes?: readonly Form[];
  /** The function's range over the draft's present bounds. */
  range(): readonly [number, number];
  /** Each input, with its own risks given those of the function's column. */
  inputs(risks: number): readonly (readonly [Form, number])[];
  /** Writes the rows that keep `self` from erring in the ways that `risks` names. */
  expand(self: Form, risks: number): void;
}

export interface PlacedSwitch {
  readonly column: number;
  readonly definition: Switch;
  readonly origin: Origin;
  readonly logical: boolean;
}

const DENOMINATORS = [1, 2, 4, 8, 10, 16, 20, 32, 40, 100, 1000];

type Unplaced<T> = T extends unknown ? Omit<T, "column"> : never;

type RowTraits = Pick<Row, "unless" | "edge" | "maxExcess">;

/** A `Problem` under construction. Equal subexpressions get one column, which they find by a key. */
export class Draft {
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly integer: number[] = [];
  readonly termOf: (Term | undefined)[] = [];
  readonly rows: Row[] = [];
  readonly switches: PlacedSwitch[] = [];
  /** For a binary of which exactly one in its group is 1: the group. */
  readonly groupOf = new Map<number, readonly number[]>();
  objective: Form = ZERO;
  /** Why some of the model's points have no counterpart here, if that is so. */
  partial: string | undefined;
  /** The name of a black box, if there is one. */
  blackBox: string | undefined;
  /** What the rows being added come from. */
  origin: Origin = { name: () => "the model" };
  logical = false;
  private readonly denominators = new Map<number, number>();
  private readonly cache = new Map<string, unknown>();
  private readonly interval = new Interval();

  addColumn(lower: number, upper: number, integer = false): number {
    this.lower.push(integer ? Math.ceil(lower - 1e-9 * Math.max(1, Math.min(1e6, Math.abs(lower)))) + 0 : lower);
    this.upper.push(integer ? Math.floor(upper + 1e-9 * Math.max(1, Math.min(1e6, Math.abs(upper)))) : upper);
    this.integer.push(+integer);
    return this.termOf.push(undefined) - 1;
  }

  addBinary(): Form {
    return columnForm(this.addColumn(0, 1, true));
  }

  once<T>(key: string, make: () => T): T {
    if (!this.cache.has(key)) this.cache.set(key, make());
    return this.cache.get(key) as T;
  }

  lowest(form: Form): number {
    const group = this.groupOf.get(form.columns[0]);
    if (!group || form.columns.some((column) => this.groupOf.get(column) !== group))
      return lowestOf(form, this.lower, this.upper);
    return (
      form.constant +
      form.coefficients.reduce((a, b) => Math.min(a, b), form.columns.length < group.length ? 0 : Infinity)
    );
  }

  highest(form: Form): number {
    return 0 - this.lowest(scaled(form, -1));
  }

  isWhole(form: Form): boolean {
    return (
      Number.isInteger(form.constant) &&
      form.columns.every((column, k) => this.integer[column] && Number.isInteger(form.coefficients[k]))
    );
  }

  /** A small number by which the forms can be multiplied to be whole at every point, or 0 if there is none. */
  denominatorOf(forms: readonly Form[]): number {
    const whole = (value: number): boolean => Math.abs(value - Math.round(value)) <= 1e-12 * Math.abs(value);
    const own = (column: number): number => this.integer[column] || (this.denominators.get(column) ?? Number.NaN);
    const fits = (form: Form, k: number): boolean =>
      whole(k * form.constant) && form.columns.every((column, i) => whole((k * form.coefficients[i]) / own(column)));
    return DENOMINATORS.find((k) => forms.every((form) => fits(form, k))) ?? 0;
  }

  isBinary(column: number): boolean {
    return this.integer[column] === 1 && this.lower[column] >= 0 && this.upper[column] <= 1;
  }

  addTerm(key: string, unplaced: Unplaced<Term>, whole = false): number {
    return this.once(key, () => {
      const term = { ...unplaced, column: this.termOf.length } as Term;
      const { low, high } = this.interval.ofTerm(term, this.lower, this.upper);
      // A term with no value anywhere keeps open bounds here; propagation then finds the contradiction.
      this.termOf[low <= high ? this.addColumn(low, high, whole) : this.addColumn(-Infinity, Infinity)] = term;
      return term.column;
    });
  }

  addSwitch(key: string, definition: Switch, whole = false): Form {
    return this.once(key, () => {
      const column = this.addColumn(...definition.range(), whole);
      const denominator = definition.outcomes ? this.denominatorOf(definition.outcomes) : 0;
      if (denominator > 0) this.denominators.set(column, denominator);
      this.switches.push({ column, definition, origin: this.origin, logical: this.logical });
      return columnForm(column);
    });
  }

  /** A column that equals `form`. */
  columnOf(form: Form): number {
    if (form.columns.length === 1 && form.coefficients[0] === 1 && form.constant === 0) return form.columns[0];
    const column = this.addTerm(keyOf(form), { kind: "sum", form, args: form.columns }, this.isWhole(form));
    if (this.groupOf.has(form.columns[0]))
      [this.lower[column], this.upper[column]] = [this.lowest(form), this.highest(form)];
    return column;
  }

  addRow(form: Form, lower: number, upper: number, traits: RowTraits = {}): void {
    const { origin, logical } = this;
    const { constant } = form;
    this.rows.push({
      form: { ...form, constant: 0 },
      lower: lower - constant,
      upper: upper - constant,
      ...traits,
      origin,
      logical,
    });
  }

  /** `form ≤ 0`, or `form < 0` on a strict edge, wherever `unless` is 0. */
  requireNonpositive(form: Form, traits: RowTraits = {}): void {
    const { unless = ZERO, edge, maxExcess } = traits;
    if (this.lowest(unless) > 0.5) return;
    const condition = isConstant(unless) ? undefined : unless;
    const denominator = edge ? this.denominatorOf([{ ...form, constant: 0 }]) : 0;
    if (isConstant(form)) {
      if (edge === "strict" ? form.constant >= 0 : form.constant > 0) this.addRow(unless, 1, Infinity);
    } else if (denominator > 0) {
      // On a lattice an open edge is simply the previous point, so no margin is needed.
      const at = -form.constant * denominator;
      const limit = edge === "strict" ? Math.ceil(at - 1e-9) - 1 : Math.floor(at + 1e-9);
      this.addRow(scaled({ ...form, constant: 0 }, denominator), -Infinity, limit, { unless: condition });
    } else if (edge === "strict" && this.lowest(form) >= 0 && this.isPlain(form)) {
      this.addRow(unless, 1, Infinity);
    } else {
      this.addRow(form, -Infinity, 0, { unless: condition, edge, maxExcess });
    }
  }

  /** `form = 0` wherever `unless` is 0. */
  requireZero(form: Form, traits: RowTraits = {}): void {
    if (this.highest(traits.unless ?? ZERO) < 0.5) {
      this.addRow(form, 0, 0);
      return;
    }
    this.requireNonpositive(form, traits);
    this.requireNonpositive(scaled(form, -1), traits);
  }

  /** Whether the form is a constant plus or minus one column, so that its bounds have the right sign despite rounding. */
  isPlain(form: Form): boolean {
    return form.columns.length === 1 && Math.abs(form.coefficients[0]) === 1;
  }

  build(): Problem {
    return {
      size: this.termOf.length,
      box: { lower: Float64Array.from(this.lower), upper: Float64Array.from(this.upper) },
      integer: Uint8Array.from(this.integer),
      terms: this.termOf.filter((term) => term !== undefined),
      termOf: [...this.termOf],
      rows: [...this.rows],
      objective: this.objective,
      unprovable: this.partial ?? (this.blackBox && `${this.blackBox} is a black box, which has no bound`),
    };
  }
}
