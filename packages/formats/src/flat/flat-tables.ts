/** Declarations for what a flat model looks up: piecewise-linear functions, and the entries behind a variable subscript. */
import {
  extentOf,
  ModelError,
  type PiecewiseLinearFunction,
  type Surface,
  surfaceFromSamples,
  type Triangulation,
  weightGradients,
} from "@sppa/core";
import { type FlatNames, statement } from "./flat-names.js";

/** Neighbouring simplices overlap by this much of a weight, so that rounding leaves no crack between them. */
const OVERLAP = 1e-12;

function tuple(members: readonly (number | string)[]): string {
  return members.length === 1 ? String(members[0]) : `(${members.join(", ")})`;
}

/** One of `leaves`, by halving. `isBefore(from, middle)` is the condition that it lies in the first half. */
export function chosen(
  leaves: readonly string[],
  isBefore: (from: number, middle: number) => string,
  from = 0,
  to = leaves.length,
): string {
  if (to - from === 1) return leaves[from];
  const middle = (from + to) >> 1;
  const left = chosen(leaves, isBefore, from, middle);
  const right = chosen(leaves, isBefore, middle, to);
  return `(if ${isBefore(from, middle)} then ${left} else ${right})`;
}

/** What follows the name of a parameter or a defined variable that has `entries` at `keys`. */
export function lookupTable(
  keys: readonly (readonly number[])[],
  entries: readonly string[],
  names: FlatNames,
): { indexing: string; body: string } {
  const indices = keys[0].map((_, axis) => names.local(`k${axis + 1}_`));
  const order = [...keys.keys()].sort((a, b) => keys[a].map((key, axis) => key - keys[b][axis]).find(Boolean) ?? 0);
  const precedes = (key: readonly number[], axis = 0): string =>
    `${indices[axis]} < ${key[axis]}` +
    (axis + 1 < key.length ? ` or ${indices[axis]} = ${key[axis]} and (${precedes(key, axis + 1)})` : "");
  const leaves = order.map((k) => entries[k]);
  return {
    indexing: `{${tuple(indices)} in {${keys.map(tuple).join(", ")}}}`,
    body: chosen(leaves, (_, middle) => precedes(keys[order[middle]])),
  };
}

function samples({ points, values }: Pick<Surface, "points" | "values">, vertices: Iterable<number>): string {
  return `{${Array.from(vertices, (vertex) => tuple([...points[vertex], values[vertex]])).join(", ")}}`;
}

function shapeOf({ points, simplices }: Surface): string {
  const cells = simplices.map((simplex) => simplex.map((vertex) => points[vertex].join()).sort());
  return cells.sort().join(";");
}

/** A triangulation that the language has, and that cuts the function's points into the same simplices. */
function triangulationOf({ surface, triangulation }: PiecewiseLinearFunction): Triangulation | undefined {
  if (triangulation !== "unknown" && triangulation !== "assume_valid") return triangulation;
  const { points, values } = surface;
  if (new Set(points.map(String)).size < points.length) return undefined;
  const given = points.map((point, vertex) => ({ point, value: values[vertex] }));
  return (["j1", "k1", "delaunay"] as const).find((candidate) => {
    try {
      return shapeOf(surfaceFromSamples(given, candidate)) === shapeOf(surface);
    } catch (error) {
      if (error instanceof ModelError) return false;
      throw error;
    }
  });
}

/** The language cannot list simplices. Each becomes a function, and the first that holds the point gives the value. */
function bySimplices(name: string, { surface, name: original }: PiecewiseLinearFunction, names: FlatNames): string[] {
  const lines: string[] = [];
  const declare = (keyword: string, wish: string, rest: string): string => {
    const part = names.invent(`${name}_${wish}`);
    lines.push(statement(`${keyword} ${part}${rest}`));
    return part;
  };
  const { low, high } = extentOf(surface.points);
  const args = low.map((_, axis) => names.local(`a${axis + 1}_`));
  const list = `(${args.join(", ")})`;
  const holds = surface.simplices.map((simplex, k) => {
    const corners = simplex.map((vertex) => surface.points[vertex]);
    const extent = extentOf(corners);
    const faces = (weightGradients(corners) as number[][]).map((gradient, corner) => {
      const terms = gradient.map((slope, axis) => `(${slope})*(${args[axis]} - (${corners[0][axis]}))`);
      // The first corner's weight starts from 1, and the others' from 0.
      const least = corner === 0 ? -OVERLAP - 1 : -OVERLAP;
      return `${terms.join(" + ")} >= ${least}`;
    });
    const test = args.length === 1 ? `${extent.low[0]} <= ${args[0]} <= ${extent.high[0]}` : faces.join(" and ");
    return declare("function", `in_${k + 1}`, `${list} := ${test}`) + list;
  });
  const pieces = surface.simplices.map(
    (simplex, k) => declare("piecewise", `on_${k + 1}`, ` := ${samples(surface, simplex)}`) + list,
  );
  // These terms are 0. They keep the bounds that the domain gives the arguments.
  const limits = args.map(
    (arg, axis) => `${declare("piecewise", `axis_${axis + 1}`, ` := {(${low[axis]}, 0), (${high[axis]}, 0)}`)}(${arg})`,
  );
  const value = chosen(pieces, (from, middle) => holds.slice(from, middle).join(" or "));
  return [...lines, statement(`function ${name}${list} := ${[...limits, value].join(" + ")}`, name, original)];
}

export function piecewiseLines(name: string, fn: PiecewiseLinearFunction, names: FlatNames): string[] {
  const triangulation = triangulationOf(fn);
  if (!triangulation) return bySimplices(name, fn, names);
  const keepsOrder = triangulation === fn.triangulation || fn.formulation !== "incremental";
  // Simplices that were given have been matched with unscaled axes, and are meant as they are.
  const axes = triangulation === "delaunay" && fn.triangulation !== "delaunay" ? "unscaled" : fn.axes;
  const formulation = fn.namesFormulation && keepsOrder ? fn.formulation : undefined;
  const attributes = Object.entries({ triangulation, axes, repeats: fn.repeats, formulation })
    .map(([keyword, word]) => (word ? `, ${keyword} ${word}` : ""))
    .join("");
  const points = samples(fn.surface, fn.surface.points.keys());
  return [statement(`piecewise ${name} := ${points}${attributes}`, name, fn.name)];
}
