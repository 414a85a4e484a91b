import { CUT_OFF_ERRORS, slackOfIntegerBound, writingError } from "@sppa/core";
import {
  columnForm,
  combine,
  complement,
  type Form,
  formOf,
  isConstant,
  keyOf,
  safeLowestOf,
  scaled,
  smallestCoefficient,
  withoutConstant,
  ZERO,
} from "../problem/form.js";
import type { Frame } from "../problem/frame.js";
import type { Graph } from "../problem/graph.js";
import { Interval } from "../problem/interval.js";
import { type Origin, WHOLE_MODEL } from "../problem/origin.js";
import type { Problem, Row, Term } from "../problem/problem.js";
import { FEW_ULPS, NEGLIGIBLE_NOISE, TRUTH_THRESHOLD } from "../problem/tolerances.js";
import { leadingColumns } from "../problem/variable-map.js";
import { Budget } from "./budget.js";
import { commonGrain, lastStepBelow } from "./lattice.js";

/** What a helper column stands for. */
export interface Meaning {
  /** Its value, given those of the columns before it. */
  valueAt(values: Float64Array): number;
}

/** A column whose value is a function with kinks or jumps. It becomes binaries and rows once the bounds are known. */
export interface Switch extends Meaning {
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

/** A constant whose rounding is more than this share of it is what is left of larger ones. */
const CANCELLED = 1e-6;

type Unplaced<T> = T extends unknown ? Omit<T, "column"> : never;

type RowTraits = Pick<Row, "unless" | "edge" | "maxExcess">;

/** The value of a constant form, which is 0 where only rounding keeps it from that. */
export function constantOf({ constant, noise = 0 }: Form): number {
  return Math.abs(constant) <= noise ? 0 : constant;
}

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
  /** For the helpers that forms read and that are neither terms nor switches. */
  readonly meanings = new Map<number, Meaning>();
  /** Present where piecewise-linear functions are to be kept whole, and not written as rows. */
  graphs: Graph[] | undefined;
  objective: Form = ZERO;
  /** Why some of the model's points have no counterpart here, if that is so. */
  partial: string | undefined;
  /** The name of a black box, if there is one. */
  blackBox: string | undefined;
  /** What the rows being added come from. */
  origin: Origin = WHOLE_MODEL;
  logical = false;
  /** For a continuous column that takes only the multiples of a step: that step. */
  private readonly grains = new Map<number, number>();
  private readonly cache = new Map<string, unknown>();
  /** By the number of the pair of factors. */
  private readonly products = new Map<number, number>();
  private readonly interval = new Interval();

  constructor(
    readonly budget = new Budget(),
    readonly variables = leadingColumns(0),
  ) {}

  get frame(): Frame | undefined {
    return this.variables.frame;
  }

  addColumn(lower: number, upper: number, integer = false): number {
    this.budget.spend(1, this.origin);
    this.lower.push(integer ? Math.ceil(lower - slackOfIntegerBound(lower)) + 0 : lower);
    this.upper.push(integer ? Math.floor(upper + slackOfIntegerBound(upper)) : upper);
    this.integer.push(+integer);
    this.termOf.push(undefined);
    return this.termOf.length - 1;
  }

  addBinary(): Form {
    return columnForm(this.addColumn(0, 1, true));
  }

  once<T>(key: string, make: () => T): T {
    const known = this.cache.get(key);
    if (known !== undefined || this.cache.has(key)) return known as T;
    const made = make();
    this.cache.set(key, made);
    return made;
  }

