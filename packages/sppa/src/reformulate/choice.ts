/** Forms that take one of a list of values: a binary for each, with Σ zₖ = 1 and form = Σ valueₖ · zₖ. */

import { sumError } from "@sppa/backends";
import {
  columnForm,
  combine,
  constantForm,
  difference,
  type Form,
  formOf,
  keyOf,
  shifted,
  valueOfForm,
} from "../problem/form.js";
import { TOLERABLE_LOSS } from "../problem/tolerances.js";
import type { Draft } from "./draft.js";

/** Keys that span less than this share of their size are counted from the first. */
const NARROW = 1e-3;

function offsetOf(values: readonly number[]): number {
  const [first] = values;
  return values.every((value) => Math.abs(value - first) < NARROW * Math.abs(first)) && values.length > 1 ? first : 0;
}

function nearestKey(forms: readonly Form[], keys: readonly (readonly number[])[], values: Float64Array): number {
  const at = forms.map((form) => valueOfForm(form, values));
  const distances = keys.map((key) => key.reduce((total, value, i) => total + Math.abs(value - at[i]), 0));
  return distances.indexOf(distances.reduce((a, b) => Math.min(a, b)));
}

/** For each of `keys`, the literal that says `forms` take those values. They must take one of them. */
export function choose(draft: Draft, forms: readonly Form[], keys: readonly (readonly number[])[]): Form[] {
  return draft.once(`choose(${forms.map(keyOf).join(";")}|${keys.join(";")})`, () => {
    const room = forms.map((form) => draft.roundingOf(form));
    const lowest = forms.map((form, i) => draft.lowest(form) - room[i]);
    const highest = forms.map((form, i) => draft.highest(form) + room[i]);
    const reachable = (key: readonly number[]): boolean =>
      key.every((value, i) => value >= lowest[i] && value <= highest[i]);
    const picks = keys.map((key) => (reachable(key) ? draft.addBinary() : constantForm(0)));
    const group = picks.flatMap((pick) => pick.columns);
    for (const [k, { columns }] of picks.entries()) {
      for (const column of columns) {
        draft.groupOf.set(column, group);
        draft.meanings.set(column, { valueAt: (values) => +(nearestKey(forms, keys, values) === k) });
      }
    }
    draft.addRow(combine(picks), 1, 1);
    for (const [i, form] of forms.entries()) {
      const values = keys.map((key) => key[i]);
      const offset = offsetOf(values);
      const chosen = combine(
        picks,
        values.map((value) => value - offset),
      );
      draft.addRow(difference(form, shifted(chosen, offset)), 0, 0);
    }
    return picks;
  });
}

/** Beside a number this many times as large, a fraction loses more than its last few bits. */
const FAR_ABOVE = 16;

/** Makes a binary one of a group of two, with its complement. */
function pairOf(draft: Draft, binary: number): readonly number[] {
  const other = draft.addColumn(0, 1, true);
  const group = [binary, other];
  for (const column of group) draft.groupOf.set(column, group);
  draft.meanings.set(other, { valueAt: (values) => 1 - values[binary] });
  draft.addRow(formOf(group, [1, 1]), 1, 1);
  return group;
}

/** Whether v₀ + (v₁ − v₀) loses v₁, as it does where that is far below v₀. Its last digits can decide a strict relation. */
function losesSecond(atZero: number, atOne: number): boolean {
  if (!Number.isInteger(atOne) && Math.abs(atZero) > FAR_ABOVE * Math.abs(atOne)) return true;
  return Math.abs(sumError(atOne, -atZero, atOne - atZero)) > TOLERABLE_LOSS * Math.abs(atOne);
}

/** The form that has one value where a binary is 0, and another where it is 1. */
export function tableOver(draft: Draft, binary: number, atZero: number, atOne: number): Form {
  if (!losesSecond(atZero, atOne)) return { ...columnForm(binary, atOne - atZero), constant: atZero };
  const group = draft.groupOf.get(binary) ?? pairOf(draft, binary);
  return formOf(
    group,
    group.map((column) => (column === binary ? atOne : atZero)),
  );
}

/**
 * Where `forms` all depend on one binary, or on one group of binaries, any function of them is a table, and so is
 * linear. Gives `undefined` if they do not, or if the function has no value for one of the cases.
 */
export function tabulate(draft: Draft, forms: readonly Form[], fn: (values: number[]) => number): Form | undefined {
  const first = forms.find((form) => form.columns.length > 0)?.columns[0];
  if (first === undefined || !draft.isBinary(first)) return undefined;
  const group = draft.groupOf.get(first);
  const belongs = (column: number): boolean => (group ? draft.groupOf.get(column) === group : column === first);
  if (!forms.every((form) => form.columns.every(belongs))) return undefined;
  const coefficients = forms.map((form) => new Map(form.columns.map((column, k) => [column, form.coefficients[k]])));
  const valueAt = (column: number): number =>
    fn(forms.map((form, i) => form.constant + (coefficients[i].get(column) ?? 0)));
  // A lone binary is 0 in the case of a column that no form has.
  const values = (group ?? [-1, first]).map(valueAt);
  if (!values.every(Number.isFinite)) return undefined;
  return group ? formOf(group, values) : tableOver(draft, first, values[0], values[1]);
}
