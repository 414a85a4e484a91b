import { MAX_OPERATOR_DEPTH } from "../limits.js";
import type { Source, Span } from "../source.js";
import type { ArithmeticOperator, Attribute, Relation, SetOperator, Syntax } from "./tree.js";

export interface Operator extends Span {
  readonly kind: "operator";
  readonly text: string;
  /** For a prefix with parts of its own, such as `sum{i in I}`: applies it. */
  readonly apply?: (operand: Syntax, span: Span) => Syntax;
}

/** A run is a flat list of these. */
export type RunItem = Syntax | Operator;

/** Loosest first. A prefix takes in every operator below its own line. */
const LEVELS: readonly { readonly infix?: readonly string[]; readonly prefix?: readonly string[] }[] = [
  { infix: ["complements"] },
  { infix: ["<==>"] },
  { infix: ["==>", "<=="] },
  { infix: ["or", "xor"], prefix: ["forall", "exists"] },
  { infix: ["and"], prefix: ["not"] },
  { infix: ["<", "<=", "=", ">=", ">", "!=", "in", "not in", "within", "not within"], prefix: ["if"] },
  { infix: ["union", "diff", "symdiff"] },
  { infix: ["inter"] },
  { infix: ["cross"] },
  { infix: [".."], prefix: ["setof", "union", "inter"] },
  { infix: ["&"], prefix: ["alldiff"] },
  { infix: ["+", "-", "less"], prefix: ["sum", "prod", "min", "max", "count", "exactly", "atmost", "atleast"] },
  { infix: ["*", "/", "div", "mod"], prefix: ["+", "-", "<<"] },
  { infix: ["^"] },
];

const INFIX = new Map(LEVELS.flatMap(({ infix = [] }, level) => infix.map((text) => [text, level] as const)));
const PREFIX = new Map(LEVELS.flatMap(({ prefix = [] }, level) => prefix.map((text) => [text, level + 1] as const)));
const RELATIONS: ReadonlySet<string> = new Set<Relation>(["<", "<=", "=", ">=", ">", "!="]);
const ABOVE_RELATIONS = PREFIX.get("if") ?? 0;

/** Operators with a second spelling, and the one that the tree uses. */
export const SYNONYMS: ReadonlyMap<string, string> = new Map(
  Object.entries({ "**": "^", "==": "=", "<>": "!=", "&&": "and", "||": "or", "!": "not" }),
);

/** Gives a run its structure, by precedence climbing. */
export class RunReader {
  private position = 0;
  private depth = 0;

  constructor(
    private readonly source: Source,
    private readonly items: readonly RunItem[],
  ) {}

  expression(): Syntax {
    const expression = this.climb(0);
    this.expectEnd();
    return expression;
  }

  list(): Syntax[] {
    const expressions = [this.climb(0)];
    while (this.accept(",")) expressions.push(this.climb(0));
    this.expectEnd();
    return expressions;
  }

  /** Commas between attributes are optional, so the run after `>=` may be `0 <= 5`, which holds a second one. */
  attributes(first: Operator): Attribute[] {
    const attributes: Attribute[] = [];
    for (let keyword = first; ; keyword = this.items[this.position++] as Operator) {
      attributes.push({
        keyword: keyword.text,
        value: this.climb(ABOVE_RELATIONS),
        start: keyword.start,
        end: keyword.end,
      });
      if (INFIX.get(this.peek()) !== ABOVE_RELATIONS - 1) break;
    }
    this.expectEnd();
    return attributes;
  }

  private expectEnd(): void {
    const item = this.items[this.position];
    if (item === undefined) return;
    const text = this.peek();
    const needs = text === "by" ? "`..`" : text === "then" || text === "else" ? "`if`" : undefined;
    throw this.source.error(item, needs ? `this \`${text}\` belongs to no ${needs}` : `unexpected \`${text}\``);
  }

  private peek(): string {
    const item = this.items[this.position];
    return item?.kind === "operator" ? item.text : "";
  }

  private accept(text: string): boolean {
    if (this.peek() !== text) return false;
    this.position++;
    return true;
  }

