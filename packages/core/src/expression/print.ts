import { unreachable } from "../errors.js";
import type { NamedExpression, Parameter } from "../model/named.js";
import { formatLiteral } from "../model/names.js";
import type { Variable } from "../model/variable.js";
import { foldTree } from "./fold.js";
import type { AnyExpression } from "./types.js";

export interface PrintOptions {
  /** Nested calls, such as `sum(x, prod(2, y))`, instead of infix notation. */
  readonly verbose?: boolean;
  /** The text for a variable, a parameter or a named expression, in place of its name. */
  readonly labeler?: (component: Variable | Parameter | NamedExpression) => string;
  /** Show parameters and fixed variables as their values. */
  readonly computeValues?: boolean;
}

/** How tightly a text holds together, loosest first, as the language reads it. */
const Binding = {
  equivalence: 1,
  implication: 2,
  or: 3,
  and: 4,
  not: 5,
  relation: 6,
  if: 7,
  sum: 8,
  product: 9,
  sign: 10,
  power: 11,
  atom: 12,
} as const;

interface Printed {
  readonly text: string;
  readonly binding: number;
  /** Where `text` opens with a minus sign that negates all of it: what follows that sign. */
  readonly magnitude?: string;
}

function atom(text: string): Printed {
  return { text, binding: Binding.atom };
}

function operand(part: Printed, binding: number): string {
  return part.binding < binding ? `(${part.text})` : part.text;
}

function call(name: string, parts: readonly Printed[]): Printed {
  return atom(`${name}(${parts.map((part) => part.text).join(", ")})`);
}

function infix(parts: readonly Printed[], operator: string, binding: number, needs: readonly number[] = []): Printed {
  return { text: parts.map((part, i) => operand(part, needs[i] ?? binding)).join(operator), binding };
}

function negative(magnitude: string, binding: number): Printed {
  return { text: `-${magnitude}`, binding, magnitude };
}

function numeral(value: number): Printed {
  return value < 0 ? negative(String(-value), Binding.sign) : atom(String(value));
}

function negation(part: Printed): Printed {
  if (part.magnitude !== undefined || part.binding < Binding.product) return negative(`(${part.text})`, Binding.sign);
  return negative(part.text, Math.min(part.binding, Binding.sign));
}

function product(left: Printed, operator: string, right: string): Printed {
  if (left.magnitude !== undefined) return negative(left.magnitude + operator + right, Binding.product);
  return { text: operand(left, Binding.product) + operator + right, binding: Binding.product };
}

function sum(parts: readonly Printed[]): Printed {
  if (parts.length <= 1) return parts[0] ?? atom("0");
  const terms = parts.map((part, i) => {
    const text = operand(part, Binding.sum);
    if (i === 0) return text;
    return text.startsWith("-") ? ` - ${text.slice(1)}` : ` + ${text}`;
  });
  return { text: terms.join(""), binding: Binding.sum };
}

function relation(parts: readonly Printed[], operators: readonly string[]): Printed {
  const sides = parts.map((part, i) => (i > 0 ? ` ${operators[i - 1]} ` : "") + operand(part, Binding.if));
  return { text: sides.join(""), binding: Binding.relation };
}

function connective(parts: readonly Printed[], word: "and" | "or"): Printed {
  if (parts.length <= 1) return parts[0] ?? truth(word === "and");
  // `xor` shares the level of `or`, so only the first operand may stand at that level bare.
  const needs = word === "or" ? parts.map((_, i) => (i === 0 ? Binding.or : Binding.and)) : [];
  return infix(parts, ` ${word} `, Binding[word], needs);
}

function truth(value: boolean): Printed {
  return { text: value ? "0 = 0" : "0 = 1", binding: Binding.relation };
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
      return infix(parts, "^", Binding.power, [Binding.atom, Binding.sign]);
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
    case "if":
      return {
        text: `if ${first.text} then ${operand(second, Binding.sum)} else ${parts[2].text}`,
        binding: Binding.if,
      };
    case "item": {
      let next = 0;
      const subscripts = node.table.pattern.map((fixed) =>
        fixed === null ? parts[next++].text : formatLiteral(fixed),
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
      return { text: `not ${operand(first, Binding.relation)}`, binding: Binding.not };
    case "and":
    case "or":
      return connective(parts, node.kind);
    case "xor":
      return infix(parts, " xor ", Binding.or, [Binding.or, Binding.and]);
    case "implication":
      return infix(parts, " ==> ", Binding.implication, [Binding.or, Binding.implication]);
    case "equivalence":
      return infix(parts, " <==> ", Binding.equivalence, [Binding.implication, Binding.implication]);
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

function printLeaf(node: AnyExpression, options: PrintOptions): Printed | undefined {
  if (node.kind === "constant") return numeral(node.value);
  if (node.kind !== "variable" && node.kind !== "parameter" && node.kind !== "named") return undefined;
  if (options.computeValues && node.isFixed()) return numeral(node.evaluate());
  return atom(options.labeler?.(node) ?? node.name);
}

export function printExpression(root: AnyExpression, options: PrintOptions = {}): string {
  return foldTree<Printed>(root, {
    enter: (node) => printLeaf(node, options),
    leave: options.verbose ? printVerbose : printInfix,
  }).text;
}
