/**
 * The row x·y + p·x + q·y + c ≤ 0, for a linear form x, is (y + p)(x + q) + c − p·q ≤ 0. Where y + p keeps one sign, the
 * row can be divided by it, and is then convex if c > p·q. People write it so to avoid that division, as in
 * `(capacity - flow) * delay >= flow`, and with a binary in it to switch it off.
 */
import { Propagator, type Range } from "../bounds/propagator.js";
import {
  columnForm,
  combine,
  constantForm,
  type Form,
  formOf,
  safeHighestOf,
  scaled,
  shifted,
  withoutConstant,
} from "../problem/form.js";
import { type Box, copyBox, isOpenBinary, type Problem, type Row } from "../problem/problem.js";
import { FEW_ULPS } from "../problem/tolerances.js";
import type { Draft } from "../reformulate/draft.js";
import { power } from "../reformulate/smooth.js";

/** The divisor must stay above this share of its constant, clear of the rounding of that sum. */
const LEAST_DIVISOR = 1e-3;

/** The form where a binary has `value`, with no product of that binary left. */
function withBinaryAt({ termOf }: Problem, form: Form, binary: number, value: number): Form {
  const parts = form.columns.map((column): Form => {
    const term = termOf[column];
    const place = term?.kind === "product" ? term.args.indexOf(binary) : -1;
    if (term && place >= 0) return columnForm(term.args[1 - place], value);
    return column === binary ? constantForm(value) : columnForm(column);
  });
  return shifted(combine(parts, form.coefficients), form.constant);
}

/** x·y + p·x + q·y + constant */
interface Bilinear {
  readonly x: Form;
  readonly y: number;
  readonly p: number;
  readonly q: number;
  readonly constant: number;
}

/** The form with `y` taken out of all its products, if the rest is linear in y and in their other factor. */
function asBilinear({ termOf }: Problem, form: Form, y: number): Bilinear | undefined {
  const factors = new Map<number, number>();
  const linear = new Map<number, number>();
  for (const [k, column] of form.columns.entries()) {
    const term = termOf[column];
    const place = term?.kind === "product" ? term.args.indexOf(y) : -1;
    if (term && place >= 0) factors.set(term.args[1 - place], form.coefficients[k]);
    else linear.set(column, form.coefficients[k]);
  }
  const q = linear.get(y) ?? 0;
  linear.delete(y);
  const ratios = [...factors].map(([column, a]) => (linear.get(column) ?? 0) / a);
  const [p] = ratios;
  const isInStep = ratios.every((ratio) => Math.abs(ratio - p) <= Number.EPSILON * Math.abs(p));
  if (!isInStep || ![...linear.keys()].every((column) => factors.has(column))) return undefined;
  return { x: formOf([...factors.keys()], [...factors.values()]), y, p, q, constant: form.constant };
}

/** `linear + weight / divisor ≤ 0`, with a positive weight and divisor. */
interface Divided {
  readonly linear: Form;
  readonly weight: number;
  readonly divisor: Form;
}

function divided(draft: Draft, { x, y, p, q, constant }: Bilinear): Divided | undefined {
  const sign = Math.sign(draft.lower[y] + p);
  const divisor = formOf([y], [sign], sign * p);
  const weight = constant - p * q - FEW_ULPS * (Math.abs(p * q) + Math.abs(constant));
  // Without p and q the row is a cone, and is taken as one.
  if (!(weight > 0 && draft.lowest(divisor) > LEAST_DIVISOR * Math.abs(p)) || (p === 0 && q === 0)) return undefined;
  return { linear: scaled(shifted(x, q), sign), weight, divisor };
}

/** The other rows may be replaced, and so cannot vouch for their replacements. */
function propagatorOfLinearRows(problem: Problem): Propagator {
  const rows = problem.rows.filter(({ form }) => form.columns.every((column) => !problem.termOf[column]));
  return new Propagator({ ...problem, rows });
}

export class Hyperbolas {
  private readonly box: Box;
  private propagator: Propagator | undefined;

  /** The draft has the columns of the problem. */
  constructor(
    private readonly problem: Problem,
    private readonly draft: Draft,
  ) {
    this.box = copyBox(problem.box);
  }

  /** A convex row with the same points, for one that limits its form from above, or with `sign` −1 from below. */
  convexRow(row: Row, sign: number): Row | undefined {
    const { problem } = this;
    const products = row.form.columns.flatMap((column) => problem.termOf[column] ?? []);
    if (row.unless || row.edge || !products.every(({ kind }) => kind === "product")) return undefined;
    const excess = shifted(scaled(row.form, sign), sign > 0 ? -row.upper : row.lower);
    const binary = products.flatMap(({ args }) => args).find((column) => isOpenBinary(problem, column));
    const found = binary === undefined ? this.division(excess) : this.switchedDivision(excess, binary);
    if (!found) return undefined;
    const form = combine([found.linear, power(this.draft, found.divisor, -1)], [1, found.weight]);
    return { ...row, form: withoutConstant(form), lower: -Infinity, upper: -form.constant };
  }

  private division(form: Form): Divided | undefined {
    const { problem, draft } = this;
    const product = problem.termOf[form.columns.at(-1) ?? 0];
    for (const y of product?.kind === "product" ? product.args : []) {
      const bilinear = asBilinear(problem, form, y);
      const found = bilinear && divided(draft, bilinear);
      if (found) return found;
    }
    return undefined;
  }

  /** The row at one value of the binary stands for it, if at the other value neither says anything. */
  private switchedDivision(form: Form, binary: number): Divided | undefined {
    for (const on of [1, 0]) {
      const whileOn = withBinaryAt(this.problem, form, binary, on);
      const found = this.division(whileOn);
      if (found && this.holdAt([form, whileOn], binary, 1 - on)) return found;
    }
    return undefined;
  }

  /** Whether the bounds keep each form at most 0 while the binary has `value`. */
  private holdAt(forms: readonly Form[], binary: number, value: number): boolean {
    const { box } = this;
    this.propagator ??= propagatorOfLinearRows(this.problem);
    const narrowed = this.propagator.probe(box, binary, value);
    const rangeOf = (column: number): Range => narrowed?.get(column) ?? [box.lower[column], box.upper[column]];
    return forms.every((form) => {
      const ranges = form.columns.map(rangeOf);
      const [lower, upper] = [0, 1].map((end) => ranges.map((range) => range[end]));
      return safeHighestOf({ ...form, columns: [...ranges.keys()] }, lower, upper) <= 0;
    });
  }
}
