import {
  type Condition,
  type EqualityExpression,
  type Expression,
  type InequalityExpression,
  type NotEqualExpression,
  unreachable,
} from "@sppa/core";
import { combine, complement, constantForm, difference, type Form, isConstant, scaled, ZERO } from "../problem/form.js";
import type { Row } from "../problem/problem.js";
import { TRUTH_THRESHOLD } from "../problem/tolerances.js";
import { requireAllDifferent } from "./all-different.js";
import { hasCardinality, requireCardinality } from "./cardinality.js";
import type { Draft } from "./draft.js";
import type { Lowered, Lowering } from "./lower-expression.js";
import { scheduleAsLogic } from "./schedule/as-logic.js";
import {
  isNegative,
  isNonpositive,
  isZero,
  knownNonpositive,
  knownZero,
  requireNonzero,
} from "./switches/comparison.js";
import { allOf, anyOf, differ } from "./switches/connectives.js";

type Comparison = EqualityExpression | NotEqualExpression | InequalityExpression;

/** A condition and the truth value that is asked of it. */
type Signed = readonly [Condition, boolean];

/** The operands that `signed` joins by "and" (or by "or"), with negations pushed inward. */
function operandsOf(signed: Signed, joiner: "and" | "or"): Signed[] {
  const pending: Signed[] = [signed];
  const found: Signed[] = [];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, truth] = next;
    const conjunctive = (joiner === "and") === truth;
    if (node.kind === "not") {
      pending.push([node.operand, !truth]);
    } else if (node.kind === (conjunctive ? "and" : "or")) {
      for (const arg of node.args.toReversed()) pending.push([arg as Condition, truth]);
    } else if (node.kind === "ranged" && conjunctive) {
      for (const half of node.halves().reverse()) pending.push([half, truth]);
    } else if (node.kind === "implication" && !conjunctive) {
      pending.push([node.right, truth], [node.left, !truth]);
    } else {
      found.push(next);
    }
  }
  return found;
}

function isComparison(node: Condition): node is Comparison {
  return node.kind === "equality" || node.kind === "not-equal" || node.kind === "inequality";
}

/** The edge of the row that gives an inequality this truth value. Denying a < b leaves b ≤ a, with no tolerance. */
function edgeOf({ strict }: InequalityExpression, truth: boolean): Row["edge"] {
  if (truth) return strict ? "strict" : undefined;
  return strict ? "exact" : "strict";
}

/** The literal of a comparison whose left side less its right is `form`. */
function compared(draft: Draft, node: Comparison, form: Form): Form {
  if (node.kind === "inequality") return node.strict ? isNegative(draft, form) : isNonpositive(draft, form);
  return node.kind === "equality" ? isZero(draft, form) : complement(isZero(draft, form));
}

/** Turns conditions into rows that make them hold, or into literals: forms that are 1 where they hold and 0 elsewhere. */
export class Logic {
  private readonly literals = new Map<Condition, Form>();

  constructor(private readonly lowering: Lowering) {}

  literal(condition: Condition): Form {
    const literal = this.literals.get(condition) ?? this.makeLiteral(condition);
    this.literals.set(condition, literal);
    return literal;
  }

  /** Makes `condition` take the value `truth` wherever `unless`, a count of literals, is 0. */
  require(condition: Condition, truth = true, unless: Form = ZERO): void {
    for (const conjunct of operandsOf([condition, truth], "and")) {
      this.lowering.draft.budget.tick();
      const disjuncts = operandsOf(conjunct, "or");
      if (disjuncts.length === 1 && disjuncts[0][0] === conjunct[0]) this.requireAtom(conjunct, unless);
      else this.requireAny(disjuncts, unless);
    }
  }

  private sides(node: Comparison, guarded: boolean): Lowered {
    const left = this.lowering.lower(node.left, guarded);
    const right = this.lowering.lower(node.right, guarded);
    const form = this.lowering.differenceByCases(node, [left.form, right.form]) ?? difference(left.form, right.form);
    return { form, defined: [...left.defined, ...right.defined] };
  }

  private signedLiteral([condition, truth]: Signed): Form {
    return truth ? this.literal(condition) : complement(this.literal(condition));
  }

  /** Whether the condition is a literal already, as a test of a binary variable is. */
  private isFree(node: Condition): boolean {
    if (!isComparison(node)) return node.kind === "truth";
    if (this.hasSwitchableCall(node)) return false;
    const { draft } = this.lowering;
    const { form, defined } = this.sides(node, true);
    const known =
      node.kind === "inequality"
        ? knownNonpositive(draft, node.strict ? scaled(form, -1) : form)
        : knownZero(draft, form);
    return defined.length === 0 && known !== undefined;
  }

  private requireAny(disjuncts: readonly Signed[], outer: Form): void {
    const { draft } = this.lowering;
    const free = disjuncts.map(([node]) => this.isFree(node));
    const unless = combine([outer, ...disjuncts.filter((_, i) => free[i]).map((signed) => this.signedLiteral(signed))]);
    const rest = disjuncts.filter((_, i) => !free[i]);
    if (draft.lowest(unless) > TRUTH_THRESHOLD) return;
    if (rest.length === 1) {
      this.require(...rest[0], unless);
    } else if (rest.length === 2) {
      const second = draft.addBinary();
      this.require(...rest[0], combine([unless, second]));
      this.require(...rest[1], combine([unless, complement(second)]));
    } else {
      const picks = rest.map(() => draft.addBinary());
      draft.addRow(combine([unless, ...picks]), 1, Infinity);
      for (const [i, signed] of rest.entries()) this.require(...signed, complement(picks[i]));
    }
  }

