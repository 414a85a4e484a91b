/** The types of expressions in places that take no variables. */
import { describeValue, unreachable } from "@sppa/core";
import { membersOf } from "../data/object-data.js";
import type { Span } from "../source.js";
import { isEmptySet, operandsOf } from "../syntax/forms.js";
import type { Syntax, SyntaxOf } from "../syntax/tree.js";
import { checkCall } from "./calls.js";
import { type Checker, MEMBER, NUMBER, TRUTH, type Type, UNKNOWN } from "./checker.js";
import { SET_OPERATORS, type Tally, tallyOf } from "./constructs.js";
import { checkReferenceValue } from "./references.js";
import { checkBraces, checkIndexing, checkList, checkSet, checkSetOperation, limited } from "./sets.js";
import { isNumberRange } from "./signatures.js";
import { checkSlopes } from "./trees.js";

export function checkValue(checker: Checker, syntax: Syntax): Type {
  const tally = tallyOf(syntax);
  if (tally) return checkTally(checker, tally);
  if (syntax.kind !== "bounds" && isNumberRange(syntax)) return checkNumberRange(checker, syntax);
  switch (syntax.kind) {
    case "number":
      return NUMBER;
    case "string":
      return MEMBER;
    case "interpolation":
      return checkInterpolation(checker, syntax);
    case "reference":
      return checkReferenceValue(checker, syntax);
    case "call":
      return checkCall(checker, syntax, "value");
    case "tuple":
      checkOperands(checker, syntax, checkMember);
      return { kind: "tuple", dimension: limited(checker, syntax, syntax.items.length) };
    case "negation":
    case "sum":
    case "arithmetic":
      for (const operand of operandsOf(syntax)) if (operand) checkNumber(checker, operand);
      return NUMBER;
    case "concatenation":
      checkOperands(checker, syntax, checkMember);
      return MEMBER;
    case "conditional":
      return checkConditional(checker, syntax);
    case "braces":
      return checkBraces(checker, syntax);
    case "range":
      checkOperands(checker, syntax, checkNumber);
      return { kind: "set", dimension: 1 };
    case "setOperation":
      return checkSetOperation(checker, syntax);
    case "comparison":
      checkOperands(checker, syntax, checkMember);
      return TRUTH;
    case "membership":
      checkSet(checker, syntax.right, (syntax.operator === "within" ? checkSet : checkTuple)(checker, syntax.left));
      return TRUTH;
    case "not":
    case "connective":
    case "implication":
      checkOperands(checker, syntax, checkTruth);
      return TRUTH;
    case "iterated":
      return checkIterated(checker, syntax);
    case "counting":
      throw new Error("a counting expression is a tally");
    case "slopes":
      checkSlopes(checker, syntax, checkNumber);
      return NUMBER;
    case "complements":
      return checker.report(syntax, "`complements` joins the two sides of a whole constraint");
    case "each":
      return checker.report(syntax.indexing, "an indexing needs an operator before it here, such as `sum`");
    case "bounds":
      return checker.report(
        syntax,
        "square brackets hold subscripts or a variable's interval; group with ( ), list with { }",
      );
    default:
      return unreachable(syntax);
  }
}

export function checkNumberRange(checker: Checker, syntax: Syntax): Type {
  checkOperands(checker, syntax, checkNumber);
  return { kind: "set", dimension: 1 };
}

export type Check = (checker: Checker, syntax: Syntax) => unknown;

export function checkOperands(checker: Checker, syntax: Syntax, check: Check): void {
  for (const operand of operandsOf(syntax)) if (operand) check(checker, operand);
}

/** Whether a member is a number, only its value tells. */
function expectSingle(checker: Checker, span: Span, type: Type, wanted: string): Type {
  const { kind } = type;
  return kind === undefined || kind === "number" || kind === "member" ? type : checker.mismatch(span, wanted, kind);
}

export function expectMember(checker: Checker, span: Span, type: Type): Type {
  return expectSingle(checker, span, type, "a number or a string");
}

/** Gives the number of components, which is 1 for a member. */
export function expectTuple(checker: Checker, span: Span, type: Type): number | undefined {
  if (type.kind === "tuple") return type.dimension;
  return expectMember(checker, span, type).kind === undefined ? undefined : 1;
}

export function checkNumber(checker: Checker, syntax: Syntax): void {
  expectSingle(checker, syntax, checkValue(checker, syntax), "a number");
}

export function checkMember(checker: Checker, syntax: Syntax): void {
  expectMember(checker, syntax, checkValue(checker, syntax));
}

export function checkTruth(checker: Checker, syntax: Syntax): void {
  const type = checkValue(checker, syntax);
  if (type.kind !== "truth") expectSingle(checker, syntax, type, "a condition");
}

export function checkTuple(checker: Checker, syntax: Syntax): number | undefined {
  return expectTuple(checker, syntax, checkValue(checker, syntax));
}

function checkTally(checker: Checker, { operator, count, items }: Tally): Type {
  if (count) checkNumber(checker, count);
  checkList(checker, items, operator === "alldiff" ? checkMember : checkTruth);
  return operator === "count" ? NUMBER : TRUTH;
}

function checkIterated(checker: Checker, { operator, indexing, body }: SyntaxOf<"iterated">): Type {
  checkIndexing(checker, indexing);
  if (operator === "setof") return { kind: "set", dimension: checkTuple(checker, body) };
  if (SET_OPERATORS.has(operator)) return { kind: "set", dimension: checkSet(checker, body) };
  const isQuantifier = operator === "forall" || operator === "exists";
  (isQuantifier ? checkTruth : checkNumber)(checker, body);
  return isQuantifier ? TRUTH : NUMBER;
}

function checkConditional(checker: Checker, syntax: SyntaxOf<"conditional">): Type {
  const { consequence, otherwise } = syntax;
  checkTruth(checker, syntax.condition);
  if (otherwise && isEmptySet(consequence)) return { kind: "set", dimension: checkSet(checker, otherwise) };
  const first = checkValue(checker, consequence);
  if (first.kind === "set") {
    if (!otherwise) return checker.report(syntax, "an `if` that gives a set needs an `else`");
    checkSet(checker, otherwise, first.dimension);
    return first;
  }
  const second = otherwise ? checkValue(checker, otherwise) : NUMBER;
  if (expectMember(checker, consequence, first).kind === undefined) return UNKNOWN;
  if (expectMember(checker, otherwise ?? syntax, second).kind === undefined) return UNKNOWN;
  return first.kind === "number" && second.kind === "number" ? NUMBER : MEMBER;
}

function checkInterpolation(checker: Checker, syntax: SyntaxOf<"interpolation">): Type {
  const { source, templateValues } = checker;
  const value = checker.surroundings.interpolations?.[syntax.position];
  if (typeof value === "string" || (typeof value === "number" && !Number.isNaN(value))) {
    templateValues[syntax.position] = value;
    return typeof value === "string" ? MEMBER : NUMBER;
  }
  if (!Array.isArray(value) && !(value instanceof Set)) {
    const found = describeValue(value);
    return checker.report(syntax, `an interpolation must be a number, a string or an array, but this is ${found}`);
  }
  let dimension: number | undefined;
  checker.problems.attempt(source, syntax, () => {
    const members = membersOf("this array", value, { diagnostic: (_, message) => source.diagnostic(syntax, message) });
    templateValues[syntax.position] = members;
    dimension = limited(checker, syntax, members.dimension);
  });
  return { kind: "set", dimension };
}
