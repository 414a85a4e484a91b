import type { Form } from "./form.js";

/** Forms side by side in flat arrays, for loops that read them again and again. Form `k` has the entries from `start[k]`. */
export class PackedForms {
  readonly start: Int32Array;
  readonly columns: Int32Array;
  readonly coefficients: Float64Array;
  readonly constants: Float64Array;

  constructor(forms: readonly Form[]) {
    this.start = new Int32Array(forms.length + 1);
    for (const [k, { columns }] of forms.entries()) this.start[k + 1] = this.start[k] + columns.length;
    this.columns = new Int32Array(this.start[forms.length]);
    this.coefficients = new Float64Array(this.start[forms.length]);
    this.constants = Float64Array.from(forms, ({ constant }) => constant);
    for (const [k, { columns, coefficients }] of forms.entries()) {
      for (let entry = 0; entry < columns.length; entry++) {
        this.columns[this.start[k] + entry] = columns[entry];
        this.coefficients[this.start[k] + entry] = coefficients[entry];
      }
    }
  }
}
