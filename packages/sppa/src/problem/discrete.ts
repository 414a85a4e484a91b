/** A model in whole numbers, with its scheduling structure kept. It is plain data, to be minimized. */
import { type Form, valueOfForm } from "./form.js";

/** Twice a variable's number, or one more for its negation. So every bound is a lower bound of some view. */
export type View = number;

/** `view ≥ bound` */
export interface Literal {
  readonly view: View;
  readonly bound: number;
}

/** `view + offset` */
export interface Shifted {
  readonly view: View;
  readonly offset: number;
}

/** Variable 0 is always 0. */
export const ZERO_VIEW: View = 0;
export const TRUE: Literal = { view: ZERO_VIEW, bound: 0 };
export const FALSE: Literal = negated(TRUE);

export function viewOf(variable: number, sign = 1): View {
  return 2 * variable + (sign < 0 ? 1 : 0);
}

export function variableOfView(view: View): number {
  return view >> 1;
}

export function opposite(view: View): View {
  return view ^ 1;
}

export function negated({ view, bound }: Literal): Literal {
  return { view: opposite(view), bound: 1 - bound };
}

export function mirrored({ view, offset }: Shifted): Shifted {
  return { view: opposite(view), offset: 0 - offset };
}

export function atLeast({ view, offset }: Shifted, bound: number): Literal {
  return { view, bound: bound - offset };
}

export function atMost(value: Shifted, bound: number): Literal {
  return atLeast(mirrored(value), 0 - bound);
}

/** `to ≥ from + lag`, wherever `when` holds. */
export interface Precedence {
  readonly from: View;
  readonly to: View;
  readonly lag: number;
  readonly when: Literal;
}

export function precedence(earlier: Shifted, later: Shifted, gap = 0, when = TRUE): Precedence {
  return { from: earlier.view, to: later.view, lag: earlier.offset + gap - later.offset, when };
}

/** With positive whole weights. */
export interface WeightedSum {
  readonly views: readonly View[];
  readonly weights: readonly number[];
}

/** The sum is at most `limit`, wherever `when` holds. */
export interface Inequality extends WeightedSum {
  readonly limit: number;
  readonly when: Literal;
}

export interface Span {
  readonly start: Shifted;
  readonly end: Shifted;
  /** On a machine that `stretches`, this is only the least. */
  readonly length: Shifted;
}

/** Its times mean something only while it is `busy`, and its length is then at least 1. */
export interface Task extends Span {
  readonly busy: Literal;
}

export type ByKinds = readonly (readonly number[])[];

export interface Changeovers {
  /** By task. */
  readonly kindOf: readonly number[];
  /** From the end of a task to the start of the next one, and to that of any later one. */
  readonly times: ByKinds;
  readonly leastWaits: ByKinds;
}

/** No two of its tasks overlap. */
export interface Machine {
  readonly tasks: readonly Task[];
  readonly changeovers?: Changeovers;
  /** Some task may last longer than its length. */
  readonly stretches?: boolean;
}

export function waitBetween({ changeovers }: Machine, table: "times" | "leastWaits", from: number, to: number): number {
  return changeovers ? changeovers[table][changeovers.kindOf[from]][changeovers.kindOf[to]] : 0;
}

/** The heights of the tasks under way, none of which is negative, keep within the capacity. */
export interface Pool {
  readonly tasks: readonly Task[];
  readonly heights: readonly Shifted[];
  readonly capacity: Shifted;
}

/** Exactly one mode is chosen, and gives the span its length. */
export interface Alternative extends Span {
  readonly modes: readonly { readonly chosen: Literal; readonly length: number }[];
}

/** Some option reaches `result`. */
export interface Maximum {
  readonly result: View;
  readonly options: readonly Shifted[];
}

export interface Product {
  readonly result: View;
  readonly factors: readonly [View, View];
}