  private deepen(): void {
    if (++this.depth <= MAX_OPERATOR_DEPTH) return;
    const message = `operators are nested too deeply: the limit is ${MAX_OPERATOR_DEPTH} levels, and one may take several`;
    throw this.source.error(this.items[this.position], message);
  }

  private spanFrom(start: number): Span {
    return { start, end: this.items[this.position - 1].end };
  }

  private climb(loosest: number): Syntax {
    const outerDepth = this.depth;
    this.deepen();
    let left = this.operand();
    for (;;) {
      const level = INFIX.get(this.peek());
      if (level === undefined || level < loosest) break;
      this.deepen();
      left = this.infix(left, level);
    }
    this.depth = outerDepth;
    return left;
  }

  private operand(): Syntax {
    const item = this.items[this.position++];
    if (item.kind !== "operator") return item;
    if (item.text === "if") {
      const condition = this.climb(0);
      if (!this.accept("then")) throw this.source.error(item, "this `if` has no `then`");
      const consequence = this.climb(ABOVE_RELATIONS);
      const otherwise = this.accept("else") ? this.climb(ABOVE_RELATIONS) : undefined;
      return { kind: "conditional", condition, consequence, otherwise, ...this.spanFrom(item.start) };
    }
    const operand = this.climb(PREFIX.get(item.text) ?? 0);
    const span = this.spanFrom(item.start);
    if (item.apply) return item.apply(operand, span);
    return item.text === "+" ? operand : { kind: item.text === "-" ? "negation" : "not", operand, ...span };
  }

  private infix(left: Syntax, level: number): Syntax {
    const operator = this.peek();
    const operands = [left];
    if (operator === "+" || operator === "-") {
      const signs: (1 | -1)[] = [1];
      while (this.peek() === "+" || this.peek() === "-") {
        signs.push(this.peek() === "+" ? 1 : -1);
        this.position++;
        operands.push(this.climb(level + 1));
      }
      return { kind: "sum", terms: operands, signs, ...this.spanFrom(left.start) };
    }
    if (RELATIONS.has(operator)) {
      const relations: Relation[] = [];
      while (RELATIONS.has(this.peek())) {
        relations.push(this.peek() as Relation);
        this.position++;
        operands.push(this.climb(level + 1));
      }
      return { kind: "comparison", operands, relations, ...this.spanFrom(left.start) };
    }
    if (operator === "and" || operator === "or") {
      while (this.accept(operator)) operands.push(this.climb(level + 1));
      return { kind: "connective", operator, operands, ...this.spanFrom(left.start) };
    }
    this.position++;
    const groupsRight = operator === "^" || operator === "==>";
    const right = this.climb(groupsRight ? level : level + 1);
    const hasThird = (operator === ".." && this.accept("by")) || (operator === "==>" && this.accept("else"));
    const third = hasThird ? this.climb(groupsRight ? level : level + 1) : undefined;
    return binary(operator, left, right, third, this.spanFrom(left.start));
  }
}

function binary(
  operator: string,
  left: Syntax,
  right: Syntax,
  third: Syntax | undefined,
  { start, end }: Span,
): Syntax {
  switch (operator) {
    case "..":
      return { kind: "range", from: left, to: right, step: third, start, end };
    case "==>":
      return { kind: "implication", condition: left, consequence: right, otherwise: third, start, end };
    case "<==":
      return { kind: "implication", condition: right, consequence: left, start, end };
    case "xor":
    case "<==>":
      return { kind: "connective", operator, operands: [left, right], start, end };
    case "complements":
      return { kind: "complements", left, right, start, end };
    case "&":
      return { kind: "concatenation", left, right, start, end };
    case "in":
    case "not in":
    case "within":
    case "not within": {
      const negated = operator.startsWith("not");
      return {
        kind: "membership",
        operator: operator.endsWith("within") ? "within" : "in",
        negated,
        left,
        right,
        start,
        end,
      };
    }
    case "union":
    case "diff":
    case "symdiff":
    case "inter":
    case "cross":
      return { kind: "setOperation", operator: operator satisfies SetOperator, left, right, start, end };
    default:
      return { kind: "arithmetic", operator: operator as ArithmeticOperator, left, right, start, end };
  }
}
