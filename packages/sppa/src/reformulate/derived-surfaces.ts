/** Functions that stand in for a piecewise-linear one, where its call is searched on the pieces. */
import { Locator, type Shape } from "@sppa/core";
import type { Form } from "../problem/form.js";
import type { GraphSurface } from "../problem/graph.js";
import type { Draft } from "./draft.js";
import { type Pieces, shapeFor } from "./switches/piecewise.js";

const perspectives = new WeakMap<Pieces, Pieces>();
const wholeCurves = new WeakMap<Pieces, Pieces>();

function piecesOf(surface: GraphSurface, { formulation }: Pieces): Pieces {
  return { surface, locator: new Locator(surface), formulation, namesFormulation: false };
}

/** A cone over a piece that is a single point would be flat. */
export function hasPerspective({ surface, namesFormulation }: Pieces): boolean {
  return !namesFormulation && (surface.tiled || surface.simplices.every((corners) => corners[0] !== corners[1]));
}

/** `normal · x ≤ offset` on the rim, where c is 1. At the apex it is 0 ≤ 1, so that even an open side holds there. */
function jumpOnCone(jump: Shape["jumps"][number], low: readonly number[]): Shape["jumps"][number] {
  const atLow = jump.normal.reduce((total, slope, axis) => total + slope * low[axis], 0);
  return { ...jump, normal: [...jump.normal, atLow - jump.offset + 1], offset: 1 };
}

/** c·f(low + y/c), of the arguments y and c, where `low` is the low corner of the domain's box. */
export function perspectiveOf(draft: Draft, fn: Pieces): Pieces {
  const known = perspectives.get(fn);
  if (known) return known;
  const { points, values, simplices, tiled } = fn.surface;
  const { low } = fn.locator.extent;
  const apex = points.length;
  const rim = points.map((point) => [...point.map((coordinate, axis) => coordinate - low[axis]), 1]);
  const surface = {
    points: [...rim, rim[0].map(() => 0)],
    values: [...values, 0],
    simplices: simplices.map((corners) => [...corners, apex]),
    tiled,
    apex,
  };
  const jumps = tiled ? [] : shapeFor(draft, fn).jumps.map((jump) => jumpOnCone(jump, low));
  const perspective = { ...piecesOf(surface, fn), jumps };
  perspectives.set(fn, perspective);
  return perspective;
}

function throughWholeNumbers(fn: Pieces): Pieces {
  const { locator } = fn;
  const { low, high } = locator.extent;
  const beside = fn.surface.points.flatMap(([knot]) => [Math.ceil(knot) - 1, Math.round(knot), Math.floor(knot) + 1]);
  const knots = [...new Set(beside)].filter((knot) => knot >= low[0] && knot <= high[0]).sort((a, b) => a - b);
  const values = knots.map((knot) => locator.valueAt([knot]));
  const hasGap = values.some(Number.isNaN);
  if (hasGap || knots.length < 2 || !knots.every(Number.isSafeInteger)) return fn;
  const simplices = knots.slice(1).map((_, k) => [k, k + 1]);
  return piecesOf({ points: knots.map((knot) => [knot]), values, simplices, tiled: true }, fn);
}

/** A curve with jumps, at an argument that is whole, equals one without: each jump becomes a step one unit wide. */
export function atArguments(draft: Draft, fn: Pieces, args: readonly Form[]): Pieces {
  if (!draft.graphs || fn.namesFormulation || fn.surface.tiled || args.length > 1 || !draft.isWhole(args[0])) return fn;
  const curve = wholeCurves.get(fn) ?? throughWholeNumbers(fn);
  wholeCurves.set(fn, curve);
  return curve;
}
