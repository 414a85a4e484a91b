// What each arithmetic operator and function of the language gives, on balls that all have a value.
import {
  add,
  applySmooth,
  applyStep,
  DOUBTFUL,
  divide,
  endsOf,
  exact,
  hasValue,
  isExactProduct,
  multiply,
  rounded,
  signOfBall,
  subtract,
  UNDEFINED,
} from "./ball.mjs";
import { trueErf } from "./erf.mjs";

/** Whole powers up to this one are multiplied out, which tells whether they are exact. */
const MOST_FACTORS = 64;
/** An argument that misses the domain of a table by less than this may count as on its boundary. */
const TABLE_MARGIN = 1e-3;

const isPositive = (x) => x > 0;
const isInUnit = (x) => Math.abs(x) <= 1;
const DOMAINS = {
  log: isPositive,
  log10: isPositive,
  asin: isInUnit,
  acos: isInUnit,
  acosh: (x) => x >= 1,
  atanh: (x) => Math.abs(x) < 1,
};
const SMOOTH = ["exp", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "asinh", ...Object.keys(DOMAINS)];
export const CURVES = [...SMOOTH, "sqrt", "erf"];

function squareRoot(ball) {
  const root = Math.sqrt(ball.value);
  if (ball.error === 0 && root * root === ball.value && isExactProduct(root, root)) return exact(root);
  return applySmooth(Math.sqrt, ball, (x) => x >= 0);
}

function wholePower(base, exponent) {
  let product = exact(1);
  for (let k = 0; k < Math.abs(exponent); k++) product = multiply(product, base);
  return exponent < 0 ? divide(exact(1), product) : product;
}

function raise(base, exponent) {
  const isWhole = exponent.error === 0 && Number.isInteger(exponent.value);
  if (isWhole && Math.abs(exponent.value) <= MOST_FACTORS) return wholePower(base, exponent.value);
  const side = signOfBall(base);
  if (side > 0) return applySmooth(Math.exp, multiply(exponent, applySmooth(Math.log, base)));
  if (side === 0 && signOfBall(exponent) > 0) return exact(0);
  if (side === 0 && signOfBall(exponent) < 0) return UNDEFINED;
  const isFraction = Math.abs(signOfBall(subtract(exponent, exact(Math.round(exponent.value))))) === 1;
  return side < 0 && isFraction ? UNDEFINED : DOUBTFUL;
}

function angleOf(y, x) {
  if (Number.isNaN(signOfBall(y)) && !(signOfBall(x) > 0)) return DOUBTFUL;
  const value = Math.atan2(y.value, x.value);
  const corners = endsOf(y).flatMap((up) => endsOf(x).map((across) => Math.atan2(up + 0, across + 0)));
  return rounded(value, Math.max(...corners.map((corner) => Math.abs(corner - value))));
}

function largest(balls) {
  const best = balls.reduce((a, b) => (b.value > a.value ? b : a));
  const rivals = balls.filter((ball) => ball.value + ball.error >= best.value - best.error);
  return { value: best.value, error: Math.max(...rivals.map(({ error }) => error)) };
}

const opposite = (ball) => subtract(exact(0), ball);
const floor = (ball) => applyStep(Math.floor, ball);
const nearest = (ball) => floor(add(ball, exact(0.5)));

function remainder(a, b) {
  return signOfBall(b) === 0 ? a : subtract(a, multiply(b, floor(divide(a, b))));
}

function roundTo(ball, decimals = exact(0)) {
  const scale = exact(10 ** decimals.value);
  return divide(nearest(multiply(ball, scale)), scale);
}

/** A table of [point, value] pairs in ascending order. At a jump it has the first value listed. */
function interpolate(points, x) {
  const outside = Math.max(points[0][0] - x.value, x.value - points.at(-1)[0]);
  if (outside > 0) return outside > TABLE_MARGIN ? UNDEFINED : DOUBTFUL;
  const corner = points.find(([at]) => Math.abs(at - x.value) <= x.error);
  if (corner) return x.error === 0 ? exact(corner[1]) : DOUBTFUL;
  const next = points.findIndex(([at]) => at > x.value);
  const [[left, low], [right, high]] = points.slice(next - 1);
  const share = divide(subtract(x, exact(left)), exact(right - left));
  return add(multiply(subtract(exact(1), share), exact(low)), multiply(share, exact(high)));
}

/** The function that is 0 at 0 and has these slopes between the breakpoints: a line, and a hinge at each. */
function hinges({ breakpoints, slopes }, x) {
  const bends = breakpoints.map((at, k) => {
    const rise = subtract(largest([subtract(x, exact(at)), exact(0)]), exact(Math.max(-at, 0)));
    return multiply(subtract(exact(slopes[k + 1]), exact(slopes[k])), rise);
  });
  return bends.reduce(add, multiply(exact(slopes[0]), x));
}

/** `heights[i][j]` at the whole numbers (i, j), with each cell cut along its diagonal from low to high. */
function surface(heights, x, y) {
  const [width, depth] = [heights.length - 1, heights[0].length - 1];
  const outside = Math.max(-x.value, -y.value, x.value - width, y.value - depth);
  if (outside > 0) return outside > TABLE_MARGIN ? UNDEFINED : DOUBTFUL;
  if (-outside < x.error + y.error) return DOUBTFUL;
  const i = Math.min(Math.floor(x.value), width - 1);
  const j = Math.min(Math.floor(y.value), depth - 1);
  const across = subtract(x, exact(i));
  const up = subtract(y, exact(j));
  const [long, short, middle] =
    across.value >= up.value ? [across, up, heights[i + 1][j]] : [up, across, heights[i][j + 1]];
  const weights = [subtract(exact(1), long), subtract(long, short), short];
  const corners = [heights[i][j], middle, heights[i + 1][j + 1]];
  return corners.map((height, k) => multiply(exact(height), weights[k])).reduce(add);
}

function element([subscript, ...entries]) {
  return subscript.error > 0 ? DOUBTFUL : (entries[subscript.value] ?? UNDEFINED);
}

/** Each takes the operands and the node. */
export const FUNCTIONS = {
  ...Object.fromEntries(SMOOTH.map((name) => [name, ([x]) => applySmooth(Math[name], x, DOMAINS[name])])),
  sqrt: ([x]) => squareRoot(x),
  erf: ([x]) => applySmooth(trueErf, x),
  "+": (terms) => terms.reduce(add),
  "-": ([a, b]) => subtract(a, b),
  "*": ([a, b]) => multiply(a, b),
  "/": ([a, b]) => divide(a, b),
  "^": ([a, b]) => raise(a, b),
  div: ([a, b]) => applyStep(Math.trunc, divide(a, b)),
  mod: ([a, b]) => remainder(a, b),
  less: ([a, b]) => {
    const difference = subtract(a, b);
    return hasValue(difference) ? largest([difference, exact(0)]) : difference;
  },
  abs: ([x]) => ({ value: Math.abs(x.value), error: x.error }),
  floor: ([x]) => floor(x),
  ceil: ([x]) => applyStep(Math.ceil, x),
  trunc: ([x]) => applyStep(Math.trunc, x),
  round: ([x, decimals]) => roundTo(x, decimals),
  max: largest,
  min: (balls) => opposite(largest(balls.map(opposite))),
  atan2: ([y, x]) => angleOf(y, x),
  table: ([x], { points }) => interpolate(points, x),
  hinges: ([x], shape) => hinges(shape, x),
  surface: ([x, y], { heights }) => surface(heights, x, y),
  element,
};