  lowest(form: Form): number {
    const group = this.groupOf.get(form.columns[0]);
    if (!group || form.columns.some((column) => this.groupOf.get(column) !== group))
      return safeLowestOf(form, this.lower, this.upper);
    // Exactly one binary of the group is 1, and that may be one which the form does not read.
    const ofOthers = form.columns.length < group.length ? 0 : Infinity;
    return form.constant + form.coefficients.reduce((a, b) => Math.min(a, b), ofOthers);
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

  /** What each summand of the form moves by, or NaN where it is continuous. */
  private stepsOf({ columns, coefficients }: Form): number[] {
    return columns.map(
      (column, k) => coefficients[k] * (this.integer[column] || (this.grains.get(column) ?? Number.NaN)),
    );
  }

  /** How near to 0 the rounding of the model's decimals may leave a form that is meant to be 0. */
  roundingOf(form: Form): number {
    if (this.isWhole(form) && !form.noise) return 0;
    let size = Math.abs(form.constant);
    for (const [k, column] of form.columns.entries()) {
      const ends = [this.lower[column], this.upper[column]].filter(Number.isFinite).map(Math.abs);
      size += Math.abs(form.coefficients[k]) * Math.max(0, ...ends);
    }
    return (form.noise ?? 0) + FEW_ULPS * size;
  }

  /**
   * The cases of a form over one binary, or over one group of them: the literal of each case, and the form's value in
   * it. A value that only rounding keeps from 0 is 0.
   */
  casesOf(form: Form): { literal: Form; value: number }[] | undefined {
    const { columns, coefficients, constant, noise = 0 } = form;
    if (columns.length === 0 || !this.isBinary(columns[0])) return undefined;
    const group = this.groupOf.get(columns[0]);
    if (group ? columns.some((column) => this.groupOf.get(column) !== group) : columns.length > 1) return undefined;
    const valueWith = (coefficient: number): number => {
      const value = constant + coefficient;
      const isWhole = Number.isSafeInteger(constant) && Number.isSafeInteger(coefficient);
      return Math.abs(value) <= noise + (isWhole ? 0 : FEW_ULPS * Math.abs(coefficient)) ? 0 : value;
    };
    const cases = columns.map((column, k) => ({ literal: columnForm(column), value: valueWith(coefficients[k]) }));
    if (columns.length === group?.length) return cases;
    return [...cases, { literal: complement(combine(cases.map(({ literal }) => literal))), value: valueWith(0) }];
  }

  isBinary(column: number): boolean {
    return this.integer[column] === 1 && this.lower[column] >= 0 && this.upper[column] <= 1;
  }

  addTerm(key: string, unplaced: Unplaced<Term>, whole = false): number {
    return this.once(key, () => this.place({ column: this.termOf.length, ...unplaced } as Term, whole));
  }

  /** The column of `first · second`, where `first` is the earlier. */
  addProduct(first: number, second: number): number {
    const key = first + (second * (second + 1)) / 2;
    let column = this.products.get(key);
    if (column === undefined) {
      const isWhole = this.integer[first] + this.integer[second] === 2;
      column = this.place({ column: this.termOf.length, kind: "product", args: [first, second] }, isWhole);
      this.products.set(key, column);
    }
    return column;
  }

  private place(term: Term, whole: boolean): number {
    const { low, high } = this.interval.ofTerm(term, this.lower, this.upper);
    // A term with no value anywhere keeps open bounds here; propagation then finds the contradiction.
    const column = low <= high ? this.addColumn(low, high, whole) : this.addColumn(-Infinity, Infinity);
    this.termOf[column] = term;
    return column;
  }

  addSwitch(key: string, definition: Switch, whole = false): Form {
    return this.once(key, () => {
      const column = this.addColumn(...definition.range(), whole);
      const steps = definition.outcomes?.flatMap((outcome) => [...this.stepsOf(outcome), outcome.constant]);
      if (steps) this.noteSteps(column, steps);
      this.switches.push({ column, definition, origin: this.origin, logical: this.logical });
      return columnForm(column);
    });
  }

  /** Says that a column is always a sum of whole multiples of these steps. */
  noteSteps(column: number, steps: readonly number[]): void {
    const grain = commonGrain(steps);
    if (grain > 0) this.grains.set(column, grain);
  }

  /** A column that equals `form`. */
  columnOf(form: Form): number {
    if (form.columns.length === 1 && form.coefficients[0] === 1 && form.constant === 0) return form.columns[0];
    const column = this.addTerm(keyOf(form), { kind: "sum", form, args: form.columns }, this.isWhole(form));
    if (this.groupOf.has(form.columns[0])) {
      this.lower[column] = this.lowest(form);
      this.upper[column] = this.highest(form);
    }
    return column;
  }

  /** The row gives way by the rounding of an offset that cancels in it, which could otherwise cut off its edge. */
  addRow(form: Form, lower: number, upper: number, traits: RowTraits = {}): void {
    const { constant, noise = 0 } = form;
    const given = constant === 0 && noise === 0 ? 0 : noise + 2 * Math.max(writingError(lower), writingError(upper));
    // In a frame, no later step sees the large terms from which the noise came.
    const negligible = this.frame ? FEW_ULPS : NEGLIGIBLE_NOISE;
    const slack = given > negligible * smallestCoefficient(form) ? given : 0;
    const grain = slack > 0 && !traits.unless && !isConstant(form) ? commonGrain(this.stepsOf(form)) : 0;
    if (grain === 0) {
      const hasCancelled = noise > CANCELLED * Math.abs(constant);
      const marked = hasCancelled ? { ...traits, hasDerivedBounds: true } : traits;
      // Numbers that agree to all the digits that were typed may be meant to be equal.
      const leeway = !traits.edge && Math.abs(constant) <= CUT_OFF_ERRORS * noise ? Math.abs(constant) : 0;
      this.pushRow(withoutConstant(form), lower - constant - slack - leeway, upper - constant + slack + leeway, marked);
      return;
    }
    const stepsUpTo = (bound: number): number =>
      bound === Infinity ? bound : this.stepsUpTo(bound, slack, grain, false);
    this.pushRow(this.inSteps(form, grain), 0 - stepsUpTo(constant - lower), stepsUpTo(upper - constant), traits);
  }

  private pushRow(form: Form, lower: number, upper: number, traits: RowTraits): void {
    const { origin, logical } = this;
    this.budget.spend(1 + form.columns.length + (traits.unless?.columns.length ?? 0), origin);
    this.rows.push({ form, lower, upper, ...traits, origin, logical });
  }

  /** The form without its constant, counted in steps of `grain`. */
  private inSteps({ columns, coefficients }: Form, grain: number): Form {
    const inSteps = (coefficient: number, k: number): number =>
      this.integer[columns[k]] ? Math.round(coefficient / grain) : coefficient / grain;
    return formOf(columns, coefficients.map(inSteps));
  }

  private stepsUpTo(edge: number, noise: number, grain: number, strict: boolean): number {
    const isExact = Number.isSafeInteger(edge) && Number.isSafeInteger(grain);
    return lastStepBelow(edge / grain, (noise + (isExact ? 0 : FEW_ULPS * Math.abs(edge))) / grain, strict);
  }

  /** `form ≤ 0`, or `form < 0` on a strict edge, wherever `unless` is 0. */
  requireNonpositive(form: Form, traits: RowTraits = {}): void {
    const { unless = ZERO, edge, maxExcess } = traits;
    if (this.lowest(unless) > TRUTH_THRESHOLD) return;
    const condition = isConstant(unless) ? undefined : unless;
    const strict = edge === "strict";
    const fails = (value: number): boolean => (strict ? value >= 0 : value > 0);
    if (isConstant(form)) {
      const isAsTyped = !edge && Math.abs(form.constant) <= CUT_OFF_ERRORS * (form.noise ?? 0);
      if (!isAsTyped && fails(constantOf(form))) this.addRow(unless, 1, Infinity);
      return;
    }
    const cases = edge && this.groupOf.has(form.columns[0]) ? this.casesOf(form) : undefined;
    const grain = edge && !cases ? commonGrain(this.stepsOf(form)) : 0;
    if (cases) {
      const failing = cases.filter(({ value }) => fails(value)).map(({ literal }) => literal);
      if (failing.length > 0) this.addRow(combine([combine(failing), unless], [1, -1]), -Infinity, 0);
    } else if (grain > 0) {
      const limit = this.stepsUpTo(-form.constant, form.noise ?? 0, grain, strict);
      this.pushRow(this.inSteps(form, grain), -Infinity, limit, { unless: condition });
    } else if (strict && this.lowest(form) >= 0 && this.isPlain(form)) {
      this.addRow(unless, 1, Infinity);
    } else {
      this.addRow(form, -Infinity, 0, { unless: condition, edge, maxExcess });
    }
  }

  /** `form = 0` wherever `unless` is 0. */
  requireZero(form: Form, traits: RowTraits = {}): void {
    if (this.highest(traits.unless ?? ZERO) < TRUTH_THRESHOLD) {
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
      box: { lower: new Float64Array(this.lower), upper: new Float64Array(this.upper) },
      integer: new Uint8Array(this.integer),
      terms: this.termOf.filter((term) => term !== undefined),
      termOf: [...this.termOf],
      rows: [...this.rows],
      objective: this.objective,
      ...(this.graphs?.length ? { graphs: [...this.graphs] } : {}),
      unprovable: this.partial ?? (this.blackBox && `${this.blackBox} is a black box, which has no bound`),
      partial: this.partial !== undefined,
      variables: this.variables,
    };
  }
}