  /** Lowers expressions that must have a value wherever `unless` is 0. */
  private definedForms(exprs: readonly Expression[], unless: Form): Form[] {
    return exprs.map((expr) => {
      const { form, defined } = this.lowering.lower(expr, !isConstant(unless));
      for (const literal of defined) this.lowering.draft.addRow(combine([literal, unless]), 1, Infinity);
      return form;
    });
  }

  private requireAtom([node, truth]: Signed, unless: Form): void {
    const { draft } = this.lowering;
    if (isComparison(node)) {
      this.requireComparison(node, truth, unless);
    } else if (truth && (node.kind === "exactly" || node.kind === "atmost" || node.kind === "atleast")) {
      const [count] = this.definedForms([node.count], unless);
      requireCardinality(
        draft,
        node.kind,
        node.conditions.map((condition) => this.literal(condition)),
        count,
        unless,
      );
    } else if (truth && node.kind === "alldiff") {
      requireAllDifferent(draft, this.definedForms(node.args, unless), unless);
    } else if (node.kind === "schedule") {
      this.require(scheduleAsLogic(node, draft), truth, unless);
    } else if (node.kind === "xor" || node.kind === "equivalence") {
      const left = this.literal(node.left);
      const right = this.literal(node.right);
      draft.requireZero(difference(left, (node.kind === "xor") === truth ? complement(right) : right), { unless });
    } else {
      draft.addRow(combine([this.signedLiteral([node, truth]), unless]), 1, Infinity);
    }
  }

  private hasSwitchableCall(node: Comparison): boolean {
    const isClosed = node.kind === "equality" || (node.kind === "inequality" && !node.strict);
    return isClosed && [node.left, node.right].some((side) => this.lowering.switched.hasCall(side));
  }

  /** Whether a count of literals is one literal, and a variable of the model decides it, not a choice of the solver's. */
  private isKnownLiteral(form: Form): boolean {
    const { draft } = this.lowering;
    const isOfModel = form.columns.length === 1 && form.columns[0] < draft.variables.columnOf.length;
    return isOfModel && draft.lowest(form) === 0 && draft.highest(form) === 1;
  }

  /** Where the relation is waived its calls are 0, so that its big-M has to cover only the rest. */
  private requireSwitched(node: Comparison, unless: Form): void {
    const { draft, switched } = this.lowering;
    const { vanishing, rest } = switched.difference(node.left, node.right, complement(unless));
    for (const sign of node.kind === "equality" ? [1, -1] : [1]) {
      const maxExcess = Math.max(0, draft.highest(scaled(rest, sign)));
      draft.requireNonpositive(combine([vanishing, rest], [sign, sign]), { unless, maxExcess });
    }
  }

  private requireComparison(node: Comparison, truth: boolean, outer: Form): void {
    const { draft } = this.lowering;
    if (truth && this.isKnownLiteral(outer) && this.hasSwitchableCall(node)) {
      this.requireSwitched(node, outer);
      return;
    }
    const { form, defined } = this.sides(node, !truth || !isConstant(outer));
    // An undefined relation is false: it must be defined to hold, and being undefined is one way to fail.
    if (truth) for (const literal of defined) draft.addRow(combine([literal, outer]), 1, Infinity);
    const unless = truth ? outer : combine([outer, ...defined.map(complement)]);
    if (node.kind === "inequality") {
      if (truth && !node.strict && isConstant(outer) && isConstant(form)) draft.addRow(form, -Infinity, 0);
      else draft.requireNonpositive(truth ? form : scaled(form, -1), { unless, edge: edgeOf(node, truth) });
    } else if ((node.kind === "equality") === truth) {
      draft.requireZero(form, { unless });
    } else {
      requireNonzero(draft, form, unless);
    }
  }

  private makeLiteral(node: Condition): Form {
    const { draft } = this.lowering;
    const joined = (joiner: "and" | "or"): Form[] =>
      operandsOf([node, true], joiner).map((signed) => this.signedLiteral(signed));
    switch (node.kind) {
      case "truth":
        return constantForm(+node.value);
      case "equality":
      case "not-equal":
      case "inequality": {
        const { form, defined } = this.sides(node, true);
        return allOf(draft, [...defined, compared(draft, node, form)]);
      }
      case "not":
        return complement(this.literal(node.operand));
      case "ranged":
      case "and":
        return allOf(draft, joined("and"));
      case "or":
      case "implication":
        return anyOf(draft, joined("or"));
      case "xor":
        return differ(draft, this.literal(node.left), this.literal(node.right));
      case "equivalence":
        return complement(differ(draft, this.literal(node.left), this.literal(node.right)));
      case "exactly":
      case "atmost":
      case "atleast": {
        const count = this.lowering.lower(node.count, true);
        const literals = node.conditions.map((condition) => this.literal(condition));
        return allOf(draft, [...count.defined, hasCardinality(draft, node.kind, literals, count.form)]);
      }
      case "schedule":
        return this.literal(scheduleAsLogic(node, draft));
      case "alldiff": {
        draft.budget.allowPairsOf(node.args.length, draft.origin);
        const values = node.args.map((arg) => this.lowering.lower(arg, true));
        const apart = values.flatMap((a, i) =>
          values.slice(0, i).map((b) => complement(isZero(draft, difference(a.form, b.form)))),
        );
        return allOf(draft, [...values.flatMap((value) => value.defined), ...apart]);
      }
      default:
        return unreachable(node);
    }
  }
}
