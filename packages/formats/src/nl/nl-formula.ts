/** Smooth expressions in the operators of the `.nl` format, as a graph in which a shared part occurs once. */
import { type AnyExpression, applyNode, type ColumnsView, foldTree, type UnaryFunctionName } from "@sppa/core";

export const OPCODES = {
  times: 2,
  divide: 3,
  power: 5,
  abs: 15,
  tanh: 37,
  sqrt: 39,
  sinh: 40,
  sin: 41,
  log10: 42,
  log: 43,
  exp: 44,
  cos: 46,
  atanh: 47,
  atan2: 48,
  atan: 49,
  asinh: 50,
  asin: 51,
  acos: 53,
} as const;

export type Operator = keyof typeof OPCODES;

/** The functions that the format can hold, by an operator of their own or through others. */
type WritableFunction = (Operator & UnaryFunctionName) | (typeof THROUGH_OTHERS)[number];

const THROUGH_OTHERS = ["tan", "cosh", "acosh"] as const;

export function isWritableFunction(name: UnaryFunctionName): name is WritableFunction {
  return Object.hasOwn(OPCODES, name) || THROUGH_OTHERS.some((other) => other === name);
}

/** The operators that have no value at some points. */
const PARTIAL: readonly Operator[] = ["divide", "sqrt", "log10", "log", "asin", "acos", "atanh"];

/** Through `exp` and `log`, an odd function of an argument that never passes this size would lose its digits. */
const LEAST_REACH = 1e-2;
/** The largest argument at which each such form has no inner value that a solver takes for infinite, or cancels. */
const MOST_REACH = { sinh: Infinity, atanh: Infinity, tanh: 8, asinh: 100 };

interface Node {
  /** Greater than that of every argument. */
  readonly id: number;
  readonly args: readonly Formula[];
  /** It has no value at some points. */
  readonly partial: boolean;
}

/** `constant + Σ weights[i] · args[i]`. A number is a sum of nothing. */
export type Sum = Node & { readonly kind: "sum"; readonly weights: ArrayLike<number>; readonly constant: number };

export type Formula =
  | Sum
  | (Node & { readonly kind: "column"; readonly column: number })
  | (Node & { readonly kind: "call"; readonly operator: Operator });

export function numberIn(formula: Formula): number | undefined {
  return formula.kind === "sum" && formula.args.length === 0 ? formula.constant : undefined;
}

export class Formulas {
  private count = 0;
  private readonly columns = new Map<number, Formula>();
  /** A size that a formula never passes, where one is known. */
  private readonly reaches = new Map<Formula, number>();

  constructor(private readonly bounds: { readonly lower: ArrayLike<number>; readonly upper: ArrayLike<number> }) {}

  column(column: number): Formula {
    const formula = this.columns.get(column) ?? { kind: "column", id: this.count++, args: [], partial: false, column };
    this.columns.set(column, formula);
    return formula;
  }

  number(value: number): Sum {
    return this.sum([], [], value);
  }

  sum(args: readonly Formula[], weights: ArrayLike<number>, constant = 0): Sum {
    return { kind: "sum", id: this.count++, args, weights, constant, partial: args.some((arg) => arg.partial) };
  }

  linear(columns: ArrayLike<number>, weights: ArrayLike<number>, constant = 0): Sum {
    const args = Array.from(columns, (column) => this.column(column));
    return this.sum(args, weights, constant);
  }

  call(operator: Operator, ...args: Formula[]): Formula {
    const [left, right] = args.map(numberIn);
    if (operator === "times" && left !== undefined) return this.sum([args[1]], [left]);
    if (operator === "times" && right !== undefined) return this.sum([args[0]], [right]);
    if (operator === "divide" && right) return this.sum([args[0]], [1 / right]);
    if (operator === "power" && right === 1) return args[0];
    const polynomial = right !== undefined && Number.isInteger(right) && right >= 0;
    const partial = operator === "power" ? !polynomial : PARTIAL.includes(operator);
    return { kind: "call", id: this.count++, operator, args, partial: partial || args.some((arg) => arg.partial) };
  }

  private reachOf(root: Formula): number {
    const { reaches, bounds } = this;
    for (const formula of reachedFrom([root], (part) => part.kind === "sum" && !reaches.has(part))) {
      if (reaches.has(formula)) continue;
      if (formula.kind === "column") {
        reaches.set(formula, Math.max(-bounds.lower[formula.column], bounds.upper[formula.column]));
      } else if (formula.kind === "sum") {
        const partOf = (arg: Formula, k: number): number =>
          Math.abs(formula.weights[k]) * (reaches.get(arg) ?? Infinity);
        reaches.set(
          formula,
          formula.args.reduce((total, arg, k) => total + partOf(arg, k), Math.abs(formula.constant)),
        );
      } else if (formula.operator === "sin" || formula.operator === "cos" || formula.operator === "tanh") {
        reaches.set(formula, 1);
      }
    }
    return reaches.get(root) ?? Infinity;
  }

