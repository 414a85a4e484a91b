import { type AnyExpression, applyNode, CURVES, type Expression, splitLinear, variablesIn } from "@sppa/core";

/** How a node changes with its arguments, to first order. */
export interface Slopes {
  /** One list of partial derivatives, or at a kink one for each piece that meets there. */
  readonly pieces: readonly (readonly number[])[];
  /** At a kink: 1 if the node is the greatest of its pieces, and −1 if it is the least. */
  readonly bend: number;
}

/** Pieces this close, relatively, meet at the point, since a solver lands on a kink only within its tolerance. */
const TIE = 1e-7;
/** A relative step near the root of the precision, where a difference loses as much to rounding as to curvature. */
const SMOOTH_STEP = 1e-7;
/** A piecewise function's step must carry past a kink that the point misses by the check's tolerance. */
const PIECEWISE_STEP = 1e-6;
/** Slopes on the two sides that differ by more, relatively, show a kink: curvature over one step explains less. */
const KINK = 1e-4;
/** An argument this near a whole number may be at a jump of `floor` or `ceil`: ten times the check's tolerance. */
const NEAR_JUMP = 1e-5;

function smooth(...partials: number[]): Slopes {
  return { pieces: [partials], bend: 0 };
}

/** Whether a linear argument can take `value` within its variables' bounds. Any other is taken to. */
function canTake(arg: Expression, value: number): boolean {
  const table = variablesIn(arg)[0].table;
  const range = { least: 0, most: 0 };
  const constant = splitLinear(arg, 1, table, {
    addEntry: (column, slope) => {
      const ends = [slope * table.lower[column] || 0, slope * table.upper[column] || 0];
      range.least += Math.min(...ends);
      range.most += Math.max(...ends);
    },
    addNonlinear: () => Object.assign(range, { least: -Infinity, most: Infinity }),
  });
  return value >= constant + range.least && value <= constant + range.most;
}

/** A black box is not called out of bounds. */
function valueWith(node: AnyExpression, args: readonly number[], k: number, value: number): number {
  return node.kind === "external" && !canTake(node.args[k], value) ? Number.NaN : applyNode(node, args.with(k, value));
}

/** Differences on both sides of each argument that moves. Only a function of one such argument may have a kink. */
function byDifferences(node: AnyExpression, args: readonly number[], moves: readonly boolean[]): Slopes | undefined {
  const centre = applyNode(node, args);
  const slopesOn = (side: number): number[] =>
    args.map((value, k) => {
      const step = side * (node.kind === "piecewise" ? PIECEWISE_STEP : SMOOTH_STEP) * Math.max(1, Math.abs(value));
      // The step starts a little way off, so that a point just beside a kink counts as on it.
      const from = node.kind === "piecewise" ? step : 0;
      const at = (move: number): number => (move === 0 ? centre : valueWith(node, args, k, value + move));
      return moves[k] ? (at(from + step) - at(from)) / step : 0;
    });
  const left = slopesOn(-1);
  const right = slopesOn(1);
  const apart = left.map((slope, k) => Math.abs(slope - right[k]) > KINK * Math.max(1, Math.abs(slope)));
  const either = (slope: number, k: number): number => {
    if (Number.isNaN(slope)) return right[k];
    return Number.isNaN(right[k]) ? slope : (slope + right[k]) / 2;
  };
  if (!apart.includes(true)) return { pieces: [left.map(either)], bend: 0 };
  if (node.kind !== "piecewise" || args.length > 1) return undefined;
  return { pieces: [left, right], bend: Math.sign(right[0] - left[0]) };
}

/** `undefined` where the node has no such slopes, as at a jump. `moves` tells which arguments can change. */
export function slopesOf(node: AnyExpression, args: readonly number[], moves: readonly boolean[]): Slopes | undefined {
  const [a, b] = args;
  switch (node.kind) {
    case "sum":
    case "named":
      return { pieces: [args.map(() => 1)], bend: 0 };
    case "negation":
      return smooth(-1);
    case "monomial":
    case "product":
      return smooth(b, a);
    case "division":
      return smooth(1 / b, -a / (b * b));
    case "power":
      return smooth(b === 0 ? 0 : b * a ** (b - 1), moves[1] ? a ** b * Math.log(a) : 0);
    case "min":
    case "max": {
      const value = applyNode(node, args);
      const tied = [...args.keys()].filter((k) => Math.abs(args[k] - value) <= TIE * Math.max(1, Math.abs(value)));
      return { pieces: tied.map((k) => args.map((_, j) => +(j === k))), bend: node.kind === "max" ? 1 : -1 };
    }
    case "function":
      if (node.name === "abs") return Math.abs(a) > TIE ? smooth(Math.sign(a)) : { pieces: [[1], [-1]], bend: 1 };
      if (node.name !== "floor" && node.name !== "ceil") return smooth(CURVES[node.name].slope(a));
      return Math.abs(a - Math.round(a)) > NEAR_JUMP ? smooth(0) : undefined;
    default:
      return byDifferences(node, args, moves);
  }
}
