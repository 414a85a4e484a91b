/** Forms that take one of a list of values: a binary for each, with Σ zₖ = 1 and form = Σ valueₖ · zₖ. */
import { columnForm, combine, constantForm, difference, type Form, formOf, keyOf } from "../problem/form.js";
import type { Draft } from "./draft.js";

/** For each of `keys`, the literal that says `forms` take those values. They must take one of them. */
export function choose(draft: Draft, forms: readonly Form[], keys: readonly (readonly number[])[]): Form[] {
  return draft.once(`choose(${forms.map(keyOf).join(";")}|${keys.join(";")})`, () => {
    const reachable = (key: readonly number[]): boolean =>
      key.every((value, i) => value >= draft.lowest(forms[i]) - 1e-9 && value <= draft.highest(forms[i]) + 1e-9);
    const picks = keys.map((key) => (reachable(key) ? draft.addBinary() : constantForm(0)));
    const group = picks.flatMap((pick) => pick.columns);
    for (const column of group) draft.groupOf.set(column, group);
    draft.addRow(combine(picks), 1, 1);
    for (const [i, form] of forms.entries()) {
      draft.addRow(
        difference(
          form,
          combine(
            picks,
            keys.map((key) => key[i]),
          ),
        ),
        0,
        0,
      );
    }
    return picks;
  });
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
  const values = (group ?? [-1, first]).map(valueAt);
  if (!values.every(Number.isFinite)) return undefined;
  return group ? formOf(group, values) : { ...columnForm(first, values[1] - values[0]), constant: values[0] };
}
