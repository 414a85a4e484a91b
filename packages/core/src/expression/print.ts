import { unreachable } from "../errors.js";
import type { NamedExpression, Parameter } from "../model/named.js";
import { formatLiteral, formatName } from "../model/names.js";
import type { Variable } from "../model/variable.js";
import { foldTree } from "./fold.js";
import type { AnyExpression } from "./types.js";

/** How `toString` writes an expression, a constraint or a model. */
export interface PrintOptions {
  /** Nested calls, such as `sum(x, prod(2, y))`, instead of infix notation. */
  readonly verbose?: boolean;
  /** The text for a variable, a parameter or a named expression, in place of its name. */
  readonly labeler?: (component: Variable | Parameter | NamedExpression) => string;
  /** Show parameters and fixed variables as their values. */
  readonly computeValues?: boolean;
  /** Quote every string among the subscripts, as in `ship['north']`, so that the language reads the text again. */
  readonly quoteMembers?: boolean;
}

/** How tightly a text holds together, loosest first, as the language reads it. */
const Binding = {
  equivalence: 1,
  implication: 2,
  or: 3,
  and: 4,
  not: 5,
  relation: 6,
  sum: 7,
  product: 8,
  sign: 9,
  power: 10,
  atom: 11,
} as const;

export interface Printed {
  readonly text: string;
  /** The text for a place that no arithmetic follows. An `if` at its end needs no parentheses there. */
  readonly last: string;
  readonly binding: number;
  /** Where the text opens with a minus sign: the rest of it. */
  readonly afterMinus?: Printed;
  /** Where that sign negates all of it: what it is the negative of. */
  readonly opposite?: Printed;
}

function closed(text: string, binding: number): Printed {
  return { text, last: text, binding };
}

function atom(text: string): Printed {
  return closed(text, Binding.atom);
}

/** `part`, in parentheses unless it holds together at `binding`. */
function operand(part: Printed, binding: number): Printed {
  return part.binding < binding ? atom(`(${part.last})`) : part;
}

function prefixed(head: string, tail: Printed, binding: number): Printed {
  return { text: head + tail.text, last: head + tail.last, binding };
}

/** Concatenation shares its operands' characters, where `join` would copy them at each level of a deep tree. */
function joined(texts: readonly string[], separator: string): string {
  return texts.reduce((all, text, i) => (i === 0 ? text : all + separator + text), "");
}

function call(name: string, parts: readonly Printed[]): Printed {
  const args = parts.map((part) => part.last);
  return atom(`${name}(${joined(args, ", ")})`);
}

function infix(parts: readonly Printed[], operator: string, binding: number, needs: readonly number[] = []): Printed {
  const operands = parts.map((part, i) => operand(part, needs[i] ?? binding).last);
  return closed(joined(operands, operator), binding);
}

function negation(part: Printed): Printed {
  if (part.opposite) return part.opposite;
  const magnitude = operand(part, Binding.product);
  const signed = prefixed("-", magnitude, Math.min(magnitude.binding, Binding.sign));
  return { ...signed, afterMinus: magnitude, opposite: part };
}

function numeral(value: number): Printed {
  return value < 0 ? negation(atom(String(-value))) : atom(String(value));
}

function product(left: Printed, operator: string, right: Printed): Printed {
  if (left.opposite) return negation(product(left.opposite, operator, right));
  return prefixed(operand(left, Binding.product).text + operator, right, Binding.product);
}

function sum(parts: readonly Printed[]): Printed {
  if (parts.length <= 1) return parts[0] ?? atom("0");
  const append = (head: Printed, part: Printed): Printed =>
    prefixed(head.text + (part.afterMinus ? " - " : " + "), part.afterMinus ?? part, Binding.sum);
  const [first, ...others] = parts;
  return { ...others.reduce(append, first), afterMinus: first.afterMinus && others.reduce(append, first.afterMinus) };
}

function relation(parts: readonly Printed[], operators: readonly string[]): Printed {
  const sides = parts.map((part, i) => (i > 0 ? ` ${operators[i - 1]} ` : "") + part.last);
  return closed(joined(sides, ""), Binding.relation);
}

function connective(parts: readonly Printed[], word: "and" | "or"): Printed {
  if (parts.length <= 1) return parts[0] ?? truth(word === "and");
  // `xor` shares the level of `or`, so only the first operand may stand at that level bare.
  const needs = word === "or" ? parts.map((_, i) => (i === 0 ? Binding.or : Binding.and)) : [];
  return infix(parts, ` ${word} `, Binding[word], needs);
}

function truth(value: boolean): Printed {
  return closed(value ? "0 = 0" : "0 = 1", Binding.relation);
}

