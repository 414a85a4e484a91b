import { type ColumnReader, evaluateWith } from "../expression/evaluate.js";
import { foldTree } from "../expression/fold.js";
import type { AnyExpression, Condition, Expression, Relation } from "../expression/types.js";

/** A relation may miss by this much, times max(1, its largest top-level summand). */
export const FEASIBILITY_TOLERANCE = 1e-6;

/**
 * Inside logic, a relation that is taken for true decides other things, and at a Unix time 1e-6 is half an hour.
 * So there it may miss by no more than this, plus the rounding of its size.
 */
const MOST_MISS_IN_LOGIC = 0.01;

/** Summands nested deeper count as 0, which can only tighten the tolerance, and keeps the recursion shallow. */
const DEEPEST_SUMMAND = 8;

/** Which truth values a condition can claim. Within the tolerance of its edge, a relation can claim both. */
const TRUE = 1;
const FALSE = 2;

function claims(mayHold: boolean, mayFail: boolean): number {
  return (mayHold ? TRUE : 0) | (mayFail ? FALSE : 0);
}

function isRelation(node: AnyExpression): node is Relation {
  return node.kind === "equality" || node.kind === "inequality" || node.kind === "ranged" || node.kind === "not-equal";
}

/** Judges conditions as they are written, at one point. Strict and negated relations get no tolerance. */
export class Judge {
  private readonly known = new Map<AnyExpression, number>();

  constructor(
    private readonly read: ColumnReader,
    readonly relativeTolerance = FEASIBILITY_TOLERANCE,
  ) {}

  value(node: AnyExpression): number {
    return evaluateWith(node, this.read, this.known);
  }

  /** 0 if `condition` passes. Otherwise how far a relation misses, `Infinity` if undefined, and 1 for other logic. */
  violation(condition: Condition, tolerance?: number): number {
    if (isRelation(condition)) return this.miss(condition, tolerance);
    const possible = foldTree<number>(condition, {
      enter: (node) => this.leafClaims(node, tolerance),
      leave: (node, parts) => this.combine(node, parts),
    });
    return possible & TRUE ? 0 : 1;
  }

  private miss(relation: Relation, tolerance: number | undefined, inLogic = false): number {
    if (relation.kind === "ranged")
      return Math.max(...relation.halves().map((half) => this.miss(half, tolerance, inLogic)));
    if (this.value(relation) === 1) return 0;
    const excess = Math.abs(this.value(relation.left) - this.value(relation.right));
    if (!Number.isFinite(excess)) return Infinity;
    if (relation.kind === "not-equal" || (relation.kind === "inequality" && relation.strict)) {
      return Math.max(excess, Number.MIN_VALUE);
    }
    const scale = Math.max(1, this.largestSummand(relation.left), this.largestSummand(relation.right));
    const ceiling = inLogic ? MOST_MISS_IN_LOGIC + 2 * Number.EPSILON * scale : Infinity;
    return excess <= (tolerance ?? Math.min(this.relativeTolerance * scale, ceiling)) ? 0 : excess;
  }

  /** An inner sum may be one summand in parentheses or several from `sum{...}`, so it counts as the smaller reading. */
  private largestSummand(side: Expression, depth = 0): number {
    const size = Math.abs(this.value(side));
    if (depth > DEEPEST_SUMMAND) return 0;
    if (side.kind === "negation") return this.largestSummand(side.operand, depth + 1);
    if (side.kind !== "sum" && side.kind !== "linear") return size;
    const largest = side.args.reduce((most, term) => Math.max(most, this.largestSummand(term, depth + 1)), 0);
    return depth === 0 ? largest : Math.min(size, largest);
  }

  private leafClaims(node: AnyExpression, tolerance: number | undefined): number | undefined {
    if (isRelation(node)) return claims(this.miss(node, tolerance, true) === 0, this.value(node) === 0);
    switch (node.kind) {
      case "not":
      case "and":
      case "or":
      case "xor":
      case "implication":
      case "equivalence":
      case "exactly":
      case "atmost":
      case "atleast":
        return undefined;
      default:
        return this.value(node) === 1 ? TRUE : FALSE;
    }
  }

  private combine(node: AnyExpression, parts: number[]): number {
    const [a, b] = parts;
    const may = (part: number, value: number): boolean => (part & value) !== 0;
    const agree = (a & b) !== 0;
    const differ = (may(a, TRUE) && may(b, FALSE)) || (may(a, FALSE) && may(b, TRUE));
    switch (node.kind) {
      case "not":
        return claims(may(a, FALSE), may(a, TRUE));
      case "and":
        return claims(
          !parts.includes(FALSE),
          parts.some((part) => may(part, FALSE)),
        );
      case "or":
        return claims(
          parts.some((part) => may(part, TRUE)),
          !parts.includes(TRUE),
        );
      case "xor":
        return claims(differ, agree);
      case "equivalence":
        return claims(agree, differ);
      case "implication":
        return claims(may(a, FALSE) || may(b, TRUE), may(a, TRUE) && may(b, FALSE));
      default: {
        const count = this.value(node.args[0]);
        const conditions = parts.slice(1);
        const fewest = conditions.filter((part) => part === TRUE).length;
        const most = conditions.filter((part) => part !== FALSE).length;
        const low = node.kind === "atmost" ? 0 : Math.ceil(count);
        const high = node.kind === "atleast" ? Infinity : Math.floor(count);
        return claims(Math.max(low, fewest) <= Math.min(high, most), !(low <= fewest && most <= high));
      }
    }
  }
}