  /** An odd hyperbolic function through `exp` or `log`, where the bounds of its argument make that safe. */
  private oddHyperbolic(name: keyof typeof MOST_REACH, x: Formula): Formula {
    const line = (slope: number, constant = 0): Formula => this.sum([x], [slope], constant);
    const reach = this.reachOf(x);
    if (!(reach >= LEAST_REACH && reach <= MOST_REACH[name])) return this.call(name, x);
    if (name === "sinh") return this.sum([this.call("exp", x), this.call("exp", line(-1))], [0.5, -0.5]);
    if (name === "atanh") return this.sum([this.call("log", line(1, 1)), this.call("log", line(-1, 1))], [0.5, -0.5]);
    if (name === "asinh") {
      const root = this.call("sqrt", this.sum([this.call("power", x, this.number(2))], [1], 1));
      return this.call("log", this.sum([x, root], [1, 1]));
    }
    const tanh = this.sum(
      [this.call("divide", this.number(2), this.sum([this.call("exp", line(2))], [1], 1))],
      [-1],
      1,
    );
    this.reaches.set(tanh, 1);
    return tanh;
  }

  /** SCIP reads no tangent and no hyperbolic function, so these are written through others wherever that is safe. */
  unary(name: WritableFunction, x: Formula): Formula {
    const line = (slope: number, constant = 0): Formula => this.sum([x], [slope], constant);
    switch (name) {
      case "tan":
        return this.call("divide", this.call("sin", x), this.call("cos", x));
      case "cosh":
        return this.sum([this.call("exp", x), this.call("exp", line(-1))], [0.5, 0.5]);
      case "acosh": {
        // acosh x = 2 log((√(x + 1) + √(x − 1)) / √2)
        const roots = [this.call("sqrt", line(0.5, 0.5)), this.call("sqrt", line(0.5, -0.5))];
        return this.sum([this.call("log", this.sum(roots, [1, 1]))], [2]);
      }
      case "sinh":
      case "tanh":
      case "asinh":
      case "atanh":
        return this.oddHyperbolic(name, x);
      default:
        return this.call(name, x);
    }
  }
}

/** Translates a model's expressions. `null` stands for what only a reformulation can state. */
export class Translator extends Formulas {
  private readonly known = new Map<AnyExpression, Formula | null>();

  constructor(private readonly table: ColumnsView) {
    super(table);
  }

  translate(root: AnyExpression): Formula | null {
    return foldTree<Formula | null>(
      root,
      {
        // `foldTree` takes `null` from `enter` for no answer, so it is `leave` that gives it.
        enter: (node) => this.leaf(node),
        leave: (node, parts) => (parts.includes(null) ? null : this.combine(node, parts as Formula[])),
      },
      this.known,
    );
  }

  has(node: AnyExpression): boolean {
    return this.known.has(node);
  }

  private leaf(node: AnyExpression): Formula | undefined {
    const { table } = this;
    if (node.kind === "constant" || node.kind === "parameter") return this.number(node.value);
    if (node.kind === "variable") {
      const value = table.fixed.get(table.columnOf(node));
      return value === undefined ? this.column(node.column) : this.number(value);
    }
    if (node.kind !== "linear") return undefined;
    if (node.columns.length > 0 && node.table !== table) table.columnOf(node.linearVars[0]);
    if (node.columns.some((column) => table.fixed.has(column))) return undefined;
    const formula = this.known.get(node) ?? this.linear(node.columns, node.coefficients, node.constant);
    this.known.set(node, formula);
    return formula;
  }

  /** Readers take a variable exponent through the logarithm of the base, which would lose (−2)ⁿ for a whole n. */
  private needsCases(base: Formula, exponent: Formula): boolean {
    const { lower, integer } = this.table;
    const least = base.kind === "column" ? lower[base.column] : numberIn(base);
    if (least !== undefined && least > 0) return false;
    const isWhole = (part: Formula): boolean =>
      part.kind === "column" ? integer[part.column] === 1 : part.kind === "sum";
    return numberIn(base) !== undefined || reachedFrom([exponent], ({ kind }) => kind === "sum").every(isWhole);
  }

  private combine(node: AnyExpression, parts: Formula[]): Formula | null {
    const numbers = parts.map(numberIn);
    if (!numbers.includes(undefined)) {
      const value = applyNode(node, numbers as number[]);
      return Number.isNaN(value) ? null : this.number(value);
    }
    switch (node.kind) {
      case "named":
        return parts[0];
      case "negation":
        return this.sum(parts, [-1]);
      case "sum":
      case "linear":
        return this.sum(parts, new Array<number>(parts.length).fill(1));
      case "monomial":
      case "product":
        return this.call("times", ...parts);
      case "division":
        return numbers[1] === 0 ? null : this.call("divide", ...parts);
      case "power":
        return numbers[1] === undefined && this.needsCases(parts[0], parts[1]) ? null : this.call("power", ...parts);
      case "atan2":
        return this.call("atan2", ...parts);
      case "function":
        return isWritableFunction(node.name) ? this.unary(node.name, parts[0]) : null;
      case "if":
        if (numbers[0] === undefined) return null;
        return numbers[0] ? parts[1] : parts[2];
      default:
        return null;
    }
  }
}

/** The formulas that `roots` reach through those that `opens`, each once and after its arguments. */
export function reachedFrom(roots: Iterable<Formula>, opens: (formula: Formula) => boolean = () => true): Formula[] {
  const found = new Set(roots);
  for (const formula of found) if (opens(formula)) for (const arg of formula.args) found.add(arg);
  return [...found].sort((a, b) => a.id - b.id);
}
