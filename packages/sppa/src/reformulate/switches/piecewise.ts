/**
 * w = f(a₁, …, aₙ) for a piecewise-linear f: (a, w) lies on the graph of f, by one of the formulations.
 * The convex hull of the graph has a convex f as its floor, so where only a lower w could pay it needs no binaries.
 */
import { formulateSurface, type PiecewiseLinearFunction, type ProgramSink, type Shape, shapeOf } from "@sppa/core";
import {
  combine,
  constantForm,
  difference,
  type Form,
  formOf,
  keyOf,
  shifted,
  valueOfForm,
} from "../../problem/form.js";
import type { Draft } from "../draft.js";
import { EITHER_WAY, TOO_HIGH, TOO_LOW } from "../program/risks.js";
import { isNonpositive } from "./comparison.js";
import { allOf, anyOf } from "./connectives.js";
import { select } from "./select.js";

interface Analysis {
  /** Tells apart functions of one name. */
  readonly id: number;
  readonly shape: Shape;
  readonly range: readonly [number, number];
}

const analyses = new WeakMap<PiecewiseLinearFunction, Analysis>();
let analysed = 0;

function analyse({ budget }: Draft, fn: PiecewiseLinearFunction): Analysis {
  const { values } = fn.surface;
  const analysis = analyses.get(fn) ?? {
    id: analysed++,
    shape: shapeOf(fn.locator, () => budget.tick()),
    range: [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))],
  };
  analyses.set(fn, analysis);
  return analysis;
}

/** At most 0 where `args` lie in the half-space. */
function beyond({ normal, offset }: Shape["domain"][number][number], args: readonly Form[]): Form {
  return shifted(combine(args, normal), -offset);
}

function sinkInto(draft: Draft): ProgramSink {
  return {
    addColumn: (lower, upper, integer) => draft.addColumn(lower, upper, integer),
    addRow: (lower, upper, columns, coefficients) => draft.addRow(formOf(columns, coefficients), lower, upper),
  };
}

/** The function's value. It confines `args` to its domain. */
export function piecewise(draft: Draft, fn: PiecewiseLinearFunction, args: readonly Form[]): Form {
  const { id, shape, range } = analyse(draft, fn);
  const expand = (self: Form, risks: number): void => {
    const exact = (risks & TOO_LOW && !shape.convex) || (risks & TOO_HIGH && !shape.concave);
    const hullSuffices = shape.tiled && !exact;
    const { sums, away } = formulateSurface(sinkInto(draft), fn.surface, hullSuffices ? "hull" : fn.formulation);
    for (const [k, form] of [...args, self].entries()) {
      const { columns, coefficients, constant } = sums[k];
      draft.addRow(difference(form, formOf(columns, coefficients, constant)), 0, 0);
    }
    if (!away) return;
    for (const jump of shape.jumps) {
      const { columns, coefficients, constant } = away(jump.simplex);
      const unless = formOf(columns, coefficients, constant);
      draft.requireNonpositive(beyond(jump, args), { unless, edge: jump.open ? "strict" : "exact" });
    }
  };
  const key = `piecewise${id}(${args.map(keyOf).join(";")})`;
  return draft.once(`confined ${key}`, () => {
    // The formulation implies these rows, but comes too late for the bounds that other switches take their big-M from.
    const { low, high } = fn.locator.extent;
    for (const [axis, arg] of args.entries()) draft.addRow(arg, low[axis], high[axis]);
    const valueAt = (values: Float64Array): number => fn.locator.valueAt(args.map((arg) => valueOfForm(arg, values)));
    const inputs = (): [Form, number][] => args.map((arg) => [arg, EITHER_WAY]);
    return draft.addSwitch(key, { range: () => range, inputs, expand, valueAt });
  });
}

/** The literal for `args` lying in the domain, and the function's value, which is harmless where they do not. */
export function guardedPiecewise(
  draft: Draft,
  fn: PiecewiseLinearFunction,
  args: readonly Form[],
): { inside: Form; value: Form } {
  const isWithin = (walls: Shape["domain"][number]): Form => {
    const sides = walls.map((wall) => isNonpositive(draft, beyond(wall, args)));
    return allOf(draft, sides);
  };
  const inside = anyOf(draft, analyse(draft, fn).shape.domain.map(isWithin));
  const [corner] = fn.locator.corners(0);
  const standIns = args.map((arg, axis) => select(draft, inside, arg, constantForm(corner[axis])));
  return { inside, value: piecewise(draft, fn, standIns) };
}
