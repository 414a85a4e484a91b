// The meaning of a model at a point. A number is a ball, and a condition is the set of truth values that it may have.
import { DOUBTFUL, exact, hasValue, lacking, signOfBall, subtract, UNDEFINED } from "./ball.mjs";
import { FUNCTIONS } from "./functions.mjs";
import { SCHEDULES } from "./schedules.mjs";

export const TRUE = 1;
export const FALSE = 2;
export const EITHER = TRUE | FALSE;

/** Under this key, a point may say how far each of its values can lie from the number that it stands for. */
export const DOUBT = Symbol("doubt");

const truth = (holds) => (holds ? TRUE : FALSE);
const opposite = (truths) => (truths === EITHER ? EITHER : EITHER - truths);

export function valueAt(tree, point) {
  switch (tree.op) {
    case "number":
      return exact(tree.value);
    case "variable":
      return { value: point[tree.name] + 0, error: point[DOUBT]?.[tree.name] ?? 0 };
    case "if": {
      const taken = truthAt(tree.args[0], point);
      return taken === EITHER ? DOUBTFUL : valueAt(tree.args[taken === TRUE ? 1 : 2], point);
    }
    case "count": {
      const [fewest, most] = countsOf(tree.args.map((arg) => truthAt(arg, point)));
      return fewest === most ? exact(most) : DOUBTFUL;
    }
    default: {
      const operands = tree.args.map((arg) => valueAt(arg, point));
      return lacking(operands) ?? FUNCTIONS[tree.op](operands, tree);
    }
  }
}

/** The largest summand, once sums are opened and constant factors are multiplied in. */
export function largestSummand(tree, point) {
  const { op, args } = tree;
  const size = Math.abs(valueAt(tree, point).value) || 0;
  if (op === "+" || op === "-") return Math.max(size, ...args.map((arg) => largestSummand(arg, point)));
  if (op === "*" && args[0].op === "number") return Math.abs(args[0].value) * largestSummand(args[1], point);
  if (op === "/" && args[1].op === "number") return largestSummand(args[0], point) / Math.abs(args[1].value);
  return size;
}

/** The signs of left - right for which each relation holds. */
const SIGNS = { "<=": [-1, 0], ">=": [0, 1], "=": [0], "<": [-1], ">": [1], "!=": [-1, 1] };

/** An undefined relation is false. One that is not strict may also hold where it misses by its `slack`. */
function compare(left, op, right, point, slack) {
  const difference = subtract(valueAt(left, point), valueAt(right, point));
  if (!hasValue(difference)) return truthWithout(difference);
  const side = signOfBall(difference);
  if (Number.isNaN(side)) return EITHER;
  if (SIGNS[op].includes(side)) return TRUE;
  if (!slack || !SIGNS[op].includes(0)) return FALSE;
  const scale = Math.max(largestSummand(left, point), largestSummand(right, point));
  return Math.abs(difference.value) - difference.error <= slack(scale) ? EITHER : FALSE;
}

const truthWithout = (value) => (value === UNDEFINED ? FALSE : EITHER);

function countsOf(parts) {
  return [parts.filter((part) => part === TRUE).length, parts.filter((part) => part !== FALSE).length];
}

/** Whether the number of true parts is one that `accepts` accepts. */
function counted(parts, accepts) {
  const [fewest, most] = countsOf(parts);
  let truths = 0;
  for (let count = fewest; count <= most; count++) truths |= truth(accepts(count));
  return truths;
}

const all = (parts) => counted(parts, (count) => count === parts.length);
const any = (parts) => counted(parts, (count) => count > 0);
const implies = (a, b) => any([opposite(a), b]);

const CONNECTIVES = {
  not: ([a]) => opposite(a),
  and: all,
  or: any,
  xor: (parts) => counted(parts, (count) => count === 1),
  "<==>": (parts) => counted(parts, (count) => count !== 1),
  "==>": ([a, b]) => implies(a, b),
  "<==": ([a, b]) => implies(b, a),
  else: ([a, b, c]) => all([implies(a, b), implies(opposite(a), c)]),
  exactly: (parts, { count }) => counted(parts, (found) => found === count),
  atmost: (parts, { count }) => counted(parts, (found) => found <= count),
  atleast: (parts, { count }) => counted(parts, (found) => found >= count),
};

/** `slack` gives the miss that a relation is forgiven, from the size of its largest summand. */
export function truthAt(tree, point, slack) {
  const { op, args } = tree;
  if (op in SIGNS) return compare(args[0], op, args[1], point, slack);
  if (op in CONNECTIVES) {
    const parts = args.map((arg) => truthAt(arg, point, slack));
    return CONNECTIVES[op](parts, tree);
  }
  if (op in SCHEDULES) return truth(SCHEDULES[op](tree, point));
  if (op === "flag") return truth(point[tree.name] === 1);
  if (op === "range") return all([0, 1].map((k) => compare(args[k], "<=", args[k + 1], point, slack)));
  return all(args.flatMap((a, k) => args.slice(k + 1).map((b) => compare(a, "!=", b, point))));
}

function isInDomain({ type, lower, upper, choices }, value) {
  if (type === "choice") return choices.includes(value);
  return value >= lower && value <= upper && (type === "real" ? Number.isFinite(value) : Number.isInteger(value));
}

function isPlaced({ name, from, to, shortest, longest, optional }, point) {
  const times = ["start", "end", "length"].map((part) => point[`${name}.${part}`]);
  const [start, end, length] = times;
  if (point[`${name}.present`] !== 1) return optional && point[`${name}.present`] === 0 && length === 0;
  const fits = from <= start && end <= to && shortest <= length && length <= longest;
  return fits && times.every(Number.isInteger) && start + length === end;
}

/** The name of the first declaration that `point` is sure to break, if there is one. */
export function breachAt(model, point, slack) {
  const stray =
    model.variables.find((declared) => !isInDomain(declared, point[declared.name])) ??
    model.intervals.find((declared) => !isPlaced(declared, point));
  if (stray) return stray.name;
  if (valueAt(model.objective, point) === UNDEFINED) return "the objective";
  const row = model.rows.findIndex((tree) => truthAt(tree, point, slack) === FALSE);
  return row < 0 ? undefined : `c${row}`;
}

/** Whether `point` is feasible both in exact arithmetic and in floating point. */
export function isSurelyFeasible(model, point) {
  const holds = (tree) => truthAt(tree, point) === TRUE;
  return model.rows.every(holds) && hasValue(valueAt(model.objective, point)) && !breachAt(model, point);
}
