/**
 * w = f(a₁, …, aₙ) for a piecewise-linear f: (a, w) lies on the graph of f, by one of the formulations.
 * The convex hull of the graph has a convex f as its floor, so where only a lower w could pay it needs no binaries.
 */
import {
  type Formulation,
  formulateSurface,
  Locator,
  type PiecewiseLinearFunction,
  type ProgramSink,
  type Shape,
  type Surface,
  shapeOf,
} from "@sppa/core";
import {
  columnForm,
  combine,
  constantForm,
  difference,
  type Form,
  formOf,
  keyOf,
  largestCoefficient,
  shifted,
  valueOfForm,
} from "../../problem/form.js";
import { type Graph, originOf, rangesOf } from "../../problem/graph.js";
import type { Draft } from "../draft.js";
import { EITHER_WAY, TOO_HIGH, TOO_LOW } from "../program/risks.js";
import { isNonpositive } from "./comparison.js";
import { allOf, anyOf } from "./connectives.js";
import { select } from "./select.js";

/** What a vertex of a graph counts for against the limit on a problem's size. */
const ENTRIES_PER_VERTEX = 3;
/** A solver's point may lie so far beyond a wall of the domain, and the function still has a value there. */
const WALL_LEEWAY = 1e-8;

export interface Pieces
  extends Pick<PiecewiseLinearFunction, "surface" | "locator" | "formulation" | "namesFormulation"> {
  /** Where they are not to be read from the surface. */
  readonly jumps?: Shape["jumps"];
}

interface Analysis {
  /** Tells apart functions of one name. */
  readonly id: number;
  /** Of each argument, and then of the value. */
  readonly ranges: readonly (readonly [number, number])[];
  shape?: Shape;
}

const analyses = new WeakMap<Surface, Analysis>();
let analysed = 0;

function analyse(surface: Surface): Analysis {
  const analysis = analyses.get(surface) ?? { id: analysed++, ranges: rangesOf(surface) };
  analyses.set(surface, analysis);
  return analysis;
}

export function shapeFor({ budget }: Draft, fn: Pieces): Shape {
  const analysis = analyse(fn.surface);
  analysis.shape ??= shapeOf(fn.locator, () => budget.tick());
  return analysis.shape;
}

function isHullEnough({ tiled, convex, concave }: Shape, risks: number): boolean {
  return tiled && (convex || !(risks & TOO_LOW)) && (concave || !(risks & TOO_HIGH));
}

/** Whether a graph would have binaries if it were written as rows. */
export function needsBinaries({ surface, risks }: Graph): boolean {
  const analysis = analyse(surface);
  analysis.shape ??= shapeOf(new Locator(surface));
  return surface.simplices.length > 1 && !isHullEnough(analysis.shape, risks);
}

/** A formulation with a binary for each simplex gives a backend's cuts the most to work on, up to so many. */
const FEW_SIMPLICES = 8;

/** How a graph is best written as rows. */
export function formulationOf(graph: Graph): Formulation | "hull" {
  const { simplices, points, tiled } = graph.surface;
  if (tiled && !needsBinaries(graph)) return "hull";
  if (simplices.length > FEW_SIMPLICES) return "logarithmic";
  return tiled && points[0].length === 1 ? "incremental" : "multiple_choice";
}

/** At most 0 where `args` lie in the half-space. */
export function beyond({ normal, offset }: Shape["domain"][number][number], args: readonly Form[]): Form {
  return shifted(combine(args, normal), -offset);
}

function sinkInto(draft: Draft): ProgramSink {
  return {
    addColumn: (lower, upper, integer) => draft.addColumn(lower, upper, integer),
    addRow: (lower, upper, columns, coefficients) => draft.addRow(formOf(columns, coefficients), lower, upper),
  };
}

/** `forms` are the arguments, and then the value. */
function writeAsRows(draft: Draft, fn: Pieces, forms: readonly Form[], risks: number): void {
  const shape = shapeFor(draft, fn);
  const formulation = isHullEnough(shape, risks) ? "hull" : fn.formulation;
  const { sums, away } = formulateSurface(sinkInto(draft), fn.surface, formulation);
  for (const [k, form] of forms.entries()) {
    const { columns, coefficients, constant } = sums[k];
    draft.addRow(difference(form, formOf(columns, coefficients, constant)), 0, 0);
  }
  if (!away) return;
  for (const jump of shape.jumps) {
    const { columns, coefficients, constant } = away(jump.simplex);
    const unless = formOf(columns, coefficients, constant);
    draft.requireNonpositive(beyond(jump, forms.slice(0, -1)), { unless, edge: jump.open ? "strict" : "exact" });
  }
}

/** A form that is not simply a column of its own gets one. */
function keepWhole(draft: Draft, fn: Pieces, forms: readonly Form[], risks: number): Graph {
  const { surface } = fn;
  const { ranges } = analyse(fn.surface);
  const origin = originOf(ranges);
  const columns: number[] = [];
  for (const [axis, given] of forms.entries()) {
    const form = origin[axis] === 0 ? given : shifted(given, -origin[axis]);
    const isPlain = form.columns.length === 1 && form.coefficients[0] === 1 && form.constant === 0 && !form.noise;
    if (isPlain && !columns.includes(form.columns[0])) {
      columns.push(form.columns[0]);
      continue;
    }
    const column = draft.addColumn(ranges[axis][0] - origin[axis], ranges[axis][1] - origin[axis]);
    draft.addRow(difference(form, columnForm(column)), 0, 0);
    columns.push(column);
  }
  draft.budget.spend(ENTRIES_PER_VERTEX * surface.points.length, draft.origin);
  return { surface, columns, risks, jumps: surface.tiled ? [] : (fn.jumps ?? shapeFor(draft, fn).jumps) };
}

/** The function's value. It confines `args` to its domain. */
export function piecewise(draft: Draft, fn: Pieces, args: readonly Form[]): Form {
  const { id, ranges } = analyse(fn.surface);
  const range = ranges[args.length];
  const expand = (self: Form, risks: number): void => {
    if (draft.graphs && !fn.namesFormulation) draft.graphs.push(keepWhole(draft, fn, [...args, self], risks));
    else writeAsRows(draft, fn, [...args, self], risks);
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

/** For a function whose domain is convex. */
export function confineToDomain(draft: Draft, fn: Pieces, args: readonly Form[]): void {
  for (const wall of shapeFor(draft, fn).domain[0]) draft.addRow(beyond(wall, args), -Infinity, 0);
}

/** The literal for `args` lying in the domain, and the function's value, which is harmless where they do not. */
export function guardedPiecewise(draft: Draft, fn: Pieces, args: readonly Form[]): { inside: Form; value: Form } {
  const isWithin = (walls: Shape["domain"][number]): Form => {
    const forms = walls.map((wall) => beyond(wall, args));
    const sides = forms.map((form) => isNonpositive(draft, form, WALL_LEEWAY * largestCoefficient(form)));
    return allOf(draft, sides);
  };
  const inside = anyOf(draft, shapeFor(draft, fn).domain.map(isWithin));
  const [corner] = fn.locator.corners(0);
  const standIns = args.map((arg, axis) => select(draft, inside, arg, constantForm(corner[axis])));
  return { inside, value: piecewise(draft, fn, standIns) };
}