/** The subscripts are one of the keys, and `result` is the value beside it. */
export interface Lookup {
  readonly result: View;
  readonly subscripts: readonly Shifted[];
  readonly keys: readonly (readonly number[])[];
  readonly values: readonly number[];
}

export interface Constraints {
  readonly clauses: readonly (readonly Literal[])[];
  readonly precedences: readonly Precedence[];
  readonly inequalities: readonly Inequality[];
  readonly alternatives: readonly Alternative[];
  readonly machines: readonly Machine[];
  readonly pools: readonly Pool[];
  readonly maxima: readonly Maximum[];
  readonly products: readonly Product[];
  readonly lookups: readonly Lookup[];
  /** Groups of values of which no two are equal. */
  readonly distinct: readonly (readonly Shifted[])[];
}

export interface DiscreteProblem extends Constraints {
  /** By view: its least value, which may be infinite. */
  readonly low: Float64Array;
  /** It is at least `costs`, and is what a search lowers. */
  readonly objective: View;
  readonly costs: WeightedSum;
}

/** The way between a discrete problem and its model. */
export interface DiscreteMap {
  /** For each column of the model, its value over the variables. */
  readonly formOf: readonly Form[];
  /** For each variable, the column that it is, or −1. */
  readonly columnOf: readonly number[];
  /** The start and end columns of intervals that borrow their times, and that lie at `restingAt` while they are absent. */
  readonly borrowers: readonly { columns: readonly number[]; present: number; restingAt: number }[];
  /** The ledger's level is `levelPerUnit` times the objective, plus `levelAtZero`, or a hair more where weights were cut off. */
  readonly levelPerUnit: number;
  readonly levelAtZero: number;
}

/** `values` are by variable, here and below. */
export function pointOfModel({ formOf, borrowers }: DiscreteMap, values: ArrayLike<number>): Float64Array {
  // A continuous variable is some steps over their number in 1, and the quotient is the number that would be typed.
  const valueAt = (form: Form): number => {
    const [factor = 1] = form.coefficients;
    return Number.isInteger(factor) ? valueOfForm(form, values) : values[form.columns[0]] / Math.round(1 / factor);
  };
  const point = Float64Array.from(formOf, (form) => valueAt(form) + 0);
  for (const { columns, present, restingAt } of borrowers)
    if (point[present] === 0) for (const column of columns) point[column] = restingAt;
  return point;
}

export function valueOfView(values: ArrayLike<number>, view: View): number {
  return view & 1 ? 0 - values[view >> 1] : values[view >> 1];
}

export function valueOfShifted(values: ArrayLike<number>, { view, offset }: Shifted): number {
  return valueOfView(values, view) + offset;
}

export function holdsAt(values: ArrayLike<number>, { view, bound }: Literal): boolean {
  return valueOfView(values, view) >= bound;
}

export function valueOfSum(values: ArrayLike<number>, { views, weights }: WeightedSum): number {
  return views.reduce((total, view, k) => total + weights[k] * valueOfView(values, view), 0);
}

export function isSure(low: ArrayLike<number>, { view, bound }: Literal): boolean {
  return low[view] >= bound;
}

export function isRuledOut(low: ArrayLike<number>, { view, bound }: Literal): boolean {
  return low[opposite(view)] > -bound;
}

export function leastOf(low: ArrayLike<number>, { view, offset }: Shifted): number {
  return low[view] + offset;
}

export function greatestOf(low: ArrayLike<number>, { view, offset }: Shifted): number {
  return offset - low[opposite(view)];
}

export function withObjectiveAtMost(problem: DiscreteProblem, limit: number): DiscreteProblem {
  const low = problem.low.slice();
  low[opposite(problem.objective)] = Math.max(low[opposite(problem.objective)], 0 - limit);
  return { ...problem, low };
}

/** Whether the inequality only holds the objective above the costs. */
export function sumsCosts({ costs, objective }: DiscreteProblem, { views }: Inequality): boolean {
  return views.includes(opposite(objective)) && !costs.views.includes(objective);
}
