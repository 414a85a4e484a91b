// The hunt's own models. A node is { op, args } and the data of its kind; a number may stand for a constant operand.
// A model is { variables, intervals, sense, objective, rows }, and a point gives a number for each name.

const toNode = (operand) => (typeof operand === "number" ? { op: "number", args: [], value: operand } : operand);

export const node = (op, operands, data) => ({ op, args: operands.map(toNode), ...data });
export const constant = toNode;
export const variable = (name) => node("variable", [], { name });
/** A binary variable as a condition. */
export const flag = (name) => node("flag", [], { name });
export const sum = (terms) => (terms.length === 1 ? toNode(terms[0]) : node("+", terms.length > 0 ? terms : [0]));
export const plus = (a, b) => (b === 0 ? toNode(a) : node("+", [a, b]));
export const minus = (a, b) => (b === 0 ? toNode(a) : node("-", [a, b]));
export const times = (a, b) => (a === 1 ? toNode(b) : node("*", [a, b]));
export const over = (a, b) => node("/", [a, b]);
export const power = (a, b) => node("^", [a, b]);
export const call = (name, ...args) => node(name, args);
export const relation = (left, op, right) => node(op, [left, right]);

/** The sum of each coefficient times its variable. */
export function weighted(coefficients, variables) {
  return sum(coefficients.flatMap((weight, k) => (weight === 0 ? [] : [times(weight, variable(variables[k].name))])));
}

export const RELATIONS = ["<=", ">=", "=", "<", ">", "!="];
export const INTERVAL_PARTS = ["start", "end", "length", "present"];

export const integer = (name, lower, upper) => ({ name, type: "integer", lower, upper });
export const real = (name, lower, upper) => ({ name, type: "real", lower, upper });
export const binary = (name) => ({ name, type: "binary", lower: 0, upper: 1 });
export const choice = (name, choices) => ({ name, type: "choice", choices });

export function modelOf({ variables = [], intervals = [], sense, objective, rows = [] }) {
  return { variables, intervals, sense, objective: toNode(objective), rows };
}

/** Multiplying an objective by this gives a cost, of which less is better. */
export const signOf = (model) => (model.sense === "minimize" ? 1 : -1);

export function namesIn({ variables, intervals }) {
  const parts = intervals.flatMap(({ name }) => INTERVAL_PARTS.map((part) => `${name}.${part}`));
  return [...variables.map(({ name }) => name), ...parts];
}

/** `tree` with `change` applied to each node, from the leaves up. */
export function rewrite(tree, change) {
  return change({ ...tree, args: tree.args.map((arg) => rewrite(arg, change)) });
}