function below(strict: boolean): string {
  return strict ? "<" : "<=";
}

function printInfix(node: AnyExpression, parts: Printed[]): Printed {
  const [first, second] = parts;
  switch (node.kind) {
    case "constant":
    case "variable":
    case "parameter":
    case "named":
      return first;
    case "truth":
      return truth(node.value);
    case "negation":
      return negation(first);
    case "sum":
    case "linear":
      return sum(parts);
    case "monomial":
      return first.text === "-1" ? negation(second) : product(first, "*", operand(second, Binding.product));
    case "product":
      return product(first, "*", operand(second, Binding.product));
    case "division":
      return product(first, "/", operand(second, Binding.sign));
    case "power":
      return prefixed(`${operand(first, Binding.atom).text}^`, operand(second, Binding.sign), Binding.power);
    case "function":
    case "external":
    case "piecewise":
      return call(node.name, parts);
    case "atan2":
    case "min":
    case "max":
    case "count":
    case "exactly":
    case "atmost":
    case "atleast":
    case "alldiff":
      return call(node.kind, parts);
    case "schedule":
      return atom(node.format(parts.map((part) => part.text)));
    case "if": {
      const last = `if ${first.last} then ${second.last} else ${parts[2].last}`;
      return { text: `(${last})`, last, binding: Binding.atom };
    }
    case "item": {
      const variable = parts.values();
      const subscripts = node.table.pattern.map((fixed) =>
        fixed === null ? (variable.next().value as Printed).last : formatLiteral(fixed),
      );
      return atom(`${node.table.name}[${subscripts.join(",")}]`);
    }
    case "equality":
      return relation(parts, ["="]);
    case "not-equal":
      return relation(parts, ["!="]);
    case "inequality":
      if (node.left.kind !== "constant" || node.right.kind === "constant") return relation(parts, [below(node.strict)]);
      return relation([second, first], [node.strict ? ">" : ">="]);
    case "ranged":
      return relation(parts, node.strict.map(below));
    case "not":
      return prefixed("not ", operand(first, Binding.not), Binding.not);
    case "and":
    case "or":
      return connective(parts, node.kind);
    case "xor":
      return infix(parts, " xor ", Binding.or, [Binding.or, Binding.and]);
    case "implication":
      return infix(parts, " ==> ", Binding.implication, [Binding.or, Binding.implication]);
    case "equivalence":
      return infix(parts, " <==> ", Binding.equivalence, [Binding.equivalence, Binding.implication]);
    default:
      return unreachable(node);
  }
}

const VERBOSE_NAMES: Partial<Record<AnyExpression["kind"], string>> = {
  negation: "neg",
  linear: "sum",
  monomial: "mon",
  product: "prod",
  division: "div",
  power: "pow",
  equality: "eq",
  "not-equal": "ne",
  implication: "implies",
  equivalence: "equivalent",
};

function printVerbose(node: AnyExpression, parts: Printed[]): Printed {
  if (node.kind === "truth") return atom(String(node.value));
  if (node.kind === "inequality") return call(node.strict ? "lt" : "le", parts);
  if (node.kind === "item") return call("getitem", [atom(node.table.name), ...parts.slice(0, node.subscripts.length)]);
  return call("name" in node ? node.name : (VERBOSE_NAMES[node.kind] ?? node.kind), parts);
}

export function labelOf(component: Variable | Parameter | NamedExpression, options: PrintOptions): string {
  const label = options.labeler?.(component);
  if (label !== undefined) return label;
  const { name, subscripts } = component;
  if (!options.quoteMembers || subscripts.length === 0) return name;
  const plain = formatName("", subscripts);
  const at = name.lastIndexOf(plain);
  return `${name.slice(0, at)}[${subscripts.map(formatLiteral).join(",")}]${name.slice(at + plain.length)}`;
}

function printLeaf(node: AnyExpression, options: PrintOptions): Printed | undefined {
  if (node.kind === "constant") return numeral(node.value);
  if (node.kind !== "variable" && node.kind !== "parameter" && node.kind !== "named") return undefined;
  if (options.computeValues && node.isFixed()) return numeral(node.evaluate());
  return atom(labelOf(node, options));
}

export function printExpression(root: AnyExpression, options: PrintOptions = {}): string {
  return foldTree<Printed>(root, {
    enter: (node) => printLeaf(node, options),
    leave: options.verbose ? printVerbose : printInfix,
  }).last;
}

/** The steps of `printExpression`, for a writer that prints some nodes in its own way. */
export const INFIX = { atom, call, numeral, node: printInfix };
